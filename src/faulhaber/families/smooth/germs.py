"""Arithmetic on expansions at infinity, each with a remainder that is proved for all x >= X."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from flint import acb, acb_poly, arb, ctx, fmpq

from faulhaber.algebra.powers import raised
from faulhaber.algebra.scalar import ONE, Scalar
from faulhaber.digits import effort
from faulhaber.digits.constants import magnitude
from faulhaber.digits.profile import disk
from faulhaber.families.smooth.models import FAR, UNIT, Gauge, TaylorModel

_CONSTANT = Gauge()
_MOST_GAUGES = 600


class NoGermError(Exception):
    """The function has no expansion of this kind."""


class TooNearError(NoGermError):
    """It may have one from a larger X on."""


class Horizon(NamedTuple):
    """X, and the number of powers of 1/x to keep."""

    origin: int
    order: int

    def term(self, c: acb | arb | fmpq | int, gauge: Gauge = _CONSTANT) -> Germ:
        """Return c times a gauge that is 1 at X."""
        key, top = gauge.split()
        return Germ(self, [(key, TaylorModel(top, acb_poly([c]), self.order, acb(0)))])

    def exactly(self, gauge: Gauge) -> Germ:
        """Return the gauge as it is written."""
        return self.term(gauge.at(self.origin), gauge)

    def between(self, values: acb, gauge: Gauge = _CONSTANT) -> Germ:
        """Return a gauge times a function of which only its values are known."""
        key, top = gauge.split()
        return Germ(self, [(key, TaylorModel(top, acb_poly(), 0, values))])


class Germ:
    """A function of x >= X, as a sum of gauges times models."""

    def __init__(self, horizon: Horizon, parts: Iterable[tuple[Gauge, TaylorModel]]) -> None:
        self.horizon = horizon
        found: dict[Gauge, TaylorModel] = {}
        for gauge, model in parts:
            found[gauge] = found[gauge].plus(model) if gauge in found else model
        self.parts = {s: m for s, m in found.items() if len(m.poly) or not m.rest.is_zero()}
        if len(self.parts) > _MOST_GAUGES:
            raise NoGermError

    def __add__(self, other: Germ | acb | int) -> Germ:
        other = other if isinstance(other, Germ) else self.horizon.term(other)
        return Germ(self.horizon, [*self.parts.items(), *other.parts.items()])

    def __sub__(self, other: Germ | acb | int) -> Germ:
        return self + other * -1

    def __mul__(self, other: Germ | acb | int) -> Germ:
        other = other if isinstance(other, Germ) else self.horizon.term(other)
        each = 1e-4 + 10 * self.horizon.order * effort.product_seconds()
        effort.spend(len(self.parts) * len(other.parts) * each)
        parts = []
        for first, left in self.parts.items():
            for second, right in other.parts.items():
                key, top = (second, 0) if first == _CONSTANT else first.times(second).split()
                model = left.times(right)
                parts.append((key, model._replace(top=model.top + top)))
        return Germ(self.horizon, parts)

    @property
    def is_real(self) -> bool:
        balls = (c for m in self.parts.values() for c in (m.rest, *m.poly.coeffs()))
        return self._has_real_gauges and all(ball.imag.is_zero() for ball in balls)

    @property
    def _has_real_gauges(self) -> bool:
        return all(x.ball().imag.is_zero() for s in self.parts for x in (s.ratio, s.exponent))

    def known_real(self) -> Germ:
        """Drop the imaginary rounding errors of a function that is real."""
        if not self._has_real_gauges:
            return self
        return Germ(self.horizon, ((s, model.real_part()) for s, model in self.parts.items()))

    def values(self) -> acb:
        """Return a ball that holds the function for all x >= X."""
        total = acb(0)
        for key, model in self.parts.items():
            gauge = key.raised_by(model.top)
            if not gauge.falls(self.horizon.origin):
                raise TooNearError
            if gauge == _CONSTANT:
                total += model.values()
            else:
                total += model.values() * UNIT if gauge.is_positive else disk(abs(model.values()))
        return total

    def leading(self) -> tuple[acb, Gauge, Germ]:
        """Return (c, s, u) such that the function is c * s * (1 + u), with |u| < 1/2."""

        def rank(gauge: Gauge) -> tuple[object, ...]:
            rate, _ = gauge._replace(factorials=fmpq(0)).rates(self.horizon.origin)
            return gauge.factorials, rate.mid(), gauge.exponent.ball().real.mid(), gauge.logs

        leads = {key.raised_by(model.top): model for key, model in self.parts.items()}
        gauge = max(leads, key=lambda s: (*rank(s), s.ratio == 1), default=None)
        if gauge is None or 0 in (c := leads[gauge].poly[0]):
            raise NoGermError
        lower = {gauge.split()[0]: leads[gauge].without_lead()}
        others = Germ(self.horizon, (self.parts | lower).items())
        small = others * self.horizon.term(1 / c, gauge.inverse())
        if not abs(small.values()) < 0.5:
            raise TooNearError
        return c, gauge, small

    def series(self, coefficients: Sequence[acb], rest: acb) -> Germ:
        """Return a polynomial in the function, whose top coefficient varies within `rest`."""
        total = self.horizon.between(rest)
        for c in reversed(coefficients):
            total = total * self + c
        return total

    def _small_series(self, first: int, step: Callable[[int], acb], steep: arb | int = 1) -> Germ:
        """Return the power series from `first` on whose coefficients have the ratios step(n).

        From the last one kept, those are at most `steep`, so that the rest is geometric.
        """
        size, order = abs(self.values()).upper(), self.horizon.order
        if not self.parts:
            return self.horizon.term(first)
        if not size * steep < 0.5:
            raise TooNearError
        if steep == 1 and all(s.rates(self.horizon.origin)[0] < 0 for s in self.parts):
            order = min(order, 3 + ctx.prec // max(1, -magnitude(size)))
        *kept, last = accumulate(map(step, range(order)), operator.mul, initial=acb(1))
        rest = disk(2 * abs(last))
        is_real = self.is_real and last.imag.is_zero()
        return self.series([acb(first), *kept[1:]], acb(rest.real) if is_real else rest)

    def _principal(self) -> tuple[acb, Gauge, Germ]:
        """Return `leading`, if the principal logarithms of its factors add up."""
        c, gauge, small = self.leading()
        if not gauge.is_positive:
            raise NoGermError
        if not (self.is_real or abs((c.log() + small.values().log1p()).imag) < arb.pi()):
            raise TooNearError
        return c, gauge, small

    def log(self) -> Germ:
        c, gauge, small = self._principal()
        if gauge.logs:
            raise NoGermError
        rest = small._small_series(0, lambda n: acb(fmpq(-n, n + 1) if n else 1))
        x, log = map(self.horizon.exactly, (Gauge(exponent=ONE), Gauge(logs=fmpq(1))))
        rest += x * gauge.ratio.ball().log() + x * log * acb(gauge.factorials)
        return rest + log * gauge.exponent.ball() + (c / gauge.at(self.horizon.origin)).log()

    def power(self, exponent: Scalar) -> Germ:
        """Return the principal power."""
        whole, fraction = exponent.integer, exponent.rational
        if whole in (0, 1):
            return self if whole else self.horizon.term(1)
        if whole is not None and whole > 0:
            half = self.power(Scalar.of(whole // 2))
            return half * half * self if whole % 2 else half * half
        c, gauge, small = self._principal() if whole is None else self.leading()
        if fraction is None and (gauge.logs or gauge.factorials):
            raise NoGermError
        shares = (share * (fraction or 0) for share in (gauge.logs, gauge.factorials))
        gauge = Gauge(raised(gauge.ratio, exponent), gauge.exponent * exponent, *shares)
        b = exponent.ball()
        steep = 1 if exponent == -1 else 1 + abs(b) / self.horizon.order
        rest = small._small_series(1, lambda n: (b - n) / (n + 1), steep)
        return self.horizon.term(c**b, gauge) * rest

    def exp(self) -> Germ:
        """Return the exponential of a function that has a limit, or falls to minus infinity."""
        if not all(s.raised_by(m.top).falls(FAR) for s, m in self.parts.items()):
            return self._vanishing_exponential()
        model, limit, small = self.parts.get(_CONSTANT), acb(0), self
        if model is not None and model.order and not model.top:
            limit = model.poly[0]
            small = Germ(self.horizon, (self.parts | {_CONSTANT: model.without_lead()}).items())
        return small._small_series(1, lambda n: 1 / acb(n + 1)) * limit.exp()

    def _vanishing_exponential(self) -> Germ:
        """Bound exp(-A * y^d), with y = x/X, by e^-A * y^(-A * d), or geometrically if d is 1."""
        (c, gauge, small), origin = self.leading(), self.horizon.origin
        if not (c.real < 0 and gauge.is_positive):
            raise NoGermError
        depth = (-c * (1 + small.values())).real.lower()
        for d in (fmpq(1, 2**i) for i in range(5)):
            if depth > 0 and gauge.inverse().times(Gauge(exponent=Scalar.of(d))).falls(origin):
                halvings = int((depth / origin).min(4096).lower().floor().fmpz()) if d == 1 else 0
                power = 0 if halvings else int((depth * d).min(1000).lower().floor().fmpz())
                bound, size = Gauge(ONE / 2**halvings, -ONE * power), disk((-depth).exp())
                return self.horizon.between(acb(size.real) if self.is_real else size, bound)
        raise TooNearError
