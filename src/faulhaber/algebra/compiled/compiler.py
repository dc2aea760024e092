"""Choose the closure for each node, by what is wanted of its value."""

from collections.abc import Sequence
from operator import itemgetter

from flint import acb

from faulhaber.algebra import balls, constants, evaluate, powers
from faulhaber.algebra.compiled import arithmetic, closures, jumps
from faulhaber.algebra.compiled.arithmetic import Goal, IrrationalError, Number, as_ball, plain
from faulhaber.algebra.compiled.closures import Closure, Frame
from faulhaber.algebra.scalar import Scalar
from faulhaber.core import build, limits, meter
from faulhaber.core.errors import FaulhaberError, LimitError, UnsupportedError
from faulhaber.core.tree import ONE, Expr, Num, Op, Sigma, Sym, fold, holds_sum, letters, walk
from faulhaber.functions import TABLE
from faulhaber.render.printer import excerpt

ALGEBRA_SECONDS = 3e-4  # For a value that balls cannot decide.
_DEEPEST = 210  # Each level of a tree takes up to four frames of Python's stack.
_SIGNS = ("+", "*", "/", "-")


def grows(expr: Expr) -> bool:
    """Tell whether the tree holds a power or a function that may be far larger than its letters."""
    for node in walk(expr):
        match node:
            case Op("^", (_, Num(exponent))) if abs(exponent) <= 64:
                pass
            case Op(name) if name in TABLE and TABLE[name].bits:
                return True
    return False


def _without_brackets(node: Expr, found: list[Expr]) -> Expr:
    """Move the conditions of a product's Iverson brackets to `found`."""
    match node:
        case Op("iverson", (condition,)):
            found.append(condition)
            return ONE
        case Op("*", factors):
            return build.multiply(*(_without_brackets(factor, found) for factor in factors))
        case Op("/" | "-" as name, (first, *rest)):
            return Op(name, [_without_brackets(first, found), *rest])
    return node


class Compiler:
    """Makes the closures of trees that share one frame. A subclass may teach it sums."""

    running = False  # Whether closures may remember their last values: not if threads share them.
    calls_on_algebra = 0

    def __init__(self, names: Sequence[str]) -> None:
        self.slots = {name: slot for slot, name in enumerate(names, 1)}
        self._done: dict[tuple[int, Goal], tuple[Expr, Closure]] = {}

    def root(self, expr: Expr, goal: Goal) -> Closure:
        """Return the closure of a whole tree."""
        if fold(expr, lambda _, below: 1 + max(below, default=0)) > _DEEPEST:
            raise LimitError(f"the expression is nested more than {_DEEPEST} deep.")
        return self.closure(expr, goal)

    def closure(self, node: Expr, goal: Goal) -> Closure:
        if (key := (id(node), goal)) not in self._done:
            run = self._operation(node, goal) if isinstance(node, Op) else self._other(node, goal)
            repeats = closures.fixed(run) is None and getattr(node, "name", "") not in _SIGNS
            self._done[key] = (
                node,
                closures.remembered(run) if repeats and not letters(node) else run,
            )
        return self._done[key][1]

    def sum(self, sigma: Sigma, goal: Goal) -> Closure:
        raise UnsupportedError("a sum cannot stand here.")

    def _each(self, nodes: Sequence[Expr], goal: Goal) -> list[Closure]:
        return list(map(self.closure, nodes, [goal] * len(nodes)))

    def _other(self, node: Expr, goal: Goal) -> Closure:
        match node:
            case Num(value):
                return closures.constant(plain(value))
            case Sym(name) if name in self.slots:
                return itemgetter(self.slots[name])
            case Sym(name) if name in balls.CONSTANTS:
                if goal in (Goal.RATIONAL, Goal.RESIDUE):
                    return self._rational(node, self.closure(node, Goal.EXACT))
                return lambda _: balls.ball(node)
            case Sigma():
                return self.sum(node, goal)
        raise UnsupportedError(f"{excerpt(node)} has no numerical value here.")

    def _operation(self, node: Op, goal: Goal) -> Closure:
        name, args, conditions = node.name, node.args, list[Expr]()
        rest = _without_brackets(node, conditions)
        if conditions:
            return closures.bracketed(self._each(conditions, Goal.EXACT), self.closure(rest, goal))
        if name == "cases":
            arms = zip(
                self._each(args[:-1:2], Goal.EXACT), self._each(args[1::2], goal), strict=True
            )
            return closures.cases(
                list(arms), self.closure(args[-1], goal) if len(args) % 2 else None
            )
        if name in _SIGNS and (goal is not Goal.RATIONAL or holds_sum(node)):
            return closures.arithmetic(name, self._each(args, goal))
        if goal is Goal.RATIONAL:
            return self._rational(node, self.closure(node, Goal.EXACT))
        if goal is Goal.RESIDUE:
            return self._residue(node)
        if name == "^" and args[0] == Sym("e"):
            exponent = self.closure(args[1], goal)
            return lambda v: as_ball(exponent(v)).exp()
        if name == "^":
            base, exponent = self.closure(args[0], goal), self.closure(args[1], Goal.EXACT)
            return closures.power(arithmetic.power(goal), base, exponent)
        if name in ("and", "or"):
            return closures.connective(name, self._each(args, Goal.EXACT))
        if name == "mod" or TABLE[name].whole == "always":
            return self._jump(node, self._each(args, Goal.EXACT))
        operation = arithmetic.operation(TABLE[name], goal, running=self.running)
        return closures.call(operation, self._each(args, goal))

    def _residue(self, node: Op) -> Closure:
        """Compile what has a residue only by a rule of its own, or through its exact value."""
        match node:
            case Op("^", (base, exponent)):
                f, g = self.closure(base, Goal.RESIDUE), self.closure(exponent, Goal.RATIONAL)
                raised = arithmetic.power(Goal.RESIDUE)
                if isinstance(closures.fixed(g), int):
                    return closures.power(raised, f, g)
                root = self.closure(node, Goal.RATIONAL)
                return lambda v: raised(v[0], f(v), y) if (y := g(v)).denominator == 1 else root(v)
            case Op("floor", (Op("/", (a, b)),)) if grows(a) and not grows(b):
                multiple = build.add(a, build.negate(build.call("mod", a, b)))
                return self.closure(Op("/", [multiple, b]), Goal.RESIDUE)
            case Op(name, args) if TABLE[name].residue:
                operation = arithmetic.operation(TABLE[name], Goal.RESIDUE, running=self.running)
                return self._rational(
                    node, closures.call(operation, self._each(args, Goal.RATIONAL))
                )
        return self.closure(node, Goal.RATIONAL)

    def _jump(self, node: Op, args: Sequence[Closure]) -> Closure:
        def by_algebra(v: Frame) -> int:
            if (value := self._symbolic(node, v)) is None or value.integer is None:
                raise FaulhaberError(f"cannot decide {excerpt(node)}: it is too near a jump.")
            return value.integer

        first = node.args[0]
        if node.name == "mod":
            quotient = self.closure(build.call("floor", Op("/", node.args)), Goal.EXACT)
            run = jumps.remainder(args[0], args[1], quotient)
            if grows(first):
                return jumps.by_residue(self.closure(first, Goal.RESIDUE), args[1], run)
            return run
        run = jumps.decided(TABLE[node.name], args, by_algebra, 4 if holds_sum(node) else 1)
        match node:
            case Op("floor" | "ceil", (Op(name, (a, b)),)) if name in jumps.ROUNDINGS:
                if not any(x.label == ("iverson",) for x in walk(a)):
                    f, g = self._each((a, b), Goal.EXACT)
                    return jumps.rounded(name, f, g, run, up=node.name == "ceil")
        return run

    def _rational(self, node: Expr, run: Closure) -> Closure:
        def rational(v: Frame) -> Number:
            if type(x := run(v)) is not acb:
                return x
            value = self._symbolic(node, v)
            if value is None or (number := powers.worked_out(value).rational) is None:
                raise IrrationalError(f"{excerpt(node)} is not known to be rational.")
            return plain(number)

        return rational if closures.fixed(run) is None else run

    def finite(self, node: Expr, v: Frame, value: Number) -> acb:
        """Return the node's value as a ball. If that is not finite, see whether it is a pole."""
        enclosure = as_ball(value)
        found = None if enclosure.is_finite() else self._symbolic(node, v)
        return enclosure if found is None else found.ball()

    def _symbolic(self, node: Expr, v: Frame) -> Scalar | None:
        """Evaluate by algebra what balls cannot decide. That is a hundred times slower."""
        if holds_sum(node):
            return None
        self.calls_on_algebra += 1
        limits.require("the terms that balls cannot decide", seconds=meter.spend(ALGEBRA_SECONDS))
        given = {name: Scalar.of(v[self.slots[name]]) for name in letters(node)}
        return constants.exactly(evaluate.scalar(node, values=given))
