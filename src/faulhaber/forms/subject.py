"""What a form is asked to write: a sum of powers, or any polynomial."""

from dataclasses import dataclass

from flint import fmpq, fmpq_poly

from faulhaber.core import limits
from faulhaber.exact import dense
from faulhaber.exact.polynomials import power_sum_coefficients


@dataclass(frozen=True)
class PowerSum:
    """The `repeat`-fold sum of k^exponent, for natural numbers. Each form has a direct method."""

    exponent: int
    repeat: int

    @property
    def degree(self) -> int:
        return self.exponent + self.repeat

    def polynomial(self) -> fmpq_poly:
        """Return the sum as a polynomial in its upper bound."""
        return dense.polynomial(power_sum_coefficients(self.exponent, self.repeat))


@dataclass(frozen=True)
class Polynomial:
    """Any polynomial, lowest power first. It is already summed: `repeat` only picks the basis."""

    coefficients: tuple[fmpq, ...]
    repeat: int

    @property
    def degree(self) -> int:
        """Return the highest power, or 0 for the zero polynomial."""
        return max((k for k, c in enumerate(self.coefficients) if c), default=0)

    def polynomial(self) -> fmpq_poly:
        """Return the polynomial as FLINT's type."""
        return dense.polynomial(self.coefficients)


Subject = PowerSum | Polynomial


def recognised(subject: Subject) -> Subject:
    """Return a polynomial that equals a sum of powers as that sum, so that both read the same.

    >>> recognised(Polynomial((fmpq(0), fmpq(1, 2), fmpq(1, 2)), 1))
    PowerSum(exponent=1, repeat=1)
    """
    m, r = subject.degree - subject.repeat, subject.repeat
    if isinstance(subject, PowerSum) or m < 0:
        return subject
    poly, candidate = subject.polynomial(), PowerSum(m, r)
    starts_alike = poly(1) == 1 and poly(2) == 2**m + r
    return candidate if starts_alike and poly == candidate.polynomial() else subject


def convertible(subject: Subject, products: float) -> fmpq_poly:
    """Return the subject's polynomial, if a change of basis of so many products may start."""
    length = subject.degree + 1
    bits = dense.factorial_bits(length) + limits.size(length) * limits.height(subject.repeat + 1)
    if isinstance(subject, Polynomial):
        bits += max(map(limits.height, subject.coefficients), default=0)
    dense.require_products(dense.formula_of_degree(subject.degree), length, bits, products)
    return subject.polynomial()
