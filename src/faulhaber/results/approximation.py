"""Certified decimal digits of a number."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from faulhaber.core.build import add, multiply, negate
from faulhaber.core.tree import Digits, Expr, Sym
from faulhaber.render.rows import Row
from faulhaber.results.base import Result

_SMALLEST_PLAIN_EXPONENT = -5  # 0.00001 is written out, 1e-6 is not.


@dataclass(frozen=True, repr=False)
class Approximation(Result):
    """A real or complex number to a count of significant digits.

    Each digit of `real` and of `imag` is right to within one unit in the last place, and a part
    that cannot be told from zero is 0. `error` bounds the distance to the true value.

    >>> print(Approximation(Decimal("0.500"), Decimal("-1.25E-7"), Decimal("1E-10")))
    0.500 - 1.25e-7*I
    """

    real: Decimal
    imag: Decimal
    error: Decimal

    def __float__(self) -> float:
        if self.imag:
            raise TypeError("this approximation has an imaginary part: use complex(), or its .real")
        return float(self.real)

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))

    def _rows(self) -> list[Row]:
        return [(in_decimals(self),)]

    def _json(self) -> dict[str, Any]:
        parts = {"real": self.real, "imag": self.imag, "error": self.error}
        return {"kind": "approximation"} | {name: _text(part) for name, part in parts.items()}


def in_decimals(number: Approximation) -> Expr:
    """Return the tree that prints the digits."""
    imaginary = [_signed(number.imag, Sym("I"))] if number.imag else []
    return add(_signed(number.real), *imaginary)


def _signed(number: Decimal, *factors: Expr) -> Expr:
    unsigned = multiply(Digits(_text(number.copy_abs())), *factors)
    return negate(unsigned) if number < 0 else unsigned


def _text(number: Decimal) -> str:
    """Write every digit, with an exponent where zeros would pad the number."""
    plain = _SMALLEST_PLAIN_EXPONENT <= number.adjusted() < len(number.as_tuple().digits)
    return format(number, "f" if plain else "e")
