"""Sums of reciprocal powers, and factorials, in about the square root of their number of steps.

The sum of v terms from term v*t on is ratio^(v*t) N(t)/D(t), where D is the product of their
denominators. N and D are polynomials in t, held as their values at t = 0, 1, 2, ... Once these are
continued to four times as many, neighbouring pairs give the values for blocks of 2v terms.
"""

from collections.abc import Sequence
from functools import reduce
from operator import mul
from typing import Any

from flint import fmpz, fmpz_poly

from faulhaber.core import limits, progress
from faulhaber.core.numbers import factorial
from faulhaber.core.plan import Plan
from faulhaber.exact.values.integer_sum import IntegerSum
from faulhaber.modular import binomials, estimates, loop
from faulhaber.modular.integers import power
from faulhaber.modular.polynomials import polynomials_modulo, product_cost

_EXACT_FACTORIALS = 20_000  # Below this, FLINT's exact one is quicker.


def reciprocals(f: IntegerSum, block: int, modulus: fmpz) -> fmpz:
    """Return a sum with a negative exponent, in blocks of a power of two terms each.

    Raises `ZeroDivisionError` if a term has no inverse. The modulus need not be prime.
    """
    polynomial, count, blocks = polynomials_modulo(modulus), _points(f, 1), f.length // block
    weights = enumerate(binomials.column(f.top, f.choose, count, modulus))
    above: list[Any] = [weight * f.poly(j) % modulus for j, weight in weights]
    below: list[Any] = [power(f.base(j), -f.exponent, modulus) for j in range(count)]
    ratio, size = polynomial([1])[0] * f.ratio.p, 1
    while size < block:
        progress.report(size, block)
        above, below = _continued([above, below], 2 * _points(f, 2 * size), modulus)
        pairs = zip(above[::2], below[::2], above[1::2], below[1::2], strict=True)
        above, below = [a * d + ratio * c * b for a, b, c, d in pairs], _in_pairs(below)
        ratio, size = ratio * ratio, 2 * size
    above, below = _continued([above, below], blocks, modulus)
    numerator, denominator = 0 * ratio, ratio**0
    for a, b in zip(reversed(above), reversed(below), strict=True):
        numerator, denominator = a * denominator + ratio * numerator * b, b * denominator
    whole = int(numerator) * power(int(denominator), -1, modulus)
    return (whole + _from(f, blocks * block, modulus)) % modulus


def plan(f: IntegerSum, modulus: fmpz) -> Plan[fmpz]:
    """Plan `reciprocals`, with about as many blocks as their polynomials have values."""
    block = 1 << max(0, (f.length // -f.exponent).bit_length() // 2 - 1)
    points = 2 * _points(f, block) + f.length // block
    seconds, memory = product_cost(points, modulus)
    seconds = (
        5 * seconds
        + 3e-5 * block.bit_length()
        + 4 * limits.size(points) * estimates.product(modulus)
    )
    seconds += estimates.loop_terms(f, block + _points(f, 1), modulus) + estimates.one_power(
        int(modulus), modulus
    )
    return Plan(seconds, memory, lambda: reciprocals(f, block, modulus))


def applies(f: IntegerSum) -> bool:
    """Tell whether the exponent is negative, and there are more terms than the first blocks use."""
    return f.exponent < 0 and _points(f, 1) < f.length


def _points(f: IntegerSum, block: int) -> int:
    """Return a number of values that decides N and D."""
    return len(f.poly) + f.choose - f.exponent * block


def factorials(numbers: Sequence[int], modulus: fmpz) -> list[fmpz]:
    """Return the factorials of some numbers, from the D of the sum of 1/k.

    >>> factorials([5, 99990], fmpz(99991))
    [120, 99990]
    """
    if max(numbers) < _EXACT_FACTORIALS:
        return [factorial(n) % modulus for n in numbers]
    products: list[Any] = [1, 2]
    block = 1
    while 4 * block**2 < max(numbers):
        (products,) = _continued([products], 4 * block + 2, modulus)
        products, block = _in_pairs(products), 2 * block
    (products,) = _continued([products], max(numbers) // block, modulus)
    rests = (fmpz(n - n % block + 1).rising(n % block) for n in numbers)
    wholes = (int(reduce(mul, products[: n // block], 1)) for n in numbers)
    return [whole * rest % modulus for whole, rest in zip(wholes, rests, strict=True)]


def _continued(rows: list[list[Any]], count: int, modulus: fmpz) -> list[list[Any]]:
    """Continue the first n values of polynomials of degree below n to `count` values.

    Their generating functions are polynomials of that degree over (1 - x)^n.
    """
    polynomial, known = polynomials_modulo(modulus), len(rows[0])
    differences = polynomial([1, -1]) ** known
    sums = differences.inverse_series_trunc(count)
    longer = (polynomial(row).mul_low(differences, known).mul_low(sums, count) for row in rows)
    return [row.coeffs() + [row[count]] * (count - row.length()) for row in longer]


def _in_pairs(values: list[Any]) -> list[Any]:
    return list(map(mul, values[::2], values[1::2]))


def _from(f: IntegerSum, first: int, modulus: fmpz) -> fmpz:
    """Add the terms from this one on."""
    if first == f.length:
        return fmpz(0)
    rest = f._replace(poly=f.poly(fmpz_poly([first, 1])), offset=f.base(first), top=f.top - first)
    return loop.partial_sums(rest, [f.length - first], modulus)[0] * power(
        f.ratio.p, first, modulus
    )
