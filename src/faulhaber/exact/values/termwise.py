"""Adding the terms, for a natural exponent. Best for ranges not much longer than the degree."""

from flint import fmpq, fmpz

from faulhaber.core import costs, limits
from faulhaber.core.plan import Plan
from faulhaber.exact.values import terms
from faulhaber.exact.values.folding import chain
from faulhaber.exact.values.integer_sum import IntegerSum


def total(job: IntegerSum) -> fmpq:
    """Return the sum, with powers of the ratio brought in by binary splitting."""
    values = terms.weighted(job, job.length)
    if job.ratio == 1:
        return fmpq(sum(values, fmpz(0)))
    up, down = job.ratio.p, job.ratio.q
    return fmpq(chain((term, up, down) for term in values), down ** (job.length - 1))


def plan(job: IntegerSum) -> Plan[fmpq] | None:
    """Plan `total`: one power a term."""
    if job.exponent < 0:
        return None
    seconds, memory = terms.cost(job, job.length)
    if job.ratio != 1:
        bits = terms.bits(job, job.length) + terms.weight_bits(job, job.length)
        seconds += costs.splitting(limits.size(job.length), bits, limits.height(job.ratio)) / 2
        seconds += costs.gcd(terms.denominator_bits(job))
    return Plan(seconds, memory, lambda: total(job))
