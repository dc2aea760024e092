"""Floors of roots and logarithms, which a program can find in integers alone."""

from collections.abc import Sequence

from faulhaber.core import build
from faulhaber.core.tree import Expr, Num, Op, fold, rebuilt


def in_integers(expr: Expr) -> Expr:
    """Write them as `floor_root(x, order, up)` and `floor_log(x, base, up)`; up is 1 for ceil."""

    def visit(node: Expr, args: Sequence[Expr]) -> Expr:
        if not (isinstance(node, Op) and node.name in ("floor", "ceil")):
            return rebuilt(node, args)
        up = int(node.name == "ceil")
        match args[0]:
            case Op("root", (x, Num(order))):
                return build.call("floor_root", x, order, up)
            case Op("^", (x, Num(exponent))) if exponent.q > 1:
                return build.call("floor_root", build.power(x, exponent.p), exponent.q, up)
            case Op("log", (x, Num(base))) | Op("/", (Op("log", (x,)), Op("log", (Num(base),)))):
                if base > 1:
                    return build.call("floor_log", x, base, up)
        return rebuilt(node, args)

    return fold(expr, visit)
