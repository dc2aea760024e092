"""Digits of infinite or very long sums that no other family takes.

From some X on, the summand is expanded in terms q^k * k^a * log(k)^i with a proved remainder, and
the kernel for those terms adds them. X grows until the remainder is negligible. The terms before X
are added one by one or, if they are many, in blocks.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from flint import acb, acb_poly, arb, ctx, fmpq

from faulhaber.algebra import compiled, write
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.scalar import ZERO, Scalar
from faulhaber.algebra.terms import Shape
from faulhaber.core import limits
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.plan import Plan
from faulhaber.core.state import precision
from faulhaber.digits import effort
from faulhaber.digits.constants import deciding_bits, depth, integer_power
from faulhaber.digits.convergence import divergence, is_summable
from faulhaber.digits.lerch import lerch_sum
from faulhaber.digits.lerch_term import LerchTerm
from faulhaber.digits.profile import disk
from faulhaber.digits.terms import add_up
from faulhaber.families.smooth.blocks import Blocks, is_elementary
from faulhaber.families.smooth.germs import Germ, Horizon, NoGermError, TooNearError
from faulhaber.families.smooth.models import FAR, Gauge, TaylorModel
from faulhaber.families.smooth.reading import GermReader

_SHORT = 20  # Up to so many terms for each bit of precision, nothing beats adding them.
_TRIAL_ORDERS = (6, 24, 96)  # Powers of 1/k in which convergence is looked for.
_MANY_GAUGES = 20  # So many come from a series in 1/log(k), whose cost is cubic in the order.


def claims(shape: Shape, problem: Problem) -> bool:
    return True


def ball(problem: Problem) -> Plan[acb] | None:
    summer = SmoothSum(problem)
    if summer.count is not None and summer.count <= _SHORT * ctx.prec:
        return None
    # Each power of k is a product of expansions, and long constants push them far out.
    degree = max(limits.size(f.top.total_degree()) for f in summer.functions.values())
    seconds = 0.3 + 30 * ctx.prec * effort.power_seconds() + 2e-4 * (degree**2 + summer.depth)
    effort.foresee(seconds)
    return Plan(seconds, 0, summer.total) if summer.prepare() else None


class SmoothSum:
    """The sum over the ratios q of q^j * functions[q] at start + j, for 0 <= j < count."""

    def __init__(self, problem: Problem) -> None:
        span = problem.span
        self.k, self.start = span.letter, span.start.integer or 0
        self.count = None if span.length is None else span.length.integer
        self.functions: dict[Scalar, Scalar] = defaultdict(lambda: ZERO)
        for shape, poly in problem.terms.items():
            self.functions[shape.ratio] += poly * shape.power() * shape.rest
        self.terms = {q: compiled.ball(write.tree(f), [self.k]) for q, f in self.functions.items()}
        self.depth = sum(depth(x) for pair in self.functions.items() for x in pair)
        self.extra: int | None = None  # Powers of 1/k that cancel; None if there is no expansion.
        self.may_diverge = self.is_steep = False  # Steep terms are soon negligible, from a small X.

    def prepare(self) -> bool:
        """Tell whether the sum can be enclosed, and refuse it if it diverges."""
        for order in _TRIAL_ORDERS:
            with precision(ctx.prec if self.count else deciding_bits([]) + 2 * self.depth):
                germ = next(self.germs(256, order, 16), None)
                if germ is None:
                    break
                if _is_sharp(germ) if self.count else _converges(germ):
                    self.extra = order
                    self.is_steep = all(s.factorials or not m.order for s, m in germ.parts.items())
                    return True
                if len(germ.parts) > _MANY_GAUGES:
                    break
        return bool(self.count) and all(is_elementary(f, self.k) for f in self.functions.values())

    def germs(self, origin: int, order: int, stride: int) -> Iterator[Germ]:
        """Yield the expansions from ever larger X on, as far out as the constants reach."""
        origin, most = max(origin, self.start), 3 * order
        last = origin << (min(2 * self.depth, 4096) + 24)
        while origin < (last if self.count is None else min(last, self.start + self.count)):
            horizon = Horizon(origin, order)
            reader, germ = GermReader(self.k, horizon), horizon.term(0)
            try:
                for q, function in self.functions.items():
                    weight = horizon.term(integer_power(q, origin - self.start), Gauge(q))
                    germ += weight * reader.read(function)
            except TooNearError:
                pass
            except NoGermError:
                return
            else:
                yield germ
                order = min(order + order // 4, most)
            origin *= stride if origin < 2**64 else stride**16

    def total(self) -> acb:
        """Return a ball around the sum, at the current precision."""
        first, target = 4 ** ((2 * ctx.prec).bit_length() // 2 + 1), ctx.prec
        order = target // (first.bit_length() - 4) + (self.extra or 0)
        with effort.guard(16 + (abs(self.start) + (self.count or 0)).bit_length()):
            for germ in self.germs(16 if self.is_steep else first, order, 4) if self.extra else ():
                before = germ.horizon.origin - self.start
                left = None if self.count is None else self.count - before
                error = _remainder(germ, left)
                if error <= self.size(before) * arb(2) ** -target:
                    kept = germ.parts.items()
                    if left is None and not self.may_diverge:
                        kept = {key: _summable(key, model) for key, model in kept}.items()
                    parts = (_summed(*part, germ.horizon.origin, left) for part in kept)
                    rest = disk(error).real if germ.is_real else disk(error)
                    return sum(parts, self.head(before)) + rest
            if self.count is None:
                raise UnsupportedError(
                    "the tail of this sum cannot be bounded closely enough. Give a finite stop."
                )
            return self.head(self.count)

    def finite_part(self) -> acb:
        """Return the sum with each divergent term summed as zeta sums it: a series' constant."""
        self.extra, self.may_diverge = _TRIAL_ORDERS[1], True
        return self.total()

    def size(self, before: int) -> arb:
        """Return the largest of some terms: at the start, at growing distances, and at the end."""
        places = [0, *(2**i + 1 for i in range(max(2, before.bit_length())))]
        if self.count is not None:
            places = [j for j in places if j < self.count] + [self.count - 1]
        return max(abs(self.term(q, j)).upper() for j in places for q in self.terms)

    def term(self, q: Scalar, j: int) -> acb:
        return integer_power(q, j) * self.terms[q](self.start + j)

    def head(self, count: int) -> acb:
        total = acb(0)
        for q, function in self.functions.items():
            seconds = 2e-6 + (1 + len(function.atoms)) * effort.power_seconds()
            singly = partial(add_up, partial(self.term, q), seconds=seconds)
            if count > _SHORT * ctx.prec and is_elementary(function, self.k):
                total += Blocks(function, self.k, q, self.start, singly).total(count)
            else:
                total += singly(0, count)
        return total


def _is_summable(gauge: Gauge) -> bool:
    if gauge.factorials:
        return gauge.factorials < 0
    return is_summable(gauge.ratio, gauge.exponent, gauge.logs)


def _is_sharp(germ: Germ) -> bool:
    """Tell whether more terms or a larger X will shrink the remainder, unlike that of a floor."""
    rough = (s for s, m in germ.parts.items() if m.order < 3 or s.factorials)
    return all(gauge.rates(FAR)[0] < 0 for gauge in rough)


def _converges(germ: Germ) -> bool:
    """Tell whether the expansion shows convergence, and raise if it shows divergence.

    Terms that are not summable cannot make up for one another, but a remainder might.
    """
    rests = [s.raised_by(m.top - m.order) for s, m in germ.parts.items() if not m.rest.is_zero()]
    doubtful = [s for s in rests if not s.sum_bound(FAR, None).is_finite()]
    for key, model in germ.parts.items():
        for m, c in enumerate(model.poly.coeffs()):
            if _is_summable(gauge := key.raised_by(model.top - m)):
                break
            if 0 not in c and all(_outgrows(gauge, rest) for rest in doubtful):
                size = (Scalar.of(0), fmpq(0)) if gauge.factorials else (gauge.exponent, gauge.logs)
                raise divergence(gauge.ratio, *size)
    return not doubtful


def _outgrows(gauge: Gauge, other: Gauge) -> bool:
    """Tell whether a term is so much larger than another that its partial sums are too."""
    quotient = other.times(gauge.inverse())
    if gauge.is_positive and gauge.ratio == 1 and not gauge.factorials:  # Nothing cancels.
        return quotient._replace(logs=quotient.logs + fmpq(1, 2)).falls(FAR)
    return quotient.raised_by(2).falls(FAR)


def _remainder(germ: Germ, count: int | None) -> arb:
    """Bound the sum of the remainders, and of the terms that fall like 1/k!."""
    total = arb(0)
    for key, model in germ.parts.items():
        rest = model.recast(model.top, 0) if key.factorials else model
        if not rest.rest.is_zero():
            gauge = key.raised_by(rest.top - rest.order)
            total += abs(rest.rest) * gauge.sum_bound(germ.horizon.origin, count)
    return total.upper() if total.is_finite() else arb.pos_inf()


def _summable(key: Gauge, model: TaylorModel) -> TaylorModel:
    """Leave out the terms that are not summable, which are known to be 0."""
    while len(model.poly) and not _is_summable(key.raised_by(model.top)):
        model = model.without_lead()
    return model


def _summed(key: Gauge, model: TaylorModel, origin: int, count: int | None) -> acb:
    """Return the sum of the model's polynomial."""
    coefficients, top = model.poly.coeffs(), model.top
    if key.factorials or not coefficients:
        return acb(0)
    lowest = key.raised_by(top - len(coefficients) + 1)
    poly = acb_poly([c / arb(origin) ** i for i, c in enumerate(reversed(coefficients))])
    term = LerchTerm(key.ratio, lowest.exponent, key.logs, poly)
    return lerch_sum(term, acb(origin), count) / lowest._replace(ratio=Scalar.of(1)).at(origin)
