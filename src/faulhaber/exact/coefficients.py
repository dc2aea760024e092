"""Faulhaber's coefficients A_k^(w), for which B_2w(n + 1) = sum A_k^(w) u^(w-k), u = n(n + 1).

Expanding about n + 1/2, whose square is u + 1/4, gives a formula that never divides by zero:

    A_k^(w) = w(w-1)...(w-k+1)/4^k * sum_{j<=k} c_j (2w-1)(2w-3)...(2w-2j+1)/(k-j)!

with c_j = 2^j (2 - 4^j) B_2j/(2j)!.
"""

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from faulhaber.core import limits
from faulhaber.core.numbers import brief, factorial
from faulhaber.exact import dense
from faulhaber.exact.bernoulli import bernoulli_numbers
from faulhaber.exact.newton import from_newton, with_roots


def _weights(count: int) -> list[fmpq]:
    """Return c_0, ..., c_(count-1)."""
    numbers = bernoulli_numbers(2 * count - 2)[::2]
    return [b * (2**j * (2 - 4**j)) / factorial(2 * j) for j, b in enumerate(numbers)]


def coefficient(k: int, w: fmpq) -> fmpq:
    """Return A_k^(w) for k >= 0 and any rational w."""
    return coefficients(k + 1, w)[k]


def coefficients(count: int, w: fmpq) -> list[fmpq]:
    """Return A_0^(w), ..., A_(count-1)^(w)."""
    bits = 3 * dense.factorial_bits(count) + 2 * limits.size(count) * limits.height(w)
    dense.require_products(f"{brief(count)} of Faulhaber's coefficients", count, bits, 4)
    terms, odd = [], fmpq(1)
    for j, weight in enumerate(_weights(count)):
        terms.append(weight * odd)
        odd *= 2 * w - 2 * j - 1
    sums = fmpq_poly(terms).mul_low(dense.over_factorials([fmpz(1)] * count), count)
    row, falling = [], fmpq(1)
    for k in range(count):
        row.append(falling * sums[k])
        falling *= (w - k) / 4
    return row


def coefficient_polynomial(k: int) -> fmpq_poly:
    """Return A_k^(w) as a polynomial in w, of degree 2k."""
    dense.require_products(f"A_{brief(k)}", 2 * k, 4 * dense.factorial_bits(k), 8)
    weights = [c / factorial(k - j) for j, c in enumerate(_weights(k + 1))]
    numerators, denominator = dense.over_common_denominator(weights)
    cofactor = from_newton(numerators, range(1, 2 * k + 2, 2))(fmpz_poly([0, 2]))
    return fmpq_poly(cofactor * with_roots(range(k)), denominator * 4**k)
