"""Turn the arguments of `Sum` into one tree: find the index, unless the text brings its own."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.tree import (
    CONSTANTS,
    ONE,
    Binder,
    Expr,
    Num,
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
from faulhaber.render.printer import excerpt
from faulhaber.solve.nested import require_range
from faulhaber.syntax import arguments
from faulhaber.syntax.cursor import naming, too_deep
from faulhaber.syntax.parser import Reading, check_names, read_whole

Bounds = tuple[Expr, Expr | None, Expr]  # Start, stop and step.

_LONGEST_REMEMBERED = 200  # Characters. A loop over bounds reads its summand only once.
_remembered = lru_cache(256)(read_whole)


def state(
    summand: object,
    bounds: Bounds,
    index: object,
    repeat: int,
    empty: bool,
    symbols: dict[str, Any],
) -> Sigma:
    """Return the sum that the arguments mean. The summand may be a `Reading` already."""
    letter = None if index is None else index_name(index, symbols)
    if isinstance(summand, str):
        reading = read_summand(summand, bounds, letter)
    elif isinstance(summand, Reading):
        reading = summand
    else:
        reading = Reading(arguments.expression(summand, "the summand", symbols))
    if reading.modulus:
        raise FaulhaberError(
            "a Sum has no modulus: leave it out of the text, and call "
            f".mod({excerpt(reading.modulus)}). For the remainder of each term, write %."
        )
    typed = not isinstance(summand, arguments.Expressible)
    expr = fold(reading.expr, _emptied) if typed and empty else reading.expr
    if typed and not letter and bounds == (ONE, None, ONE) and _is_whole(reading):
        sigma = _whole(expr, repeat)
    else:
        sigma = _summed(reading._replace(expr=expr), bounds, letter, typed)
        sigma = Sigma(sigma.index, repeat, empty, sigma.args)
    if reading.values and (unknown := sorted(reading.values.keys() - letters(sigma))):
        raise FaulhaberError(f"there is no letter {unknown[0]!r} to give a value to.")
    return checked(sigma.at(reading.values) if reading.values else sigma)


def read_summand(
    text: str, bounds: Bounds, letter: str | None, names: Iterable[str] = ()
) -> Reading:
    """Read a summand. The index, the letters of the bounds and `names` are each one name."""
    real = letters(*_given(bounds)) | {letter or "k", *names}
    with naming("the summand"):
        reading = (_remembered if len(text) < _LONGEST_REMEMBERED else read_whole)(text, real)
        if reading.has_imaginary and not letter and "k" not in letters(reading.expr):
            # If i or j turns out to be the index, 2^(2i) has no imaginary exponent after all.
            reading = read_whole(text, real | (_candidates(reading, bounds) or {"i", "j"}))
    return reading


def index_name(index: object, symbols: dict[str, Any]) -> str:
    if not isinstance(index, str) and not getattr(index, "is_Symbol", False):
        raise TypeError(f"index must be a letter, not {type(index).__name__}.")
    if isinstance(index, str) and index in symbols:
        return index
    expr = arguments.expression(index, "index", symbols, [index] if isinstance(index, str) else [])
    if not isinstance(expr, Sym) or expr.name in CONSTANTS:
        raise FaulhaberError(f"index must be one letter other than e and I, not {index!r}.")
    return expr.name


def _is_whole(reading: Reading) -> bool:
    """Tell a text that brings its own range from a summand that holds an inner sum."""
    expr = reading.expr
    return (
        reading.is_code
        or isinstance(expr, Binder)
        or (holds_sum(expr) and "k" not in letters(expr))
    )


def _summed(reading: Reading, bounds: Bounds, letter: str | None, typed: bool) -> Sigma:
    expr, (start, stop, step) = reading.expr, bounds
    with naming("the summand"):
        check_names(reading, {letter or "k"})
        index = letter or _index(reading, bounds, typed)
        check_names(reading, {index})
    if not letter and index == "n" and stop is None:  # The paper's Σn^7.
        index = fresh("k", letters(expr, start, step))
        expr = substitute(expr, {"n": Sym(index)})
    return Sigma(index, 1, False, [expr, start, stop or Sym("n"), step])


def _emptied(node: Expr, args: Sequence[Expr]) -> Expr:
    return (
        Sigma(node.index, node.repeat, True, args)
        if isinstance(node, Sigma)
        else rebuilt(node, args)
    )


def _whole(expr: Expr, repeat: int) -> Sigma:
    """Return a summand that was typed with its own sum sign, and so is the whole sum."""
    if isinstance(expr, Sigma):
        return Sigma(expr.index, expr.repeat if repeat == 1 else repeat, expr.empty, expr.args)
    if repeat != 1:
        raise FaulhaberError("repeat needs one outermost sum; give its summand and index.")
    return one_term(expr)


def _given(bounds: Bounds) -> list[Expr]:
    start, stop, step = bounds
    return [start, stop or Sym("n"), step]


def _candidates(reading: Reading, bounds: Bounds) -> frozenset[str]:
    """Return the letters that may be the index. Names such as a_1 are constants."""
    constant = {token.text for token in reading.names} | reading.values.keys()
    return letters(reading.expr) - letters(*_given(bounds)) - constant


def _index(reading: Reading, bounds: Bounds, typed: bool) -> str:
    found = letters(reading.expr)
    is_closed = isinstance(reading.expr, Sigma) and (found == {"n"} or not found)
    if typed and (is_closed or reading.is_code):
        raise FaulhaberError(
            "the summand is a whole sum with bounds of its own. Give its letters values with "
            "--let or at(), or name the index of a further sum with --index or index=."
        )
    if "k" in found or not found:
        return "k" if found else fresh("k", letters(*_given(bounds)))
    if len(candidates := _candidates(reading, bounds)) == 1:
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
    start, stop, step = sigma.args[1:]
    if not (isinstance(start, Num) and isinstance(stop, Num) and step == ONE):
        require_range(sigma)
    return sigma


def _depth(node: Expr, below: Sequence[int]) -> int:
    return max(below, default=0) + isinstance(node, Sigma)
