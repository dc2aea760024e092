"""Values in ball arithmetic, at the current precision. What is surely real stays real."""

import math
from collections.abc import Callable
from functools import reduce

from flint import acb, acb_series, arb, ctx, fmpz

from faulhaber.core import costs, limits, meter, state
from faulhaber.core.errors import FaulhaberError

UNKNOWN = acb("nan", "nan")
_EITHER = acb(arb(0.5, 0.5))  # The truth of a condition that the precision does not decide.


def _whole(x: acb) -> fmpz | None:
    return x.unique_fmpz() if x.is_exact() and abs(x) < arb(2) ** 10**6 else None


def strict(rule: Callable[..., acb]) -> Callable[..., acb]:
    """Keep a rule from losing a pole: Arb has 1/0 = nan + 0i, and nan^0 = 1."""

    def ball(*args: acb) -> acb:
        return rule(*args) if all(map(acb.is_finite, args)) else UNKNOWN

    return ball


def on_reals(name: str, rule: Callable[..., arb | acb]) -> Callable[..., acb]:
    """Return a function that takes only real numbers."""

    def ball(*args: acb) -> acb:
        if all(x.imag.is_zero() for x in args):
            return acb(rule(*(x.real for x in args)))
        if any(x.imag != 0 for x in args):
            raise FaulhaberError(f"{name} needs real numbers.")
        return UNKNOWN

    return ball


def truth(surely: bool, surely_not: bool) -> acb:
    """Return 1, 0, or a ball that holds both."""
    return acb(1) if surely else acb(0) if surely_not else _EITHER


def least(*args: arb) -> arb:
    return reduce(arb.min, args)


def greatest(*args: arb) -> arb:
    return reduce(arb.max, args)


def power(base: acb, exponent: acb) -> acb:
    if base.is_zero() and exponent.real > 0:
        return base
    return base**exponent if base.is_finite() else UNKNOWN


def root(x: acb, degree: acb) -> acb:
    if degree == 2:
        return x.sqrt()
    if (degree / 2).contains_integer() or x.imag != 0 or x.real >= 0:
        return power(x, 1 / degree)
    if x.imag.is_zero() and x.real < 0:
        return -power(-x, 1 / degree)
    size = (abs(x).upper() ** (1 / degree.real)).upper()  # It may lie on the negative axis.
    return acb(arb(0, size), 0 if x.imag.is_zero() else arb(0, size))


def log(x: acb, base: acb | None = None) -> acb:
    return x.log() if base is None else x.log() / base.log()


def _charge(what: str, far: arb, times: float = 1) -> None:
    """Guard a function for which Arb adds terms until it is past `far` and the precision."""
    terms = ctx.prec + (float(far.upper()) if far.is_finite() else math.inf)
    seconds = meter.spend(times * terms * (2e-6 + 100 * costs.product(ctx.prec)))
    limits.require(f"a value of {what}", seconds=seconds, memory=terms * ctx.prec / 8)


def _by_stirling(rule: Callable[[acb], acb]) -> Callable[[acb], acb]:
    """Guard a relative of gamma. Off the integers its series has a term for every few bits."""

    def guarded(x: acb) -> acb:
        if ctx.prec > 10**4 and _whole(x) is None:
            seconds = meter.spend(ctx.prec / 8 * costs.product(ctx.prec))
            limits.require("a value of the gamma function", seconds=seconds)
        return rule(x)

    return guarded


gamma, loggamma, digamma = map(_by_stirling, (acb.gamma, acb.lgamma, acb.digamma))
_rgamma = _by_stirling(acb.rgamma)


def _steep_zeta(s: acb, a: acb, order: int) -> acb:
    """Add the first terms of a derivative of zeta(s, a), if the rest is negligible.

    From a base z with Re z >= 1 on, |log z| <= 2|z|, |arg z| falls, and the |z|^-2 add up to
    at most 2.
    """
    total, size = acb(0), arb(0)
    for k in range(ctx.prec + math.ceil(float(-a.real.min(0).lower()))):
        z = a + k
        factor = 2 ** (order + 1) * abs(s.imag * z.arg()).exp()
        tail = (factor * abs(z) ** (order + 2 - s.real)).upper()
        if z.real >= 1 and tail < size * arb(2) ** -ctx.prec:
            return total + acb(arb(0, tail), arb(0, tail))
        term = z**-s * (-z.log()) ** order
        total, size = total + term, size + abs(term).upper()
    return UNKNOWN


def zeta(s: acb, a: acb | None = None, derivative: acb | None = None) -> acb:
    order = 0 if derivative is None else _whole(derivative)
    if order is None or order < 0:
        return UNKNOWN
    far = abs(s.imag) - s.real.min(0) - (0 if a is None else a.real.min(0))
    _charge("the zeta function", far + order, limits.size(order + 1))
    if a is None:
        return s.zeta()
    if not s.is_finite() or not a.is_finite():
        return UNKNOWN
    value = _steep_zeta(s, a, int(order)) if s.real > ctx.prec + order + 2 else UNKNOWN
    if not value.is_finite():
        # Arb bounds its tail at a tenth of the precision. If s is longer, it searches in vain.
        if not abs(s.real) < arb(2) ** min(max(16, ctx.prec // 12), 64):
            return UNKNOWN
        # It takes at most 2,000 + prec Bernoulli numbers. High up and for a real a, it then adds
        # terms without end.
        if a.imag.is_zero() and abs(s.imag) > 1000 and -2 * s.real > ctx.prec + 2000:
            return UNKNOWN
        if not order:
            return s.zeta(a)
        with state.series_of_length(int(order) + 1):
            value = acb_series([s, 1]).zeta(a)[int(order)] * arb(order).fac()
    return acb(value.real) if s.imag.is_zero() and a.imag.is_zero() and a.real > 0 else value


def harmonic(n: acb, s: acb | None = None) -> acb:
    if s is None or s == 1:
        return digamma(n + 1) + arb.const_euler()
    return zeta(s) - zeta(s, n + 1)


@strict
def binomial(x: acb, k: acb) -> acb:
    if (count := _whole(k)) is not None:
        if count < 0:
            return acb(0)
        if x.real < 0:  # Away from the poles of gamma.
            return (-1 if count % 2 else 1) * gamma(k - x) * _rgamma(-x) * _rgamma(k + 1)
    return gamma(x + 1) * _rgamma(k + 1) * _rgamma(x - k + 1)


@strict
def bernoulli(m: acb, x: acb) -> acb:
    if (degree := _whole(m)) is not None and 0 <= degree <= 1000:
        return x.bernoulli_poly(int(degree))
    return -m * zeta(1 - m, x)


def fibonacci(x: acb) -> acb:
    root5 = arb(5).sqrt()
    growth = acb((1 + root5) / 2) ** x
    return (growth - x.cos_pi() / growth) / root5


def lerchphi(z: acb, s: acb, a: acb) -> acb:
    if z == 1:
        return zeta(s, a) if s.real > 1 else UNKNOWN
    far, by_series = abs(s) - a.real.min(0), abs(z) < 0.75
    if not by_series and z != -1 and _whole(s) is None:  # Arb's contour integral grows with a.
        far += (abs(a) / 10).min(ctx.prec**2)
    _charge("Lerch's function", far, 1 if by_series else ctx.prec / 4)
    value = z.lerch_phi(s, a)
    real = all(x.imag.is_zero() for x in (z, s, a)) and z.real < 1
    return acb(value.real) if real and (a.real > 0 or _whole(s) is not None) else value


def polylog(s: acb, z: acb) -> acb:
    if z == 1:
        return lerchphi(z, s, z)
    _charge("the polylogarithm", abs(s), 4)
    value = z.polylog(s)
    if not value.is_finite():
        return z * lerchphi(z, s, acb(1))
    return acb(value.real) if s.imag.is_zero() and z.imag.is_zero() and z.real < 1 else value
