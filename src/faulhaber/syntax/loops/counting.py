"""Follow a program in letters, and collect what it adds up as a sum."""

import re
from functools import partial

from faulhaber.core import build
from faulhaber.core.tree import (
    CONSTANTS,
    ONE,
    ZERO,
    Expr,
    Num,
    Op,
    Sigma,
    Sym,
    fresh,
    holds_sum,
    letters,
)
from faulhaber.syntax import bounds
from faulhaber.syntax.loops import headers, signs
from faulhaber.syntax.loops.program import (
    Assignment,
    Block,
    Branch,
    Loop,
    Unknown,
    Work,
    changes_in,
    loops_in,
    within,
    without,
)
from faulhaber.syntax.loops.variables import Frame, Resolver, unknown_in


class Counter(Resolver):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.notes: list[str] = []
        self.shown: list[Expr] = []  # The sums that the program shows or keeps, in order.
        self.added = self.overwritten = False

    def total(self, program: Block) -> Expr:
        """Return what the loops add to their one variable, or else their number of passes."""
        loops = loops_in(program)
        steps = (s for loop in loops for s in within(loop.body) if isinstance(s, Assignment))
        targets = {s.name: s.place for s in steps if _adds_to_itself(s)}
        for loop in loops:
            if loop.name != "_" and (place := changes_in(loop.body).get(loop.name)):
                raise self.error(
                    f"the index {loop.name} is changed in the body of its loop.", place
                )
        if len(targets) > 1:
            message = f"the loops change {' and '.join(targets)} by adding; keep just one of them."
            raise self.error(message, max(targets.values()))
        target = min(targets, default=None)
        found = self.block(program, Frame({}, {}, target))
        if loops:
            counted = f"what is added to {target}" if target else "the passes of the innermost body"
            self.notes.append(f"this counts {counted}.")
            return found
        if not self.shown:
            raise self.error("this code adds nothing up: expected a for loop, or sum(...).", 0)
        return self.known(self.shown[-1])

    def block(self, block: Block, scope: Frame) -> Expr:
        terms = []
        for statement in block:
            if isinstance(statement, Loop):
                terms.append(self.loop(statement, scope))
            elif isinstance(statement, Branch):
                terms.append(self.branch(statement, scope, counts=False))
            elif isinstance(statement, Assignment):
                terms.append(self.assignment(statement, scope))
            elif not scope.depth:
                values = (self.resolved(value, scope) for value in statement.values)
                self.shown += filter(holds_sum, values)
        return build.add(*terms)

    def comprehension(self, body: Block, scope: Frame) -> Expr:
        return self.block(body, scope.inner()._replace(target=""))

    def innermost(self, block: Block, scope: Frame) -> Expr:
        """Return how often a pass of a body without loops does its work."""
        terms = []
        for statement in block:
            if isinstance(statement, Branch):
                terms.append(self.branch(statement, scope, counts=True))
            elif isinstance(statement, Assignment):
                self.assignment(statement, scope)
        return ONE if not terms or any(isinstance(s, Work) for s in block) else build.add(*terms)

    def assignment(self, statement: Assignment, scope: Frame) -> Expr:
        name, value, place, truncates = statement
        if name == scope.target:
            return self.addition(statement, scope)
        found = self.resolved(value, scope)
        if truncates and not self.is_whole(found, scope):
            found = signs.truncated(found, scope.floors)
        scope.values[name] = found
        if not scope.depth and holds_sum(found):
            self.shown.append(found)
        elif not scope.depth and unknown_in(found) and self.is_input(name, place):
            del scope.values[name]  # An input, such as n = len(a).
        return ZERO

    def is_input(self, name: str, place: int) -> bool:
        """Tell whether a variable gets an unknown value that owes nothing to an earlier one."""
        statement = re.sub(r"\".*?\"|'.*?'", "", re.split("[;\n]", self.text[place:])[0])
        word = re.escape(name)
        return name not in self.used and not re.match(
            rf"{word}\s*(?:[-+*/%&|^<>]+=|=.*\b{word}\b)", statement
        )

    def addition(self, statement: Assignment, scope: Frame) -> Expr:
        name, value, place, truncates = statement
        term = without(name, "+", value)
        if term is None:
            if scope.depth:
                message = f"{name} is changed other than by adding. For a remainder, use --mod."
                raise self.error(message, place)
            if self.added or (value != ZERO and not isinstance(value, Unknown)):
                self.notes.append(f"what is done to {name} other than adding is left out.")
            self.overwritten = self.added
            return ZERO
        if self.overwritten and name:
            raise self.error(f"{name} is set again between its additions; keep one loop.", place)
        self.added = self.added or bool(name)
        found = self.known(self.resolved(term, scope))
        if truncates and not self.is_whole(found, scope):
            raise self.error(f"{name} is an integer, and would round each addition.", place)
        return found

    def branch(self, branch: Branch, scope: Frame, counts: bool) -> Expr:
        test, sides = self.resolved(branch.test, scope), (scope.inner(), scope.inner())
        terms = []
        for block, side, holds in zip(branch[1:], sides, (test, Op("not", [test])), strict=True):
            found = self.innermost(block, side) if counts and block else self.block(block, side)
            if found != ZERO:
                terms.append(build.multiply(Op("iverson", [self.known(holds)]), found))
        for name in changes_in([branch]):
            either = (side.values.get(name, Sym(name)) for side in sides)
            scope.values[name] = Op("cases", [test, *either])
        return build.add(*terms)

    def loop(self, loop: Loop, scope: Frame) -> Expr:
        start, inner = self.known(self.resolved(loop.start, scope)), scope.inner()
        changed = changes_in([loop])
        for name, place in changed.items():
            inner.values[name] = Unknown(f"{name} changes from pass to pass of a loop.", place)
        index = self.index_for(loop, scope, start)
        try:
            passes = self.passes(loop, index, start, scope, inner)
        except headers.HeaderError as error:
            raise self.error(str(error), loop.place) from None
        inner.values[loop.name] = passes.value
        if passes.least and (low := signs.lowest(passes.least, scope.floors)) is not None:
            inner.floors[index] = low
            high = passes.stop if passes.least is passes.start else passes.start
            if isinstance(top := bounds.shifted(high, 1), Sym) or isinstance(top := high, Sym):
                inner.floors[top.name] = max(low, inner.floors.get(top.name, low))
        is_innermost = scope.target is None and not loops_in(loop.body)
        body = self.innermost(loop.body, inner) if is_innermost else self.block(loop.body, inner)
        for name, place in changed.items():
            scope.values[name] = Unknown(f"{name} is left over from an earlier loop.", place)
        if body == ZERO:
            return ZERO
        span = (passes.stop, passes.start, ONE) if passes.step == Num(-1) else passes[:3]
        sigma = Sigma(index, 1, True, [body, *span])  # Upwards, where more sums have formulas.
        return build.multiply(*(Op("iverson", [guard]) for guard in passes.guards), sigma)

    def index_for(self, loop: Loop, scope: Frame, start: Expr) -> str:
        taken = {*scope.floors, *CONSTANTS, "_", *letters(start, *scope.values.values())}
        if loop.is_range:
            taken |= letters(loop.end, loop.change)
        elif without(loop.name, "+", loop.change) in (None, Sym(loop.name)):
            taken.add(loop.name)  # The index is then an exponent.
        return (
            fresh("t", taken | {*re.findall(r"\w+", self.text)})
            if loop.name in taken
            else loop.name
        )

    def passes(
        self, loop: Loop, index: str, start: Expr, scope: Frame, inner: Frame
    ) -> headers.Passes:
        if loop.is_range:
            end, step = (self.known(self.resolved(x, scope)) for x in (loop.end, loop.change))
            return headers.of_range(index, start, end, step, scope.floors)
        inner.values[loop.name] = Sym(index)
        test, change = loop.end, loop.change
        match test:  # Below 0 a loop from 0 up has no passes, however its bound is rounded.
            case Op("<" | "<=" as sign, (Sym(loop.name), Op("div", (top, Num() as bottom)))):
                if signs.at_least(start, len(sign) - 1, scope.floors):
                    test = Op(sign, [test.args[0], Op("floor", [Op("/", [top, bottom])])])
        test = self.known(self.resolved(test, inner))
        if isinstance(change, Op) and change.name in ("div", "trunc"):
            change = Op(change.name, [self.resolved(x, inner) for x in change.args])
        else:
            change = self.resolved(change, inner)
        is_whole, note = partial(self.is_whole, scope=scope), self.notes.append
        return headers.Header(
            index, start, test, self.known(change), scope.floors, is_whole, note
        ).passes()


def _adds_to_itself(statement: Assignment) -> bool:
    """Tell x += y, also within a remainder."""
    name, value = statement.name, statement.value
    if isinstance(value, Op) and value.name in ("mod", "rem"):
        value = value.args[0]
    return without(name, "+", value) is not None
