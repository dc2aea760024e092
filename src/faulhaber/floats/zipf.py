"""Many upper bounds for one exponent and one start: a table, then a constant plus a short series.

For large n the sum is zeta(s, start) + n^-s * (n/(1 - s) + 1/2 - s/(12 n) + ...), which costs one
power. The series is taken in n, which is exact, because u = n(n + 1) would be rounded.
"""

import math
from collections.abc import Callable

import numpy as np
from flint import arb
from numpy.typing import NDArray

from faulhaber.core.state import precision
from faulhaber.floats.general import Floats, make_whole
from faulhaber.floats.single import BALL_BITS, FARTHEST_LAST, single
from faulhaber.floats.tail import coefficients, correction

# Within these no entry of the table overflows, and no term that matters underflows.
STEEPEST = 32.0
LATEST_START = 2**20

_TABLE_LENGTH = 4096  # Long enough for one correction to do at s >= 1.5, and two at |s| <= 10.
_NEAR_POLE = 1 / 12  # Within this of s = 1 the constant and the power cancel at the table's end.
_LARGEST_GROWTH = 3.0  # expm1(x) magnifies the error in x about x times.
_NEGLIGIBLE = 2.0**-56
# Powers that cost a tenth of a call to pow, or less.
_QUICK: dict[float, Callable[..., Floats]] = {0.5: np.sqrt, 1: np.positive, 2: np.square}


class Zipf:
    """The sums of k^-s from `start` on, for n from `low` to `high` and for n in the table."""

    def __init__(self, start: int, s: float) -> None:
        self.start, self.s = start, s
        self.table = running_sums(start, _TABLE_LENGTH, s)
        self.near_pole = abs(1 - s) < _NEAR_POLE
        self.constant = _constant(start, s, self.near_pole)
        self.low = float(max(start + _TABLE_LENGTH, 3 * start))
        self.high = FARTHEST_LAST if s > 0 else 2.0**52  # Rounding n would cost 1 - s errors.
        if not self.near_pole:  # Of the constant and the power, one must be twice the other.
            self.low = max(self.low, math.ceil(start * 2 ** (1 / abs(1 - s))))
        elif s < 1:
            self.high = start * math.exp(min(_LARGEST_GROWTH / (1 - s), 670))
        least_sum = single(start, int(self.low), s)
        self.series = _series(self.low, s, least_sum)
        # From here on the midpoint rule, whose error is s n^(-s-1)/24, needs no correction.
        self.far = math.inf
        if s >= 0.5 and not self.near_pole:
            self.far = (s / 24 / (_NEGLIGIBLE * least_sum)) ** (1 / (s + 1))

    def fill(self, total: Floats, n: Floats, spare: Floats) -> NDArray[np.intp]:
        """Put the sums up to whole n into `total`, and return the places that are out of reach.

        All work is done in the three arrays, because fresh ones cost as much as the arithmetic.
        """
        beyond_table = self.start + _TABLE_LENGTH
        least = n.min()
        (self._midpoint if least > self.far else self._trapezoid)(total, n, spare)
        if not least >= beyond_table:
            early = np.flatnonzero(n < beyond_table)
            rows = n.take(early) - (self.start - 1)
            rows = rows if least >= 0 else np.maximum(rows, 0)
            total[early] = self.table.take(rows.astype(np.intp), mode="clip")
        if (least >= self.low or self.low == beyond_table) and n.max() <= self.high:
            return np.empty(0, np.intp)
        return np.flatnonzero((n >= beyond_table) & ((n < self.low) | (n > self.high)))

    def _midpoint(self, total: Floats, n: Floats, spare: Floats) -> None:
        s, middle = self.s, np.add(n, 0.5, out=spare)
        if s - 1 in _QUICK:
            np.divide(1 / (1 - s), _power(middle, s - 1, spare), out=total)
        else:
            np.multiply(self._growth(middle, spare), 1 / (1 - s), out=total)
        total += self.constant

    def _trapezoid(self, total: Floats, n: Floats, spare: Floats) -> None:
        s, inverse = self.s, np.divide(1, n, out=spare)
        np.subtract(0.5, correction(self.series, inverse), out=total)
        if s < 0.5:  # 1 - s may be rounded, so it must not be an exponent.
            total += np.divide(n, 1 - s, out=spare)
            total *= _power(n, -s, spare)
        elif self.near_pole:
            total *= inverse
            self._add_integral(total, np.log(np.divide(n, self.start, out=spare), out=spare))
        else:
            total *= inverse
            total += 1 / (1 - s)
            total *= _power(inverse, s - 1, spare) if s - 1 in _QUICK else self._growth(n, spare)
        total += self.constant
        make_whole(total, s)

    def _growth(self, n: Floats, out: Floats) -> Floats:
        """Return n^(1-s). One that shrinks from 1 may take the error of a logarithm."""
        rise = 1 - self.s
        if rise > 0 or self.start > 1:
            return _power(n, rise, out)
        return np.exp(np.multiply(np.log(n, out=out), rise, out=out), out=out)

    def _add_integral(self, total: Floats, logarithm: Floats) -> None:
        """Turn `total` into n^(1-s) * total plus the integral of x^-s, given log(n/start)."""
        rise = 1 - self.s
        if rise:
            growth = np.expm1(rise * logarithm, out=logarithm)
            total *= 1 + growth
            total += np.divide(growth, rise, out=growth)
            total *= self.start**rise
        else:
            total += logarithm


def _power(base: Floats, exponent: float, out: Floats) -> Floats:
    quick = _QUICK.get(exponent)
    return quick(base, out=out) if quick else np.power(base, exponent, out=out)


def running_sums(start: int, count: int, s: float) -> Floats:
    """Return the sums of the first 0..count terms, with each addition's rounding error put back.

    >>> running_sums(1, 4, -2.0).tolist()
    [0.0, 1.0, 5.0, 14.0, 30.0]
    """
    terms = np.arange(start, start + count, dtype=np.float64) ** -s
    sums: Floats = np.concatenate([[0.0], np.cumsum(terms)])
    before, after = sums[:-1], sums[1:]
    added = after - before
    after += np.cumsum((before - (after - added)) + (terms - added))
    return sums


def _constant(start: int, s: float, without_pole: bool) -> float:
    """Return zeta(s, start), or what is left of it without start^(1-s)/(s - 1)."""
    # Near s = 0 Arb reflects to the pole, and loses as many bits as s has leading zeros.
    with precision(BALL_BITS - min(math.frexp(s)[1], 0)):
        a, exponent = arb(start), arb(s)
        if s == 1:
            return float(a.log() - a.digamma())
        pole = a ** (1 - exponent) / (exponent - 1) if without_pole else 0
        return float(exponent.zeta(a) - pole)


def _series(n: float, s: float, total: float) -> list[float]:
    """Return the coefficients of 1/n, 1/n^3, ... that matter to `total`, the sum up to n."""
    series = coefficients(s)
    matters = [abs(c) * n ** (-s - 2 * j - 1) >= _NEGLIGIBLE * total for j, c in enumerate(series)]
    return series[: [*matters, False].index(False, 1)]
