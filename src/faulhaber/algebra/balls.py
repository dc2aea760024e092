"""Enclose the value of an atom that has no letters, at the current precision."""

import math
import operator
from collections.abc import Callable, Sequence

from flint import acb, arb

from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import Expr, Num, Op, Sym, fold
from faulhaber.functions import TABLE

CONSTANTS: dict[str, Callable[[], acb]] = {
    "pi": acb.pi,
    "e": lambda: acb(arb.const_e()),
    "I": lambda: acb(0, 1),
}
_ARITHMETIC: dict[str, Callable[..., acb]] = {
    "+": lambda *terms: sum(terms, acb(0)),
    "*": lambda *factors: math.prod(factors, start=acb(1)),
    "-": acb.__neg__,
    "/": operator.truediv,
}


def _visit(node: Expr, args: Sequence[acb]) -> acb:
    match node:
        case Num(value):
            return acb(value.p if value.q == 1 else value)
        case Sym(name) if name in CONSTANTS:
            return CONSTANTS[name]()
        case Op(name) if name in _ARITHMETIC:
            return _ARITHMETIC[name](*args)
        case Op(name) if name in TABLE:
            return TABLE[name].ball(*args)
    raise UnsupportedError(f"{node.label[0]} has no numerical value here.")


def ball(expr: Expr) -> acb:
    """Return a ball that holds the value of `expr`."""
    return fold(expr, _visit)


def whole_bits(x: acb) -> int:
    """Return about the number of bits before the point; 0 if the ball is not finite."""
    if not x.is_finite() or x.is_zero():
        return 0
    mantissa, exponent = abs(x).upper().man_exp()
    return max(0, int(exponent) + mantissa.bit_length())
