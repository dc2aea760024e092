"""Long finite sums of q^j * f(k) for an elementary f: block by block, from Taylor's series.

On a block of n terms, f is a series in y = (k - centre)/n, and the sums of q^j * y^r are known.
If |f| <= B for |y| <= 2, the terms from y^K on add up to less than 2B/4^K at each k. A block is as
long as the singularities of f allow, so that their number grows like the logarithm of the range.
"""

import math
from collections.abc import Callable
from typing import Any

from flint import acb, acb_poly, acb_series, arb, ctx

from faulhaber.algebra import polynomials
from faulhaber.algebra.scalar import Atom, Scalar, monomial
from faulhaber.algebra.substitution import call_of
from faulhaber.core.state import series_of_length
from faulhaber.digits import effort
from faulhaber.digits.constants import integer_power
from faulhaber.digits.profile import disk

_SHORTEST = 6  # Fewer than 2^6 terms are added sooner than a series is found.
_LOOSEST = 2**16  # By this factor, times the count, may B exceed the terms.
_TRIES_PER_BIT = 40  # A function that needs more blocks swings too fast for them.


def _log(x: Any) -> Any:
    """Return the logarithm of a series, or of a ball unless that meets the branch cut."""
    return x.log(analytic=True) if isinstance(x, acb) else x.log()


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "^": lambda base, exponent: (exponent * _log(base)).exp(),
    "root": lambda x, order: (_log(x) / order).exp(),
    "log": lambda x, *base: _log(x) / math.prod(map(_log, base)),
    "sin": lambda x: x.sin(),
    "cos": lambda x: x.cos(),
    "tan": lambda x: x.sin() / x.cos(),
    "cot": lambda x: x.cos() / x.sin(),
    "sinh": lambda x: (x.exp() - (-x).exp()) / 2,
    "cosh": lambda x: (x.exp() + (-x).exp()) / 2,
    "tanh": lambda x: 1 - 2 / ((2 * x).exp() + 1),
    "coth": lambda x: 1 + 2 / ((2 * x).exp() - 1),
    "atan": lambda x: x.atan() if not isinstance(x, acb) or _log(1 + x * x).is_finite() else x / 0,
    "atanh": lambda x: (_log(1 + x) - _log(1 - x)) / 2,
}


def is_elementary(value: Scalar, k: str) -> bool:
    """Tell whether blocks can take a function of the letter."""
    calls = (call_of(atom) for atom in value.atoms if k in atom.letters and not atom.is_letter)
    return all(f in _FUNCTIONS and all(is_elementary(x, k) for x in args) for f, args in calls)


class Blocks:
    """Adds ratio^j * function(start + j), with `singly` for the stretches that have no series."""

    def __init__(
        self, function: Scalar, k: str, ratio: Scalar, start: int, singly: Callable[[int, int], acb]
    ) -> None:
        self.function, self.k, self.ratio, self.start = function, k, ratio, start
        self.singly, self.length = singly, ctx.prec // 2 + 8
        self.moments = [acb_poly([1])]  # For 2^m terms, the sum of q^j * exp(y * t) in powers of t.
        self.parts: dict[Scalar, list[tuple[acb_poly, list[tuple[Atom, int]]]]] = {}

    def total(self, count: int) -> acb:
        """Return the sum for 0 <= j < count."""
        total, size, j, level = acb(0), arb(0), 0, _SHORTEST
        for _ in range(_TRIES_PER_BIT * count.bit_length()):
            level = min(level, (count - j).bit_length() - 1)
            if j == count:
                break
            if level < _SHORTEST:
                stop, level = min(count, j + 2**_SHORTEST), _SHORTEST
                value: acb | None = self.singly(j, stop)
            else:
                stop, value = j + 2**level, self.block(j, level, size, _LOOSEST * count)
                level += -1 if value is None else 1
            if value is not None:
                total, size, j = total + value, size + abs(value), stop
            if not total.is_finite():
                return total
        return total + self.singly(j, count)

    def block(self, j: int, level: int, size: arb, slack: int) -> acb | None:
        """Return the sum of 2^level terms, unless the error is large beside them and `size`."""
        n, weight = 2**level, integer_power(self.ratio, j)
        line = acb_poly([self.start + j + arb(n - 1) / 2, n])
        bound = abs(self.evaluate(self.function, lambda p: p(line)(disk(arb(2))), {}))
        centre = self.evaluate(self.function, lambda p: p(line[0]), {})
        weights = n * abs(weight) * abs(integer_power(self.ratio, n)).max(1)
        if not (bound.is_finite() and bound.upper() < slack * (abs(centre) + size / weights)):
            return None
        effort.spend(self.length * 100 * effort.product_seconds())
        with series_of_length(self.length):
            series = self.evaluate(self.function, lambda p: acb_series(p(line)), {}).coeffs()
        moments = self.moment(level)
        value = weight * sum((c * moments[r] * arb.fac_ui(r) for r, c in enumerate(series)), acb(0))
        error = disk(2 * weights * bound / arb(4) ** self.length)
        return acb((value + error).real) if self.is_real_at(line) else value + error

    def is_real_at(self, line: acb_poly) -> bool:
        values = self.evaluate(self.function, lambda p: p(line)(acb(arb(0, 0.5))), {})
        return bool(values.imag.is_zero() and self.ratio.ball().imag.is_zero())

    def moment(self, level: int) -> acb_poly:
        while len(self.moments) <= level:
            weight = integer_power(self.ratio, 2 ** (len(self.moments) - 1))
            powers = range(self.length)
            halves = [(weight + (-1) ** r) / (arb.fac_ui(r) * 4**r) for r in powers]
            narrower = acb_poly([self.moments[-1][r] / 2**r for r in powers])
            self.moments.append((narrower * acb_poly(halves)).truncate(self.length))
        return self.moments[level]

    def evaluate(self, value: Scalar, at: Callable[[acb_poly], Any], known: dict[Atom, Any]) -> Any:
        """Return a ball or a series, as `at` gives for a polynomial in the index."""
        total = at(acb_poly())
        for poly, atoms in self.split(value):
            for atom, _ in atoms:
                if atom not in known:
                    name, args = call_of(atom)
                    known[atom] = _FUNCTIONS[name](*(self.evaluate(x, at, known) for x in args))
            total += math.prod((known[atom] ** times for atom, times in atoms), start=at(poly))
        return total if value.is_polynomial else total / self.evaluate(value.denominator, at, known)

    def split(self, value: Scalar) -> list[tuple[acb_poly, list[tuple[Atom, int]]]]:
        """Return the numerator as polynomials in the index times functions of it."""
        if value not in self.parts:
            self.parts[value] = []
            for c, poly in polynomials.rational_parts(value.numerator, self.k):
                atoms = list(next(c.terms())[1])
                fixed = monomial(tuple((a, times) for a, times in atoms if not a.letters))
                moving = [(a, times) for a, times in atoms if a.letters]
                self.parts[value].append((acb_poly(poly) * fixed.ball(), moving))
        return self.parts[value]
