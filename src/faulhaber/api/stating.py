"""Turn the arguments of `Sum` into one tree: find the index, and refuse what no engine takes."""

from collections.abc import Sequence
from typing import Any

from faulhaber.algebra.normal import unsupported
from faulhaber.closed.nested import Solver, bound_letters
from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.tree import (
    CONSTANTS,
    ONE,
    Expr,
    Num,
    Op,
    Sigma,
    Sym,
    fold,
    fresh,
    holds_sum,
    letters,
    one_term,
    rebuilt,
    substitute,
    walk,
)
from faulhaber.syntax import arguments
from faulhaber.syntax.parser import too_deep

Bounds = tuple[Expr, Expr | None, Expr]  # Start, stop and step.


def state(
    summand: object,
    bounds: Bounds,
    index: object,
    repeat: int,
    empty: bool,
    symbols: dict[str, Any],
) -> Sigma:
    """Return the sum that the arguments mean."""
    letter = None if index is None else _letter(index, symbols)
    real = letters(*_given(bounds)) | {letter or "k"}
    expr = arguments.expression(summand, "the summand", symbols, real)
    if not letter and isinstance(summand, str) and "k" not in letters(expr):
        # If i or j turns out to be the index, 2^(2i) has no imaginary exponent after all.
        candidates = _candidates(expr, bounds) or {"i", "j"}
        expr = arguments.expression(summand, "the summand", symbols, real | candidates)
    typed = not isinstance(summand, arguments.Expressible)
    if typed and empty:
        expr = fold(expr, _emptied)
    start, stop, step = bounds
    if (
        typed
        and holds_sum(expr)
        and not letter
        and bounds == (ONE, None, ONE)
        and (isinstance(expr, Sigma) or "k" not in letters(expr))
    ):
        return checked(_whole(expr, repeat, empty))
    if not letter:
        letter = _index(expr, bounds, typed)
        if letter == "n" and stop is None:  # The paper's Σn^7.
            letter = fresh("k", letters(expr, start, step))
            expr = substitute(expr, {"n": Sym(letter)})
    return checked(Sigma(letter, repeat, empty, [expr, start, stop or Sym("n"), step]))


def _letter(index: object, symbols: dict[str, Any]) -> str:
    if not isinstance(index, str) and not getattr(index, "is_Symbol", False):
        raise TypeError(f"index must be a letter, not {type(index).__name__}.")
    if isinstance(index, str) and index in symbols:
        return index
    expr = arguments.expression(index, "index", symbols)
    if not isinstance(expr, Sym) or expr.name in CONSTANTS:
        raise FaulhaberError(f"index must be one letter other than e and I, not {index!r}.")
    return expr.name


def _emptied(node: Expr, args: Sequence[Expr]) -> Expr:
    return (
        Sigma(node.index, node.repeat, True, args)
        if isinstance(node, Sigma)
        else rebuilt(node, args)
    )


def _whole(expr: Expr, repeat: int, empty: bool) -> Sigma:
    """Return a summand that was typed with its own sum sign, and so is the whole sum."""
    if isinstance(expr, Sigma):
        return Sigma(expr.index, repeat, empty, expr.args)
    if repeat != 1:
        raise FaulhaberError("repeat needs one outermost sum; give its summand and index.")
    return one_term(expr)


def _given(bounds: Bounds) -> list[Expr]:
    start, stop, step = bounds
    return [start, stop or Sym("n"), step]


def _candidates(expr: Expr, bounds: Bounds) -> frozenset[str]:
    return letters(expr) - letters(*_given(bounds))


def _index(expr: Expr, bounds: Bounds, typed: bool) -> str:
    found, candidates = letters(expr), _candidates(expr, bounds)
    if typed and isinstance(expr, Sigma) and (found == {"n"} or not found):
        raise FaulhaberError(
            "the summand is a whole sum with bounds of its own. Give its letters values with "
            "--let or at(), or name the index of a further sum with --index or index=."
        )
    if "k" in found or not found:
        return "k" if found else fresh("k", letters(*_given(bounds)))
    if len(candidates) == 1:
        return min(candidates)
    if found == {"n"} and bounds[1] is None and "n" not in letters(bounds[0], bounds[2]):
        return "n"
    raise FaulhaberError(
        f"cannot tell the index from the letters {', '.join(sorted(found))}; "
        "name it with --index or index=."
    )


def checked(sigma: Sigma) -> Sigma:
    """Return the sum, unless it can be seen at a glance that no values of its letters help."""
    sums = [node for node in walk(sigma) if isinstance(node, Sigma)]
    if len(sums) > limits.MAX_DEPTH and fold(sigma, _depth) > limits.MAX_DEPTH:
        raise too_deep()
    for node in sums:
        _check_functions(node.args[0], node.index)
    start, stop, step = sigma.args[1:]
    if not (isinstance(start, Num) and isinstance(stop, Num) and step == ONE):
        Solver(bound_letters(sigma)).span(sigma)
    return sigma


def _depth(node: Expr, below: Sequence[int]) -> int:
    return max(below, default=0) + isinstance(node, Sigma)


def _check_functions(summand: Expr, index: str) -> None:
    def holds_index(node: Expr, below: Sequence[bool]) -> bool:
        if isinstance(node, Op) and any(below):
            allowed = node.name in "+-*/" or (node.name == "^" and not all(below))
            if not allowed and not (node.name in ("root", "binomial") and not below[1]):
                raise unsupported(node)
        return node.name == index if isinstance(node, Sym) else isinstance(node, Op) and any(below)

    fold(summand, holds_index)
