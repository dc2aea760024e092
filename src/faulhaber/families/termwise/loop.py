"""Sums as loops over compiled summands."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

from flint import acb, ctx

from faulhaber.algebra import evaluate, write
from faulhaber.algebra.compiled import IrrationalError, arithmetic
from faulhaber.algebra.compiled.arithmetic import Goal, Number, plain, shrunk
from faulhaber.algebra.compiled.closures import Closure, Frame
from faulhaber.algebra.compiled.compiler import Compiler
from faulhaber.algebra.scalar import Scalar
from faulhaber.core import build, limits, progress
from faulhaber.core.errors import FaulhaberError, UnsupportedError
from faulhaber.core.pairing import balanced
from faulhaber.core.tree import (
    INFINITY,
    ONE,
    Expr,
    Num,
    Op,
    Sigma,
    Sym,
    fresh,
    holds_sum,
    letters,
    outermost_sums,
    substitute,
    walk,
)
from faulhaber.families.termwise.summand import is_plainly_rational, split
from faulhaber.families.termwise.window import Window
from faulhaber.functions import TABLE, PoleError
from faulhaber.render.printer import excerpt

ClosedForms = Callable[[Sigma, frozenset[str]], Expr | None]

_VAST = 10**7
BATCH = 32  # Terms that are added in a row, before such totals are paired.
FEW = 24  # So many terms cost no more than a closed form.


class SummandPoleError(PoleError):
    """A pole, with the value of each index there, the outermost first."""

    def __init__(self, place: str, cause: str) -> None:
        self.where, self.cause = place, cause
        reason = "it divides by zero there." if cause == "division by zero." else cause
        super().__init__(f"the summand has a pole at {place}, within the range: {reason}")

    def __reduce__(self) -> tuple[object, ...]:
        return PoleError, self.args


class LoopCompiler(Compiler):
    """Compiles one tree with sums, for one thread."""

    running = True

    def __init__(self, expr: Expr, closed: ClosedForms | None) -> None:
        super().__init__(sorted({node.index for node in walk(expr) if isinstance(node, Sigma)}))
        self.closed, self.outermost = closed, outermost_sums(expr)
        self.loops: dict[tuple[int, Goal], CompiledSum] = {}
        self._counters: dict[Sigma, str] = {}

    def counter(self, sigma: Sigma) -> str:
        """Return a new letter for a sum: the same for every goal, since frames do not grow."""
        if sigma not in self._counters:
            self._counters[sigma] = name = fresh("j", self.slots)
            self.slots[name] = len(self.slots) + 1
        return self._counters[sigma]

    def frame(self, modulus: int) -> Frame:
        return [modulus] + [0] * len(self.slots)

    def sum(self, sigma: Sigma, goal: Goal) -> Closure:
        loop = self.loops[id(sigma), goal] = CompiledSum(self, sigma, goal)
        return loop.run


class CompiledSum:
    """One sum sign. It keeps its last total, which the next may differ from by a few terms."""

    def __init__(self, compiler: LoopCompiler, sigma: Sigma, goal: Goal) -> None:
        self.compiler, self.sigma, self.goal = compiler, sigma, goal
        self.is_outermost = any(sigma is top for top in compiler.outermost)
        summand, start, stop, step = sigma.args
        self.is_infinite = any(INFINITY in (end, *end.args[:1]) for end in (start, stop))
        self.extent = build.call("floor", Op("/", [build.add(stop, build.negate(start)), step]))
        self.place: Expr = Sym(index := sigma.index)
        if not self.is_infinite and not (is_plainly_rational(start) and is_plainly_rational(step)):
            index = compiler.counter(sigma)  # A frame holds only rationals: number the terms.
            self.place = build.add(start, build.multiply(step, Sym(index)))
            summand, start = substitute(summand, {sigma.index: self.place}), Num(0)
        self.factor: Expr = ONE
        self.summand = summand
        if letters(sigma) and not any(node.label == ("iverson",) for node in walk(summand)):
            factor, rest = split(summand, index)
            if letters(factor) and (goal in (Goal.BALL, Goal.EXACT) or is_plainly_rational(factor)):
                self.factor, self.summand = factor, rest
        self.slot = compiler.slots[index]
        self.others = [compiler.slots[name] for name in letters(self.summand) - {index}]
        self.term, self.scale = (compiler.closure(x, goal) for x in (self.summand, self.factor))
        if not self.is_infinite:
            self.start = compiler.closure(start, Goal.RATIONAL)
            self.step = compiler.closure(step if index == sigma.index else ONE, Goal.RATIONAL)
            self.last_number = compiler.closure(self.extent, Goal.EXACT)
        self.binomial = arithmetic.operation(TABLE["binomial"], goal, running=True)
        self._forms: dict[frozenset[str], tuple[Expr, Closure] | None] = {}
        self._letters, self._in_bounds = letters(sigma), letters(*sigma.args[1:3])
        self._last: Window | None = None
        self._total: Number = 0

    def window(self, v: Frame) -> Window:
        if not (step := plain(self.step(v))):
            raise FaulhaberError("step must not be 0.")
        count = int(self.last_number(v)) + 1
        if count < 0 and (self.sigma.empty or -self.sigma.repeat < count):
            count = 0
        setting = (v[0], ctx.prec, *[v[slot] for slot in self.others])
        return Window(plain(self.start(v)), step, count, setting)

    def closed_form(self, v: Frame) -> tuple[Expr, Closure] | None:
        """Return the closed form of an inner sum, which is asked for when it is first needed."""
        compiler, integers = self.compiler, self._integers(v)
        if integers not in self._forms:
            asked = not (self.is_outermost and not self.is_infinite) and self._in_bounds <= integers
            form = self._ask(compiler.closed, integers) if asked and compiler.closed else None
            self._forms[integers] = (form, compiler.root(form, self.goal)) if form else None
        return self._forms[integers]

    def _ask(self, closed: ClosedForms, integers: frozenset[str]) -> Expr | None:
        """Ask with a letter for a fixed number of terms, lest they all be written out."""
        sigma = self.sigma
        summand, start, _, step = sigma.args
        with suppress(FaulhaberError):
            if (
                self.is_infinite
                or holds_sum(self.extent)
                or (last := evaluate.scalar(self.extent, integers)).letters
            ):
                return closed(sigma, integers)
            name = fresh("c", {*self.compiler.slots})
            stop = build.add(start, build.multiply(step, Sym(name)))
            general = Sigma(sigma.index, sigma.repeat, sigma.empty, [summand, start, stop, step])
            if form := closed(general, integers | {name}):
                return substitute(form, {name: write.tree(last)})
            with limits.at_most(seconds=1, memory=2**28, way_past=""):
                return closed(sigma, integers)
        return None

    def _integers(self, v: Frame) -> frozenset[str]:
        return frozenset(x for x in self._letters if type(v[self.compiler.slots[x]]) is int)

    def by_formula(self, v: Frame) -> Number | None:
        """Return the value of the closed form, or None if there is none here."""
        try:
            value = form[1](v) if (form := self.closed_form(v)) else None
        except IrrationalError:  # Its terms may still be rational.
            self._forms[self._integers(v)] = None
            if self.is_infinite:
                raise
        except FaulhaberError:
            pass
        else:
            return None if type(value) is acb and not value.is_finite() else value
        return None

    def run(self, v: Frame) -> Number:
        if self.is_infinite:
            if (value := self.by_formula(v)) is None:
                raise UnsupportedError(f"{excerpt(self.sigma)} is infinite, and has no formula.")
            return value
        window, repeat = self.window(v), self.sigma.repeat
        if not window.length and (repeat or self.sigma.empty):
            return 0
        changes = window.changes_from(self._last) if repeat == 1 else None
        ranges = changes or [(0 if repeat else window.length - 1, window.length)]
        many = sum(abs(high - low) for low, high in ranges) > FEW
        if many and (value := self.by_formula(v)) is not None:
            return value
        total, shadowed = self._total if changes else 0, v[self.slot]
        try:
            for low, high in ranges:
                if low < high:
                    total = total + self._added(v, window, low, high)
                elif low > high:
                    total = total - self._added(v, window, high, low)
        except PoleError as pole:
            raise self._placed(pole, v) from None
        finally:
            v[self.slot] = shadowed
        self._last, self._total = window, shrunk(self.goal, v[0], total)
        return self._total if self.factor is ONE else self._total * self.scale(v)

    def _placed(self, pole: PoleError, v: Frame) -> PoleError:
        given = {name: Scalar.of(v[slot]) for name, slot in self.compiler.slots.items()}
        at = (
            self.place
            if holds_sum(self.place)
            else write.tree(evaluate.scalar(self.place, (), given))
        )
        place = f"{self.sigma.index} = {excerpt(at)}"
        if isinstance(pole, SummandPoleError):
            return SummandPoleError(f"{place}, {pole.where}", pole.cause)
        return SummandPoleError(place, str(pole))

    def _added(self, v: Frame, window: Window, low: int, high: int) -> Number:
        """Return the total of the terms numbered from `low` up to, but without, `high`."""
        if high - low <= BATCH and not self.is_outermost:
            return self._batch(v, window, low, high)
        if high - low > _VAST:  # The estimate may have counted on a closed form that has failed.
            limits.require("adding the terms", seconds=limits.size(high - low) * 1e-7)
        goal, modulus = self.goal, v[0]
        size = max(1, min(BATCH, (high - low) // 100)) if self.is_outermost else BATCH

        def batches() -> Iterator[Number]:
            for first in range(low, high, size):
                if self.is_outermost:
                    progress.report(first - low, high - low)
                yield (total := self._batch(v, window, first, min(first + size, high)))
                if type(total) is acb and not total.is_finite():
                    return

        return balanced(lambda a, b: shrunk(goal, modulus, a + b), batches())

    def _batch(self, v: Frame, window: Window, low: int, high: int) -> Number:
        slot, term = self.slot, self.term
        total: Number = 0
        if (order := self.sigma.repeat - 1) > 0:
            for j, v[slot] in enumerate(window.indices(low, high), low):
                total = total + term(v) * self.binomial(v[0], window.length - j + order - 1, order)
        else:
            for v[slot] in window.indices(low, high):
                total = total + term(v)
        if type(total) is not acb or total.is_finite():
            return total
        return self._carefully(v, window, low, high)

    def _carefully(self, v: Frame, window: Window, low: int, high: int) -> Number:
        """Add a batch again, with a look at each ball that is not finite: it may be a pole."""
        total, order = acb(0), max(0, self.sigma.repeat - 1)
        for j, v[self.slot] in enumerate(window.indices(low, high), low):
            weight = self.binomial(v[0], window.length - j + order - 1, order)
            total += self.compiler.finite(self.summand, v, self.term(v)) * weight
        return total
