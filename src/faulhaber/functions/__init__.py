"""The table of functions, which the parser, the evaluators and the printers all read."""

from collections.abc import Callable, Sequence

from faulhaber.core import build
from faulhaber.core.tree import Expr, Op, Sym
from faulhaber.functions import table
from faulhaber.functions.record import Function, PoleError, Rational

__all__ = [
    "ARITIES",
    "CONDITIONS",
    "RELATIONS",
    "TABLE",
    "Function",
    "PoleError",
    "Rational",
    "call",
]

# By the name in the tree.
TABLE = {row.name: row for row in (*table.NAMED, *table.OPERATIONS, *table.CONDITIONS)}
RELATIONS = frozenset(row.name for row in table.RELATIONS)
CONDITIONS = frozenset(row.name for row in table.CONDITIONS)

_SPELLINGS = {word: row for row in table.NAMED for word in (row.name, *row.aliases)}

# Words of one argument that the tree holds in terms of others.
_SHORTHANDS: dict[str, Callable[[Expr], Expr]] = {
    "sqrt": lambda x: build.call("root", x, 2),
    "cbrt": lambda x: build.call("root", x, 3),
    "isqrt": lambda x: build.call("floor", build.call("root", x, 2)),
    "exp": lambda x: build.call("^", Sym("e"), x),
    "lg": lambda x: build.call("log", x, 2),
    "log2": lambda x: build.call("log", x, 2),
    "log10": lambda x: build.call("log", x, 10),
    "sec": lambda x: build.divide(1, build.call("cos", x)),
    "csc": lambda x: build.divide(1, build.call("sin", x)),
}

# Every word that may be called, with the numbers of arguments that it takes.
ARITIES: dict[str, Sequence[int]] = {word: row.arities for word, row in _SPELLINGS.items()}
ARITIES |= dict.fromkeys(_SHORTHANDS, (1,))


def call(word: str, args: Sequence[Expr]) -> Expr:
    """Return the tree of a call of one of the words in `ARITIES`.

    >>> call("ln", [Sym("x")]), call("lg", [Sym("x")])
    ([log [x]], [log [x] [2]])
    """
    return _SHORTHANDS[word](*args) if word in _SHORTHANDS else Op(_SPELLINGS[word].name, args)
