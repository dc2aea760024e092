"""The integer sums that every method works on."""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpz, fmpz_poly

from faulhaber.modular.integers import Integer, power


class Summand(NamedTuple):
    """f(j) = C(top - j, choose) * poly(j) * ratio^j * (slope*j + offset)^exponent.

    The binomial coefficient stands for repeated summation: it is not zero within the range.
    """

    exponent: int
    slope: fmpz
    offset: fmpz
    ratio: fmpz
    poly: fmpz_poly
    top: int
    choose: int

    @property
    def degree(self) -> int:
        """Return the degree of f(j)/ratio^j, for exponent >= 0."""
        return self.exponent + self.poly.degree() + self.choose

    @property
    def is_bare_power(self) -> bool:
        return self.ratio == 1 and self.poly.is_one() and not self.choose

    def reduced(self, modulus: fmpz) -> Summand:
        """Return a congruent summand with numbers in 0..modulus-1."""
        return self._replace(
            slope=self.slope % modulus,
            offset=self.offset % modulus,
            ratio=self.ratio % modulus,
            poly=fmpz_poly([coefficient % modulus for coefficient in self.poly.coeffs()]),
        )

    def base(self, j: Integer) -> fmpz:
        return self.slope * j + self.offset

    def first_multiple(self, prime: fmpz) -> int | None:
        """Return the least j >= 0 at which `prime` divides the base, if there is one."""
        if self.slope % prime == 0:
            return None if self.offset % prime else 0
        return int(-self.offset * power(self.slope, -1, prime) % prime)
