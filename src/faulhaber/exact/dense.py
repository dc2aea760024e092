"""What the engines for dense polynomials share: their cost, and changes of scale."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from operator import mul

from flint import fmpq_poly, fmpz, fmpz_poly

from faulhaber.core import limits

SMALLER_FORMULA = "Give a bound as a number with --to, or use a smaller exponent or repeat."


def factorial_bits(k: int) -> float:
    """Estimate the length of k!."""
    return math.lgamma(limits.size(k) + 1) / math.log(2)


def polynomial_bits(poly: fmpq_poly) -> float:
    """Return the length of the largest numerator plus that of the common denominator."""
    return poly.numer().height_bits() + limits.height(poly.denom())


def require_products(
    what: str, length: int, bits: float, products: float, way_out: str = SMALLER_FORMULA
) -> None:
    """Guard work like so many products of polynomials with `length` coefficients of `bits` bits."""
    total = limits.size(length) * (bits + 64)
    seconds = products * limits.product_seconds(4 * total)
    limits.require(what, seconds=seconds, memory=3 * total, way_out=way_out)


def running_products(factors: Iterable[int]) -> Iterator[fmpz]:
    """Yield 1, then the product of the first factor, of the first two, and so on."""
    return accumulate(factors, mul, initial=fmpz(1))


def binomial_row(top: int, count: int) -> Iterator[fmpz]:
    """Yield C(top, k) for k < count."""
    entry = fmpz(1)
    for k in range(count):
        yield entry
        entry = entry * (top - k) // (k + 1)


def times_factorials(poly: fmpz_poly) -> list[fmpz]:
    """Return k! times the coefficient of x^k, for each k: the derivatives at 0."""
    return list(map(mul, poly.coeffs(), running_products(range(1, len(poly)))))


def over_factorials(numerators: Sequence[fmpz], first: int = 0) -> fmpq_poly:
    """Return the sum of numerators[k] * x^k * first!/(first + k)!.

    >>> over_factorials([1, 1, 1])
    1/2*x^2 + x + 1
    """
    cofactors = list(running_products(range(first + len(numerators) - 1, first, -1)))
    return fmpq_poly(fmpz_poly(list(map(mul, numerators, cofactors[::-1]))), cofactors[-1])
