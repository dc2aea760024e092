"""The value of a truncated series at one n, and its distance from the sum, as balls.

The distance is enclosed, not estimated from the next term. So its bound holds where the series
has begun to diverge too, and is as tight as its digits allow.
"""

import math
from itertools import accumulate

from flint import acb, arb

from faulhaber.algebra.scalar import ONE, ZERO, Scalar
from faulhaber.core import limits
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.meter import metered
from faulhaber.core.state import precision
from faulhaber.digits import effort
from faulhaber.digits.constants import Raiser, magnitude, natural
from faulhaber.digits.powers import hurwitz, power_run, riemann
from faulhaber.digits.run import Run
from faulhaber.digits.stretches import exponent_bits
from faulhaber.series.expansion import ExactSeries, constant_of
from faulhaber.series.terms import Power, cost

_FIRST_BITS = 64
_TIGHT_BITS = 24  # A distance that is known to this many bits is good enough.
_ATTEMPTS = 6  # A distance that is 0 by accident never gets them: its bound is then merely tiny.
_STEEP = 40  # Above this exponent Riemann's reflection is cheaper and loses less than a long tail.
_PATIENCE = 5.0  # Seconds that the terms of a plot may take.
_FEW_TERMS = 30


def constant(series: ExactSeries) -> acb:
    """Return the constant, at the current precision."""

    def part(alpha: Scalar) -> acb:
        if natural(alpha) is None and series.start >= 1:
            return _zeta(alpha, series.start)
        return constant_of(alpha, series.start, series.variable).ball()

    if series.source and series.source.unnamed:
        return series.constant.ball() + series.source.unnamed()
    if series.source or series.constant.rational is not None:
        return series.constant.ball()
    return sum((c.ball() * part(alpha) for c, alpha in series.powers), acb(0))


def truncated(series: ExactSeries, n: int) -> acb:
    """Return the value of the series at n >= 1, at the current precision."""
    x = _variable(series, n)
    return sum(_values(series.terms, x), constant(series) + series.log.ball() * acb(x).log())


def distances(series: ExactSeries, n: int) -> list[arb]:
    """Return upper bounds on the distance from the sum after 0, 1, ..., all of the terms."""
    x = _variable(series, n)
    bits = _FIRST_BITS + _cancelling_bits(series, x)
    for _ in range(_ATTEMPTS):
        limits.require_integer("the working precision", 4 * limits.size(bits), "Use a smaller n.")
        with precision(bits), metered():
            rest = -constant(series) if series.is_empty_at(n) else _without_constant(series, n)
            rest -= series.log.ball() * acb(x).log()
            steps = (-term for term in _values(series.terms, x))
            gaps = [abs(gap) for gap in accumulate(steps, initial=rest)]
            if not (series.omitted or series.is_empty_at(n)):
                gaps[-1] = arb(0)
            bounds = [gap.abs_upper() for gap in gaps]
        if all(gap.rel_accuracy_bits() >= _TIGHT_BITS for gap in gaps):
            break
        bits = 2 * bits + series.depth()
    if not all(bound.is_finite() for bound in bounds):
        raise UnsupportedError("the error cannot be bounded: a constant in the sum is too large.")
    return bounds


def terms_to_diverge(series: ExactSeries, n: int) -> int:
    """Return a number of terms well past the smallest at n, or a few if that would take long.

    In either variable the terms shrink until about the (pi n + alpha/2)-th. Those of a polynomial
    never turn, and end by the (alpha/2 + 2)-th if they end at all.
    """
    with precision(_FIRST_BITS):
        top = max((float(alpha.ball().real) for _, alpha in series.powers), default=0)
    if series.source:
        return _FEW_TERMS // 3
    turn = math.pi * limits.size(n + 1) if series.diverges else math.pi
    for overshoot in (1.75, 1.25):
        count = math.ceil(min(overshoot * turn + max(top, 0) / 2, 1e9)) + 2
        if sum(cost(alpha, "u", count)[0] for _, alpha in series.powers) < _PATIENCE:
            return count
    return _FEW_TERMS


def _variable(series: ExactSeries, n: int) -> int:
    return n * (n + 1) if series.variable == "u" else n


def _values(terms: tuple[Power, ...], x: int) -> list[acb]:
    """Return the terms at x, with one power for all exponents that differ by integers."""
    products = sum(len(c.top) + len(c.bottom) + 4 for c, _, _ in terms)
    effort.spend(products * (1e-5 + effort.product_seconds()), balls=len(terms))
    values, last, power = [], ZERO, acb(1)
    for coefficient, exponent, logs in terms:
        with effort.guard(exponent_bits(exponent)):
            drop = (last - exponent).integer
            if drop in (1, 2):
                power = power / x / (x if drop == 2 else 1)
            else:
                effort.spend(effort.power_seconds())
                power = Raiser(exponent)(acb(x))
            values.append(coefficient.ball() * power * (acb(x).log() ** logs if logs else 1))
        last = exponent
    return values


def _cancelling_bits(series: ExactSeries, x: int) -> int:
    """Estimate the bits between the largest term and the smallest, which the distance is near."""
    with precision(_FIRST_BITS):
        values = _values(series.terms + series.omitted, x)
        sizes = [magnitude(value) for value in values if value.is_finite()]
    return max(sizes, default=0) - min(sizes, default=0) + x.bit_length().bit_length()


def _without_constant(series: ExactSeries, n: int) -> acb:
    """Return the sum up to n less the constant of its series. This does not depend on the start."""

    def part(alpha: Scalar) -> acb:
        if natural(alpha) is None:
            return -_zeta(alpha, n + 1)
        with effort.guard(exponent_bits(alpha)):
            total = power_run(Run(alpha, ONE, ZERO, 1, n + 1))
        return total - constant_of(alpha, 1, series.variable).ball()

    if series.source:
        return series.source.total(n) - constant(series)
    return sum((c.ball() * part(alpha) for c, alpha in series.powers), acb(0))


def _zeta(alpha: Scalar, first: int) -> acb:
    """Return zeta(-alpha, first), or -digamma(first) at its pole."""
    with effort.guard(exponent_bits(alpha)):
        if alpha.ball().real > _STEEP:
            return riemann(alpha.ball()) - power_run(Run(alpha, ONE, ZERO, 1, first))
        return hurwitz(Run(alpha, ONE, ZERO, first, None))
