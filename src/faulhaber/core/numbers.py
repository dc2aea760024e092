"""Exact numbers across the border between Python's types and FLINT's."""

import numbers
from fractions import Fraction
from typing import Protocol, cast

from flint import fmpq, fmpz

from faulhaber.core import limits, state

Exact = int | Fraction


class Reduced(Protocol):
    """A fraction p/q in lowest terms, with q > 0."""

    @property
    def p(self) -> fmpz: ...
    @property
    def q(self) -> fmpz: ...


@numbers.Rational.register
class _LowestTerms:
    """Hands `Fraction` a coprime pair, so that it does not repeat the gcd in quadratic time."""

    __slots__ = ("denominator", "numerator")

    def __init__(self, value: Reduced) -> None:
        self.numerator, self.denominator = int(value.p), int(value.q)


def to_fraction(value: Reduced) -> Fraction:
    """Return `value` as a `Fraction`, in linear time."""
    return Fraction(cast(Fraction, _LowestTerms(value)))


def to_exact(value: fmpq | fmpz) -> Exact:
    """Return an `int` if `value` is whole, else a `Fraction`."""
    if isinstance(value, fmpz):
        return int(value)
    return int(value.p) if value.q == 1 else to_fraction(value)


def to_fmpq(value: Exact | fmpz | fmpq) -> fmpq:
    """Return `value` as FLINT's rational."""
    if isinstance(value, Fraction):
        return fmpq(value.numerator, value.denominator)
    return fmpq(value)


def brief(value: Exact | fmpz | fmpq) -> str:
    """Return a number for use in a message, cut short if it is long.

    >>> brief(Fraction(-1, 3)), brief(10**5000)
    ('-1/3', 'about 10^5000')
    """
    number = to_fmpq(value)
    if limits.height(number) < 200:
        return str(number)
    exponent = round((number.p.bit_length() - number.q.bit_length()) * 0.30103)
    return f"about {'-' if number < 0 else ''}10^{exponent}"


def power(base: fmpq, exponent: int, way_out: str = "") -> fmpq:
    """Return base^exponent, within the limits. 0^0 is 1; 0^-1 raises `ZeroDivisionError`."""
    if not limits.height(base) and exponent:  # 0, 1 or -1: only sign and parity matter.
        return base ** ((2 - exponent % 2) * (1 if exponent > 0 else -1))
    bits = limits.height(base) * limits.size(exponent)
    if bits > 2**20:
        limits.require_integer(f"({brief(base)})^({brief(exponent)})", bits, way_out)
    return base**exponent


def factorial(k: int) -> fmpz:
    """Return k! for k >= 0, within the limits."""
    limits.require_integer(f"the factorial of {brief(k)}", limits.size(k) * limits.height(k))
    return fmpz.fac_ui(k)  # type: ignore[arg-type]  # The stub mistakes it for a method.


def binomial(top: int | fmpz, k: int) -> fmpz:
    """Return C(top, k) for any integers, within the limits; 0 for k < 0.

    >>> [int(binomial(top, 3)) for top in (5, 2, -2)]
    [10, 0, -4]
    """
    top = int(top)
    if k < 0 or 0 <= top < k:
        return fmpz(0)
    if top < 0:
        return (-1 if k % 2 else 1) * binomial(k - top - 1, k)
    k = min(k, top - k)
    if (
        top < 16 * k and top.bit_length() <= state.WORD_BITS
    ):  # For a smaller k, FLINT's own takes quadratic time.
        limits.require_integer("a binomial coefficient", top)
        return fmpz.bin_uiui(top, k)
    limits.require_integer("a binomial coefficient", limits.size(k) * top.bit_length())
    return fmpz(top - k + 1).rising(k) // factorial(k)
