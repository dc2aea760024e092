"""What the engines for dense polynomials share: their cost, and changes of scale."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from operator import mul

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from faulhaber.core import costs, limits
from faulhaber.core.numbers import brief

SMALLER_FORMULA = "Give a bound as a number with --to, or use a smaller exponent or repeat."


def factorial_bits(k: int) -> float:
    """Estimate the length of k!."""
    return math.lgamma(limits.size(k) + 1) / math.log(2)


def polynomial_bits(poly: fmpq_poly) -> float:
    """Return the length of the largest numerator plus that of the common denominator."""
    return poly.numer().height_bits() + limits.height(poly.denom())


def content(poly: fmpq_poly) -> fmpq:
    """Return the c that makes a nonzero poly/c primitive, with a positive leading coefficient.

    >>> content(fmpq_poly([6, -4], 3))
    -2/3
    """
    size = fmpq(poly.numer().content(), poly.denom())
    return size if poly.leading_coefficient() > 0 else -size


def require_products(
    what: str, length: int, bits: float, products: float, way_out: str = SMALLER_FORMULA
) -> None:
    """Guard work like so many products of polynomials with `length` coefficients of `bits` bits."""
    total = limits.size(length) * (bits + 64)
    seconds = products * costs.product(total)
    limits.require(what, seconds=seconds, memory=1.5 * total, way_out=way_out)


def require_formula(degree: int, *, seconds: float = 0, memory: float = 0) -> None:
    """Guard the work for a formula."""
    limits.require(
        formula_of_degree(degree), seconds=seconds, memory=memory, way_out=SMALLER_FORMULA
    )


def running_products(factors: Iterable[int]) -> Iterator[fmpz]:
    """Yield 1, then the product of the first factor, of the first two, and so on."""
    return accumulate(factors, mul, initial=fmpz(1))


def binomial_row(top: int, count: int) -> Iterator[fmpz]:
    """Yield C(top, k) for k < count."""
    entry = fmpz(1)
    for k in range(count):
        yield entry
        entry = entry * (top - k) // (k + 1)


def times_factorials(numbers: Sequence[fmpz]) -> list[fmpz]:
    """Return k! times numbers[k], for each k."""
    return list(map(mul, numbers, running_products(range(1, len(numbers)))))


def over_factorials(numerators: Sequence[fmpz], first: int = 0) -> fmpq_poly:
    """Return the sum of numerators[k] * x^k * first!/(first + k)!.

    >>> over_factorials([1, 1, 1])
    1/2*x^2 + x + 1
    """
    cofactors = list(running_products(range(first + len(numerators) - 1, first, -1)))
    return fmpq_poly(fmpz_poly(list(map(mul, numerators, cofactors[::-1]))), cofactors[-1])


def over_common_denominator(numbers: Sequence[fmpq]) -> tuple[list[fmpz], fmpz]:
    """Return the numerators over the least common denominator, and that denominator."""
    common = fmpz(1)
    for number in numbers:
        common = common.lcm(number.q)
    return [number.p * (common // number.q) if number else number.p for number in numbers], common


def polynomial(coefficients: Sequence[fmpq]) -> fmpq_poly:
    """Return `fmpq_poly(coefficients)`, without its rescaling at each new denominator."""
    numerators, denominator = over_common_denominator(coefficients)
    return fmpq_poly(fmpz_poly(numerators), denominator)


def formula_of_degree(degree: int) -> str:
    """Return the subject of a refusal."""
    return f"a formula of degree {brief(degree)}"
