"""Lagrange's formula for a polynomial summand: degree + 1 terms decide the sum of any number."""

from collections.abc import Iterator

from flint import fmpq, fmpz, fmpz_poly

from faulhaber.core import costs, limits
from faulhaber.core.numbers import binomial, factorial
from faulhaber.core.plan import Plan
from faulhaber.exact.values import terms
from faulhaber.exact.values.folding import chain
from faulhaber.exact.values.integer_sum import IntegerSum

_DEGREES_PER_PASS = 6  # Additions beat a product while repeat < degree/6: benchmarks/cutoffs.py.


def total(job: IntegerSum) -> fmpq:
    """Return the sum, for ratio 1 and a natural exponent.

    The r-fold sum of c terms is C(c + r - 1, r) times a polynomial in c of the summand's degree,
    which is interpolated at c = 1, ..., degree + 1. So the repeat adds no points.
    """
    degree, repeat, length = job.degree - job.choose, job.choose + 1, job.length
    sums = by_additions(job) if _few_passes(job) else by_convolution(job)
    numerator = chain(
        (value, fmpz(j - degree) * (length - 1 - j), fmpz(j + repeat) * (length - 1 - j))
        for j, value in enumerate(sums)
    )
    denominator = (-1) ** degree * factorial(degree) * fmpz(repeat + 1).rising(degree)
    return fmpq(binomial(length + repeat - 1, repeat) * numerator // denominator)


def by_additions(job: IntegerSum) -> Iterator[fmpz]:
    """Yield the repeated sums of 1, ..., degree + 1 terms, with one addition a term and repeat."""
    running = [fmpz(0)] * (job.choose + 1)
    for value in terms.unweighted(job, _points(job)):
        for level, before in enumerate(running):
            value = running[level] = before + value
        yield value


def by_convolution(job: IntegerSum) -> Iterator[fmpz]:
    """Yield the same as `by_additions`, from the product with the series of (1 - x)^-repeat."""
    count = _points(job)
    series = fmpz_poly(list(terms.weights(count + job.choose - 1, job.choose))[::-1])
    product = fmpz_poly(list(terms.unweighted(job, count))).mul_low(series, count)
    return (product[j] for j in range(count))


def _points(job: IntegerSum) -> int:
    return len(job.poly) + job.exponent


def _few_passes(job: IntegerSum) -> bool:
    return job.choose <= _points(job) // _DEGREES_PER_PASS


def plan(job: IntegerSum) -> Plan[fmpq] | None:
    """Plan `total`: the powers, their running sums and a chain."""
    if job.exponent < 0 or job.ratio != 1:
        return None
    count = _points(job)
    steps, repeat = limits.size(count), job.choose + 1
    seconds, memory = terms.cost(job._replace(choose=0), count)
    bits = terms.bits(job, count) + terms.weight_bits(job, count)
    if _few_passes(job):
        seconds += steps * limits.size(repeat) * costs.addition(bits)
        memory += limits.size(repeat) * bits / 8
    else:
        seconds += costs.product(steps * bits, steps * bits)
        memory += 2 * steps * bits
    step_bits = limits.height(job.length) + limits.height(count + repeat)
    seconds += costs.splitting(steps, bits, step_bits)
    chain_bits = bits + steps * step_bits
    seconds += 4 * costs.product(
        chain_bits + terms.weight_bits(job, job.length), steps * limits.height(count)
    )
    seconds += costs.product(chain_bits, terms.weight_bits(job, job.length))
    binomial_seconds, binomial_bytes = terms.first_weight_cost(job.length - 1, repeat)
    return Plan(
        seconds + binomial_seconds, memory + chain_bits + binomial_bytes, lambda: total(job)
    )
