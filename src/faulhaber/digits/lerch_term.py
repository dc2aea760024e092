"""The terms q^i * P(x) * x^a * log(x)^j, at x = x_0 + i: their size, derivatives and integral."""

import math
from itertools import accumulate
from typing import NamedTuple

from flint import acb, acb_poly, acb_series, arb, ctx, fmpq

from faulhaber.algebra.scalar import Scalar
from faulhaber.core import limits
from faulhaber.core.state import series_of_length
from faulhaber.digits import effort
from faulhaber.digits.constants import reach
from faulhaber.digits.profile import disk
from faulhaber.digits.ratios import logarithm

_NO_LOGS, _ONE = fmpq(0), acb_poly([1])


class LerchTerm(NamedTuple):
    """ratio^i * f(x), where f(x) = poly(x) * x^exponent * log(x)^logs and Re(x) >= 0."""

    ratio: Scalar
    exponent: Scalar
    logs: fmpq = _NO_LOGS
    poly: acb_poly = _ONE

    def taylor(self, x: acb, length: int) -> list[acb]:
        """Return the first Taylor coefficients of f at x."""
        with series_of_length(length):
            line = acb_series([x, 1])
            series = line ** self.exponent.ball() * acb_series(self.poly(acb_poly([x, 1])))
            found = (series * line.log() ** acb(self.logs) if self.logs else series).coeffs()
        return found + [acb(0)] * (length - len(found))

    def degree(self) -> arb:
        """Return an s such that `majorant` grows no faster than |x|^s as x moves to the right."""
        return self.exponent.ball().real + self.poly.degree() + max(self.logs, _NO_LOGS)

    def majorant(self, x: acb, spread: arb) -> arb:
        """Bound |f| within spread * |x| of x, for spread <= 1/2 and |x| >= 16.

        The bound is taken for the worst argument between that of x and 0, so that it holds
        further to the right too, times the growth that `degree` gives.
        """
        exponent, size = self.exponent.ball(), abs(x)
        weights = acb_poly([abs(c) for c in self.poly.coeffs()])(acb(size * (1 + spread))).real
        twist = (-exponent.imag * x.arg()).max(0) + abs(exponent.imag) * spread.asin()
        power = exponent.real * size.log() - abs(exponent.real) * (1 - spread).log()
        return weights * (power + twist).exp() * (size.log() + 3) ** max(self.logs, _NO_LOGS)

    def largest(self, x: acb, steps: int, spread: arb) -> arb:
        """Bound |f| within spread * |x| of the segment from x to x + steps."""
        return self.majorant(x, spread) * (abs((x + steps) / x) ** self.degree()).max(1)

    def integral(self, x: acb, steps: int) -> acb:
        """Return the integral of q^t * f(x + t) from 0 to `steps`, by the series of q^t.

        Cost: about 3 |Lx| terms at 2 |Lx| more bits, for L = log(q) and x at the far end. They
        would magnify any radius, so midpoints are integrated and the radii are bounded apart.
        """
        if self.ratio == 1:
            return self.antiderivative(x + steps) - self.antiderivative(x)
        log, middle = logarithm(self.ratio), x.mid()
        size = limits.size(reach(abs(log) * abs(x + steps)))
        length = int(3 * size) + 2
        while math.lgamma(length + 1) - length * math.log(size) < 2 * size + ctx.prec:
            length += length // 8 + 1
        exact = self._replace(poly=acb_poly([c.mid() for c in self.poly.coeffs()]))
        doubt = self._replace(poly=self.poly - exact.poly)
        turning = 0 if x.imag.is_zero() else length  # A complex product can lose half a bit.
        with effort.guard(int(3 * size) + turning + steps.bit_length()):
            effort.spend(length * (1e-5 + 20 * effort.product_seconds()), balls=4 * length)
            log = logarithm(self.ratio)
            *kept, left = accumulate(range(1, length + 1), lambda c, m: c * log / m, initial=acb(1))
            product = exact._replace(poly=exact.poly * acb_poly(kept))
            value = product.antiderivative(middle + steps) - product.antiderivative(middle)
            value *= (-log * middle).exp()
        far, rise, none = abs(x + steps), (log.real * steps).exp().max(1), arb(0)
        cut = abs(left) * far**length * (2 * abs(log) * far).exp()
        moved = abs(x - middle) * (abs(log) * steps + 2) * 2 * rise
        error = (cut * steps + moved) * exact.largest(x, steps, none)
        return value + disk(error + rise * steps * doubt.largest(x, steps, none))

    def antiderivative(self, x: acb) -> acb:
        """Return that antiderivative of f which has no constant term as x grows."""
        log, logs, power = x.log(), self.logs, self.exponent.ball() + 1
        coefficients, value = self.poly.coeffs(), acb(0)
        if (whole := self.exponent.integer) is not None and 0 <= -1 - whole < len(coefficients):
            part = log.log() if logs == -1 else log ** (logs + 1) / (logs + 1)
            value, coefficients[-1 - whole] = coefficients[-1 - whole] * part, acb(0)
        lowest = power if self.exponent.rational is None else self.exponent.rational + 1
        parts = [
            c if c.is_zero() else _primitive(c, lowest + m, logs, log)
            for m, c in enumerate(coefficients)
        ]
        return value + x**power * acb_poly(parts)(x)


def _primitive(c: acb, power: acb | fmpq, logs: fmpq, log: acb) -> acb:
    """Return the integral of c * x^(power - 1) * log(x)^logs, over x^power; power is not 0."""
    if logs.q != 1 or logs < 0:
        effort.spend(ctx.prec * effort.power_seconds() / 4)
        return -c * log ** (logs + 1) * (-log * power).expint(-logs) * (-log * power).exp()
    top, bottom = (power.p, power.q) if isinstance(power, fmpq) else (power, 1)
    total = c * bottom / top
    for j in range(1, int(logs) + 1):
        total = (c * log**j - j * total) * bottom / top
    return total
