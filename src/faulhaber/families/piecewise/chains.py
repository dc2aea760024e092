"""Read a nest of sums as chains of loops, each around a piecewise polynomial."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from faulhaber.algebra import polynomials
from faulhaber.algebra.space import Space
from faulhaber.core import build
from faulhaber.core.tree import (
    ZERO,
    Expr,
    Num,
    Op,
    Sigma,
    Sym,
    holds_sum,
    letters,
    rebuilt,
    substitute,
)
from faulhaber.families.piecewise.branches import NotLinearError, Splitter
from faulhaber.families.piecewise.effort import (
    MOST_PIECES,
    require_few,
)
from faulhaber.families.piecewise.kinds import PIECEWISE, SELECTING

_HIGHEST_POWER = 32  # Higher ones are for the kernels of power sums.
_ALWAYS_DEFINED = {"+", "-", "*", "and", "or", "not", "integer", "<", "<=", "=", "!=", ">", ">="}


class UnitLoop(NamedTuple):
    """An integer index from `start` up to `stop`, which may be a fraction."""

    letter: str
    start: Expr
    stop: Expr
    empty: bool


Chain = tuple[
    tuple[UnitLoop, ...], Expr
]  # Loops, the outermost first, around a summand with no sums.


def is_polyhedral(node: Expr) -> bool:
    """Tell whether a node keeps to piecewise polynomials, which have no poles."""
    match node:
        case Sym("inf"):
            return False
        case Sigma():
            return 0 < node.repeat <= _HIGHEST_POWER and not holds_sum(Op("+", node.args[1:]))
        case Op("^" | "binomial", (_, Num(power))) if power.q == 1 and 0 <= power <= _HIGHEST_POWER:
            return True
        case Op("/" | "mod", (_, divisor)):
            return not letters(divisor) and not holds_sum(divisor)
        case Op(name):
            return name in _ALWAYS_DEFINED | PIECEWISE or _is_sign(node) or not letters(node)
    return isinstance(node, Num | Sym)


def _is_sign(node: Expr) -> bool:
    return node.label == ("^",) and node.args[0] in (Num(-1), Op("-", [Num(1)]))


class Chains:
    """Gives each loop an index of its own, which is an unknown of `space`."""

    def __init__(self, integers: Collection[str]) -> None:
        self.integers, self.indices = set(integers), set[str]()
        self.space = Space(self.integers)
        self.splitter = Splitter(self.space, self._is_ours)

    def _is_ours(self, node: Expr) -> bool:
        inside = letters(node)
        return node.label[0] in SELECTING or inside <= self.integers or bool(inside & self.indices)

    def without_signs(self, node: Expr, args: Sequence[Expr]) -> Expr:
        """Write (-1)^x as 1 - 2*mod(x, 2)."""
        if not _is_sign(node) or not letters(node):
            return rebuilt(node, args)
        if not polynomials.is_integer_valued(self.splitter.scalar(args[1]), self.integers):
            raise NotLinearError
        return build.add(1, build.multiply(-2, build.call("mod", args[1], 2)))

    def of(self, expr: Expr) -> list[Chain]:
        """Return chains that add up to the expression. A product of sums is a nest too."""
        match expr:
            case _ if not holds_sum(expr):
                return [((), expr)]
            case Sigma():
                loop, body = self._loop(expr)
                return [((loop, *loops), summand) for loops, summand in self.of(body)]
            case Op("+", args):
                return [chain for arg in args for chain in self.of(arg)]
            case Op("-" | "/" as name, (first, *rest)):
                return [(loops, Op(name, [x, *rest])) for loops, x in self.of(first)]
            case Op("^", (base, Num(power))) if 0 < power <= 3:
                return self.of(Op("*", [base] * int(power)))
            case Op("*", args):
                found: list[Chain] = [((), Num(1))]
                for factor in map(self.of, args):
                    found = [(a + b, build.multiply(x, y)) for a, x in found for b, y in factor]
                    require_few(len(found), MOST_PIECES, "regions")
                return found
        raise NotLinearError

    def new_index(self) -> str:
        self.indices.add(name := f"index {len(self.indices)}")
        self.integers.add(name)
        self.space.place_of(name)
        return name

    def _loop(self, sigma: Sigma) -> tuple[UnitLoop, Expr]:
        """Return a sum as a loop with an index of its own and the step 1, and its body."""
        body, start, stop, step = sigma.args
        index = Sym(self.new_index())
        if not (stride := self.splitter.scalar(step).rational):
            raise NotLinearError
        starts = (self.splitter.scalar(x) for _, x in self.splitter.branches(start, ()))
        value: Expr = index
        if stride != 1 or not all(polynomials.is_integer_valued(x, self.integers) for x in starts):
            value = build.add(start, build.multiply(stride, index))
            start, stop = ZERO, build.divide(build.add(stop, build.negate(start)), stride)
        body = substitute(body, {sigma.index: value})
        if more := sigma.repeat - 1:
            left = build.add(Op("floor", [stop]), build.negate(index), more)
            body = build.multiply(build.call("binomial", left, more), body)
        return UnitLoop(index.name, start, stop, sigma.empty), body
