"""Adding fractions, for a negative exponent.

A tree of additions is slow when its nodes have long denominators. So terms are ordered by the
largest prime factor of their base: a prime then enters one branch, and not nearly all of them.
"""

import operator
from collections.abc import Iterator

from flint import fmpq, fmpz

from faulhaber.core import costs, limits, progress
from faulhaber.core.pairing import balanced
from faulhaber.core.plan import Plan
from faulhaber.core.primes import primes_up_to
from faulhaber.exact.values import terms
from faulhaber.exact.values.integer_sum import IntegerSum

_REPORT_EVERY = 1024


def total(job: IntegerSum) -> fmpq:
    """Return the sum, for ratio 1 or -1."""
    return balanced(operator.add, _fractions(job))


def _fractions(job: IntegerSum) -> Iterator[fmpq]:
    weights = list(terms.weights(job.top, job.choose)) if job.choose else None
    poly, slope, offset, exponent = job.poly, int(job.slope), int(job.offset), -job.exponent
    constant, alternating = poly.is_one(), job.ratio == -1
    for done, j in enumerate(_by_largest_prime(job)):
        if not done % _REPORT_EVERY:
            progress.report(done, job.length)
        numerator = 1 if constant else poly(fmpz(j))
        if weights:
            numerator *= weights[j]
        if alternating and j & 1:
            numerator = -numerator
        yield fmpq(numerator, fmpz(slope * j + offset) ** exponent)


def _by_largest_prime(job: IntegerSum) -> list[int]:
    """Order the terms by the largest prime in their base that can divide another base too."""
    largest = [1] * job.length
    for p in primes_up_to(job.length):
        if (first := job.first_multiple(p)) is not None:
            largest[first::p] = [p] * len(range(first, job.length, p))
    return sorted(range(job.length), key=largest.__getitem__)


def plan(job: IntegerSum) -> Plan[fmpq] | None:
    """Plan `total`: one addition a term, and about two gcds as long as the answer."""
    if job.exponent >= 0:
        return None
    steps, below = (
        limits.size(job.length),
        limits.size(job.exponent) * terms.base_bits(job, job.length),
    )
    above = terms.poly_bits(job, job.length) + terms.weight_bits(job, job.length)
    each = 4 * costs.STEP + terms.poly_seconds(job, job.length) + 2 * costs.gcd(below)
    each += 10 * costs.product(above, below + 64)
    seconds = steps * each + 2 * costs.gcd(terms.denominator_bits(job))
    return Plan(
        seconds,
        steps * (70 + bool(job.choose) * (60 + terms.weight_bits(job, job.length) / 8)),
        lambda: total(job),
    )
