"""What a loop reads from its trees before it is compiled."""

from faulhaber.core import build
from faulhaber.core.tree import ONE, Expr, Num, Op, Sym, letters, walk
from faulhaber.functions import TABLE


def is_plainly_rational(node: Expr) -> bool:
    """Tell whether the tree is rational wherever its letters are integers."""
    match node:
        case Op(name) if name in TABLE and TABLE[name].whole == "always":
            return True
        case Op("^", (base, exponent)):
            whole = all(not isinstance(x, Num) or x.value.q == 1 for x in walk(exponent))
            return whole and is_plainly_rational(base) and _is_polynomial(exponent)
        case Op(name) if name in ("+", "*", "-", "/") or (name in TABLE and TABLE[name].linear):
            return all(map(is_plainly_rational, node.args))
    return isinstance(node, Num) or (isinstance(node, Sym) and bool(letters(node)))


def _is_polynomial(expr: Expr) -> bool:
    return all(
        x.label in (("+",), ("*",), ("-",)) if x.args else is_plainly_rational(x)
        for x in walk(expr)
    )


def split(summand: Expr, index: str) -> tuple[Expr, Expr]:
    """Return a factor that is free of the index, and the rest."""
    match summand:
        case _ if index not in letters(summand):
            return summand, ONE
        case Op("*" | "/" as name, args):
            join = build.multiply if name == "*" else build.divide
            outside, inside = zip(*(split(arg, index) for arg in args), strict=True)
            return join(*outside), join(*inside)
    return ONE, summand
