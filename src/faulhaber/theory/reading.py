"""Take a function as people hold it: a callable, text, a formula or a SymPy expression."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from faulhaber.algebra import evaluate, polynomials, powers, write
from faulhaber.algebra.constants import exactly
from faulhaber.algebra.scalar import Scalar
from faulhaber.core.errors import FaulhaberError, LimitError, UnsupportedError
from faulhaber.core.numbers import brief, to_exact
from faulhaber.core.tree import Expr, Num, Op, fold, letters, outermost, replace_sums, substitute
from faulhaber.render.printer import excerpt
from faulhaber.results.formula import Formula
from faulhaber.solve.values import closed
from faulhaber.syntax import arguments
from faulhaber.syntax.from_sympy import is_sympy
from faulhaber.theory.integer_function import IntegerFunction, PolynomialFunction, TreeFunction
from faulhaber.theory.tracing import LETTER, traced
from faulhaber.theory.values import Value, plain

_SECONDS_IN_SYMPY = 5e-4  # For one substitution.


def function(f: Any) -> IntegerFunction:
    """Return `f` as a function on the integers."""
    if _is_opaque(f):
        found = IntegerFunction(f)
    elif is_sympy(f):
        found = _of_sympy(_sympy_body(f))
    else:
        expr = arguments.expression(f, "f")
        letter = _only(letters(expr))
        f = f if isinstance(f, Formula) and letter in letters(expr) else expr
        found = _of_tree(partial(_tree_at, expr, letter) if f is expr else f, expr, letter)
    found.source = f
    return found


def polynomial(expr: Expr) -> tuple[Scalar, str] | None:
    """Return a polynomial, multiplied out, and its variable: n, or else its one letter."""
    found = letters(expr)
    letter = LETTER if LETTER in found else _only(found)
    value = _value(expr, letter, _multiplied_out)
    return None if value is None else (value, letter)


def required_polynomial(f: Any) -> tuple[Scalar, str]:
    """Return `polynomial` of a function in any shape, which has to be one."""
    if _is_opaque(f):
        return traced(f), LETTER
    expr = arguments.expression(_sympy_body(f) if is_sympy(f) else f, "f")
    if found := polynomial(expr):
        return found
    raise UnsupportedError(f"f must be a polynomial, but is {excerpt(expr)}.")


def free_values(free: object) -> dict[int, Value]:
    """Return the values that were chosen for h. SymPy's and complex ones stay as they are."""
    if free is None:
        return {}
    if not isinstance(free, Mapping):
        raise TypeError(f"free must map points to values, but is {type(free).__name__}.")
    return {
        arguments.integer(point, "a point of free"): plain(
            value
            if is_sympy(value) or isinstance(value, complex)
            else arguments.rational(value, "a value of free")
        )
        for point, value in free.items()
    }


def _is_opaque(f: object) -> bool:
    return callable(f) and not isinstance(f, Formula) and not is_sympy(f)


def _only(found: frozenset[str]) -> str:
    if len(found) > 1:
        raise FaulhaberError(
            f"f must be a function of one letter, but holds {', '.join(sorted(found))}; "
            "put numbers in place of the others."
        )
    return min(found, default=LETTER)


def _of_sympy(f: Any) -> IntegerFunction:
    letter = _only(frozenset(map(str, f.free_symbols)))
    with suppress(UnsupportedError):
        expr = arguments.expression(f, "f")
        return _of_tree(partial(_rational_or_sympy_at, f, expr, letter), expr, letter)
    return IntegerFunction(partial(_sympy_at, f), _SECONDS_IN_SYMPY)


def _of_tree(value: Callable[[int], Value], expr: Expr, letter: str) -> IntegerFunction:
    found = _value(expr, letter, evaluate.apply)
    poly = None if found is None else polynomials.univariate(found, letter)
    if poly is not None:
        return PolynomialFunction(poly.coeffs())
    return TreeFunction(value, expr, letter)


def _value(
    expr: Expr, letter: str, apply: Callable[[Expr, Sequence[Scalar], set[str]], Scalar]
) -> Scalar | None:
    """Return the value of a tree, if that is one polynomial at all integers."""
    try:
        sums = [closed(node, frozenset({letter})) for node in outermost(expr)]
        flat = replace_sums(expr, (write.tree(case.value) for case in sums))
        value: Scalar = fold(flat, lambda node, args: apply(node, args, {letter}))
    except UnsupportedError:
        return None
    return (
        value
        if polynomials.is_polynomial_in(value, letter) and not any(c.guards for c in sums)
        else None
    )


def _multiplied_out(node: Expr, args: Sequence[Scalar], integers: set[str]) -> Scalar:
    """Apply a node, without putting off a large power."""
    if isinstance(node, Op) and node.name == "^" and args[1].integer is not None:
        return args[0] ** args[1].integer
    return evaluate.apply(node, args, integers)


def _tree_at(expr: Expr, letter: str, n: int) -> Value:
    try:
        value = exactly(powers.worked_out(closed(substitute(expr, {letter: Num(n)})).value))
    except LimitError:
        raise
    except FaulhaberError as error:
        raise type(error)(f"in f({brief(n)}), {error}") from None
    if value.rational is None:
        raise UnsupportedError(
            f"f({brief(n)}) is irrational or complex, as far as can be told. "
            "In Python, give f as a callable or a SymPy expression to work with such values."
        )
    return to_exact(value.rational)


def _sympy_body(f: Any) -> Any:
    """Return the expression inside SymPy's callables, `Lambda` and `Poly`."""
    return f.expr if type(f).__name__ in ("Lambda", "Poly") else f


def _rational_or_sympy_at(f: Any, expr: Expr, letter: str, n: int) -> Value:
    with suppress(UnsupportedError):
        return _tree_at(expr, letter, n)
    return _sympy_at(f, n)


def _sympy_at(f: Any, n: int) -> Value:
    value = f.subs(dict.fromkeys(f.free_symbols, n)).doit()
    if value.is_finite is False or type(value).__name__ == "NaN":
        raise FaulhaberError(f"f({brief(n)}) is {value}, not a number.")
    return value
