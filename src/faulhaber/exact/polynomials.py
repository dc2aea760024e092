"""Sums of polynomials as polynomials in the upper bound.

With D = d/dx, the backward difference is 1 - exp(-D), so summing r times applies
(D/(1 - exp(-D)))^r and integrates r times. The constants of integration are those that make the
sum vanish at 0, -1, ..., 1 - r.
"""

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from faulhaber.algebra.newton import with_roots
from faulhaber.core import costs, limits, progress
from faulhaber.core.numbers import factorial
from faulhaber.exact import dense
from faulhaber.exact.bernoulli import bernoulli_numbers, table_bytes, table_seconds

_FEW_TERMS = 16  # A convolution costs 10 to 30 sums of one power, at degrees 1,000 to 2,500.


def power_sum_coefficients(m: int, repeat: int) -> list[fmpq]:
    """Return the coefficients of the `repeat`-fold sum of k^m up to n, lowest power first.

    >>> power_sum_coefficients(2, 1)
    [0, 1/6, 1/2, 1/3]
    """
    if repeat == 0:
        dense.require_formula(m, memory=100 * limits.size(m))
        return [fmpq(0)] * m + [fmpq(1)]
    return by_bernoulli(m) if repeat == 1 else by_norlund(m, repeat)


def by_bernoulli(m: int) -> list[fmpq]:
    """Return the single sum of k^m: n^(m+1-k) has (-1)^k C(m+1,k) B_k/(m+1), for k <= m.

    Cost: that of the Bernoulli numbers. Each coefficient keeps its own small denominator.
    """
    dense.require_formula(m + 1, seconds=1.2 * table_seconds(m), memory=1.2 * table_bytes(m))
    terms, weight = bernoulli_numbers(m), fmpq(1, m + 1)
    terms[1:2] = [-number for number in terms[1:2]]  # Its weight is 1; the other odd ones are 0.
    for k in range(0, m + 1, 2):
        terms[k] *= weight
        weight *= fmpq((m + 1 - k) * (m - k), (k + 1) * (k + 2))
    return [fmpq(0), *terms[::-1]]


def by_norlund(m: int, repeat: int) -> list[fmpq]:
    """Return the r-fold sum of k^m, r >= 1: n^(m+r-k) has C(m+r,k) b_k m!/(m+r)!, for k <= m.

    The b_k are `norlund_numbers`. Cost: r*m small products, and a gcd for each coefficient.
    """
    degree = m + repeat
    length, bits = limits.size(degree), dense.factorial_bits(degree)
    gcd = costs.gcd(bits - dense.factorial_bits(m) + limits.size(m))
    dense.require_formula(degree, seconds=length * gcd, memory=length * bits / 2)
    numerators, denominator = norlund_numbers(m, repeat)
    row = dense.binomial_row(degree, m + 1)
    high = [binomial * number for binomial, number in zip(row, numerators, strict=True)]
    denominator *= fmpz(m + 1).rising(repeat)
    return [fmpq(c, denominator) for c in _from_zero(fmpz_poly(high[::-1]), repeat).coeffs()]


def norlund_numbers(top: int, order: int) -> tuple[list[fmpz], fmpz]:
    """Return b_0..b_top over one denominator, where (x/(1 - exp(-x)))^order = sum b_k x^k/k!.

    Order 1 has (-1)^k B_k, and order r + 1 has (1 - k/r) b_k + k b_(k-1).

    >>> norlund_numbers(2, 2)
    ([6, 6, 5], 6)
    """
    step = 2e-7 + 1e-10 * dense.factorial_bits(top + order)
    seconds = table_seconds(top) + limits.size((top + 1) * order) * step
    dense.require_formula(top + order, seconds=seconds)
    row, denominator = dense.over_common_denominator(bernoulli_numbers(top))
    row[1:2] = [-number for number in row[1:2]]
    for r in range(1, order):
        progress.report(r, order)
        row = [(r - k) * row[k] + k * r * row[k - 1] for k in range(top + 1)]
    denominator *= factorial(order - 1)
    common = fmpz_poly([*row, denominator]).content()
    return [number // common for number in row], denominator // common


def repeated_sum(poly: fmpq_poly, repeat: int) -> fmpq_poly:
    """Return the `repeat`-fold sum of poly(k) for k = 1..n.

    >>> repeated_sum(fmpq_poly([-1, 2]), 1)
    x^2
    """
    if not repeat:
        return fmpq_poly(poly)
    further_terms = sum(map(bool, poly.numer().coeffs())) - 1
    method = power_by_power if further_terms * repeat < _FEW_TERMS else by_convolution
    return method(poly, repeat)


def power_by_power(poly: fmpq_poly, repeat: int) -> fmpq_poly:
    """Return `repeated_sum` as a combination of sums of powers. Cost: that of each."""
    total, terms = fmpq_poly(), [(m, c) for m, c in enumerate(poly.numer().coeffs()) if c]
    length, bits = len(poly) + repeat, dense.polynomial_bits(poly)
    if terms:
        answer = limits.size(length) * (dense.factorial_bits(length) / 2 + bits)
        seconds = sum(1.2 * table_seconds(m) for m, _ in terms)
        dense.require_formula(length - 1, seconds=seconds, memory=answer / 2)
    for m, c in reversed(terms):
        total += c * dense.polynomial(power_sum_coefficients(m, repeat))
    return total / poly.denom()


def by_convolution(poly: fmpq_poly, repeat: int) -> fmpq_poly:
    """Return `repeated_sum` of a nonzero polynomial, r >= 1. Cost: one polynomial product."""
    degree = poly.degree() + repeat
    bits = dense.factorial_bits(degree) + dense.polynomial_bits(poly)
    dense.require_products(dense.formula_of_degree(degree), degree, bits, 2)
    numerators, denominator = norlund_numbers(poly.degree(), repeat)
    high = _apply(dense.over_factorials(numerators), poly, integrals=repeat)
    return fmpq_poly(_from_zero(high.numer(), repeat), high.denom() * denominator)


def geometric_antidifference(poly: fmpq_poly, ratio: fmpq) -> fmpq_poly:
    """Return Q with Q(x) - Q(x - 1)/ratio = poly(x), for a ratio other than 0 and 1.

    So Q(k) ratio^k has the backward difference poly(k) ratio^k. Cost: a few polynomial products.

    >>> geometric_antidifference(fmpq_poly([0, 1]), fmpq(2))
    2*x + (-2)
    """
    if not poly:
        return fmpq_poly()
    length = len(poly)
    growth = dense.factorial_bits(length) + length * (limits.height(ratio) + 1)
    what = dense.formula_of_degree(poly.degree())
    dense.require_products(what, length, growth + dense.polynomial_bits(poly), 4)
    shift = dense.over_factorials([fmpz(-1) ** k for k in range(length)])
    return _apply(_reciprocal(1 - shift / ratio, length), poly)


def _reciprocal(series: fmpq_poly, length: int) -> fmpq_poly:
    """Return 1/series to `length` terms, by Newton's iteration."""
    if length == 1:
        return fmpq_poly([1 / series[0]])
    half = (length + 1) // 2
    known = _reciprocal(series, half)
    excess = series.truncate(length).mul_low(known, length).right_shift(half)
    return known - known.mul_low(excess, length - half).left_shift(half)


def _apply(series: fmpq_poly, poly: fmpq_poly, integrals: int = 0) -> fmpq_poly:
    """Return series(D) applied to `poly`, integrated so many times from 0, over x^integrals."""
    derivatives = fmpz_poly(dense.times_factorials(poly.numer().coeffs())[::-1])
    product = derivatives.mul_low(series.numer(), len(poly))
    applied = dense.over_factorials([product[k] for k in reversed(range(len(poly)))], integrals)
    return applied / (series.denom() * poly.denom() * factorial(integrals))


def _from_zero(high: fmpz_poly, repeat: int) -> fmpz_poly:
    """Complete x^repeat * high with the lower terms that make it vanish at 0..1-repeat."""
    whole = high.left_shift(repeat)
    return whole - whole % with_roots(range(0, -repeat, -1))
