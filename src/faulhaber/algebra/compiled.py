"""Compile a tree to closures, for evaluation at many rational values of its letters.

>>> from faulhaber.core.build import call, power
>>> k = Sym("k")
>>> exact(call("floor", call("root", power(k, 3), 2)), ["k"])(10)
31
>>> residue(power(k, k), ["k"], 10**10)(999)
499998999
"""

import math
from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any

from flint import acb, ctx, fmpq

from faulhaber.algebra import arithmetic, balls, constants, evaluate, powers
from faulhaber.algebra.arithmetic import SMALL_BITS, Goal, Number, as_ball, divide, plain
from faulhaber.algebra.congruence import Congruence, PrecisionLostError, residue_of
from faulhaber.algebra.congruence import NotInvertibleError as NotInvertibleError
from faulhaber.algebra.scalar import Scalar
from faulhaber.core import build, limits, state
from faulhaber.core.errors import FaulhaberError, LimitError, UnsupportedError
from faulhaber.core.tree import ONE, Expr, Num, Op, Sigma, Sym, fold, holds_sum, letters, walk
from faulhaber.functions import TABLE, PoleError
from faulhaber.functions import exact as values
from faulhaber.functions.record import NoCaseError as NoCaseError
from faulhaber.render.printer import excerpt

Frame = list[Any]  # The working modulus, and then the value of each letter.
Closure = Callable[[Frame], Number]

_DEEPEST = 220  # Each level of a tree takes up to four frames of Python's stack.


class IrrationalError(UnsupportedError):
    """A value that was wanted exactly, but is not known to be rational."""


def exact(expr: Expr, names: Sequence[str] = ()) -> Callable[..., int | fmpq]:
    """Return the function of the letters `names`. It raises `PoleError` or `IrrationalError`."""
    compiler = Compiler(names)
    run = compiler.root(expr, Goal.RATIONAL)
    return lambda *args: run([0, *args])


def ball(expr: Expr, names: Sequence[str] = ()) -> Callable[..., acb]:
    """Return a function that encloses the value, at the precision in force when it is called."""
    compiler = Compiler(names)
    run = compiler.root(expr, Goal.BALL)
    return lambda *args: compiler.finite(expr, [0, *args], run([0, *args]))


def residue(expr: Expr, names: Sequence[str], modulus: int) -> Callable[..., int]:
    """Return a function that gives the residue. It may also raise `NotInvertibleError`."""
    run = Compiler(names).root(expr, Goal.RESIDUE)

    def function(*args: int | fmpq) -> int:
        try:
            return residue_of(lambda working: run([working, *args]), modulus)
        except (PrecisionLostError, IrrationalError):
            return Congruence.of(exact(expr, names)(*args), modulus).reduced(modulus)

    return function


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
        self._fixed: dict[Closure, int | fmpq] = {}

    def root(self, expr: Expr, goal: Goal) -> Closure:
        """Return the closure of a whole tree."""
        if fold(expr, lambda _, below: 1 + max(below, default=0)) > _DEEPEST:
            raise LimitError(f"the expression is nested more than {_DEEPEST} deep.")
        return self.closure(expr, goal)

    def closure(self, node: Expr, goal: Goal) -> Closure:
        if (key := (id(node), goal)) not in self._done:
            self._done[key] = node, self._made(node, goal)
        return self._done[key][1]

    def sum(self, sigma: Sigma, goal: Goal) -> Closure:
        raise UnsupportedError("a sum cannot stand here.")

    def _made(self, node: Expr, goal: Goal) -> Closure:
        name = node.name if isinstance(node, Op) else ""
        if isinstance(node, Num):
            return self._constant(plain(node.value))
        if isinstance(node, Sym) and node.name in self.slots:
            return itemgetter(self.slots[node.name])
        if isinstance(node, Sigma):
            return self.sum(node, goal)
        if name == "cases":
            return self._cases(node.args, goal)
        if name in ("*", "/", "-", "iverson"):
            conditions: list[Expr] = []
            rest = _without_brackets(node, conditions)
            if conditions:
                return self._bracketed(conditions, self.closure(rest, goal))
        if name in ("+", "*", "/", "-") and (goal is not Goal.RATIONAL or holds_sum(node)):
            return self._arithmetic(name, [self.closure(arg, goal) for arg in node.args])
        if name == "^" and goal is not Goal.RATIONAL:
            return self._power(node, goal)
        if goal is Goal.RATIONAL:
            return self._rational(node, self.closure(node, Goal.EXACT))
        if goal is Goal.RESIDUE:
            return self._residue(node, name)
        if isinstance(node, Sym) and node.name in balls.CONSTANTS:
            return self._remembered(node, lambda _: balls.ball(node))
        if name not in TABLE:
            raise UnsupportedError(f"{excerpt(node)} has no numerical value here.")
        if name in ("and", "or"):
            tests, join = [self.closure(x, Goal.EXACT) for x in node.args], {"and": all, "or": any}
            return lambda v: int(join[name](test(v) for test in tests))
        if name == "mod":
            return self._mod(*node.args)
        if TABLE[name].whole == "always":
            return self._decision(node, name)
        return self._remembered(
            node, self._call(name, [self.closure(x, goal) for x in node.args], goal)
        )

    def _constant(self, value: int | fmpq) -> Closure:
        def run(_: Frame) -> int | fmpq:
            return value

        self._fixed[run] = value
        return run

    def _remembered(self, node: Expr, run: Closure) -> Closure:
        """Have a part with no letters computed once for each precision and modulus."""
        if letters(node):
            return run
        last: list[Any] = [(None, None)]

        def remembered(v: Frame) -> Number:
            setting, value = last[0]
            if setting != (now := (v[0], ctx.prec)):
                last[0] = now, (value := run(v))
            return value

        return remembered

    def _arithmetic(self, name: str, args: Sequence[Closure]) -> Closure:
        fixed = self._fixed
        if name == "-":
            (f,) = args
            return self._constant(-fixed[f]) if f in fixed else lambda v: -f(v)
        if name == "/":
            f, g = args
            if f in fixed and fixed.get(g):
                return self._constant(plain(divide(fixed[f], fixed[g])))
            return lambda v: divide(f(v), g(v))
        join: Any = sum if name == "+" else math.prod
        c, rest = join(fixed[f] for f in args if f in fixed), [f for f in args if f not in fixed]
        if not rest:
            return self._constant(plain(c))
        if c != join(()):
            f = self._arithmetic(name, rest)
            return (lambda v: f(v) + c) if name == "+" else (lambda v: f(v) * c)
        if len(rest) == 1:
            return rest[0]
        half = len(rest) // 2
        f, g = self._arithmetic(name, rest[:half]), self._arithmetic(name, rest[half:])
        return (lambda v: f(v) + g(v)) if name == "+" else (lambda v: f(v) * g(v))

    def _power(self, node: Expr, goal: Goal) -> Closure:
        raised, base = arithmetic.power(goal), node.args[0]
        if base == Sym("e") and goal is not Goal.RESIDUE:
            g = self.closure(node.args[1], goal)
            return self._remembered(node, lambda v: as_ball(g(v)).exp())
        f = self.closure(base, goal)
        g = self.closure(node.args[1], Goal.RATIONAL if goal is Goal.RESIDUE else Goal.EXACT)
        if goal is Goal.RESIDUE and type(self._fixed.get(g)) is not int:
            other = self.closure(node, Goal.RATIONAL)
            return lambda v: raised(v[0], f(v), y) if (y := g(v)).denominator == 1 else other(v)
        if not isinstance(y := self._fixed.get(g), int):
            return self._remembered(node, lambda v: raised(v[0], f(v), g(v)))
        if (
            f in self._fixed
            and limits.height(c := self._fixed[f]) * limits.size(y) < SMALL_BITS
            and c
        ):
            return self._constant(plain(fmpq(c) ** y if abs(y) < 2**30 else fmpq(c) ** (y % 2)))
        high = 1 << SMALL_BITS // y if y > 0 else 0
        low, times = -high, y

        def run(v: Frame) -> Number:
            x = f(v)
            return x**times if type(x) is int and low < x < high else raised(v[0], x, times)

        return self._remembered(node, run)

    def _call(self, name: str, args: Sequence[Closure], goal: Goal) -> Closure:
        operation = arithmetic.operation(TABLE[name], goal, running=self.running)
        if len(args) == 1:
            (f,) = args
            return lambda v: operation(v[0], f(v))
        return lambda v: operation(v[0], *[f(v) for f in args])

    def _cases(self, args: Sequence[Expr], goal: Goal) -> Closure:
        pairs = zip(args[::2], args[1::2], strict=False)
        arms = [(self.closure(test, Goal.EXACT), self.closure(x, goal)) for test, x in pairs]
        otherwise = self.closure(args[-1], goal) if len(args) % 2 else None

        def run(v: Frame) -> Number:
            for test, value in arms:
                if test(v):
                    return value(v)
            if otherwise is None:
                raise NoCaseError
            return otherwise(v)

        return run

    def _bracketed(self, conditions: Sequence[Expr], rest: Closure) -> Closure:
        tests = [self.closure(condition, Goal.EXACT) for condition in conditions]
        if len(tests) == 1:
            (test,) = tests
            return lambda v: rest(v) if test(v) else 0

        def run(v: Frame) -> Number:
            undefined = None
            for test in tests:
                try:
                    if not test(v):
                        return 0
                except PoleError as pole:
                    undefined = pole
            if undefined:
                raise undefined
            return rest(v)

        return run

    def _residue(self, node: Expr, name: str) -> Closure:
        """Compile what has a residue only by a rule of its own, or through its exact value."""
        match node:
            case Op("floor", (Op("/", (a, b)),)) if grows(a) and not grows(b):
                multiple = build.add(a, build.negate(build.call("mod", a, b)))
                return self.closure(Op("/", [multiple, b]), Goal.RESIDUE)
            case Op() if name in TABLE and TABLE[name].residue:
                args = [self.closure(arg, Goal.RATIONAL) for arg in node.args]
                return self._rational(
                    node, self._remembered(node, self._call(name, args, Goal.RESIDUE))
                )
        return self.closure(node, Goal.RATIONAL)

    def _mod(self, a: Expr, b: Expr) -> Closure:
        f, g = self.closure(a, Goal.EXACT), self.closure(b, Goal.EXACT)
        quotient = self.closure(build.call("floor", Op("/", [a, b])), Goal.EXACT)

        def run(v: Frame) -> Number:
            x, y = f(v), g(v)
            return x % y if type(x) is int and type(y) is int and y else x - y * quotient(v)

        if not grows(a):
            return run
        reduced = self.closure(a, Goal.RESIDUE)

        def by_residue(v: Frame) -> Number:
            if type(y := g(v)) is not acb and y > 1 and y.denominator == 1:
                try:
                    x = reduced([int(y), *v[1:]])
                    if type(x) is not Congruence or x.whole:
                        return (
                            x.reduced(int(y)) if type(x) is Congruence else plain(values.mod(x, y))
                        )
                except (NotInvertibleError, IrrationalError):
                    pass
            return run(v)

        return by_residue

    def _decision(self, node: Expr, name: str) -> Closure:
        """Compile a floor, a ceiling or a condition: always an integer, whatever it takes."""
        row, args = TABLE[name], [self.closure(arg, Goal.EXACT) for arg in node.args]

        def general(v: Frame) -> Number:
            xs = [f(v) for f in args]
            if acb not in map(type, xs):
                return plain(row.exact(*xs) or 0)
            if (whole := _unique(row.ball(*map(as_ball, xs)))) is not None:
                return whole
            for attempt in range(4 if holds_sum(node) else 1):
                size = sum(balls.magnitude(as_ball(x)) for x in xs)
                limits.require_argument("a number that is rounded", limits.size(size))
                with state.precision(size + (ctx.prec + 128) * 4**attempt):
                    xs = [f(v) for f in args]
                    if (whole := _unique(row.ball(*map(as_ball, xs)))) is not None:
                        return whole
            if (value := self._symbolic(node, v)) is None or value.integer is None:
                raise FaulhaberError(f"cannot decide {excerpt(node)}: it is too near a jump.")
            return value.integer

        if len(args) == 2:
            (f, g), holds = args, row.exact

            def relation(v: Frame) -> Number:
                x, y = f(v), g(v)
                return general(v) if type(x) is acb or type(y) is acb else holds(x, y)

            return relation
        inner = node.args[0]
        if (
            name in ("floor", "ceil")
            and (rule := _ROUNDINGS.get(getattr(inner, "name", "")))
            and inner.args[1:]
        ):
            f, g = (self.closure(arg, Goal.EXACT) for arg in inner.args)
            up = name == "ceil"

            def rounded(v: Frame) -> Number:
                x, y = f(v), g(v)
                found = rule(x, y, up) if type(x) is int and type(y) is int and y > 0 else None
                return general(v) if found is None else found

            return rounded
        return self._remembered(node, general)

    def _rational(self, node: Expr, run: Closure) -> Closure:
        if run in self._fixed:
            return run

        def rational(v: Frame) -> Number:
            if type(x := run(v)) is not acb:
                return x
            value = self._symbolic(node, v)
            if value is None or (number := powers.worked_out(value).rational) is None:
                raise IrrationalError(f"{excerpt(node)} is not known to be rational.")
            return plain(number)

        return rational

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
        given = {name: Scalar.of(v[self.slots[name]]) for name in letters(node)}
        return constants.exactly(evaluate.scalar(node, values=given))


def _unique(x: acb) -> int | None:
    return int(x.unique_fmpz() or 0) if x.is_exact() and balls.magnitude(x) < 10**7 else None


def _rounded_root(x: int, order: int, up: bool) -> int | None:
    if x <= up or order > x.bit_length():
        return None
    return (math.isqrt(x - up) if order == 2 else int(fmpq(x - up).p.root(order))) + up


# The floor, or the ceiling, of an operation on two integers of which the second is positive.
_ROUNDINGS: dict[str, Callable[[int, int, bool], int | None]] = {
    "/": lambda a, b, up: -(-a // b) if up else a // b,
    "root": _rounded_root,
    "log": lambda x, b, up: values.floor_log(x - up, b) + up if x > up and b > 1 else None,
}
