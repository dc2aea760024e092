"""Balls around sums that are too long to add, from their normal form.

A term with the ratio 1 or -1 splits into plain powers, for Euler and Maclaurin's formula. With any
other ratio it is a polynomial times q^j, for Euler's transformation.
"""

from collections.abc import Iterator
from itertools import pairwise

from flint import acb, acb_poly, fmpq

from faulhaber.algebra.progression import Progression, Term
from faulhaber.algebra.scalar import Scalar
from faulhaber.checks.evaluator import Indices
from faulhaber.checks.powers import LinearPower, power_seconds, rational_power
from faulhaber.checks.verdict import Budget, OutOfReachError
from faulhaber.core import costs, limits
from faulhaber.core.tree import Sigma
from faulhaber.digits.constants import natural
from faulhaber.families.powers import numbering
from faulhaber.solve.values import only_problem


def normal_form(sigma: Sigma, terms: Indices) -> Progression:
    """Return the terms as the first answer had them, if they are of these kinds over the range."""
    problem = only_problem(sigma)
    if not problem.is_power_sum or problem.zero_powers:
        raise OutOfReachError
    found = numbering.progression(problem)
    count, r = found.length, found.repeat
    whole = terms.length == (count if count is None or count >= 0 else max(0, 1 - r - count))
    if not whole or any(
        t.ratio not in (1, -1) and natural(t.exponent) is None for t in found.terms
    ):
        raise OutOfReachError
    return found


def term(progression: Progression, j: int) -> acb:
    """Return term number j."""
    return sum(
        (_polynomial(t)(acb(j)) * _growth(t.ratio, j) * _power(t).at(j) for t in progression.terms),
        acb(0),
    )


def total(progression: Progression, bits: int, budget: Budget) -> acb:
    """Return the sum, at the current precision of so many bits."""
    if not progression.terms:
        return acb(0)
    count, r = progression.length, progression.repeat
    size = limits.size(r + max((len(t.poly) for t in progression.terms), default=0))
    budget.spend(size**2 * costs.power(2 * bits) * len(progression.terms))
    weight = acb_poly([1])  # C(count - j + r - 2, r - 1).
    for i in range(r - 1):
        weight *= acb_poly([acb((count or 0) + i) / (i + 1), acb(-1) / (i + 1)])
    low, high = (count - 1 + r, 0) if count is not None and count < 0 else (0, count)
    found = acb(0)
    for t in progression.terms:
        poly = _polynomial(t) * weight
        if t.ratio in (1, -1):
            for c, power, first, stop in _runs(t, poly, low, high):
                found += c * power.total(first, stop, bits, budget)
        else:
            found += _geometric(t, poly, low, high, bits, budget)
    return -found if low < 0 else found


def _polynomial(t: Term) -> acb_poly:
    return acb_poly([c.ball() for c in t.poly])


def _power(t: Term) -> LinearPower:
    return LinearPower(t.slope, t.offset, t.exponent, t.phase)


def _growth(ratio: Scalar, j: int) -> acb:
    return rational_power(ratio.ball(), fmpq(j))


def _runs(
    t: Term, poly: acb_poly, low: int, high: int | None
) -> Iterator[tuple[acb, LinearPower, int, int | None]]:
    """Yield multiples of powers with their ranges; even and odd terms apart if they alternate."""
    stride, slope = 1 if t.ratio == 1 else 2, t.slope.ball()
    in_base = poly(acb_poly([-t.offset.ball() / slope, 1 / slope]))
    for i, c in enumerate(in_base.coeffs()):
        exponent = t.exponent + i
        # The polynomial parts of a convergent sum cancel.
        if c.is_zero() or (high is None and exponent.integer is not None and exponent.integer >= 0):
            continue
        for parity in range(stride):
            power = LinearPower(
                t.slope * stride, t.offset + t.slope * parity, exponent, t.phase + i
            )
            stop = None if high is None else -((parity - high) // stride)
            yield -c if parity else c, power, -((parity - low) // stride), stop


def _geometric(
    t: Term, poly: acb_poly, low: int, high: int | None, bits: int, budget: Budget
) -> acb:
    """The terms from j on add up to q^j times the sum of Δ^i P(j) q^i/(1 - q)^(i + 1)."""
    degree, q, power = poly.degree() + (t.exponent.integer or 0), t.ratio.ball(), _power(t)
    size = limits.size(degree + 1)
    budget.spend(
        size**2 * (4e-7 + bits * 1e-10) + 2 * size * power_seconds(bits, t.exponent.ball())
    )

    def tail(j: int) -> acb:
        values = [poly(acb(j + i)) * power.at(j + i) for i in range(degree + 1)]
        found, scale = acb(0), _growth(t.ratio, j) / (1 - q)
        while values:
            found, scale = found + scale * values[0], scale * q / (1 - q)
            values = [after - before for before, after in pairwise(values)]
        return found

    return tail(low) if high is None else tail(low) - tail(high)
