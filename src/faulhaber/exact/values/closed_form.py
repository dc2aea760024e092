"""Evaluating the formula. Best when the bound has more digits than the formula has terms."""

import math
from collections.abc import Sequence

from flint import fmpq, fmpq_poly, fmpz

from faulhaber.core import costs, limits
from faulhaber.core.numbers import power
from faulhaber.core.plan import Plan
from faulhaber.exact import dense
from faulhaber.exact.bernoulli import table_seconds
from faulhaber.exact.polynomials import (
    geometric_antidifference,
    power_sum_coefficients,
    repeated_sum,
)
from faulhaber.exact.values import terms
from faulhaber.exact.values.integer_sum import IntegerSum


def total(job: IntegerSum) -> fmpq:
    """Return the sum, for a natural exponent, and either ratio 1 or repeat 1."""
    if job.is_power_sum:
        return evaluate(dense.polynomial(power_sum_coefficients(job.exponent, 1)), job.length)
    summand = fmpq_poly([job.base(-1), job.slope]) ** job.exponent  # In k = j + 1.
    summand *= fmpq_poly(job.poly)(fmpq_poly([-1, 1]))
    if job.ratio == 1:
        return evaluate(repeated_sum(summand, job.choose + 1), job.length)
    factor = geometric_antidifference(summand, job.ratio)
    return (evaluate(factor, job.length) * power(job.ratio, job.length) - factor[0]) / job.ratio


def evaluate(poly: fmpq_poly, x: int) -> fmpq:
    """Return poly(x) for a long x > 0, in baby steps and giant steps.

    Blocks of about sqrt(degree) coefficients share one table of powers, and are then joined by
    halves. Trailing zero bits of x, of which a power of ten has many, cost only shifts.

    >>> evaluate(fmpq_poly([1, 3, 6, 1]), 10)
    1631
    """
    coefficients = poly.numer().coeffs() or [fmpz(0)]
    levels = len(coefficients).bit_length() // 2
    block = -(-len(coefficients) >> levels)
    zeros = (x & -x).bit_length() - 1
    powers = {0: fmpz(1), 1: fmpz(x >> zeros)}

    def times_power(factor: fmpz, k: int) -> fmpz:
        return factor * odd_power(k) << k * zeros

    def odd_power(k: int) -> fmpz:
        if k not in powers:
            powers[k] = odd_power(k // 2) * odd_power(k - k // 2)
        return powers[k]

    def part(piece: Sequence[fmpz], half: int) -> fmpz:
        if half < block:
            return sum((times_power(c, k) for k, c in enumerate(piece) if c), fmpz(0))
        return part(piece[:half], half // 2) + times_power(part(piece[half:], half // 2), half)

    return fmpq(part(coefficients, (block << levels) // 2), poly.denom())


def plan(job: IntegerSum) -> Plan[fmpq] | None:
    """Plan `total`: products of polynomials, then a few products as long as the answer."""
    if job.exponent < 0 or (job.ratio != 1 and job.choose):
        return None
    degree, count = job.degree - job.choose, job.degree + 2
    steps = limits.size(count)
    bits = dense.factorial_bits(count) + terms.bits(job, 2) + steps * limits.height(job.ratio)
    packed = steps * bits
    seconds, memory = 5e-5 + 2e-6 * steps, 4 * packed
    if job.is_power_sum:
        seconds += table_seconds(degree) + steps * costs.product(bits, 2 * steps)
        memory = packed / 8
    elif job.ratio == 1:
        seconds += table_seconds(degree) + 1.6 * costs.product(packed, packed)
        seconds += limits.size(job.choose * degree) * 4 * costs.addition(bits)
    else:
        seconds += 3 * costs.product(packed, packed)
    answer = steps * limits.height(job.length)
    seconds += costs.product(answer / 2, answer / 2) * math.log2(steps) / 2
    seconds += steps / 2 * costs.product(bits, answer / math.sqrt(steps) / 2)
    seconds += costs.power(terms.ratio_bits(job)) + 8 * costs.product(
        terms.ratio_bits(job), answer + bits
    )
    return Plan(seconds, memory, lambda: total(job))
