"""Polynomials about the centre -r/2 of an r-fold sum, in z = 2n + r and in u = n(n + r).

The two are linked by z^2 = 4u + r^2. By Faulhaber's theorem, for m >= 1 the r-fold sum of k^m is
a polynomial g(u) times the r-fold sum of k (m odd) or of k^2 (m even).
"""

from contextlib import nullcontext

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from faulhaber.algebra.newton import from_newton
from faulhaber.core import limits, state
from faulhaber.exact import dense
from faulhaber.exact.bernoulli import bernoulli_bits
from faulhaber.exact.central import central_weights
from faulhaber.exact.polynomials import by_bernoulli

_THREADS_FROM = 500  # FLINT shares a shift of this length among the cores.


def even_and_odd(poly: fmpq_poly, r: int) -> tuple[fmpq_poly, fmpq_poly]:
    """Return E and O with poly(n) = E(z^2) + z O(z^2). Cost: one Taylor shift.

    >>> even_and_odd(fmpq_poly([0, 0, 4]), 1)
    (x + 1, (-2))
    """
    centred = poly(fmpq_poly([-r, 1], 2))
    numerators, denominator = centred.numer().coeffs(), centred.denom()
    even, odd = (fmpq_poly(fmpz_poly(numerators[parity::2]), denominator) for parity in (0, 1))
    return even, odd


def cofactor(m: int, r: int) -> list[fmpq]:
    """Return the coefficients of g, lowest power of u first, for m >= 1 and r >= 0.

    >>> cofactor(4, 1), cofactor(4, 2)
    ([-1/5, 3/5], [-1/5, 2/5])
    """
    if r == 0:
        dense.require_products(dense.formula_of_degree(m), m, 0, 1)
        return [fmpq(0)] * ((m - 1) // 2) + [fmpq(1)]
    return by_taylor_shift(m) if r == 1 else by_central_factorials(m, r)


def by_taylor_shift(m: int) -> list[fmpq]:
    """Return g for r = 1, from the sum of k^(2w-1) or, by its derivative, of k^(2w-2).

    Where the former has c n^2j, with j + k = w, it also has c (2 - 4^k) (4u + 1)^j/4^w, apart
    from a constant. These c have a far shorter common denominator than the Bernoulli numbers.
    Cost: one shift by 1 of degree m/2.
    """
    w = m // 2 + 1
    dense.require_products(dense.formula_of_degree(m + 1), w, bernoulli_bits(m), 2)
    numerators, denominator = dense.over_common_denominator(by_bernoulli(2 * w - 1)[::2])
    terms = [2 * c - (c << 2 * (w - j)) for j, c in enumerate(numerators)]
    with state.all_cores() if w >= _THREADS_FROM else nullcontext():
        shifted = fmpz_poly(terms)(fmpz_poly([1, 1]))
    if m % 2:
        return [fmpq(2 * shifted[j], denominator << 2 * (w - j)) for j in range(1, w + 1)]
    denominator *= m + 1
    return [fmpq(6 * j * shifted[j], denominator << 2 * (w - j)) for j in range(2, w + 1)]


def by_central_factorials(m: int, r: int) -> list[fmpq]:
    """Return g for any r, from the central form. The cost grows only with the length of r.

    Over C(n+r, r+1), the binomial C(n+k-1+r, 2k-1+r) is the product for 0 < i < k of
    (u - i(r+i))/((r+2i)(r+2i+1)). For even m it comes in a pair, which adds (r+2)/(r+2k).
    """
    bits = 2 * dense.factorial_bits(m) + limits.size(m) * limits.height(r)
    dense.require_products(dense.formula_of_degree(m + r), m // 2 + 1, bits, 6)
    weights, denominator = central_weights(m), fmpz(1)
    for k in range(len(weights), 0, -1):
        weights[k - 1] *= denominator
        if k > 1:
            top = r + 2 * k - m % 2
            denominator *= top * (top - 1)
    numerator = from_newton(weights, [i * (r + i) for i in range(1, len(weights) + 1)])
    return [fmpq(c, denominator) for c in numerator.coeffs()]
