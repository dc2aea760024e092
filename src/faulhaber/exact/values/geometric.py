"""Interpolation for a polynomial times q^j, q other than 1.

The sum of c terms is q^c Q(c) - Q(0) for a polynomial Q of the summand's degree d. With s_j the
sum of j terms, Q(j) = (s_j + Q(0))/q^j. These values have no difference of order d + 1, which
gives Q(0), and then Lagrange's formula gives Q(c). A repeat joins the summand as its weights.
The infinite sum is -Q(0).
"""

from collections.abc import Iterator
from itertools import starmap

from flint import fmpq, fmpz

from faulhaber.core import costs, limits
from faulhaber.core.numbers import factorial, power
from faulhaber.core.pairing import balanced
from faulhaber.core.plan import Plan
from faulhaber.exact.values import terms
from faulhaber.exact.values.folding import Link, chain, join
from faulhaber.exact.values.integer_sum import IntegerSum


def total(job: IntegerSum) -> fmpq:
    """Return the sum, for a natural exponent and a range of more terms than the degree."""
    order, length = job.degree + 1, job.length
    up, down = job.ratio.p, job.ratio.q

    def for_difference(j: int, value: fmpz) -> Link:
        """Weigh value/up^j for the difference of this order."""
        return value, fmpz(j - order), j * up

    def for_lagrange(j: int, value: fmpz) -> Link:
        return value, fmpz(j - order) * (length - j), j * up * (length - j)

    def limit(difference: fmpz) -> fmpq:
        return fmpq(difference // factorial(order), (up - down) ** order)

    sums = enumerate(_scaled_sums(job, order))
    if job.infinite:
        return limit(chain(starmap(for_difference, sums)))
    difference, lagrange = balanced(
        lambda left, right: (join(left[0], right[0]), join(left[1], right[1])),
        ((for_difference(*pair), for_lagrange(*pair)) for pair in sums),
    )
    lagrange_of_powers = chain(for_lagrange(j, down**j) for j in range(order + 1))
    at_zero = -limit(difference[0])
    at_length = (lagrange[0] + at_zero * lagrange_of_powers) / factorial(order) ** 2
    return at_length / (-up) ** order * power(job.ratio, length) - at_zero


def _scaled_sums(job: IntegerSum, count: int) -> Iterator[fmpz]:
    """Yield the integers s_j * denominator(q)^j for j = 0, ..., count."""
    up, down = job.ratio.p, job.ratio.q
    scaled, up_power = fmpz(0), fmpz(1)
    yield scaled
    for term in terms.weighted(job, count):
        scaled = (scaled + term * up_power) * down
        up_power *= up
        yield scaled


def plan(job: IntegerSum) -> Plan[fmpq] | None:
    """Plan `total`: degree + 1 powers and a chain; if finite, two more and a power of the ratio."""
    order = job.degree + 1
    if job.exponent < 0 or job.ratio == 1 or job.length < order:
        return None
    steps, ratio_bits = limits.size(order), limits.height(job.ratio)
    seconds, memory = terms.cost(job, order)
    power_bits = steps * ratio_bits
    bits = terms.bits(job, order) + terms.weight_bits(job, job.length) + power_bits / 2
    short = limits.height(order) + ratio_bits
    long = short + limits.height(job.length)
    seconds += steps * (costs.product(bits, power_bits / 2) + 2 * costs.addition(bits))
    seconds += costs.splitting(steps, bits, short) + costs.gcd(
        terms.denominator_bits(job) * job.infinite
    )
    chain_bits = bits + steps * long
    if not job.infinite:
        seconds += costs.splitting(steps, bits, long) + costs.splitting(steps, 0, long)
        seconds += 3 * costs.gcd(2 * steps * short) + costs.power(terms.ratio_bits(job))
        seconds += 8 * costs.product(terms.ratio_bits(job), chain_bits)
    return Plan(seconds, memory + 2 * chain_bits, lambda: total(job))
