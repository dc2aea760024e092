"""The integral of q^i * x^m: an incomplete gamma function that holds up for huge m."""

import math

from flint import acb, acb_poly, arb, ctx, fmpz

from faulhaber.core import limits
from faulhaber.digits import effort
from faulhaber.digits.constants import integer_power
from faulhaber.digits.profile import disk
from faulhaber.digits.run import Run


def integral(run: Run, degree: int, stop: int, log: acb) -> acb:
    """Return the integral of q^i x^m up to `stop`, where `log` is L = log(q).

    An end with |Lx| < m takes the antiderivative that is 0 at x = 0, and one beyond takes that
    of integration by parts. The terms of both series fall from the start.
    """
    shift, total, inside = run.shift.ball(), acb(0), 0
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
