"""Sums of q^i * f(x + i) for any ratio q = e^L, where f is a power times logarithms.

The range has three zones, and none costs more as it grows longer.

near    x is below about the precision: add the terms.
middle  |Lx| is below that: Euler and Maclaurin's formula for q^t * f, with its integral.
far     The antidifference q^i * g(D) f of `ratios`, cut after K terms. By Poisson's formula the
        error is at most the integral of |q^t f^(K)| times the sum over n of |L + 2 pi I n|^-K.

Cauchy's inequality bounds the derivatives, on disks of radius |x| * K/(2K + 2|a|).
"""

import math
from bisect import bisect_left

from flint import acb, acb_poly, arb, ctx

from faulhaber.core import limits
from faulhaber.digits import effort, ratios
from faulhaber.digits.constants import Raiser, integer_power, magnitude, reach
from faulhaber.digits.lerch_term import LerchTerm
from faulhaber.digits.profile import disk
from faulhaber.digits.ratios import clearance, logarithm, reciprocal_series
from faulhaber.digits.run import Run
from faulhaber.digits.terms import add_terms, add_up
from faulhaber.exact.bernoulli import bernoulli_numbers, table_seconds

_WIDEST_NEAR = 8  # Rather than have a middle zone, let the near one grow by this factor.


def lerch_run(run: Run) -> acb:
    """Return a run with any ratio and exponent. Steep near terms are left out where they can be."""
    term = LerchTerm(run.ratio, run.exponent)
    with effort.guard(_guard_bits(term, run.stop or run.first)):
        cut = run.first + _zones(term, run.shift.ball() + run.first)[0]
        if run.stop is not None and run.stop <= cut:
            return add_terms(run, run.stop)
        near = add_terms(run, cut) if cut > run.first else acb(0)
        weight, left = integer_power(run.ratio, cut), None if run.stop is None else run.stop - cut
        return near + weight * _sum(term, run.shift.ball() + cut, left, abs(near / weight))


def lerch_sum(term: LerchTerm, x: acb, count: int | None) -> acb:
    """Return the sum of the terms at x, x + 1, ...; if there is no count, |q| is at most 1.

    A sum that diverges gets the constant term of its expansion, as zeta and digamma have it.

    >>> from faulhaber.algebra.scalar import ONE
    >>> lerch_sum(LerchTerm(-ONE, -ONE), acb(1), None).real.str(10, radius=False)
    '0.6931471806'
    """
    with effort.guard(_guard_bits(term, count or 0)):
        return _sum(term, x, count, arb(0))


def _guard_bits(term: LerchTerm, length: int) -> int:
    """Return the bits lost to a long range, and to a ratio near 1."""
    if term.ratio == 1:
        return 8 + length.bit_length()
    log = logarithm(term.ratio)
    if not log.is_finite() or 0 in log:
        return 8 + length.bit_length()
    lost = max(0, ctx.prec - log.rel_accuracy_bits())
    return 8 + max(length.bit_length(), -magnitude(log)) + lost


def _zones(term: LerchTerm, x: acb) -> tuple[int, int | None]:
    """Return the steps from x to the end of the near zone, and of the middle one if it ends."""
    need = 3 * ctx.prec // 2 + 8 * _size(term) + 64

    def steps(rate: arb) -> int:
        return 0 if abs(x) * rate > need else max(0, reach(need / rate) - reach(x.real) + 2)

    rate = arb(0) if term.ratio == 1 else abs(logarithm(term.ratio)).min(3).lower()
    if not rate > 0:
        return steps(arb(5)), None
    far = steps(rate)
    return (far if rate * _WIDEST_NEAR > 5 else steps(arb(5))), far


def _size(term: LerchTerm) -> int:
    """Return a number above the moduli of the powers of x and of its logarithm."""
    exponent = term.exponent.ball()
    return max(reach(exponent), reach(exponent + term.poly.degree())) + abs(int(term.logs))


def _sum(term: LerchTerm, x: acb, count: int | None, scale: arb) -> acb:
    """Return the sum, with an error that is small beside its terms or beside `scale`."""
    near, far = _zones(term, x)
    if count is not None:
        near, far = min(near, count), count if far is None else min(far, count)
    elif far is None and term.ratio != 1:
        return acb(arb.nan())
    total = _near(term, x, near)
    for first, stop, method in ((near, far, _middle), (far, count, _far)):
        if first is not None and first != stop:
            weight = integer_power(term.ratio, first)
            scale_here = scale / abs(weight) + abs(total / weight)
            steps = None if stop is None else stop - first
            total += weight * method(term, x + first, steps, _wanted(term, x + first, scale_here))
    real = term.ratio.ball(), term.exponent.ball(), x, *term.poly.coeffs()
    return acb(total.real) if all(part.imag.is_zero() for part in real) else total


def _near(term: LerchTerm, x: acb, count: int) -> acb:
    power, weight = Raiser(term.exponent), ratios.weights(term.ratio)

    def at(i: int) -> acb:
        value = weight(i) * term.poly(x + i) * power(x + i)
        return value * (x + i).log() ** term.logs if term.logs else value

    seconds = 5e-6 + power.seconds() + (len(term.poly) + 20) * effort.product_seconds()
    return add_up(at, 0, count, seconds + bool(term.logs) * effort.power_seconds())


def _wanted(term: LerchTerm, x: acb, scale: arb) -> int:
    """Return the bits to which the terms from x on are needed: few, if they have died away."""
    size = term.majorant(x, arb(0)) * abs(x)
    dying = term.ratio != 1 and logarithm(term.ratio).real * abs(x) + term.degree().max(0) < -1
    if not (dying and scale > 0 and size > 0 and (scale / size).is_finite()):
        return ctx.prec
    return ctx.prec - max(0, magnitude(scale) - magnitude(size))


def _order(term: LerchTerm, x: acb, rate: arb, bits: int) -> tuple[int, arb, arb]:
    """Return K, the radius of Cauchy's disks over |x|, and K!/radius^K.

    K is the least for which the last of these is 2^-bits of rate^K, or else the best.
    """
    size, reached = limits.size(_size(term)), float((abs(x) * rate).log())

    def enough(k: int) -> bool:
        step = math.log(2 * (k + size)) - reached
        return step > 0 or k * (step - 1) + math.log(k) + 2 * min(k, size) < -bits * math.log(2)

    order = bisect_left(range(2 * ctx.prec), True, 2, key=enough)
    if bits >= ctx.prec and size < ctx.prec and term.degree() > order - 3:
        order = reach(term.degree()) + 3  # So that the integral of the K-th derivative converges.
    spread = arb(order) / (2 * (order + _size(term)))
    return order, spread, arb.fac_ui(order) / (spread * abs(x)) ** order


def _middle(term: LerchTerm, x: acb, steps: int | None, bits: int) -> acb:
    """Return Euler-Maclaurin's formula: its error is 4/(2 pi)^K of the integral of |F^(K)|."""
    log = acb(0) if term.ratio == 1 else logarithm(term.ratio)
    order, spread, factor = _order(term, x, 2 * arb.pi() - abs(log), bits + reach(log * x))
    effort.spend(table_seconds(order) + _series_seconds(order))
    weights = [acb(b / k) for k, b in enumerate(bernoulli_numbers(order)[1:], 1)]
    exponential = [acb(1)]
    for k in range(1, 1 if term.ratio == 1 else order):
        exponential.append(exponential[-1] * log / k)
    value = _ends(term, x, steps, weights, acb_poly(exponential))
    if steps is None:
        value -= term.antiderivative(x)
    else:
        value += term.integral(x, steps)
    if steps is None or term.ratio == 1:
        size = _integral_bound(term, x, steps, order, spread)
    else:  # The disks keep their radius here, lest q^t grow on them.
        rise = ((log.real * steps).max(0) + abs(log * x) * spread).exp()
        size = steps * rise * term.largest(x, steps, spread)
    return value + disk(4 * factor * size / (2 * arb.pi()) ** order)


def _far(term: LerchTerm, x: acb, steps: int | None, bits: int) -> acb:
    log = logarithm(term.ratio)
    order, spread, factor = _order(term, x, abs(log), bits)
    effort.spend(_series_seconds(order))
    with effort.guard(order.bit_length() ** 2):
        series = reciprocal_series(term.ratio, order)
        weights = [c * arb.fac_ui(k) for k, c in enumerate(series)]
        value = _ends(term, x, steps, weights, acb_poly([1]))
    gap = clearance(log)
    poles = abs(log) ** -order + (2 + gap / 2) / gap**order
    return value + disk(poles * factor * _integral_bound(term, x, steps, order, spread))


def _ends(term: LerchTerm, x: acb, steps: int | None, weights: list[acb], factor: acb_poly) -> acb:
    """Return the weighted Taylor coefficients of q^i * factor * f at the end, less those at x."""

    def at(point: acb) -> acb:
        series = acb_poly(term.taylor(point, len(weights))) * factor
        return sum((weight * series[k] for k, weight in enumerate(weights)), acb(0))

    return -at(x) + (0 if steps is None else integer_power(term.ratio, steps) * at(x + steps))


def _integral_bound(term: LerchTerm, x: acb, steps: int | None, order: int, spread: arb) -> arb:
    """Bound the integral of |q^t| * majorant(x + t) * |x/(x + t)|^K, in the best of three ways."""
    rate = arb(0) if term.ratio == 1 else logarithm(term.ratio).real
    power, bounds = term.degree() - order, []
    rise = arb(1) if steps is None else (rate * steps).max(0).exp()
    if power <= -2:  # Along the ray |x + t|^2 >= |x|^2 + t^2.
        bounds.append(2 * rise * abs(x))
    if (fall := -rate - power.max(0) / abs(x)) > 0:
        bounds.append(1 / fall)
    if steps is not None:
        bounds.append(rise * steps * (abs((x + steps) / x) ** power).max(1))
    return min((bound.upper() for bound in bounds), default=arb.nan()) * term.majorant(x, spread)


def _series_seconds(order: int) -> float:
    return order * (1e-5 + 100 * effort.product_seconds())
