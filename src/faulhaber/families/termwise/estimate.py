"""What a compiled loop will cost, from the sizes of its numbers at a few of its terms."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from flint import ctx

from faulhaber.algebra.compiled import IrrationalError, NotInvertibleError
from faulhaber.algebra.compiled.arithmetic import FARTHEST_STEP, SMALL_BITS, Goal, Number, plain
from faulhaber.algebra.compiled.closures import Frame
from faulhaber.algebra.compiled.compiler import ALGEBRA_SECONDS, grows
from faulhaber.core import costs, limits
from faulhaber.core.errors import FaulhaberError, LimitError
from faulhaber.core.tree import Expr, Num, Op, Sigma, Sym, holds_sum, letters
from faulhaber.families.termwise.loop import FEW, CompiledSum, LoopCompiler
from faulhaber.functions import CONDITIONS, TABLE, Function, PoleError

# Seconds for one node on small numbers, and for entering a loop.
_INTEGER, _FRACTION, _BALL, _CALL, _ENTRY = 7e-8, 4e-7, 5e-7, 8e-7, 5e-6
_TRIAL = 0.05  # The most that the estimate spends on trying a value.

# Where the terms are sampled, and for how many: exact for cubics, with the last term for its size.
_SAMPLES = ((0, 1 / 6), (2, 4 / 6), (4, 1 / 6))
_MOST_SAMPLES = 2000  # Past this many, a deep nest is judged by its middle terms alone.
_SOME_MODULUS = 2**61 - 1  # Stands for a divisor while the dividend is tried.


class Cost(NamedTuple):
    """The work of a node, and the size of its exact value."""

    seconds: float = 0
    bits: float = 0
    below: float = 0  # Those of the bits that are in the denominator.
    new_above: float = 0  # Bits in prime factors that other terms are unlikely to share,
    new_below: float = 0  # which make a common denominator grow.
    inexact: bool = False  # It is held as a ball or a residue.


class Estimator:
    """Walks a tree as its closures would. `before` is the frame of the previous term, if any."""

    def __init__(self, compiler: LoopCompiler, modulus: int) -> None:
        self.compiler, self.modulus_bits = compiler, modulus.bit_length()
        self.largest = 0.0  # The bits of the largest number.
        self.samples, self.terms = 0, 1.0

    def cost(self, node: Expr, goal: Goal, v: Frame, before: Frame | None) -> Cost:
        if isinstance(node, Sigma):
            cost = self._sum(node, goal, v, before)
        elif isinstance(node, Op):
            cost = self._operation(node, goal, v, before)
        elif isinstance(node, Sym) and node.name not in self.compiler.slots:
            return Cost(_CALL, 2, inexact=True)
        else:
            x = node.value if isinstance(node, Num) else v[self.compiler.slots[str(node.label[0])]]
            bits = limits.height(x)
            new = 0 if isinstance(node, Num) else self._new(bits)
            return Cost(0, bits, limits.height(x.denominator), new)
        if goal in (Goal.BALL, Goal.RESIDUE) and cost.bits > SMALL_BITS:
            cost = cost._replace(inexact=True)
        self.largest = max(self.largest, self._width(goal) if cost.inexact else cost.bits)
        return cost

    def _new(self, bits: float) -> float:
        """The least common multiple of the first n integers has only 1.44 n bits."""
        return min(bits, 1.5) if bits < math.log2(self.terms) + 6 else bits

    def _width(self, goal: Goal) -> float:
        return self.modulus_bits if goal is Goal.RESIDUE else ctx.prec

    def _step(self, goal: Goal, result: Cost) -> float:
        """Return the seconds of one addition or multiplication."""
        if result.inexact or (goal in (Goal.BALL, Goal.RESIDUE) and result.bits > SMALL_BITS):
            product = costs.product(self._width(goal))
            return 2 * _CALL + 4 * product if goal is Goal.RESIDUE else _BALL + product
        if result.bits < SMALL_BITS:
            return _FRACTION if result.below else _INTEGER
        reducing = costs.gcd(min(result.below, result.bits - result.below))
        return _FRACTION + result.bits * 2e-11 + reducing

    def _alone(self, node: Expr, goal: Goal, v: Frame) -> float:
        """Return the seconds of one evaluation that has no earlier one to step on from."""
        terms, self.terms = self.terms, 1.0
        seconds = self.cost(node, goal, v, None).seconds
        self.terms = terms
        return seconds

    def _value(self, node: Expr, cost: Cost, v: Frame) -> Number | None:
        """Return a rational argument, unless finding it would be part of the work."""
        runs = holds_sum(node) or grows(node)
        if cost.bits > 10**5 or (self._alone(node, Goal.EXACT, v) if runs else 0) > _TRIAL:
            return 10**60
        try:
            return self.compiler.closure(node, Goal.RATIONAL)(list(v))
        except FaulhaberError:
            return None

    def _operation(self, node: Op, goal: Goal, v: Frame, before: Frame | None) -> Cost:
        name, row = node.name, TABLE.get(node.name)
        if name == "cases":
            return self._cases(node, goal, v, before)
        goals = [goal] * len(node.args)
        if name == "^":
            goals[1] = Goal.EXACT
        elif name == "mod" and grows(node.args[0]):
            return self._remainder(node, v, before)
        elif row and (row.whole == "always" or name == "mod" or goal is Goal.RESIDUE):
            goals = [Goal.EXACT] * len(goals)
        args = [self.cost(x, wanted, v, before) for x, wanted in zip(node.args, goals, strict=True)]
        own = (
            self._function(row, node, args, goal, v, before)
            if row
            else self._sign(name, args, goal)
        )
        return own._replace(seconds=own.seconds + sum(arg.seconds for arg in args))

    def _sign(self, name: str, args: Sequence[Cost], goal: Goal) -> Cost:
        if name == "/":
            _, bits, below, above, under, rough = args[1]
            args = [args[0], Cost(0, bits, bits - below, under, above, rough)]
        _, bits, below, above, under, _ = map(sum, zip(*args, strict=True))
        inexact = any(x.inexact for x in args)
        if name == "+":
            bits = max(x.bits - 2 * x.below for x in args) + 2 * below + 1
            above = self._new(bits - below)
        cost = Cost(0, bits, below, above, under, inexact)
        seconds = self._step(goal, cost)
        if name == "*" and not inexact and goal not in (Goal.BALL, Goal.RESIDUE):
            sizes = sorted(x.bits for x in args)
            seconds += costs.product(*sizes[-2:]) - costs.product(0)
        return cost._replace(seconds=seconds * max(1, len(args) - 1))

    def _cases(self, node: Op, goal: Goal, v: Frame, before: Frame | None) -> Cost:
        seconds, chosen = 0.0, node.args[-1]
        for test, value in zip(node.args[::2], node.args[1::2], strict=False):
            seconds += (asked := self.cost(test, Goal.EXACT, v, before)).seconds
            if self._value(test, asked, v):
                chosen = value
                break
        cost = self.cost(chosen, goal, v, before)
        return cost._replace(seconds=seconds + cost.seconds)

    def _remainder(self, node: Op, v: Frame, before: Frame | None) -> Cost:
        divisor, outer = self.cost(node.args[1], Goal.EXACT, v, before), self.modulus_bits
        self.modulus_bits = int(divisor.bits) + 1
        v, before = [_SOME_MODULUS, *v[1:]], before and [_SOME_MODULUS, *before[1:]]
        seconds = self.cost(node.args[0], Goal.RESIDUE, v, before).seconds
        self.modulus_bits = outer
        return divisor._replace(seconds=divisor.seconds + seconds + 3 * _CALL)

    def _function(
        self, row: Function, node: Op, args: list[Cost], goal: Goal, v: Frame, before: Frame | None
    ) -> Cost:
        inexact, width = any(x.inexact for x in args), self._width(goal)
        if row.linear:
            bits = max(x.bits for x in args) if row.name not in CONDITIONS else 1
            seconds = 3 * _INTEGER + 4 * _BALL * inexact + bits * 1e-10
            always = row.whole == "always"
            return Cost(seconds, bits, 0, self._new(bits), 0, inexact and not always)
        enclosing = Cost(2 * _CALL + _effort(row, len(args), width), args[0].bits, inexact=True)
        if row.name == "^":
            return self._power(node, args, goal, v) or enclosing
        if not row.bits or inexact:
            return enclosing
        xs: list[Number] = [self._value(x, c, v) for x, c in zip(node.args, args, strict=True)]
        if None in xs:
            return enclosing
        bits = row.bits(*xs)
        if not bits and not row.whole:
            return enclosing
        fraction = 0 if row.whole else bits / 2
        cost = Cost(0, bits, fraction)
        if row.residue and row.shifts and (before or not letters(node)):
            olds = [self._value(x, c, before or v) for x, c in zip(node.args, args, strict=True)]
            moved = sum(abs(x - (old or 0)) for x, old in zip(xs, olds, strict=True))
            if moved <= FARTHEST_STEP:
                step = 2 * _CALL + 2 * self._step(goal, Cost(0, bits, min(fraction, 64)))
                first = self._afresh(row, xs, cost, goal, enclosing) / self.terms
                return cost._replace(seconds=first + 3 * _CALL + int(moved) * step)
        return cost._replace(seconds=self._afresh(row, xs, cost, goal, enclosing))

    def _afresh(self, row: Function, xs: list[Number], size: Cost, goal: Goal, ball: Cost) -> float:
        if goal is Goal.BALL and size.bits > SMALL_BITS:
            return ball.seconds
        if goal is Goal.RESIDUE and row.residue and size.bits > 16 * SMALL_BITS:
            n = int(min(map(abs, xs)) if row.whole else xs[0])
            steps = min(limits.size(n), 2.0 ** min(self.modulus_bits, 200))
            each = costs.product(self.modulus_bits) * (2 if row.whole else 8)
            return each * (steps if row.shifts else 3 * n.bit_length())
        combining = costs.gcd if size.below else costs.power
        return 3 * _CALL + 6 * combining(size.bits) + 3e-7 * size.below

    def _power(self, node: Op, args: list[Cost], goal: Goal, v: Frame) -> Cost | None:
        base, y = args[0], None if args[1].inexact else self._value(node.args[1], args[1], v)
        if y is None or y.denominator != 1:
            return None
        times = limits.size(int(y))
        _, bits, below, above, under = (x * times for x in base[:5])
        if y < 0:
            below, above, under = bits - below, under, above
        cost = Cost(0, bits, below, above, under, base.inexact)
        if base.inexact or (goal in (Goal.BALL, Goal.RESIDUE) and bits > SMALL_BITS):
            each, steps = costs.product(self._width(goal)), max(int(y).bit_length(), args[1].bits)
            return cost._replace(seconds=3 * _CALL + each * steps)
        small = 2 * (_FRACTION if below else _INTEGER)
        return cost._replace(seconds=small + (bits > SMALL_BITS) * 2 * costs.power(bits))

    def _sum(self, sigma: Sigma, goal: Goal, v: Frame, before: Frame | None) -> Cost:
        self.compiler.closure(sigma, goal)
        loop = self.compiler.loops[id(sigma), goal]
        if loop.is_infinite:
            return self._closed(loop, v, before) or Cost()
        entry = _ENTRY + self.cost(loop.extent, Goal.EXACT, v, before).seconds
        if holds_sum(loop.extent):
            limits.require("the bounds of the sum", seconds=self._alone(loop.extent, Goal.EXACT, v))
        try:
            window = loop.window(list(v))
            changes = (
                before and sigma.repeat == 1 and window.changes_from(loop.window(list(before)))
            )
        except FaulhaberError as error:  # The loop will meet it, and say where.
            if isinstance(error, LimitError):
                raise
            return Cost(entry)
        count = limits.size(window.length) if sigma.repeat else 1.0
        work = sum(limits.size(high - low) for low, high in changes) if changes else count
        if not count:
            return Cost(entry)
        many = work > FEW or count > max(FEW, 100 * self.terms)
        if many and (closed := self._closed(loop, v, before)):
            return closed._replace(seconds=entry + closed.seconds)
        outer, self.terms = self.terms, self.terms * count
        low, high = (
            sorted((0, window.length)) if sigma.repeat else (window.length - 1, window.length)
        )
        sampled = []
        for quarter, weight in _SAMPLES if self.samples < _MOST_SAMPLES else ((2, 1),):
            self.samples += 1
            j = low + (high - 1 - low) * quarter // 4
            here, beside = list(v), list(v)
            for frame, number in ((here, j), (beside, j - 1 if j > low else j + 1)):
                frame[loop.slot] = plain(window.start + window.step * number)
            sampled.append(
                (weight, self.cost(loop.summand, goal, here, beside if count > 1 else None))
            )
            if loop.is_outermost:
                sampled[-1] = weight, self._probed(loop, sampled[-1][1], here)
        self.terms = outer
        term = Cost(*map(max, zip(*(cost for _, cost in sampled), strict=True)))
        order = max(0, sigma.repeat - 1)
        weights = min(limits.size(order) + 1, count) * math.log2(count + limits.size(order))
        shared = term.new_below * count
        total = Cost(0, term.bits + weights + 2 * shared, term.below + shared, inexact=term.inexact)
        each = sum(w * (cost.seconds + self._step(goal, cost)) for w, cost in sampled) + _INTEGER
        each += bool(order) * (6 * _CALL + 3 * self._step(goal, Cost(0, term.bits + weights)))
        joining = self._step(goal, total) * (1 if changes else math.log2(count + 1) / 3)
        if changes:
            joining = self._step(goal, total._replace(below=min(total.below, 64)))
            work += count / outer  # The first total is added up in full.
        factor = self.cost(loop.factor, goal, v, before)
        seconds = entry + work * each + joining + factor.seconds
        return total._replace(seconds=seconds, bits=total.bits + factor.bits)

    def _probed(self, loop: CompiledSum, cost: Cost, v: Frame) -> Cost:
        """Try a term that may be irrational. If algebra shows that it is not, that takes time."""
        if loop.goal in (Goal.BALL, Goal.EXACT) or self._alone(loop.summand, loop.goal, v) > _TRIAL:
            return cost
        before = self.compiler.calls_on_algebra
        with suppress(PoleError, NotInvertibleError):
            loop.term(list(v))
        seconds = cost.seconds + ALGEBRA_SECONDS * (self.compiler.calls_on_algebra - before)
        return cost._replace(seconds=seconds, inexact=cost.inexact and loop.goal is Goal.RESIDUE)

    def _closed(self, loop: CompiledSum, v: Frame, before: Frame | None) -> Cost | None:
        """Return the cost of the closed form, if it gives a value at this point."""
        if not (form := loop.closed_form(v)):
            return None
        cost = self.cost(form[0], loop.goal, v, before)
        try:
            dear = self._alone(form[0], loop.goal, v) > _TRIAL
            return cost if dear or loop.by_formula(list(v)) is not None else None
        except IrrationalError:
            return None


def _effort(row: Function, arity: int, bits: float) -> float:
    """Return the seconds of one ball of a function, whose series grows with the precision."""
    zeta = TABLE["zeta"].effort
    products: float = 2 * zeta if (row.name, arity) == ("harmonic", 2) else row.effort
    if products >= zeta:  # These add a term for every few bits.
        products *= max(1, bits / 1500)
    return products * (costs.product(bits) - costs.product(0) + 2e-8) * math.log2(2 + bits / 32)
