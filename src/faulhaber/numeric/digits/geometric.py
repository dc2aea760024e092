"""Runs q^i * x^m with a natural exponent and a ratio q = e^L other than 1.

If g(t) = 1/(q e^t - 1) has the Taylor coefficients g_k, then q^i * sum of g_k * (x^m)^(k) is an
antidifference, and it ends at k = m. Where m is large or q is near 1, the pole 1/(L + t) of g is
taken out: it stands for the integral of the terms, and what is left converges like a series of
Euler and Maclaurin.
"""

import math
from itertools import accumulate

from flint import acb, acb_poly, arb, ctx, fmpz

from faulhaber.algebra.scalar import Scalar
from faulhaber.core import limits
from faulhaber.numeric.digits import effort
from faulhaber.numeric.digits.constants import integer_power, magnitude, reach
from faulhaber.numeric.digits.profile import Profile, disk
from faulhaber.numeric.digits.run import Run
from faulhaber.numeric.digits.terms import add_terms

_CLOSED_DEGREE = 2**12  # Up to here the closed form takes well under a second.
_CLOSED_DEGREE_PER_BIT = 8  # It also avoids the cancellation that makes the precision rise.


def geometric_run(run: Run) -> acb:
    """Return the value of a run with a natural exponent, and |q| < 1 if it is infinite."""
    degree = run.exponent.integer
    assert degree is not None
    with effort.guard((run.stop or run.first).bit_length()):
        return _choose(run, degree)


def _choose(run: Run, degree: int) -> acb:
    log = _logarithm(run.ratio)
    if not log.is_finite() or 0 in log:
        return acb(arb.nan())
    cancels = run.stop is not None and abs(log) * run.stop < degree
    if degree <= max(_CLOSED_DEGREE, _CLOSED_DEGREE_PER_BIT * ctx.prec) and not cancels:
        return closed_form(run, degree)
    stop, rest = (run.stop, acb(0)) if run.stop is not None else _truncate(run, degree, log.real)
    if not rest.is_finite():
        return rest
    terms = ctx.prec + stop.bit_length()
    if degree < terms:
        return rest + by_integral(run, degree, stop, degree + 2)
    smooth = max(run.first, reach(2 * degree / _clearance(log)))
    if stop <= smooth + terms:
        return rest + add_terms(run, stop)
    far = by_integral(run._replace(first=smooth), degree, stop, terms)
    return rest + far + add_terms(run, smooth, beside=far)


def closed_form(run: Run, degree: int) -> acb:
    """Return a run from its antidifference. Cost: a few products of series with m + 1 terms."""
    with effort.guard(degree.bit_length() ** 2):
        weights = _reciprocal_series(run.ratio, degree + 1)
        end = acb(0) if run.stop is None else _derivatives(run, degree, run.stop, weights)
        return end - _derivatives(run, degree, run.first, weights)


def by_integral(run: Run, degree: int, stop: int, terms: int) -> acb:
    """Return a run up to `stop` as its integral plus K = terms >= 2 corrections at each end.

    By Poisson's formula the remainder is at most the integral of |q^i (x^m)^(K)| times the sum
    over n != 0 of |L + 2 pi I n|^-K. That sum is below (2 + R/2)/R^K, with R its least base.
    """
    log = _logarithm(run.ratio)
    clearance = _clearance(log)
    lost = terms * max(0, magnitude(clearance / log)) + terms.bit_length() ** 2
    with effort.guard(lost):
        pole = -1 / _logarithm(run.ratio)
        weights = _reciprocal_series(run.ratio, terms)
        weights = [weight + pole ** (k + 1) for k, weight in enumerate(weights)]
    high, low = (_derivatives(run, degree, i, weights) for i in (stop, run.first))
    total = _integral(run, degree, stop) + high - low
    if terms > degree:
        return total
    decay = (degree / (clearance * abs(run.shift.ball() + run.first))) ** terms
    largest = Profile(run).highest(run.first, stop).exp()
    return total + disk((2 + clearance / 2) * decay * largest * (stop - run.first))


def _logarithm(ratio: Scalar) -> acb:
    excess = (ratio - 1).ball()
    if abs(excess) < 0.5:
        return excess.log1p()
    ball = ratio.ball()  # Stay off the branch cut; any logarithm within about I*pi of 0 will do.
    return (-ball).log() + acb(0, arb.pi()) if ball.real < 0 and 0 in ball.imag else ball.log()


def _clearance(log: acb) -> arb:
    """Return the distance from L to the nearest nonzero multiple of 2 pi I."""
    return abs(acb(log.real, 2 * arb.pi() - abs(log.imag)))


def _truncate(run: Run, degree: int, growth: arb) -> tuple[int, acb]:
    """Return a stop for an infinite run, and a ball for the terms from there on.

    From i = 2m/|growth| on, each term is at most exp(growth/2) times the one before.
    """
    if not growth < 0:
        return run.first, acb(arb.nan())
    steps = ctx.prec + max(0, -magnitude(growth))
    stop = run.first + reach(2 * (degree + steps) / growth)
    term = integer_power(run.ratio, stop) * (run.shift.ball() + stop) ** degree
    return stop, disk(abs(term) / -(growth / 2).expm1())


def _reciprocal_series(ratio: Scalar, length: int) -> list[acb]:
    """Return the first Taylor coefficients of 1/(q e^t - 1), by Newton's iteration."""
    effort.spend(length * 4 * length.bit_length() * effort.product_seconds(), balls=20 * length)
    _, *higher = accumulate(range(1, length), lambda term, k: term / k, initial=ratio.ball())
    series = acb_poly([(ratio - 1).ball(), *higher])
    inverse, known = acb_poly([1 / series[0]]), 1
    while known < length:
        wanted = min(2 * known, length)
        excess = (series.truncate(wanted) * inverse).truncate(wanted).right_shift(known)
        inverse -= (inverse * excess).truncate(wanted - known).left_shift(known)
        known = wanted
    return [inverse[k] for k in range(length)]


def _derivatives(run: Run, degree: int, i: int, weights: list[acb]) -> acb:
    """Return q^i times the sum of weights[k] times the k-th derivative of x^m."""
    x, falling, scaled = run.shift.ball() + i, arb(1), []
    for k, weight in enumerate(weights[: degree + 1]):
        scaled.append(weight * falling)
        falling *= degree - k
    return integer_power(run.ratio, i) * x**degree * acb_poly(scaled)(1 / x)


def _integral(run: Run, degree: int, stop: int) -> acb:
    """Return the integral of q^i x^m up to `stop`: an incomplete gamma function.

    An end with |Lx| < m takes the antiderivative that is 0 at x = 0, and one beyond takes that
    of integration by parts. The terms of both series fall from the start.
    """
    log, shift, total, inside = _logarithm(run.ratio), run.shift.ball(), acb(0), 0
    for sign, i in ((1, stop), (-1, run.first)):
        x = shift + i
        edge = sign * integer_power(run.ratio, i) * x**degree
        if abs(log * x) < degree + 1:
            total += edge * x / (degree + 1) * _falling_series(-log * x, degree + 2, 1)
            inside += sign
        else:
            total += edge / log * _falling_series(-1 / (log * x), degree, -1)
    if inside:
        whole = arb(degree + 1).gamma() * (-1 / log) ** (degree + 1) * (-log * shift).exp()
        total -= inside * whole
    return total


def _falling_series(z: acb, start: int, step: int) -> acb:
    """Return the sum of z^k/(start*(start+1)*...) for step 1, or z^k*start*(start-1)*... for -1."""
    if start == 0:
        return acb(1)
    unit = z * arb(start) ** -step  # The first ratio of terms; later ones are smaller.
    rate = max(0.0, -float(abs(unit).upper().log().max(-ctx.prec)))
    width = limits.size(start)
    # After k terms the size is about exp(-rate*k - k^2/(2*start)).
    length = 2 + int(min(ctx.prec / (rate + 1e-60), 2 * math.sqrt(width * ctx.prec) + ctx.prec))
    length = min(length, start + 1) if step < 0 else length
    effort.spend(length * 3 * effort.product_seconds(), balls=2 * length)
    coefficients = [arb(1)]
    with effort.guard(math.isqrt(length)):
        for k in range(length):
            factor = arb(fmpz(start + step * k)) / start
            coefficients.append(coefficients[-1] * factor**-step)
        size = abs(unit)
        left = coefficients.pop() * size**length / (1 - size * factor**-step)
        return acb_poly(coefficients)(unit) + disk(left)
