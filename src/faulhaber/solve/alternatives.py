"""Multiply out a summand whose inner sums come in pieces, each with its own range guards."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.normal import Known, value_of
from faulhaber.algebra.relations import condition
from faulhaber.algebra.scalar import ZERO
from faulhaber.algebra.space import Space
from faulhaber.core import build
from faulhaber.core.tree import (
    ONE,
    Binder,
    Expr,
    Op,
    holds_sum,
    letters,
    outermost,
    replace_sums,
    walk,
)
from faulhaber.families.piecewise.effort import MOST_SUMS, require_few
from faulhaber.solve.regions import range_guards

# For each set of range guards, a tree without sums and the other guards that it assumes.
Ways = dict[tuple[Guard, ...], tuple[Expr, list[Guard]]]


def holds_alternatives(expr: Expr) -> bool:
    """Tell whether a tree holds a sum or a bracket."""
    return any(isinstance(node, Binder) or node.label == ("iverson",) for node in walk(expr))


class Alternatives(NamedTuple):
    """`pieces` gives the closed form of an inner sum. The outer one runs over `letter`."""

    pieces: Callable[[Binder], Iterable[Case]]
    letter: str
    integers: frozenset[str]

    def of(self, expr: Expr) -> Ways:
        """Return trees that add up to this one, each where its range guards hold."""
        match expr:
            case _ if not holds_alternatives(expr):
                return {(): (expr, [])}
            case Binder():
                return _merged(
                    (range_guards(guards), Known(value), [g for g in guards if g.role != "range"])
                    for guards, value in list(self.pieces(expr)) or [Case((), ZERO)]
                )
            case Op("iverson", (test,)) if stated := self._as_guards(test):
                return {stated: (ONE, [])}
            case Op("+", args):
                return _merged((key, *way) for arg in args for key, way in self.of(arg).items())
            case Op("*" | "-" | "/" as name, args):
                found: list[tuple[Sequence[Guard], Expr, list[Guard]]] = [((), Op(name, []), [])]
                for place, arg in enumerate(args):
                    ways = self._in_one(arg) if place and name == "/" else self.of(arg)
                    found = [
                        ([*before, *chosen], Op(name, [*done.args, x]), assumed + more)
                        for before, done, assumed in found
                        for chosen, (x, more) in ways.items()
                    ]
                    require_few(len(found), MOST_SUMS, "regions")
                return _merged(found)
        return self._in_one(expr)

    def _in_one(self, expr: Expr) -> Ways:
        """Return one tree, in which brackets choose among the pieces of each sum."""
        values, guards = [], list[Guard]()
        for node in outermost(expr):
            terms = []
            for chosen, (x, assumed) in self.of(node).items():
                terms.append(Op("*", [Op("iverson", [condition(chosen)]), x]) if chosen else x)
                guards += assumed
            values.append(build.add(*terms))
        return {(): (replace_sums(expr, values) if values else expr, guards)}

    def _as_guards(self, test: Expr) -> tuple[Guard, ...]:
        """Return inequalities in integers other than the index as guards; else none."""
        space, found = Space(self.integers), []
        for part in test.args if test.label == ("and",) else [test]:
            whole = letters(part) and letters(part) <= self.integers - {self.letter}
            if not whole or part.label[0] not in ("<", "<=", ">", ">=") or holds_sum(part):
                return ()
            name, (left, right) = (
                str(part.label[0]),
                (value_of(x, self.integers) for x in part.args),
            )
            row = space.inequality(
                left - right if ">" in name else right - left, strict="=" not in name
            )
            found.append(space.guard(row))
        return tuple(found)


def _merged(ways: Iterable[tuple[Sequence[Guard], Expr, list[Guard]]]) -> Ways:
    merged: Ways = {}
    for chosen, expr, assumed in ways:
        before, known = merged.get(key := tuple(dict.fromkeys(chosen)), (None, []))
        merged[key] = Op("+", [before, expr]) if before else expr, known + assumed
        require_few(len(merged), MOST_SUMS, "regions")
    return merged
