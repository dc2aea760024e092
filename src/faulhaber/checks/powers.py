"""Sum (slope*j + offset)^exponent: by its terms near the zero of the base, and beyond that by
Euler and Maclaurin's formula, taken until its terms are below the precision."""

from itertools import pairwise

from flint import acb, arb, fmpq

from faulhaber.algebra.scalar import Scalar
from faulhaber.checks.verdict import Budget, OutOfReachError
from faulhaber.core import costs, limits

_FEW = 64  # Terms that are added without asking whether they matter.
_HIGHEST_ROOT = 30  # Up to this order a root is quicker than exp and log.


class ImpreciseError(Exception):
    """A decision needs a higher precision."""


def rational_power(x: acb, exponent: fmpq) -> acb:
    """Return x^exponent on the principal branch; a real power of a real number stays real."""
    if x.is_zero():
        return acb(exponent == 0)
    if exponent.q == 1 and x.imag.is_zero() and x.real < 0:
        return (-x) ** acb(exponent) * (-1 if exponent.p % 2 else 1)
    if 1 < exponent.q <= _HIGHEST_ROOT and x.imag.is_zero() and x.real > 0:
        return acb(x.real.root(int(exponent.q)) ** arb(exponent.p))
    return x ** acb(exponent)


def power_seconds(bits: int, exponent: acb) -> float:
    """Estimate one power."""
    whole = exponent.is_exact() and exponent.contains_integer()
    products = 5 if whole else 20 if exponent.imag.is_zero() else 40
    return 3e-6 + products * costs.power(2 * bits) / 2


def _floor(x: arb) -> int:
    if not x.rad() < 0.25:
        raise ImpreciseError
    if not abs(x) < arb(2) ** 10**7:
        raise OutOfReachError
    mantissa, shift = x.mid().man_exp()
    return int(mantissa) << int(shift) if shift >= 0 else int(mantissa) >> int(-shift)


class LinearPower:
    """One power, at the current precision. A base x < 0 gives |x|^exponent * exp(I*pi*phase)."""

    def __init__(self, slope: Scalar, offset: Scalar, exponent: Scalar, phase: Scalar) -> None:
        self.line, self.rational = (slope, offset), exponent.rational
        self.slope, self.offset, self.exponent = slope.ball(), offset.ball(), exponent.ball()
        self.phase = phase.ball().exp_pi_i()
        self.is_real = self.slope.imag.is_zero() and self.offset.imag.is_zero()

    def base(self, j: int) -> acb:
        x = self.slope * j + self.offset
        unsure = x.real.contains(arb(0)) or (not self.is_real and x.imag.contains(arb(0)))
        return (self.line[0] * j + self.line[1]).ball() if unsure else x

    def at(self, j: int) -> acb:
        """Return term number j."""
        x = self.base(j)
        if x.imag.is_zero() and x.real < 0:
            return self.phase * self._raised(-x)
        return self._raised(x)

    def _raised(self, x: acb) -> acb:
        if self.rational is not None:
            return rational_power(x, self.rational)
        return x if x.is_zero() else x**self.exponent

    def total(self, low: int, high: int | None, bits: int, budget: Budget) -> acb:
        """Return the sum for low <= j < high. With no `high`, what diverges is left out."""
        centre = _floor(-(self.offset / self.slope).real)
        reach = bits // 2 + _floor(abs(self.exponent).upper() / 4)
        cuts = {centre - reach, centre, centre + 1, centre + 2, centre + reach}
        if not self.slope.imag.is_zero():  # There the base may cross the branch cut.
            crossing = _floor(-self.offset.imag / self.slope.imag)
            cuts |= set(range(crossing - 1, crossing + 3))
        end = max(low, *cuts) + 1 if high is None else high
        cuts = {low, end} | {cut for cut in cuts if low < cut < end}
        pieces = list(pairwise(sorted(cuts))) if low < end else []
        sizes = [abs(self.at(j)).upper() for a, b in pieces for j in (a, b - 1)]
        negligible = max(sizes, default=arb(0)) * arb(2) ** -bits
        found = acb(0) if high is not None else self._far(end, None, bits, budget)
        for a, b in pieces:
            if b - a > _FEW and (b <= centre - reach or a >= centre + reach):
                found += self._far(a, b - 1, bits, budget)
            else:
                found += self._near(a, b, negligible, power_seconds(bits, self.exponent), budget)
        return found

    def _near(self, low: int, high: int, negligible: arb, seconds: float, budget: Budget) -> acb:
        """Add the terms that matter. With a real base, the largest of a piece is at one end."""
        found, pending = acb(0), [(low, high)]
        while pending:
            a, b = pending.pop()
            ends = abs(self.at(a)).upper(), abs(self.at(b - 1)).upper()
            if not all(end.is_finite() for end in ends):
                raise ImpreciseError
            if self.is_real and max(ends) < negligible:
                found += self._within(max(ends) * (b - a), a)
            elif b - a > _FEW and self.is_real and min(ends) < negligible:
                budget.spend(2 * seconds)
                pending += (a, (a + b) // 2), ((a + b) // 2, b)
            else:
                budget.spend(limits.size(b - a) * (seconds + 5e-6))
                found += sum(map(self.at, range(a, b)), acb(0))
        return found

    def _far(self, first: int, last: int | None, bits: int, budget: Budget) -> acb:
        """Return the sum from `first` to `last`, which are on one side of the zero and far off."""
        budget.spend(bits * (5e-6 + 2 * costs.power(2 * bits)))
        found = self.at(first) / 2 - self._primitive(first, bits)
        return found if last is None else found + self.at(last) / 2 + self._primitive(last, bits)

    def _primitive(self, j: int, bits: int) -> acb:
        """Return the integral, plus B_2i/(2i)! times each odd derivative."""
        value, x, a = self.at(j), self.base(j) / self.slope, self.exponent
        if self.rational == -1:
            found = value * x * (x if x.real > 0 else -x).log()
        else:
            found = value * x / (a + 1)
        derivative, step = value * a / (2 * x), 1 / (x * x)
        negligible = abs(value).upper() * arb(2) ** -bits
        for i in range(2, 4 * bits, 2):
            correction = derivative * arb.bernoulli(i)
            found += correction
            if not abs(correction).upper() > negligible:
                break
            derivative *= (a - i + 1) * (a - i) * step / ((i + 1) * (i + 2))
        # The remainder is of the size of the last term, but for a factor that the exponent bounds.
        return found + self._within(abs(correction) * (4 + abs(a)) + negligible, j)

    def _within(self, bound: arb, j: int) -> acb:
        """Return a ball around 0 for an error, which is real if the terms about j are."""
        radius = arb(0, bound.upper())
        is_real = self.is_real and self.exponent.imag.is_zero() and self.at(j).imag.is_zero()
        return acb(radius, 0 if is_real else radius)
