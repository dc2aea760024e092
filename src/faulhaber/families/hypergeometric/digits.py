"""Digits of a hypergeometric sum: add the terms that matter, and bound the others.

The ratio of consecutive factorial products is a quotient of linear factors, and so has bounds on
any block of indices. A block is left out only with the bound that they give on its terms.
"""

import heapq
import math
from functools import lru_cache
from itertools import zip_longest

from flint import acb, acb_poly, arb, ctx

from faulhaber.algebra import constants, polynomials
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.scalar import Scalar, product
from faulhaber.algebra.substitution import call_of
from faulhaber.core import progress
from faulhaber.core.errors import DivergenceError
from faulhaber.core.plan import Plan, together
from faulhaber.core.state import precision
from faulhaber.digits import effort
from faulhaber.digits.profile import disk
from faulhaber.families.hypergeometric.term import FactorialTerm, guarded, step, terms_of
from faulhaber.functions import TABLE

_SHORT = 16  # A block of so few terms is added whatever its size.
_MOST_BLOCKS = 4000
_BOUND_BITS = 2000  # A bound needs few digits, however many the sum is to have.
_FARTHEST_BITS = 200  # A tail has to be negligible from 2 to this power on.
_INFINITE = arb("inf")

Block = tuple[int, int]  # The first and the last index.


def plan(problem: Problem) -> Plan[acb] | None:
    """Plan a sum without letters. An infinite one needs a ratio of terms that tends below 1."""
    span, terms = problem.span, list(terms_of(problem))
    start, count = span.start.integer, None if span.length is None else span.length.integer
    if start is None or (span.length is not None and count is None) or not guarded(problem).averted:
        return None
    plans = []
    for term in terms:
        stop = None if count is None else start + count - 1
        series = _Series(term, span.letter, start, stop)
        if series.stop is None and (trend := series.trend()) != -1:
            if trend == 1 and len(terms) == 1:
                raise DivergenceError(
                    "the sum diverges: its terms do not tend to zero. Give a finite stop."
                )
            return None
        if (found := series.plan()) is None:
            return None
        plans.append(found)
    return together(plans, lambda balls: sum(balls, acb(0)))


class _Series:
    """R(k) u(k), where u(k) = ratio^(k - start) t(k), from `start` to `stop` or for ever."""

    def __init__(self, term: FactorialTerm, letter: str, start: int, stop: int | None) -> None:
        self.term, self.letter, self.start, self.stop = term, letter, start, stop
        above, below = (
            [polynomials.line(x, letter) for x in xs] for xs in step(term.powers, letter)
        )
        # u(k + 1)/u(k) is `lead` times the product of k + a over `above`, over that over `below`.
        self.lead = term.ratio * product(a for a, _ in above) / product(a for a, _ in below)
        self.above, self.below = (
            sorted((b / a for a, b in lines), key=lambda x: float(x.ball().real.mid()))
            for lines in (above, below)
        )
        self.arguments = [
            (TABLE[name].ball, [polynomials.line(x, letter) for x in args], times)
            for atom, times in term.powers
            for name, args in [call_of(atom)]
        ]
        # Past every whole root of the recurrence, the terms are all zero or none is.
        roots = [-x.integer for x in self.above + self.below if x.integer is not None]
        self.regular = max([start, *(root + 1 for root in roots)])
        if stop is None and self.factorials(self.regular).is_zero():
            self.stop = self.regular

    def trend(self) -> int | None:
        """Return -1 or 1 if the ratio of terms tends to less or more than 1 in magnitude."""
        if len(self.above) != len(self.below):
            return 1 if len(self.above) > len(self.below) else -1
        return (
            -1
            if constants.is_small(self.lead)
            else 1
            if constants.is_small(1 / self.lead)
            else None
        )

    def factorials(self, k: int) -> acb:
        """Return u(k), from its definition."""
        with effort.guard(2 * abs(k).bit_length() + abs(self.start).bit_length() + 16):
            effort.spend(self.term_seconds())
            value = self.term.ratio.ball() ** (k - self.start)
            for enclose, lines, times in self.arguments:
                value *= enclose(*((a * k + b).ball() for a, b in lines)) ** times
            return value

    def polynomials(self) -> tuple[acb_poly, acb_poly]:
        """Return the numerator and the denominator of R."""
        rational = self.term.rational
        top, bottom = (
            acb_poly([parts.get(i, Scalar.of(0)).ball() for i in range(max(parts) + 1)])
            for poly in (rational.numerator, rational.denominator)
            for parts in [polynomials.coefficients(poly, self.letter)]
        )
        return top, bottom

    def growth(self, low: int, high: int | None, direction: int = 1) -> arb:
        """Bound |u(k + 1)/u(k)| to the power `direction` for low <= k <= high, pair by pair."""
        above, below = (self.above, self.below)[::direction]
        bound = abs(self.lead.ball()) ** direction
        for a, b in zip_longest(*([x.ball() for x in xs] for xs in (above, below))):
            bound *= _quotient(a, b, low, high)
        return bound

    def plan(self) -> Plan[acb] | None:
        if (found := self.blocks()) is None:
            return None
        count = float(min(sum(high - low + 1 for low, high in found[0]), 10**60))
        each = 5e-6 + effort.product_seconds() * (8 + sum(map(len, self.polynomials())))
        firsts = len(found[0]) * self.term_seconds()
        return Plan(count * each + firsts, 0, lambda: self.total(each))

    def term_seconds(self) -> float:
        """Estimate a term from its definition."""
        return len(self.arguments) * effort.power_seconds() * (3 + ctx.prec / 10**4)

    def total(self, each: float) -> acb:
        blocks, error = self.blocks() or ([], _INFINITE)
        count = sum(high - low + 1 for low, high in blocks)
        effort.spend(count * each)
        result, done = acb(0), 0
        with effort.guard(count.bit_length() + 8):
            top, bottom = self.polynomials()
            lead = self.lead.ball()
            roots = [[-x.ball() for x in xs] for xs in (self.above, self.below)]
            numbers = [
                lead,
                self.term.ratio.ball(),
                *roots[0],
                *roots[1],
                *top.coeffs(),
                *bottom.coeffs(),
            ]
            is_real = all(x.imag.is_zero() for x in numbers)
            for low, high in blocks:
                u = self.factorials(low)
                for k in range(low, high + 1):
                    result += u * top(k) / bottom(k)
                    above, below = (math.prod((k - x for x in xs), start=acb(1)) for xs in roots)
                    # A complex product widens a ball by up to sqrt(2), so it starts afresh often.
                    afresh = below.contains(0) or not (is_real or k % _SHORT)
                    u = self.factorials(k + 1) if afresh and k < high else u * lead * above / below
                    if not (done := done + 1) % 4096:
                        progress.report(done, count)
        return result + (arb(0, error) if is_real else disk(error))

    def blocks(self) -> tuple[list[Block], arb] | None:
        """Return the blocks to add, and a bound on the sum of all other terms."""
        if self.stop is not None and (self.stop - self.start).bit_length() > _MOST_BLOCKS:
            return None  # Halving would never get down to a short block.
        small = arb(2) ** -ctx.prec
        ends = (abs(k or 0).bit_length() for k in (self.start, self.stop))
        with precision(min(ctx.prec, _BOUND_BITS + 4 * max(ends))):
            return self._blocks(small)

    def _blocks(self, small: arb) -> tuple[list[Block], arb] | None:
        top, bottom = self.polynomials()
        height = lru_cache(None)(lambda k: abs(self.factorials(k)))
        size = lru_cache(None)(lambda k: (height(k) * abs(top(acb(k)) / bottom(acb(k)))).mid())

        def bound(low: int, high: int | None) -> arb:
            if high is None:
                scale, degree = _majorant(top, bottom, low)
                ratio = self.growth(low, None) * (1 + 1 / arb(low)) ** degree if low > 0 else arb(1)
                found = scale * height(low) / (1 - ratio) if ratio < 1 else _INFINITE
            else:
                sides = ((low, 1), (high, -1))
                rises = [(k, self.growth(low, high - 1, way)) for k, way in sides]
                tops = (height(k) * g.max(1) ** (high - low) for k, g in rises if g.is_finite())
                span = acb(arb(low).union(arb(high)))
                found = min((x.upper() for x in tops), default=_INFINITE) * (high - low + 1)
                found *= top(span).abs_upper() / bottom(span).abs_lower()
            return found.upper() if found.is_finite() else _INFINITE

        kept: list[Block] = []
        peak, waiting = arb(0), [(-_INFINITE, self.start, self.stop)]
        for _ in range(_MOST_BLOCKS):
            if not waiting or -waiting[0][0] <= peak * small:
                return sorted(kept), sum((-entry[0] for entry in waiting), arb(0)).upper()
            least, low, high = heapq.heappop(waiting)
            if high is None and low.bit_length() > _FARTHEST_BITS + self.regular.bit_length():
                return None
            ends = [size(low), size(low if high is None else high)]
            peak = max([peak, *(end for end in ends if end.is_finite())])
            if high is not None and (high - low < _SHORT or min(ends) > -least * small):
                kept.append((low, high))
                continue
            middle = low + max(_SHORT, abs(low)) if high is None else (low + high) // 2
            for part in ((low, middle), (middle + 1, high)):
                short = part[1] is not None and part[1] - part[0] < 1
                heapq.heappush(waiting, (-_INFINITE if short else -bound(*part), *part))
        return None


def _quotient(a: acb | None, b: acb | None, low: int, high: int | None) -> arb:
    """Bound |k + a|/|k + b| for low <= k <= high; a factor that is None is 1."""
    if b is not None and not (low + b.real > 0 or (high is not None and high + b.real < 0)):
        return _INFINITE
    if high is None and b is None:
        return _INFINITE
    # A convex function over a linear one of one sign is greatest at an end.
    found = arb(int(high is None and a is not None))
    for k in [low] if high is None else [low, high]:
        found = found.max(
            (arb(1) if a is None else abs(k + a)) / (1 if b is None else abs(k + b.real))
        )
    return found.upper()


def _majorant(top: acb_poly, bottom: acb_poly, low: int) -> tuple[arb, int]:
    """Return (c, d) such that |top(k)/bottom(k)| <= c * (k/low)^d for all k >= low > 0."""
    above, below = (
        [abs(c) * arb(low) ** i for i, c in enumerate(p.coeffs())] for p in (top, bottom)
    )
    least = below[-1] - sum(below[:-1], arb(0))
    return sum(above, arb(0)) / least if least > 0 else _INFINITE, max(0, len(above) - len(below))
