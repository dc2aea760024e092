"""From the header of a loop to the range of a sum."""

from collections.abc import Callable
from typing import NamedTuple

from faulhaber.algebra import evaluate, polynomials, write
from faulhaber.algebra.scalar import Scalar
from faulhaber.core import build
from faulhaber.core.errors import FaulhaberError, UnsupportedError
from faulhaber.core.tree import ONE, ZERO, Expr, Num, Op, Sym, holds_sum, letters, substitute
from faulhaber.render.printer import excerpt
from faulhaber.syntax import bounds
from faulhaber.syntax.conditions import conjuncts
from faulhaber.syntax.grammar import joined
from faulhaber.syntax.loops.program import without
from faulhaber.syntax.loops.signs import Floors, at_least

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "!=": "!="}


class Passes(NamedTuple):
    """The variable is `value` as the index goes from `start` to `stop`, if the `guards` hold."""

    start: Expr
    stop: Expr
    step: Expr
    value: Expr
    least: Expr | None  # What the index is never below.
    guards: tuple[Expr, ...] = ()


class HeaderError(UnsupportedError):
    """A loop whose passes cannot be counted. The caller points at it."""


def _scalar(expr: Expr) -> Scalar | None:
    try:
        return None if holds_sum(expr) else evaluate.scalar(expr)
    except FaulhaberError:
        return None


def _direction(step: Expr, floors: Floors) -> int:
    if (number := _scalar(step)) is not None and number.rational is not None:
        if not number.integer:
            raise HeaderError("the step of a loop must be a whole number other than 0.")
        return 1 if number.integer > 0 else -1
    return 1 if at_least(step, 0, floors) else -1 if at_least(build.negate(step), 0, floors) else 0


def of_range(index: str, start: Expr, end: Expr, step: Expr, floors: Floors) -> Passes:
    """Return the passes of Python's range(start, end, step)."""
    if direction := _direction(step, floors):
        stop = bounds.shifted(end, -direction)
        return Passes(start, stop, step, Sym(index), start if direction > 0 else stop)
    count = Op("ceil", [build.divide(build.add(end, build.negate(start)), step)])
    variable = build.add(start, build.multiply(step, Sym(index)))
    return Passes(ZERO, bounds.shifted(count, -1), ONE, variable, ZERO)


class Header(NamedTuple):
    """C's `for (index = start; test; index = change)`."""

    letter: str
    start: Expr
    test: Expr
    change: Expr
    floors: Floors
    is_whole: Callable[[Expr], bool]
    note: Callable[[str], None]

    def passes(self) -> Passes:
        index, change = self.letter, self.change
        step, factor = without(index, "+", change), without(index, "*", change)
        if step == Sym(index):
            step, factor = None, Num(2)
        if step and index not in letters(step):
            return self.stepping(step)
        if factor and index not in letters(factor) and at_least(factor, 2, self.floors):
            return self.multiplying(factor)
        match change:
            case Op("div" | "/" as name, (Sym(top), divisor)) | Op(
                "floor" | "trunc" as name, (Op("/", (Sym(top), divisor)),)
            ) if top == index and index not in letters(divisor):
                if at_least(divisor, 2, self.floors):
                    return self.dividing(divisor, rounds=name != "/")
        raise HeaderError(
            "this update cannot be counted: add to the index, or multiply or divide it by a number."
        )

    def stepping(self, step: Expr) -> Passes:
        if not self.is_whole(Op("+", [self.start, step])):
            raise HeaderError("the start and the step of a loop must be whole numbers.")
        direction = known = _direction(step, self.floors)
        if not known:
            direction = -1 if step.label == ("-",) else 1
            size = step if direction > 0 else build.negate(step)
            self.note(f"the step {excerpt(size)} is read as positive.")
        stop, guards = self.end(direction, is_unit=step in (ONE, Num(-1)))
        if not known:  # With the other sign, the loop has no passes or never ends.
            guards = (*guards, Op("<=" if direction > 0 else ">=", [self.start, stop]))
        least = self.start if direction > 0 else stop
        return Passes(self.start, stop, step, Sym(self.letter), least, guards)

    def multiplying(self, factor: Expr) -> Passes:
        if not at_least(self.start, 1, self.floors):
            raise HeaderError(
                "a loop that multiplies must start at 1 or more, or it may never end."
            )
        if not self.is_whole(Op("*", [self.start, factor])):
            raise HeaderError("the start and the factor of a loop must be whole numbers.")
        top, guards = self.end(1)
        variable = build.multiply(self.start, build.power(factor, Sym(self.letter)))
        return self.levels(self.start, top, factor, variable, guards)

    def dividing(self, divisor: Expr, rounds: bool) -> Passes:
        bottom, guards = self.end(-1)
        variable = build.divide(self.start, build.power(divisor, Sym(self.letter)))
        if not rounds and not (self.test.label in ((">=",), ("<=",)) and bottom in self.test.args):
            raise HeaderError("this division does not round, so write the test with >=, as i >= 1.")
        if not at_least(bottom, 1, self.floors) or not self.is_whole(divisor):
            raise HeaderError("a loop that divides must stop above 0, or it may never end.")
        variable = Op("floor", [variable]) if rounds else variable
        return self.levels(bottom, self.start, divisor, variable, guards)

    def levels(
        self, low: Expr, high: Expr, base: Expr, variable: Expr, guards: tuple[Expr, ...]
    ) -> Passes:
        if not (isinstance(low, Num) and at_least(high, low.value, self.floors)):
            guards = (*guards, Op(">=", [high, low]))
        stop = Op("floor", [Op("log", [build.divide(high, low), base])])
        return Passes(ZERO, stop, ONE, variable, ZERO, guards)

    def end(self, direction: int, is_unit: bool = False) -> tuple[Expr, tuple[Expr, ...]]:
        """Return the last value that the test allows, and what it takes to start at all."""
        ends, guards = [], list[Expr]()
        for test in conjuncts(self.test):
            if self.letter not in letters(test):
                guards.append(test)
                continue
            sign, bound = self.isolated(test, direction, guards)
            if sign == "!=" and (is_unit or (direction < 0 and bound == ZERO and self.divides())):
                sign = "<" if direction > 0 else ">"
                self.note(f"the test != is read as {sign}, which it is if the loop ends.")
            if sign == "!=":
                raise HeaderError("with this update a test by != may never fail; write < or >.")
            if (sign[0] == "<") != (direction > 0):  # It holds for ever if it holds at first.
                guards.append(substitute(test, {self.letter: self.start}))
            else:
                last = bounds.greatest if direction > 0 else bounds.least
                ends.append(last(bound, len(sign) == 1, self.is_whole))
        if not ends:
            raise HeaderError("this loop never ends once it starts: its test does not stop it.")
        return joined("min" if direction > 0 else "max", ends), tuple(guards)

    def divides(self) -> bool:
        return without(self.letter, "+", self.change) is None and at_least(
            self.start, 0, self.floors
        )

    def isolated(self, test: Expr, direction: int, guards: list[Expr]) -> tuple[str, Expr]:
        """Return the relation and the bound of a test, with the index alone on its left."""
        index = Sym(self.letter)
        if isinstance(test, Op) and test.name in _MIRRORED:
            sign, (left, right) = test.name, test.args
            if self.letter not in letters(left):
                sign, left, right = _MIRRORED[sign], right, left
            is_apart = self.letter not in letters(right)
            if left == index and is_apart:
                return sign, right
            is_square = left in (Op("*", [index, index]), Op("^", [index, Num(2)]))
            rises = direction > 0 and at_least(self.start, 0, self.floors)
            if is_square and is_apart and sign[0] == "<" and rises:
                top = bounds.greatest(right, sign == "<", self.is_whole)
                guards += [] if at_least(top, 0, self.floors) else [Op(">=", [top, ZERO])]
                return "<=", Op("floor", [build.call("root", top, 2)])
            gap = _scalar(build.add(left, build.negate(right)))
            if gap is not None and polynomials.is_polynomial_in(gap, self.letter):
                slope, offset = polynomials.line(gap, self.letter)
                for side, relation in ((slope, sign), (-slope, _MIRRORED[sign])):
                    is_linear = polynomials.degree(gap, self.letter) == 1
                    if is_linear and at_least(write.tree(side), 1, self.floors):
                        return relation, write.tree(-offset / slope)
        raise HeaderError(
            "this test cannot be counted: compare the index, or its square, with a bound."
        )
