"""Lagrange's formula for a polynomial summand: degree + 1 terms decide the sum of any number."""

from collections.abc import Iterator

from flint import fmpq, fmpz, fmpz_poly

from faulhaber.core import limits
from faulhaber.core.numbers import binomial, factorial
from faulhaber.exact.values import costs
from faulhaber.exact.values.folding import chain
from faulhaber.exact.values.integer_sum import IntegerSum

_DEGREES_PER_PASS = 6  # Additions beat a product while repeat < degree/6: benchmarks/cutoffs.py.


def total(job: IntegerSum) -> fmpq:
    """Return the sum, for ratio 1 and a natural exponent.

    The r-fold sum of c terms is C(c + r - 1, r) times a polynomial in c of the summand's degree,
    which is interpolated at c = 1, ..., degree + 1. So the repeat adds no points.
    """
    degree, repeat, length = job.degree, job.repeat, job.length
    sums = by_additions(job) if _few_passes(job) else by_convolution(job)
    numerator = chain(
        (value, fmpz(j - degree) * (length - 1 - j), fmpz(j + repeat) * (length - 1 - j))
        for j, value in enumerate(sums)
    )
    denominator = (-1) ** degree * factorial(degree) * fmpz(repeat + 1).rising(degree)
    return fmpq(binomial(length + repeat - 1, repeat) * numerator // denominator)


def by_additions(job: IntegerSum) -> Iterator[fmpz]:
    """Yield the repeated sums of 1, ..., degree + 1 terms, with one addition a term and repeat."""
    running = [fmpz(0)] * job.repeat
    for value in job.terms(job.degree + 1):
        for level, before in enumerate(running):
            value = running[level] = before + value
        yield value


def by_convolution(job: IntegerSum) -> Iterator[fmpz]:
    """Yield the same as `by_additions`, from the product with the series of (1 - x)^-repeat."""
    count = job.degree + 1
    series = fmpz_poly(list(job._replace(length=count).weights())[::-1])
    product = fmpz_poly(list(job.terms(count))).mul_low(series, count)
    return (product[j] for j in range(count))


def _few_passes(job: IntegerSum) -> bool:
    return job.repeat <= 1 + job.degree // _DEGREES_PER_PASS


def cost(job: IntegerSum) -> costs.Cost:
    """Estimate `total`: the powers, their running sums and a chain."""
    if job.exponent < 0 or job.ratio != 1:
        return costs.NOT_APPLICABLE
    count = job.degree + 1
    steps = limits.size(count)
    seconds, memory = job.terms_cost(count)
    bits = job.term_bits(count) + job._replace(length=count).weight_bits()
    if _few_passes(job):
        seconds += steps * limits.size(job.repeat) * costs.addition(bits)
        memory += limits.size(job.repeat) * bits / 8
    else:
        seconds += costs.product(steps * bits, steps * bits)
        memory += 2 * steps * bits
    step_bits = costs.log2(job.length) + costs.log2(count + job.repeat)
    seconds += costs.chain(steps, bits, step_bits)
    chain_bits = bits + steps * step_bits
    seconds += 4 * costs.product(chain_bits + job.weight_bits(), steps * costs.log2(count))
    seconds += costs.product(chain_bits, job.weight_bits())
    binomial = costs.lattice_paths(job.length - 1, job.repeat)
    return costs.Cost(seconds + binomial.seconds, memory + chain_bits + binomial.memory)
