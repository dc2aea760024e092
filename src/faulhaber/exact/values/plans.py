"""From one term of a sum to the cheapest way of working it out, and what that will take."""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol, TypedDict

from flint import fmpq, fmpq_poly

from faulhaber.algebra.progression import RationalTerm
from faulhaber.core import limits
from faulhaber.core.numbers import power
from faulhaber.exact import dense
from faulhaber.exact.values import (
    closed_form,
    costs,
    geometric,
    harmonic,
    interpolation,
    pure,
    reciprocals,
    termwise,
)
from faulhaber.exact.values.integer_sum import IntegerSum

_BYTES_PER_BIT = 1.25  # Multiplying or printing a number takes about ten times its room.
_QUICK_SECONDS = 5e-5  # Estimating the other methods would take as long as this.


class Method(Protocol):
    """A module that works out some `IntegerSum`s, and gives the others an infinite cost."""

    def total(self, job: IntegerSum) -> fmpq: ...

    def cost(self, job: IntegerSum) -> costs.Cost: ...


METHODS: tuple[Method, ...] = (
    termwise,
    pure,
    interpolation,
    geometric,
    closed_form,
    reciprocals,
    harmonic,
)


class Factor(NamedTuple):
    """A rational number that is not yet worked out."""

    work_out: Callable[[], fmpq]
    cost: costs.Cost
    bits: float  # Above and below the line together.
    denominator_bits: float


class Estimate(TypedDict):
    """What `limits.require` asks to know."""

    seconds: float
    memory: float
    digits: float


def cheapest(job: IntegerSum) -> tuple[Method, costs.Cost]:
    """Return the fastest method that fits the limits, or the fastest of all if none does."""
    offers = []
    for method in METHODS:
        cost = method.cost(job)
        if cost.seconds < _QUICK_SECONDS:
            return method, cost
        offers.append((method, cost))
    fitting = [offer for offer in offers if limits.affordable(**offer[1]._asdict())]
    return min(fitting or offers, key=lambda offer: offer[1].seconds)


def plan(term: RationalTerm, length: int, repeat: int) -> list[Factor]:
    """Return factors whose product is the `repeat`-fold sum of `length` values of `term`."""
    if length < 0 < repeat:
        term, length = _reflected(term, repeat), max(0, 1 - repeat - length)
    if not term.poly or (repeat and not length):
        return [_power(fmpq(0), 1)]
    if repeat == 0 or length == 1:
        last = length - 1
        constants = [(term.ratio, last), (term.slope * last + term.offset, term.exponent)]
        main = _polynomial_at(term.poly, last)
    else:
        unit = term.slope.gcd(term.offset) * (1 if term.slope > 0 else -1)
        content = dense.content(term.poly)
        constants = [(content, 1), (unit, term.exponent)]
        poly, slope, offset = term.poly / content, int(term.slope / unit), int(term.offset / unit)
        main = _sum(
            IntegerSum(poly.numer(), term.ratio, slope, offset, term.exponent, length, repeat)
        )
    constants += term.scale
    if any(not base and exponent > 0 for base, exponent in constants):
        return [_power(fmpq(0), 1)]
    return [*(_power(base, exponent) for base, exponent in constants if base != 1), main]


def estimate(plans: list[list[Factor]]) -> Estimate:
    """Estimate working out the factors, multiplying those of each plan, and adding up."""
    factors = [factor for each in plans for factor in each]
    longest = max((factor.bits for factor in factors), default=0)
    bits = sum(factor.bits for factor in factors)
    cancelling = min(bits - longest, sum(factor.denominator_bits for factor in factors))
    seconds = sum(factor.cost.seconds for factor in factors)
    seconds += 2 * costs.product(longest, bits - longest) + costs.gcd(cancelling) / 2
    answer = max((sum(factor.bits for factor in each) for each in plans), default=0)
    memory = max((factor.cost.memory for factor in factors), default=0) + _BYTES_PER_BIT * answer
    return {"seconds": seconds, "memory": memory, "digits": answer * math.log10(2)}


def _reflected(term: RationalTerm, repeat: int) -> RationalTerm:
    """Turn a range round: r-fold, c terms f(j) add up as 1 - r - c terms (-1)^r f(-1 - j) do."""
    count = len(term.poly)
    bits = count + dense.polynomial_bits(term.poly)
    dense.require_products("the exact sum", count, bits, 2, limits.RESIDUE_OR_DIGITS)
    poly = term.poly(fmpq_poly([-1, -1])) * (-1 if repeat % 2 else 1) / term.ratio
    return term._replace(
        poly=poly, ratio=1 / term.ratio, slope=-term.slope, offset=term.offset - term.slope
    )


def _sum(job: IntegerSum) -> Factor:
    if job.exponent and not job.base_bits(job.length):  # To -1, 0 and 1 only parity matters.
        job = job._replace(exponent=2 - job.exponent % 2)
    method, cost = cheapest(job)
    return Factor(lambda: method.total(job), cost, job.answer_bits(), job.denominator_bits())


def _power(base: fmpq, exponent: int) -> Factor:
    times = limits.size(exponent)
    bits, below = times * limits.height(base), base.q if exponent > 0 else base.p
    cost = costs.Cost(costs.power(bits))
    return Factor(lambda: power(base, exponent), cost, bits, times * limits.height(below))


def _polynomial_at(poly: fmpq_poly, x: int) -> Factor:
    bits = dense.polynomial_bits(poly) + poly.degree() * costs.log2(x)
    cost = costs.Cost(costs.power(bits) * math.log2(len(poly) + 1))
    return Factor(lambda: fmpq(poly.numer()(x), poly.denom()), cost, bits, 0)
