"""The values of a function on the integers: exact numbers, or any type with arithmetic."""

import math
import numbers
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpz

from faulhaber.core.numbers import to_exact
from faulhaber.syntax.foreign import only_item

Value = Any


def plain(value: Value) -> Value:
    """Return a rational number of any type as an `int` or a `Fraction`, and all else as it is.

    >>> plain(Fraction(4, 2)), plain(Decimal("0.25")), plain(0.25)
    (2, Fraction(1, 4), 0.25)
    """
    if type(value) in (int, float):
        return value
    if isinstance(value, Fraction):
        return value.numerator if value.denominator == 1 else value
    if isinstance(value, fmpz | fmpq):
        return to_exact(value)
    if isinstance(value, numbers.Rational):  # NumPy's integers would overflow.
        return to_exact(fmpq(int(value.numerator), int(value.denominator)))
    if isinstance(value, Decimal):
        return plain(Fraction(value)) if value.is_finite() else float(value)
    if (item := only_item(value, "a value of f")) is not value:
        return plain(item)
    if getattr(getattr(value, "dtype", None), "kind", None) in ("b", "i", "u"):
        return value.astype(object) if value.shape else int(value)
    if not hasattr(value, "__neg__"):
        raise TypeError(f"the values of f must be numbers, not {type(value).__name__}.")
    return value


def halved(value: Value) -> Value:
    """Return value/2, exactly if the value is exact."""
    return Fraction(value, 2) if isinstance(value, int) else value / 2


def bits(value: Value) -> int:
    """Return the length of an exact value; any other counts as one word."""
    if isinstance(value, int | Fraction):
        return value.numerator.bit_length() + value.denominator.bit_length()
    return 64


def denominator_growth(sample: Sequence[Value]) -> float:
    """Estimate the bits that each further value adds to the denominator of their sum."""
    denominators = [value.denominator if isinstance(value, Fraction) else 1 for value in sample]
    half = len(sample) // 2
    whole, first = math.lcm(*denominators), math.lcm(*denominators[:half])
    return (whole.bit_length() - first.bit_length()) / half
