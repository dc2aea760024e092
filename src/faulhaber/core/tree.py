"""The expression tree, which the parser builds and every printer reads.

Trees are immutable and compare by shape. No walk here recurses, so depth costs no stack.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import Any, TypeVar, cast

from flint import fmpq, fmpz

T = TypeVar("T")


class Expr:
    """A node: a `label` of its own, and the nodes below it in `args`."""

    __slots__ = ()
    args: tuple[Expr, ...] = ()
    kind: Any = property(type)  # The class that builds the node from its label and `args`.

    @property
    def label(self) -> tuple[Hashable, ...]:
        """Return the constructor's arguments, less `args`."""
        raise NotImplementedError

    def _flat(self) -> tuple[tuple[type[Expr], tuple[Hashable, ...], int], ...]:
        return tuple((node.kind, node.label, len(node.args)) for node in walk(self))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Expr) or other.kind is not self.kind or self.label != other.label:
            return False
        return not self.args or self._flat() == other._flat()

    def __hash__(self) -> int:
        return hash(self._flat())

    def __reduce__(self) -> tuple[Any, ...]:
        return _unflatten, (self._flat(),)

    def __repr__(self) -> str:
        return fold(self, lambda node, parts: f"[{' '.join([*map(str, node.label), *parts])}]")


class Num(Expr):
    """A rational number."""

    __slots__ = __match_args__ = ("value",)

    def __init__(self, value: int | fmpz | fmpq) -> None:
        self.value = value if isinstance(value, fmpq) else fmpq(value)

    @property
    def label(self) -> tuple[Hashable, ...]:
        return (self.value,)


class Digits(Expr):
    """An unsigned decimal such as `1.25e-7` that stands for an inexact number. Output only."""

    __slots__ = __match_args__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text

    @property
    def label(self) -> tuple[Hashable, ...]:
        return (self.text,)


class Sym(Expr):
    """A letter, or one of the `CONSTANTS`."""

    __slots__ = __match_args__ = ("name",)

    def __init__(self, name: str) -> None:
        self.name = name

    @property
    def label(self) -> tuple[Hashable, ...]:
        return (self.name,)


class Op(Expr):
    """An operation: `+` or `*` of many arguments, `/` or `^` of two, `-` of one, or a function.

    The functions and conditions are the rows of `faulhaber.functions.TABLE`.
    """

    __match_args__ = ("name", "args")
    __slots__ = ("_hash", "_letters", "args", "name")

    def __init__(self, name: str, args: Iterable[Expr]) -> None:
        self.name, self.args = name, tuple(args)
        self._hash: int | None = None
        self._letters: frozenset[str] | None = None  # Kept once they have been asked for.

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = super().__hash__()
        return self._hash

    @property
    def label(self) -> tuple[Hashable, ...]:
        return (self.name,)


class Binder(Expr):
    """A node within whose first argument the letter `index` is its own."""

    __slots__ = ("args", "index")
    index: str


class Limit(Binder):
    """The limit of its one argument as the integer `index` grows."""

    __slots__ = ()

    def __init__(self, index: str, args: Iterable[Expr]) -> None:
        self.index, self.args = index, tuple(args)

    @property
    def label(self) -> tuple[Hashable, ...]:
        return (self.index,)


class Sigma(Binder):
    """A sum, with `args` (summand, start, stop, step). `empty` makes a backward range 0."""

    __slots__ = ("empty", "repeat")

    def __init__(self, index: str, repeat: int, empty: bool, args: Iterable[Expr]) -> None:
        self.index, self.repeat, self.empty, self.args = index, repeat, empty, tuple(args)

    @property
    def label(self) -> tuple[Hashable, ...]:
        return self.index, self.repeat, self.empty

    def at(self, values: Mapping[str, Expr]) -> Sigma:
        """Return the sum with free letters replaced."""
        return cast(Sigma, substitute(self, values))


CONSTANTS = frozenset({"pi", "e", "I", "inf"})
ZERO, ONE, INFINITY = Num(0), Num(1), Sym("inf")


def walk(expr: Expr, *, into_sums: bool = True) -> Iterator[Expr]:
    """Yield every node, each after those below it, from left to right."""
    order, pending = [], [expr]
    while pending:
        order.append(pending.pop())
        if into_sums or not isinstance(order[-1], Binder):
            pending.extend(order[-1].args)
    return reversed(order)


def size(expr: Expr) -> int:
    """Return the number of nodes."""
    return sum(1 for _ in walk(expr))


def fold(expr: Expr, visit: Callable[[Expr, Sequence[T]], T]) -> T:
    """Return `visit(node, results for node.args)` at the root, working up from the leaves."""
    results: list[T] = []
    for node in walk(expr):
        first = len(results) - len(node.args)
        results[first:] = [visit(node, results[first:])]
    return results[0]


def _unflatten(flat: Sequence[tuple[Any, tuple[Hashable, ...], int]]) -> Expr:
    nodes: list[Expr] = []
    for kind, label, arity in flat:
        first = len(nodes) - arity
        nodes[first:] = [kind(*label, nodes[first:]) if arity else kind(*label)]
    return nodes[0]


def rebuilt(node: Expr, args: Sequence[Expr]) -> Expr:
    """Return `node` with other arguments."""
    return cast(Expr, node.kind(*node.label, args)) if node.args else node


def is_floor(expr: Expr) -> bool:
    return isinstance(expr, Op) and expr.name == "floor"


def outermost(expr: Expr) -> list[Binder]:
    """Return the sums and limits that are within no other, from left to right."""
    return [node for node in walk(expr, into_sums=False) if isinstance(node, Binder)]


def outermost_sums(expr: Expr) -> list[Sigma]:
    return [node for node in outermost(expr) if isinstance(node, Sigma)]


def holds_sum(expr: Expr) -> bool:
    return bool(outermost(expr))


def bound_letters(expr: Expr) -> frozenset[str]:
    """Return the free letters that occur in a start or a stop, and so stand for integers."""
    bounds = (bound for node in walk(expr) if isinstance(node, Sigma) for bound in node.args[1:3])
    return letters(*bounds) & letters(expr)


def replace_sums(expr: Expr, values: Iterable[Expr]) -> Expr:
    """Replace the outermost sums and limits, from left to right, by these values."""
    done: list[Expr] = []
    remaining = iter(values)
    for node in walk(expr, into_sums=False):
        if isinstance(node, Binder):
            done.append(next(remaining))
        else:
            first = len(done) - len(node.args)
            done[first:] = [rebuilt(node, done[first:])]
    return done[0]


def letters(*exprs: Expr) -> frozenset[str]:
    """Return the free letters: neither constants nor the index of a sum around them."""
    if len(exprs) == 1 and isinstance(only := exprs[0], Op) and only._letters is not None:
        return only._letters
    found: set[str] = set()
    scopes = [(list(exprs), CONSTANTS)]
    while scopes:
        pending, bound = scopes.pop()
        while pending:
            node = pending.pop()
            if isinstance(node, Num):
                continue
            if isinstance(node, Op) and node._letters is not None:
                found |= node._letters - bound
            elif isinstance(node, Binder):
                scopes.append(([node.args[0]], bound | {node.index}))
                pending += node.args[1:]
            elif isinstance(node, Sym) and node.name not in bound:
                found.add(node.name)
            else:
                pending += node.args
    if len(exprs) == 1 and isinstance(exprs[0], Op):
        exprs[0]._letters = frozenset(found)
    return frozenset(found)


def fresh(name: str, taken: Iterable[str]) -> str:
    """Return `name`, with a numeric suffix if it is taken.

    >>> fresh("N", "n"), fresh("N", "N")
    ('N', 'N1')
    """
    used = set(taken)
    return next(new for i in count() if (new := f"{name}{i or ''}") not in used)


def one_term(expr: Expr) -> Sigma:
    """Return `expr` as a sum of one term."""
    return Sigma(fresh("k", letters(expr)), 1, False, [expr, ONE, ONE, ONE])


def substitute(expr: Expr, values: Mapping[str, Expr]) -> Expr:
    """Replace free letters, renaming an index that would capture a letter of the new values."""
    results: list[Expr] = []
    pending: list[tuple[Expr, Mapping[str, Expr] | None]] = [(expr, values)]
    while pending:
        node, scope = pending.pop()
        if scope is None:  # Its arguments are done.
            first = len(results) - len(node.args)
            results[first:] = [rebuilt(node, results[first:])]
        elif not node.args or not scope:
            results.append(scope.get(node.name, node) if isinstance(node, Sym) else node)
        else:
            scopes = [scope] * len(node.args)
            if isinstance(node, Binder):
                node, scopes[0] = _enter(node, scope)
            pending.append((node, None))
            pending.extend(zip(node.args[::-1], scopes[::-1], strict=True))
    return results[0]


def _enter(node: Binder, values: Mapping[str, Expr]) -> tuple[Binder, dict[str, Expr]]:
    inside = {name: value for name, value in values.items() if name != node.index}
    arriving = letters(*inside.values())
    if node.index not in arriving:
        return node, inside
    index = fresh(node.index, arriving | letters(*node.args))
    return node.kind(index, *node.label[1:], node.args), inside | {node.index: Sym(index)}
