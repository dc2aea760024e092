"""What is known of the signs of values in a loop, and rounding towards zero in that light."""

from collections.abc import Mapping, Sequence
from math import prod

from flint import fmpq

from faulhaber.core import build
from faulhaber.core.tree import ZERO, Expr, Num, Op, Sym, fold

Floors = Mapping[str, fmpq]  # For some letters, a number that they are not below.


def lowest(expr: Expr, floors: Floors) -> fmpq | None:
    """Return a number that the value is not below, if one is plain."""

    def visit(node: Expr, below: Sequence[fmpq | None]) -> fmpq | None:
        known = [x for x in below if x is not None]
        is_known = len(known) == len(below)
        is_natural = is_known and all(x >= 0 for x in known)
        match node:
            case Num(value):
                return value
            case Sym(name):
                return floors.get(name)
            case Op("+") if is_known:
                return sum(known, fmpq(0))
            case Op("*") if is_natural:
                return prod(known, start=fmpq(1))
            case Op("/", (_, Num(divisor))) if is_known and divisor > 0:
                return known[0] / divisor
            case Op("floor" | "ceil") if is_known:
                return fmpq(known[0].floor())
            case Op("min" | "max" as name) if is_known or (known and name == "max"):
                return min(known) if name == "min" else max(known)
            case Op("^") if is_natural and known[0] >= 1:
                return fmpq(1)
            case Op("/" | "^" | "root") if is_natural:
                return fmpq(0)
            case Op("abs" | "iverson") | Op("root", (_, Num(2))):
                return fmpq(0)
            case Op("mod") if below[1] is not None and below[1] >= 0:
                return fmpq(0)
        return None

    return fold(expr, visit)


def at_least(expr: Expr, bound: int | fmpq, floors: Floors) -> bool:
    low = lowest(expr, floors)
    return low is not None and low >= bound


def truncated(value: Expr, floors: Floors) -> Expr:
    """Return the value rounded towards zero."""
    if at_least(value, 0, floors):
        return Op("floor", [value])
    is_quotient = isinstance(value, Op) and value.name == "/" and at_least(value.args[1], 0, floors)
    top, bottom = value.args if is_quotient else (value, Num(1))
    up, down = (build.divide(Op("max", [x, ZERO]), bottom) for x in (top, build.negate(top)))
    return build.add(Op("floor", [up]), build.negate(Op("floor", [down])))


def remainder(a: Expr, b: Expr, floors: Floors) -> Expr:
    """Return C's a % b, which has the sign of a."""
    b = b if at_least(b, 0, floors) else Op("abs", [b])
    if at_least(a, 0, floors):
        return Op("mod", [a, b])
    up, down = (Op("mod", [Op("max", [x, ZERO]), b]) for x in (a, build.negate(a)))
    return build.add(up, build.negate(down))
