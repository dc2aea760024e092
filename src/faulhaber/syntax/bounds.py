"""The range of one index, and the integers that an inequality leaves to it."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from faulhaber.core import build
from faulhaber.core.tree import INFINITY, ONE, Expr, Num, Op, Sigma, Sym, fold
from faulhaber.functions import TABLE


class IndexRange(NamedTuple):
    """letter = start, start + step, ..., stop. A part that the text leaves out is None."""

    letter: str | None
    start: Expr
    stop: Expr | None
    step: Expr = ONE
    empty: bool = False
    repeat: int = 1

    def around(self, summand: Expr) -> Sigma:
        assert self.letter and self.stop
        args = [summand, self.start, self.stop, self.step]
        return Sigma(self.letter, self.repeat, self.empty and self.stop != INFINITY, args)


def _is_natural(expr: Expr) -> bool:
    return isinstance(expr, Num) and expr.value >= 0


def is_whole(
    expr: Expr, reals: Collection[str] = (), is_natural: Callable[[Expr], bool] = _is_natural
) -> bool:
    """Tell whether a tree is plainly an integer, when all letters but the `reals` are."""

    def visit(node: Expr, below: Sequence[bool]) -> bool:
        match node:
            case Num(value):
                return bool(value.q == 1)
            case Sym(name):
                return name not in ("pi", "e", "I", *reals)
            case Op("^", (_, exponent)):
                return all(below) and is_natural(exponent)
            case Op(name) if name in TABLE:
                return TABLE[name].whole == "always" or (bool(TABLE[name].whole) and all(below))
        return all(below) and not (isinstance(node, Op) and node.name == "/")

    return fold(expr, visit)


def shifted(expr: Expr, amount: int) -> Expr:
    """Return expr + amount, with the number that it ends in taken in."""
    if expr in (Sym("inf"), build.negate(Sym("inf"))):
        return expr
    *terms, last = expr.args if isinstance(expr, Op) and expr.name == "+" else (expr,)
    if isinstance(last, Num):
        return build.add(*terms, last.value + amount)
    return build.add(expr, amount)


def greatest(bound: Expr, strict: bool, whole: Callable[[Expr], bool] = is_whole) -> Expr:
    """Return a stop for the integers that are below the bound, or at most the bound."""
    if not strict:
        return bound
    return shifted(bound if whole(bound) else Op("ceil", [bound]), -1)


def least(bound: Expr, strict: bool, whole: Callable[[Expr], bool] = is_whole) -> Expr:
    """Return the least integer that is above the bound, or at least the bound."""
    if not whole(bound):
        bound = Op("floor" if strict else "ceil", [bound])
    return shifted(bound, strict)
