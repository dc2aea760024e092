"""A rational number that is known only modulo something, as a p-adic number is."""

from __future__ import annotations

from collections.abc import Callable
from math import gcd, lcm

from flint import fmpq, fmpz

from faulhaber.core import costs, limits, numbers
from faulhaber.core.errors import FaulhaberError

_LARGEST_SCALE = 2**16  # Bits.
_RETRIES = 4


class NotInvertibleError(FaulhaberError):
    """A fraction whose denominator shares a factor with the modulus."""


class PrecisionLostError(NotInvertibleError):
    """Dividing by factors of the modulus has used up what was known."""

    def __init__(self) -> None:
        super().__init__("no residue was found: it divides too often by a factor of the modulus.")


def _shared(number: int, modulus: int) -> int:
    """Return the greatest divisor of `number` that has only primes of `modulus`."""
    part = gcd(number, modulus)
    while part > 1 and (more := gcd(number, part * part)) > part:
        part = more
    return part


class Congruence:
    """The number (value + a multiple of `known`)/scale, computed modulo `modulus`.

    `known` and `scale` have only primes of the modulus, and each division by one of them costs
    precision. `whole` tells that the number is surely an integer.

    >>> ((Congruence.of(3, 10**6) ** 10**18 - 1) / 2).reduced(1000)
    0
    """

    __slots__ = ("known", "modulus", "scale", "value", "whole")

    def __init__(self, value: int, known: int, scale: int, modulus: int, whole: bool) -> None:
        if scale != 1 or known != modulus:
            known = gcd(known, modulus * scale)
            common = gcd(value, known, scale)
            value, known, scale = value // common, known // common, scale // common
        self.value, self.known, self.scale = value % known, known, scale
        self.modulus, self.whole = modulus, whole

    @staticmethod
    def of(x: Congruence | int | fmpq, modulus: int) -> Congruence:
        if isinstance(x, Congruence):
            return x
        if isinstance(x, int) or x.q == 1:
            return Congruence(int(x.numerator % modulus), modulus, 1, modulus, True)
        scale = _shared(below := int(x.q), modulus)
        known = modulus * scale
        return Congruence(
            int(x.p % known) * pow(below // scale, -1, known), known, scale, modulus, False
        )

    def __add__(self, other: Congruence | int | fmpq) -> Congruence:
        if type(other) is int:
            value = self.value + other * self.scale
            return Congruence(value, self.known, self.scale, self.modulus, self.whole)
        y = Congruence.of(other, self.modulus)
        if self.known == y.known and self.scale == y.scale:
            whole = self.whole and y.whole
            return Congruence(self.value + y.value, y.known, y.scale, y.modulus, whole)
        scale = lcm(self.scale, y.scale)
        a, b = scale // self.scale, scale // y.scale
        value, known = self.value * a + y.value * b, gcd(self.known * a, y.known * b)
        return Congruence(value, known, scale, self.modulus, self.whole and y.whole)

    def __mul__(self, other: Congruence | int | fmpq) -> Congruence:
        if type(other) is int and self.known == self.modulus and self.scale == 1:
            return Congruence(self.value * other, self.known, 1, self.modulus, self.whole)
        y = Congruence.of(other, self.modulus)
        known = gcd(self.value * y.known, y.value * self.known, self.known * y.known)
        whole = self.whole and y.whole
        return Congruence(self.value * y.value, known, self.scale * y.scale, self.modulus, whole)

    def __pow__(self, exponent: int) -> Congruence:
        if exponent < 0:
            common = gcd(self.value, self.known)
            rest = self.known // common
            if rest != self.modulus and _shared(self.modulus, rest) != self.modulus:
                raise PrecisionLostError
            value = pow(self.value // common, -1, rest) * self.scale
            return Congruence(value, rest * self.scale, common, self.modulus, False) ** -exponent
        if exponent == 1:
            return self
        if (self.scale.bit_length() - 1) * exponent > _LARGEST_SCALE:
            raise PrecisionLostError
        value = modular_power(self.value, exponent, self.known)
        return Congruence(value, self.known, self.scale**exponent, self.modulus, self.whole)

    def __neg__(self) -> Congruence:
        return self * -1

    def __sub__(self, other: Congruence | int | fmpq) -> Congruence:
        return self + -other

    def __rsub__(self, other: int | fmpq) -> Congruence:
        return -self + other

    def __truediv__(self, other: Congruence | int | fmpq) -> Congruence:
        return self * (other**-1 if isinstance(other, Congruence) else 1 / fmpq(other))

    def __rtruediv__(self, other: int | fmpq) -> Congruence:
        return self**-1 * other

    __radd__, __rmul__ = __add__, __mul__

    def reduced(self, modulus: int) -> int:
        """Return the residue modulo a divisor of the working modulus."""
        if (factor := gcd(self.scale, self.known, modulus)) > 1:
            raise NotInvertibleError(
                "the sum has no residue: its denominator is not invertible modulo "
                f"{numbers.brief(factor)}."
            )
        if self.scale > 1 or self.known % modulus:
            raise PrecisionLostError
        return self.value % modulus


def modular_power(base: int, exponent: int, modulus: int) -> int:
    """Return base^exponent modulo `modulus` for a natural exponent, within the limits."""
    if exponent < 2**64 and modulus < 2**30:
        return pow(base, exponent, modulus)
    if (bits := modulus.bit_length()) * exponent.bit_length() > 2**24:
        seconds = 4 * exponent.bit_length() * costs.product(bits)
        limits.require("the residue", seconds=seconds)
    return int(pow(fmpz(base), exponent, modulus))


def residue_of(
    run: Callable[[int], Congruence | int | fmpq], modulus: int, *, spare: bool = False
) -> int:
    """Return `run(working modulus)` modulo `modulus`, with more digits if divisions need them.

    `spare` asks for extra powers of the small primes from the start.
    """
    extra = gcd(modulus, 2 * 3 * 5 * 7 * 11 * 13) ** 32
    working = modulus * extra if spare else modulus
    for _ in range(_RETRIES):
        try:
            return Congruence.of(run(working), working).reduced(modulus)
        except PrecisionLostError:
            working = working**2 * extra
    raise PrecisionLostError
