"""Runs of plain powers (ratio 1): choose among the terms, Euler-Maclaurin and Arb's zeta."""

from collections.abc import Callable
from functools import lru_cache

from flint import acb, arb, ctx

from faulhaber.algebra.scalar import Scalar
from faulhaber.core import limits
from faulhaber.digits import effort
from faulhaber.digits.constants import Raiser, magnitude, natural, reach
from faulhaber.digits.euler_maclaurin import order, prepared, span, tail
from faulhaber.digits.run import Run
from faulhaber.digits.terms import add_terms

_FEW_TERMS = 32  # As many terms cost what two values of a zeta function do.

# Up to this precision and exponent, Arb's Hurwitz zeta function beats a loop in Python.
_ARB_BITS = 700
_ARB_EXPONENT = 40

PREPARED_FROM = 2**12  # From this stop on, one short series serves for all.
_ROOTS_PER_BIT = 0.45  # The best length for the head of zeta(s) where the terms are roots.


def power_run(run: Run) -> acb:
    """Return the value of a run with ratio 1. The time does not grow with its length."""
    if run.stop is None:
        return hurwitz(run)
    count, degree = run.stop - run.first, natural(run.exponent)
    if count <= _FEW_TERMS:
        return add_terms(run, run.stop)
    exponent, shift = run.exponent.ball(), run.shift.ball()
    size = reach(exponent)
    if degree is None and _suits_arb(size):
        return _by_arb(exponent, shift + run.first) - _by_arb(exponent, shift + run.stop)
    if degree is not None and degree < min(count // 2, ctx.prec):
        return span(run, run.stop, min(degree + 2 - degree % 2, _order_at(run.stop, size)))
    if run.stop <= 2 * _far(size):
        return add_terms(run, run.stop)
    terms = order(size, run.stop, ctx.prec)
    if count <= terms // 8:
        return add_terms(run, run.stop)
    if exponent.real >= terms:
        return span(run, run.stop, terms)
    return hurwitz(run) - hurwitz(run._replace(first=run.stop), _scale(run))


@lru_cache(maxsize=64)
def from_integer(exponent: Scalar, first: int, bits: int) -> Callable[[int], acb] | None:
    """Return the sum of i^exponent from `first` as a function of a far stop, if Arb suits it.

    A table of such sums then pays once for what they share. `bits` is the current precision.
    """
    ball = exponent.ball()
    if natural(exponent) is not None or exponent == -1 or not _suits_arb(reach(ball)):
        return None
    whole, series, power = _by_arb(ball, acb(first)), prepared(ball, PREPARED_FROM), ball + 1

    def up_to(stop: int) -> acb:
        x = acb(stop)
        return whole + x**power * series(1 / x)

    return up_to


def hurwitz(run: Run, scale: int | None = None) -> acb:
    """Return the value of a run without its stop, with an error that is small beside 2^scale."""
    power = Raiser(run.exponent)
    size = reach(power.exponent)
    if _suits_arb(size) or run.exponent.rational == -1:
        return _by_arb(power.exponent, run.shift.ball() + run.first)
    far = _far(size)
    if run.first >= far:
        return tail(run, scale)
    lost = reach(power.exponent.real) * run.first.bit_length()
    if run.shift or lost > ctx.prec // 2:
        return add_terms(run, far) + tail(run._replace(first=far), _scale(run))
    with effort.guard(lost):
        whole = run._replace(first=1)
        if power.fraction is not None and power.fraction.q > 1:
            far = max(far, int(_ROOTS_PER_BIT * ctx.prec))
            zeta = add_terms(whole, far) + tail(run._replace(first=far))
        else:
            zeta = riemann(run.exponent.ball())
        return zeta - add_terms(whole, run.first)


def riemann(exponent: acb) -> acb:
    """Return zeta(-exponent) from Arb, which takes Riemann and Siegel's formula far up."""
    height = limits.size(reach(exponent))
    if exponent.real.is_integer() and exponent.imag.is_zero():
        powers = ctx.prec / 100 if height > 4 else 10
    elif height > 24 * ctx.prec**1.5:
        powers = height**0.5 / 2 + ctx.prec**2
    else:
        powers = (height + ctx.prec) / 16
    effort.spend(powers * effort.power_seconds(), balls=min(powers, ctx.prec))
    return (-exponent).zeta()


def _by_arb(exponent: acb, x: acb) -> acb:
    """Return Hurwitz's zeta function at -exponent, or its constant term at the pole."""
    if not (exponent + 1).is_zero():
        effort.spend(ctx.prec / 4 * effort.power_seconds())
        return (-exponent).zeta(x)
    if x == 1:
        effort.spend(100 * effort.power_seconds())
        return acb(arb.const_euler())
    effort.spend(ctx.prec / (2 + max(0, magnitude(x))) * effort.product_seconds() * 10)
    return -x.digamma()


def _suits_arb(size: int) -> bool:
    return ctx.prec <= _ARB_BITS and size <= _ARB_EXPONENT


def _far(size: int) -> int:
    """Return the index from which Euler-Maclaurin's formula reaches the current precision."""
    return (ctx.prec + size) // 4


def _order_at(index: int, size: int) -> int:
    return order(size, index, ctx.prec) if index >= _far(size) else 2 * size


def _scale(run: Run) -> int:
    """Return the binary exponent of the first term."""
    return magnitude(Raiser(run.exponent)(run.shift.ball() + run.first))
