"""The parts of an expansion for x >= X: a gauge, and a polynomial in z = X/x with its remainder."""

from typing import NamedTuple

from flint import acb, acb_poly, arb, fmpq

from faulhaber.algebra import constants, polynomials
from faulhaber.algebra.scalar import ONE, ZERO, Scalar
from faulhaber.digits.convergence import growth

UNIT = acb(arb(0.5, 0.5))  # Every z.
FAR = 2**256  # An X from which on every gauge that will ever fall does.
_NONE = fmpq(0)


class Gauge(NamedTuple):
    """ratio^x * x^exponent * log(x)^logs * x^(factorials * x), divided by its value at X."""

    ratio: Scalar = ONE
    exponent: Scalar = ZERO
    logs: fmpq = _NONE
    factorials: fmpq = _NONE

    @property
    def is_positive(self) -> bool:
        return constants.sign(self.ratio) == 1 and constants.is_real(self.exponent)

    def times(self, other: "Gauge") -> "Gauge":
        q, exponent, logs, factorials = other
        sums = self.exponent + exponent, self.logs + logs, self.factorials + factorials
        return Gauge(self.ratio * q, *sums)

    def inverse(self) -> "Gauge":
        return Gauge(1 / self.ratio, -self.exponent, -self.logs, -self.factorials)

    def raised_by(self, power: int) -> "Gauge":
        """Return the gauge times x^power."""
        return self._replace(exponent=self.exponent + power)

    def split(self) -> tuple["Gauge", int]:
        """Take the whole power of x out, so that gauges which differ by one become equal."""
        whole = int(polynomials.constant_term(self.exponent).floor())
        return (self.raised_by(-whole) if whole else self), whole

    def at(self, x: int) -> acb:
        """Return the value that it is divided by."""
        log = acb(x).log()
        steep = (self.factorials * x * log).exp()
        return self.ratio.ball() ** x * acb(x) ** self.exponent.ball() * log**self.logs * steep

    def rates(self, origin: int) -> tuple[arb, arb]:
        """Return (u, s) such that the modulus is at most e^(u (x - X)) * (x/X)^s."""
        log = arb(origin).log()
        rate = abs(self.ratio.ball()).log() if growth(self.ratio) else arb(0)
        rate += self.factorials * (log + 1) if self.factorials <= 0 else arb.pos_inf()
        return rate, self.exponent.ball().real + max(self.logs, _NONE) / log

    def falls(self, origin: int) -> bool:
        """Tell whether the modulus surely stays at most 1."""
        rate, power = self.rates(origin)
        return rate <= 0 and (power <= 0 or rate + power / origin <= 0)

    def sum_bound(self, origin: int, count: int | None) -> arb:
        """Bound the sum of the moduli at x = X, X + 1, ..."""
        (rate, power), bounds = self.rates(origin), []
        if (step := rate + power.max(0) / origin) < 0:
            bounds.append(-1 / step.expm1())
        if rate <= 0 and power < -1:
            bounds.append(1 - origin / (power + 1))
        if rate <= 0 and power <= -1 and self.logs < -1:
            bounds.append(1 - origin * arb(origin).log() / (self.logs + 1))
        if count is not None and rate.is_finite():
            last = (rate.max(0) * count).exp() * (1 + arb(count) / origin) ** power
            bounds.append(count * last.max(1))
        return min((bound.upper() for bound in bounds), default=arb.pos_inf())


class TaylorModel(NamedTuple):
    """z^-top * (poly(z) + rest * z^order). The coefficients are constants; `rest` varies with z."""

    top: int
    poly: acb_poly
    order: int
    rest: acb

    def values(self) -> acb:
        """Return a ball that holds the bracket for every z."""
        return self.poly(UNIT) + self.rest * (UNIT if self.order else 1)

    def recast(self, top: int, order: int) -> "TaylorModel":
        """Return the same function with a top that is no lower, and a remainder no smaller."""
        gap = top - self.top
        if gap >= order:
            return TaylorModel(top, acb_poly(), order, self.values() * UNIT)
        kept = order - gap
        if kept < self.order:
            rest = self.poly.right_shift(kept)(UNIT) + self.rest * UNIT
            return TaylorModel(top, self.poly.truncate(kept).left_shift(gap), order, rest)
        return TaylorModel(top, self.poly.left_shift(gap), order, self.rest)

    def plus(self, other: "TaylorModel") -> "TaylorModel":
        top = max(self.top, other.top)
        order = top - max(self.top - self.order, other.top - other.order)
        first, second = self.recast(top, order), other.recast(top, order)
        poly = first.poly + second.poly
        zeros = next((i for i in range(len(poly)) if not poly[i].is_zero()), order)
        return TaylorModel(
            top - zeros, poly.right_shift(zeros), order - zeros, first.rest + second.rest
        )

    def times(self, other: "TaylorModel") -> "TaylorModel":
        order, poly = min(self.order, other.order), self.poly * other.poly
        rests = self.rest * other.values() + other.rest * self.poly(UNIT)
        rest = poly.right_shift(order)(UNIT) + rests * UNIT
        return TaylorModel(self.top + other.top, poly.truncate(order), order, rest)

    def without_lead(self) -> "TaylorModel":
        return TaylorModel(self.top - 1, self.poly.right_shift(1), self.order - 1, self.rest)

    def real_part(self) -> "TaylorModel":
        poly = acb_poly([c.real for c in self.poly.coeffs()])
        return self._replace(poly=poly, rest=acb(self.rest.real))
