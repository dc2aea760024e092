"""C expressions on integers of several words, for formulas with powers, floors or cases."""

from collections.abc import Mapping, Sequence
from functools import reduce

from flint import fmpz

from faulhaber.algebra import write
from faulhaber.algebra.scalar import Scalar
from faulhaber.core import limits
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.pairing import balanced
from faulhaber.core.tree import Expr, Num, Op, Sym, fold, walk

_MOST_LIMBS = 4096  # The numbers are passed by value, on the stack.


def whole_parts(value: Scalar) -> tuple[Expr, Expr]:
    """Return the numerator and denominator, with integer coefficients."""
    scale = reduce(fmpz.lcm, (c.q for c in (*value.top.coeffs(), *value.bottom.coeffs())))
    return write.tree(value.numerator * scale), write.tree(value.denominator * scale)


def _bits(node: Expr, below: Sequence[int]) -> int:
    match node:
        case Num(value):
            return value.p.bit_length()
        case Op("^", (_, Num(exponent))):
            return below[0] * int(exponent)
        case Op("*"):
            return sum(below)
    return max(below, default=64) + len(below).bit_length()


def limbs_for(exact: Sequence[Expr], modular: Sequence[Expr]) -> int:
    """Return a width that holds each of `exact`, and each exponent and floor, with 64 bits over."""
    nodes = [node for expr in modular for node in walk(expr) if isinstance(node, Op)]
    inner = [node.args[-1] for node in nodes if node.name in ("^", "floor")]
    limbs = (max(fold(expr, _bits) for expr in (*exact, *inner)) + 64) // 32 + 1
    if limbs > _MOST_LIMBS:
        raise UnsupportedError("the formula's degree is too high for C; use --format python.")
    limits.require("the C code", memory=len(nodes) * limbs * 50.0)
    return limbs


def expression(expr: Expr, names: Mapping[str, str], limbs: int) -> str:
    """Return C for a tree of integers, in which a quotient is rounded down."""

    def visit(node: Expr, args: Sequence[str]) -> str:
        match node:
            case Num(value):
                return _literal(int(value), limbs)
            case Sym(name):
                return f"widen({names[name]})"
            case Op("+" | "*" as sign):
                return balanced(("add({}, {})" if sign == "+" else "times({}, {})").format, args)
            case Op("-" | "^" as sign):
                return f"{'negate' if sign == '-' else 'power'}({', '.join(args)})"
            case Op("/", (_, Num(divisor))) if divisor < 2**32:
                return f"divide({args[0]}, {divisor}u)"
            case Op("floor"):
                return args[0]
        raise UnsupportedError("the step is too large for C; use --format python.")

    return fold(expr, visit)


def _literal(value: int, limbs: int) -> str:
    if value < 0:
        return f"negate({_literal(-value, limbs)})"
    if value < 2**64:
        return f"widen({value}u)"
    words = (f"{value >> 32 * i & 0xFFFFFFFF:#x}u" for i in range(limbs))
    return f"(wide){{{{{', '.join(words)}}}}}"
