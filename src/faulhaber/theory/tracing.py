"""Find the polynomial that a callable computes, by calling it on an indeterminate."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any, NoReturn

from faulhaber.algebra import evaluate, polynomials
from faulhaber.algebra.scalar import Scalar
from faulhaber.core.errors import LimitError, UnsupportedError
from faulhaber.syntax import arguments

LETTER = "n"

_Operation = Callable[[Scalar, Scalar], Scalar]
_Method = Callable[["_Indeterminate", object], "_Indeterminate"]


def _scalar(value: object) -> Scalar:
    if isinstance(value, _Indeterminate):
        return value.value
    return evaluate.scalar(arguments.expression(value, "a value of f"))


def _both_ways(operation: _Operation) -> tuple[_Method, _Method]:
    return (
        lambda self, other: _Indeterminate(operation(self.value, _scalar(other))),
        lambda self, other: _Indeterminate(operation(_scalar(other), self.value)),
    )


class _Indeterminate:
    """Takes part in arithmetic, and refuses every test that a branch could depend on."""

    def __init__(self, value: Scalar) -> None:
        self.value = value

    __add__, __radd__ = _both_ways(operator.add)
    __sub__, __rsub__ = _both_ways(operator.sub)
    __mul__, __rmul__ = _both_ways(operator.mul)
    __truediv__, __rtruediv__ = _both_ways(operator.truediv)
    __floordiv__, __rfloordiv__ = _both_ways(lambda a, b: evaluate.floor(a / b, {LETTER}))

    def __pow__(self, exponent: int) -> _Indeterminate:
        return _Indeterminate(self.value ** operator.index(exponent))

    def __neg__(self) -> _Indeterminate:
        return _Indeterminate(-self.value)

    def __bool__(self) -> NoReturn:
        raise TypeError("an indeterminate has no truth value")

    def __eq__(self, other: object) -> NoReturn:
        raise TypeError("an indeterminate cannot be compared")


def traced(f: Callable[[Any], object]) -> Scalar:
    """Return f(n) as a polynomial in the letter n.

    >>> traced(lambda n: n * (n + 1) // 2 - n / 2) == Scalar.letter("n") ** 2 / 2
    True
    """
    refusal = UnsupportedError(
        "f must be a polynomial, and its values alone cannot show that. Give it as text or a "
        "formula, or as a callable that uses only +, -, *, / and ** on its argument."
    )
    try:
        value = _scalar(f(_Indeterminate(Scalar.letter(LETTER))))
    except LimitError:
        raise
    except (TypeError, ValueError, AttributeError) as error:
        raise refusal from error
    if not polynomials.is_polynomial_in(value, LETTER):
        raise refusal
    return value
