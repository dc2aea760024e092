"""Faulhaber's coefficients A_k^(w), for which B_2w(n + 1) = sum A_k^(w) u^(w-k), u = n(n + 1).

Expanding about n + 1/2, whose square is u + 1/4, gives a formula that never divides by zero:

    A_k^(w) = w(w-1)...(w-k+1)/4^k * sum_{j<=k} c_j (2w-1)(2w-3)...(2w-2j+1)/(k-j)!

with c_j = 2^j (2 - 4^j) B_2j/(2j)!. One value is a nested product, a row is a convolution, and
the polynomial in w is in Newton's basis.
"""

import math

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from faulhaber.algebra.newton import from_newton, with_roots
from faulhaber.core import costs, limits, progress
from faulhaber.core.numbers import brief, factorial
from faulhaber.exact import dense
from faulhaber.exact.bernoulli import bernoulli_numbers, table_bytes, table_seconds


def coefficient(k: int, w: fmpq) -> fmpq:
    """Return A_k^(w) for k >= 0 and any rational w. Cost: the Bernoulli numbers up to B_2k.

    >>> coefficient(2, fmpq(4)), coefficient(2, fmpq(-1, 2))
    (2/3, 161/1920)
    """
    if w.q == 1 and 0 <= w < k:
        return fmpq(0)
    step, bits = limits.height(w) + 64, _bits(k, w)
    seconds = limits.size(k) * bits / step * costs.gcd(step) / 2
    limits.require(
        f"Faulhaber's coefficient of index {brief(k)}",
        seconds=table_seconds(2 * k) + seconds,
        memory=table_bytes(2 * k) + bits,
        way_out="Use a smaller index.",
    )
    numbers = bernoulli_numbers(2 * k)
    total, binomial = numbers[2 * k] * (2 - (1 << 2 * k)), fmpq(1)
    for j in reversed(range(k)):
        progress.report(k - j, k)
        ratio = (2 * w - 2 * j - 1) * (k - j) / ((2 * j + 1) * (j + 1))
        total = numbers[2 * j] * (2 - (1 << 2 * j)) + ratio * total
        binomial *= (w - j) / (4 * j + 4)
    return binomial * total


def coefficients(count: int, w: fmpq) -> list[fmpq]:
    """Return A_0^(w), ..., A_(count-1)^(w). Cost: one polynomial product, and a gcd for each.

    >>> coefficients(6, fmpq(4))
    [1, -4/3, 2/3, 0, -1/30, 0]
    """
    what, bits = f"{brief(count)} of Faulhaber's coefficients", _bits(count, w)
    dense.require_products(what, count, bits, 2 + math.log2(bits + 2) / 4, "Ask for fewer.")
    terms, odd = [], fmpq(1)
    for j, weight in enumerate(_weights(count)):
        terms.append(weight * odd)
        odd *= 2 * w - 2 * j - 1
    sums = dense.polynomial(terms).mul_low(dense.over_factorials([fmpz(1)] * count), count)
    row, falling = [], fmpq(1)
    for k in range(count):
        progress.report(k, count)
        row.append(falling * sums[k])
        falling *= (w - k) / 4
    return row


def coefficient_polynomial(k: int) -> fmpq_poly:
    """Return A_k^(w) as a polynomial in w, of degree 2k. Cost: a few polynomial products.

    >>> coefficient_polynomial(1)
    (-1/6)*x^2 + 1/3*x
    """
    what = f"Faulhaber's coefficient of index {brief(k)} as a polynomial"
    dense.require_products(what, 2 * k, _bits(k, fmpq(0)), 2, "Give w a value with --w.")
    weights = [c / factorial(k - j) for j, c in enumerate(_weights(k + 1))]
    numerators, denominator = dense.over_common_denominator(weights)
    cofactor = from_newton(numerators, range(1, 2 * k + 2, 2))(fmpz_poly([0, 2]))
    return fmpq_poly(cofactor * with_roots(range(k)), denominator * 4**k)


def _weights(count: int) -> list[fmpq]:
    """Return c_0, ..., c_(count-1)."""
    numbers = bernoulli_numbers(2 * count - 2)[::2]
    return [b * ((2 - 4**j) << j) / factorial(2 * j) for j, b in enumerate(numbers)]


def _bits(k: int, w: fmpq) -> float:
    """Estimate the length of the numbers on the way to A_k^(w)."""
    return 3 * dense.factorial_bits(k) + 2 * limits.size(k) * limits.height(w)
