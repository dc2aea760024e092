"""The series of a sum whose summand expands in terms k^alpha * log(k)^j.

Such a term is the j-th derivative of k^alpha in alpha. Euler-Maclaurin's series for k^alpha, and
the change from n to u, have coefficients that are polynomials in alpha, and so differentiate.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from flint import fmpq, fmpq_poly

from faulhaber.algebra.constants import real_sign
from faulhaber.algebra.scalar import ZERO, Scalar, composed, total
from faulhaber.exact.bernoulli import bernoulli_numbers
from faulhaber.series.terms import Power

_ALPHA = fmpq_poly([0, 1])


def summed(terms: Iterable[Power], floor: Scalar) -> list[Power]:
    """Return the series in n for the sum of the terms up to n, above n^floor and less a constant.

    >>> [t.coefficient.rational for t in summed([Power(ZERO + 1, ZERO, 1)], ZERO - 2)]
    [1, -1, 1/2, 1/12]
    """
    found: list[Power] = []
    for term in terms:
        found += _integral(term)
        found += _spread(term, floor, _corrections)
    return _collected(term for term in found if real_sign(term.exponent - floor) == 1)


def in_u(terms: Iterable[Power], floor: Scalar) -> list[Power]:
    """Return terms in n as terms in u = n(n + 1), as far as they are above n^floor."""
    in_root = _collected(part for term in terms for part in _spread(term, floor, _change))
    return [Power(c / 2**logs, exponent / 2, logs) for c, exponent, logs in in_root]


def _integral(term: Power) -> Iterator[Power]:
    c, alpha, logs = term
    if alpha == -1:
        yield Power(c / (logs + 1), ZERO, logs + 1)
        return
    for i in range(logs + 1):
        yield Power(-c * math.perm(logs, i) / (-alpha - 1) ** (i + 1), alpha + 1, logs - i)


def _corrections(count: int) -> Iterator[fmpq_poly]:
    """Yield the coefficients of n^alpha, n^(alpha-1), ... in Euler-Maclaurin's series."""
    falling = fmpq_poly([1])
    for r, number in enumerate(bernoulli_numbers(count)[1:], 1):
        yield falling * (number if r > 1 else -number)
        falling *= (_ALPHA - (r - 1)) / (r + 1)


def _change(count: int) -> Iterator[fmpq_poly]:
    """Yield those of y^alpha, y^(alpha-1), ... in n^alpha, where y^2 = n(n + 1)."""
    first, second = fmpq_poly([1]), -_ALPHA / 2
    for r in range(count):
        yield first
        first, second = second, first * (_ALPHA**2 - r * r) * fmpq(1, 4 * (r + 1) * (r + 2))


def _spread(
    term: Power, floor: Scalar, rule: Callable[[int], Iterator[fmpq_poly]]
) -> Iterator[Power]:
    """Apply to a term the rule that is given for a plain power, by Leibniz's formula."""
    c, alpha, logs = term
    count = 0
    while real_sign(alpha - count - floor) == 1:
        count += 1
    for r, poly in enumerate(rule(count)):
        for i in range(logs + 1):
            yield Power(c * math.comb(logs, i) * composed(poly, alpha), alpha - r, logs - i)
            poly = poly.derivative()


def _collected(terms: Iterable[Power]) -> list[Power]:
    groups: dict[tuple[Scalar, int], list[Scalar]] = defaultdict(list)
    for c, exponent, logs in terms:
        groups[exponent, logs].append(c)
    return [Power(c, *key) for key, parts in groups.items() if (c := total(parts))]
