"""From the terms of a sum to the cheapest way of working it out, and what that will take."""

import math
from collections.abc import Iterable
from functools import partial, reduce
from operator import mul

from flint import fmpq

from faulhaber.core import costs, limits
from faulhaber.core.numbers import power
from faulhaber.core.plan import Plan, cheapest, together
from faulhaber.exact.values import (
    closed_form,
    geometric,
    harmonic,
    interpolation,
    power_sums,
    reciprocals,
    terms,
    termwise,
)
from faulhaber.exact.values.integer_sum import IntegerSum

_BYTES_PER_BIT = 1.25  # Multiplying or printing a number takes about ten times its room.
_QUICK_SECONDS = 5e-5  # Estimating the other methods would take as long as this.


# Each is a module whose `plan` takes an `IntegerSum`, and gives None if it does not apply.
METHODS = (termwise, power_sums, interpolation, geometric, closed_form, reciprocals, harmonic)


def unscaled(job: IntegerSum) -> Plan[fmpq]:
    """Plan a sum without its scale, by the fastest method that fits the limits."""
    offers: list[Plan[fmpq]] = []
    for method in (geometric,) if job.infinite else METHODS:
        offer: Plan[fmpq] | None = method.plan(job)
        if offer:
            if offer.seconds < _QUICK_SECONDS:
                return offer
            offers.append(offer)
    return cheapest(offers)


def total(jobs: Iterable[IntegerSum]) -> Plan[fmpq]:
    """Plan working out each sum and the powers in its scale, multiplying them, and adding up."""
    products, lengths, answer, below = [], [0.0], 0.0, 0.0
    for job in jobs:
        if job.exponent and not job.infinite and not terms.base_bits(job, job.length):
            job = job._replace(exponent=2 - job.exponent % 2)  # Of -1, 0 and 1.
        factors, bits = [unscaled(job)], [terms.answer_bits(job)]
        below += terms.denominator_bits(job)
        for base, exponent in job.scale:
            bits.append(limits.size(exponent) * limits.height(base))
            below += limits.size(exponent) * limits.height(base.q if exponent > 0 else base.p)
            factors.append(Plan(costs.power(bits[-1]), 0, partial(power, base, exponent)))
        products.append(together(factors, lambda values: reduce(mul, values)))
        lengths += bits
        answer = max(answer, sum(bits))
    whole = together(products, lambda values: sum(values, fmpq(0)))
    rest = sum(lengths) - max(lengths)
    seconds = (
        whole.seconds + 2 * costs.product(max(lengths), rest) + costs.gcd(min(rest, below)) / 2
    )
    return Plan(seconds, whole.memory + _BYTES_PER_BIT * answer, whole.run, answer * math.log10(2))
