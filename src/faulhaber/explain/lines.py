"""Displayed equations."""

from flint import fmpq

from faulhaber.core import build
from faulhaber.core.tree import Expr
from faulhaber.render.rows import Row


def equation(*sides: Expr) -> Row:
    """Return the indented line `a = b = c`, without a side that repeats an earlier one."""
    chain, *others = dict.fromkeys(sides)
    for side in others:
        chain = build.call("=", chain, side)
    return "  ", chain


def difference(left: Expr, right: Expr) -> Expr:
    """Return left - right."""
    return build.combination([(fmpq(1), left), (fmpq(-1), right)])
