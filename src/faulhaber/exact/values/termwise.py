"""Adding the terms, for a natural exponent. Best for ranges not much longer than the degree."""

from flint import fmpq, fmpz

from faulhaber.core import limits
from faulhaber.exact.values import costs
from faulhaber.exact.values.folding import chain
from faulhaber.exact.values.integer_sum import IntegerSum


def total(job: IntegerSum) -> fmpq:
    """Return the sum, with powers of the ratio brought in by binary splitting."""
    terms = job.weighted_terms(job.length)
    if job.ratio == 1:
        return fmpq(sum(terms, fmpz(0)))
    up, down = job.ratio.p, job.ratio.q
    return fmpq(chain((term, up, down) for term in terms), down ** (job.length - 1))


def cost(job: IntegerSum) -> costs.Cost:
    """Estimate `total`: one power a term."""
    if job.exponent < 0:
        return costs.NOT_APPLICABLE
    seconds, memory = job.terms_cost(job.length, weighted=True)
    if job.ratio != 1:
        bits = job.term_bits(job.length) + job.weight_bits()
        seconds += costs.chain(limits.size(job.length), bits, limits.height(job.ratio)) / 2
        seconds += costs.gcd(job.denominator_bits())
    return costs.Cost(seconds, memory)
