"""The ways to Faulhaber's coefficients A_k^(w) that Knuth's paper gives.

They are slower than `coefficients`, and most hold only for some w. They share no code with it
beyond the Bernoulli numbers, so each is a check on it. None is guarded by the limits.
"""

from collections.abc import Sequence

from flint import fmpq, fmpq_poly

from faulhaber.core.numbers import binomial, factorial
from faulhaber.exact.bernoulli import bernoulli


def first_recurrence(count: int, w: fmpq) -> list[fmpq]:
    """Return A_0..A_(count-1) from sum_j C(w-j, 2k+1-2j) A_j = 0; w may not be 1..count-1.

    >>> first_recurrence(3, fmpq(4))
    [1, -4/3, 2/3]
    """
    row = [fmpq(1)]
    for k in range(1, count):
        earlier = sum(_choose(w - j, 2 * k + 1 - 2 * j) * a for j, a in enumerate(row))
        row.append(earlier / (k - w))
    return row[:count]


def second_recurrence(below: Sequence[fmpq], w: fmpq) -> list[fmpq]:
    """Return the row of w from the row of w - 1; w may not be k or k + 1/2 for a k of the row.

    (2w-2k)(2w-2k-1) A_k^(w) + (w-k+1)(w-k) A_(k-1)^(w) = 2w(2w-1) A_k^(w-1).

    >>> second_recurrence([fmpq(1), fmpq(-1, 2), fmpq(0)], fmpq(4))
    [1, -4/3, 2/3]
    """
    row = [fmpq(0)]
    for k, a in enumerate(below):
        known = 2 * w * (2 * w - 1) * a - (w - k + 1) * (w - k) * row[-1]
        row.append(known / ((2 * w - 2 * k) * (2 * w - 2 * k - 1)))
    return row[1:]


def gessel_viennot(k: int, m: int) -> fmpq:
    """Return A_k^(m) for integers 0 <= k < m, as a sum of m - k Bernoulli numbers."""
    i = m - k
    terms = (
        fmpq(i - j, i + j) * binomial(2 * m, i - j) * binomial(i + j, j) * bernoulli(m + k + j)
        for j in range(i)
    )
    return fmpq(-1) ** i * sum(terms)


def explicit_sum(k: int, w: fmpq) -> fmpq:
    """Return A_k^(w) for any w, by putting n + 1 = (1 + sqrt(1 + 4u))/2 into B_2w(n + 1)."""
    terms = (
        _choose(2 * w, j) * bernoulli(j) * _power_of_root(w - fmpq(j, 2), 2 * k - j)
        for j in range(2 * k + 1)
    )
    return sum(terms, fmpq(0))


def half_integer(k: int, m: int) -> fmpq:
    """Return A_k^(m+1/2) for an integer m >= 0, from the row of m + 1 and sqrt(1 + 1/(4u))."""
    terms = (
        (m + 1 - j) * gessel_viennot(j, m + 1) * _choose(fmpq(1, 2), k - j) / 4 ** (k - j)
        for j in range(min(k, m) + 1)
    )
    return sum(terms, fmpq(0)) / (m + 1)


def generating_function(m: int, a: fmpq_poly, b: fmpq_poly) -> fmpq_poly:
    """Return the coefficient of z^2m/(2m)! in z sqrt(b) cosh(z sqrt(a)/2) / (2 sinh(z sqrt(b)/2)).

    It is B_2m((x + 1)/2) for (a, b) = (x^2, 1), the sum of A_k^(m) u^(m-k) for (1 + 4u, 1), and
    the sum of A_k^(m) u^k for (u + 4, u).

    >>> generating_function(2, fmpq_poly([1, 4]), fmpq_poly([1]))
    x^2 + (-1/30)
    """
    sinh = [(b / 4) ** j / factorial(2 * j + 1) for j in range(m + 1)]
    quotient: list[fmpq_poly] = []
    for j in range(m + 1):
        cosh = (a / 4) ** j / factorial(2 * j)
        quotient.append(cosh - sum(q * sinh[j - i] for i, q in enumerate(quotient)))
    return quotient[m] * factorial(2 * m)


def _power_of_root(w: fmpq, order: int) -> fmpq:
    """Return the coefficient of u^(-order/2) in ((n + 1)/sqrt(u))^2w."""
    return w / order * _choose(w + fmpq(order, 2) - 1, order - 1) if order else fmpq(1)


def _choose(top: fmpq, k: int) -> fmpq:
    """Return C(top, k) for a rational top and k >= 0."""
    product = fmpq(1)
    for j in range(k):
        product *= (top - j) / (j + 1)
    return product
