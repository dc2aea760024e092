"""A tree as plain data: its nodes in postfix order, each a tag, its label and its arity."""

from collections.abc import Iterator
from typing import Any

from flint import fmpq

from faulhaber.core.tree import Digits, Expr, Limit, Num, Op, Sigma, Sym, walk

Plain = tuple[tuple[Any, ...], ...]

_NODES: dict[str, Any] = {"letter": Sym, "digits": Digits, "op": Op, "sum": Sigma, "limit": Limit}
_TAGS = {node: tag for tag, node in _NODES.items()}


def pair(number: fmpq) -> tuple[int, int]:
    return int(number.p), int(number.q)


def plain(expr: Expr) -> Plain:
    """Return the tree as data.

    >>> plain(Op("^", [Sym("k"), Num(2)]))
    (('letter', 'k', 0), ('number', 2, 1, 0), ('op', '^', 2))
    """

    def nodes() -> Iterator[tuple[Any, ...]]:
        for node in walk(expr):
            if isinstance(node, Num):
                yield "number", *pair(node.value), 0
            else:
                yield _TAGS[node.kind], *node.label, len(node.args)

    return tuple(nodes())


def tree(data: Plain) -> Any:
    """Return the tree that `plain` was given."""
    done: list[Expr] = []
    for tag, *label, arity in data:
        first = len(done) - arity
        args = [done[first:]] if tag in ("op", "sum", "limit") else []
        done[first:] = [Num(fmpq(*label)) if tag == "number" else _NODES[tag](*label, *args)]
    return done[0]
