"""Read the arguments of `harmonic`, whatever kinds of number they are."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, SupportsFloat, SupportsInt, cast

from faulhaber.algebra import constants
from faulhaber.algebra.evaluate import scalar
from faulhaber.algebra.powers import worked_out
from faulhaber.algebra.scalar import Scalar
from faulhaber.core.build import negate
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.numbers import to_fraction
from faulhaber.core.state import precision
from faulhaber.core.tree import INFINITY
from faulhaber.floats.single import BALL_BITS, Bound, single
from faulhaber.syntax.arguments import expression

Rounding = Callable[[float | Fraction], int]


def from_numbers(start: object, n: object, s: object) -> float:
    """Return the sum of k^-s for k = start..n."""
    return single(bound(start, "start", math.ceil), bound(n, "n", math.floor), exponent(s))


def bound(value: object, name: str, rounding: Rounding) -> Bound:
    """Return the value rounded to an integer, unless it is infinite or NaN.

    >>> bound("10^20 + 1/2", "n", math.floor), bound(0.5, "start", math.ceil)
    (100000000000000000000, 1)
    """
    if type(value) is int:
        return value
    number = _real(value, name)
    if isinstance(number, Scalar):  # Irrational, so it rounds as the middle of its unit does.
        if (whole := constants.floor(number)) is None:
            raise FaulhaberError(f"{name} cannot be rounded: it is vast, or too near an integer.")
        number = whole + Fraction(1, 2)
    return number if isinstance(number, float) and not math.isfinite(number) else rounding(number)


def exponent(value: object) -> float:
    """Return the value in binary64.

    >>> exponent("1/4"), exponent(-(10**400))
    (0.25, -inf)
    """
    if isinstance(value, float):
        return float(value)
    number = _real(value, "s")
    if isinstance(number, Scalar):
        with precision(BALL_BITS):
            return float(number.ball().real)
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def _real(value: object, name: str) -> int | float | Fraction | Scalar:
    """Return the exact value, as a `Scalar` only if it is irrational."""
    if type(value) is int or type(value) is float:
        return value
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    if kind in ("i", "u"):
        return int(cast(SupportsInt, value))
    # A float means its bits here, and not its decimal text.
    if kind == "f" and not isinstance(value, float) and abs(cast(float, value)) < math.inf:
        return Fraction(*cast(Any, value)[()].as_integer_ratio())  # It may exceed binary64.
    if kind == "f" or isinstance(value, float) or _is_special(value):
        return float(cast(SupportsFloat, value))
    if isinstance(value, complex):
        raise TypeError(
            f"{name} must be a real number, not {value}. Sum.approx takes complex ones."
        )
    expr = expression(value, name)
    if expr in (INFINITY, negate(INFINITY)):
        return math.inf if expr == INFINITY else -math.inf
    number = worked_out(scalar(expr))
    if number.rational is not None:
        return to_fraction(number.rational)
    if not constants.is_real(number):
        raise FaulhaberError(f"{name} must be a real number. Sum takes letters and complex ones.")
    return number


def _is_special(value: object) -> bool:
    return isinstance(value, Decimal) and (value.is_infinite() or value.is_qnan())
