"""Interpolation for a polynomial times q^j, q other than 1.

The sum of c terms is q^c Q(c) - Q(0) for a polynomial Q of the summand's degree d. With s_j the
sum of j terms, Q(j) = (s_j + Q(0))/q^j. These values have no difference of order d + 1, which
gives Q(0), and then Lagrange's formula gives Q(c). A repeat joins the summand as its weights.
"""

from collections.abc import Iterator

from flint import fmpq, fmpz

from faulhaber.core import limits
from faulhaber.core.numbers import factorial, power
from faulhaber.core.pairing import balanced
from faulhaber.exact.values import costs
from faulhaber.exact.values.folding import Link, chain, join
from faulhaber.exact.values.integer_sum import IntegerSum


def total(job: IntegerSum) -> fmpq:
    """Return the sum, for a natural exponent and a range of at least degree + repeat terms."""
    order, length = job.degree + job.repeat, job.length
    up, down = job.ratio.p, job.ratio.q

    def links(j: int, value: fmpz) -> tuple[Link, Link]:
        """Weigh value/up^j for the difference of this order, and for Lagrange's formula."""
        before, after = fmpz(j - order), j * up
        return (value, before, after), (value, before * (length - j), after * (length - j))

    difference, lagrange = balanced(
        lambda left, right: (join(left[0], right[0]), join(left[1], right[1])),
        (links(j, value) for j, value in enumerate(_scaled_sums(job, order))),
    )
    lagrange_of_powers = chain(links(j, down**j)[1] for j in range(order + 1))
    at_zero = fmpq(-difference[0] // factorial(order), (up - down) ** order)
    at_length = (lagrange[0] + at_zero * lagrange_of_powers) / factorial(order) ** 2
    return at_length / (-up) ** order * power(job.ratio, length) - at_zero


def _scaled_sums(job: IntegerSum, count: int) -> Iterator[fmpz]:
    """Yield the integers s_j * denominator(q)^j for j = 0, ..., count."""
    up, down = job.ratio.p, job.ratio.q
    scaled, up_power = fmpz(0), fmpz(1)
    yield scaled
    for term in job.weighted_terms(count):
        scaled = (scaled + term * up_power) * down
        up_power *= up
        yield scaled


def cost(job: IntegerSum) -> costs.Cost:
    """Estimate `total`: degree + repeat powers, three chains, and the power of the ratio."""
    order = job.degree + job.repeat
    if job.exponent < 0 or job.ratio == 1 or job.length < order:
        return costs.NOT_APPLICABLE
    steps, ratio_bits = limits.size(order), limits.height(job.ratio)
    seconds, memory = job.terms_cost(order, weighted=True)
    power_bits = steps * ratio_bits
    bits = job.term_bits(order) + job.weight_bits() + power_bits / 2
    short = costs.log2(order) + ratio_bits
    long = short + costs.log2(job.length)
    seconds += steps * (costs.product(bits, power_bits / 2) + 2 * costs.addition(bits))
    seconds += costs.chain(steps, bits, short) + costs.chain(steps, bits, long)
    seconds += costs.chain(steps, 0, long) + 3 * costs.gcd(2 * steps * short)
    chain_bits = bits + steps * long
    seconds += costs.power(job.ratio_bits()) + 8 * costs.product(job.ratio_bits(), chain_bits)
    return costs.Cost(seconds, memory + 2 * chain_bits)
