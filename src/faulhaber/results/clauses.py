"""The cases of a formula as people and programs read them: as lines, and as a chain of tests."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from faulhaber.algebra import polynomials
from faulhaber.algebra.cases import Guard, Role
from faulhaber.algebra.relations import relation, relations
from faulhaber.core import build
from faulhaber.core.tree import ZERO, Expr, Op, letters
from faulhaber.render.rows import Row


class Clause(NamedTuple):
    """A case with its value written out, and without the guards that go unsaid."""

    guards: tuple[Guard, ...]
    value: Expr

    def having(self, role: Role, kind: str = "") -> tuple[Guard, ...]:
        return tuple(g for g in self.guards if g.role == role and kind in ("", g.kind))


def one_region(clauses: Sequence[Clause]) -> tuple[Sequence[Clause], Sequence[Clause]] | None:
    """Split the clauses into those of one region and the zeros beyond it, if that is all."""
    end = len(clauses)
    while end > 1 and clauses[end - 1] == (clauses[end - 1].having("range"), ZERO):
        end -= 1
    alike = len({clause.having("range") for clause in clauses[:end]}) == 1
    return (clauses[:end], clauses[end:]) if alike else None


def lines(clauses: Sequence[Clause]) -> list[Row]:
    """Return the lines that say where the first clause holds, and what holds elsewhere."""
    if (split := one_region(clauses)) is None:
        first, *others = clauses
        return [
            ("for ", *stated(first.guards)),
            *(
                ("if ", *stated(guards), " it is ", value) if guards else ("otherwise ", value)
                for guards, value in others
            ),
        ]
    (first, *exceptional), zeros = split
    rows: list[Row] = []
    if unequal := first.having("exception"):
        parts = [("for ", *stated(unequal))]
        for clause in exceptional:
            further = (g for g in clause.having("domain") if g not in first.guards)
            test = stated((*clause.having("exception", "="), *further), chained=False)
            parts.append(("if " if len(parts) == 1 else "else if ", *test, " it is ", clause.value))
        rows.append(_joined(parts, "; "))
    if assumed := first.having("domain"):
        rows.append(("for ", *stated(assumed, chained=False)))
    if region := first.having("range"):
        rows.append(
            ("for ", *stated(region, chained=len(region) > 1), "; otherwise 0" * bool(zeros))
        )
    return rows


def tests(clauses: Sequence[Clause]) -> list[Clause]:
    """Return the same cases in the order that needs the fewest tests, for a program."""
    split = one_region(clauses)
    if split is None or not all(zero.guards for zero in split[1]):
        return list(clauses)
    (first, *exceptional), zeros = split
    found = list(zeros)
    for clause in (*exceptional, first):
        needed = [
            g for g in clause.guards if g.role == "domain" or (g.role == "range" and not zeros)
        ]
        equal = clause.having("exception", "=")
        for guard in clause.having("exception", "!="):
            met = {*equal, guard._replace(kind="=")}
            if not any(set(earlier.guards) - set(needed) <= met for earlier in found):
                needed.append(guard)
        found.append(Clause((*equal, *needed), clause.value))
    return found


def stated(guards: Iterable[Guard], *, chained: bool = True) -> Row:
    """Write guards as words and relations, joined by "and"."""
    parts: list[Row] = []
    chains: list[list[Expr | str]] = []
    for guard in guards:
        if guard.kind == "natural":
            parts.append(("integer ", relations(guard)[1]))
        elif guard.kind == "integer":
            parts.append(("integer ", relations(guard)[0].args[0]))
        elif chained and guard.role == "range" and guard.kind in (">", ">="):
            chains.append(_rising(guard))
        else:
            parts.append((*relations(guard),))
    return _joined([*((_chain(chain),) for chain in _linked(chains)), *parts], " and ")


def _rising(guard: Guard) -> list[Expr | str]:
    """Write an inequality as small side, sign, large side; n - m - 1 >= 0 as m < n."""
    kind, value, _ = guard
    signs = {c > 0 for c, powers in value.terms() if powers}
    if kind == ">=" and len(signs) == 2 and polynomials.constant_term(value) == -1:
        kind, value = ">", value + 1
    written = relation(kind, value)
    assert isinstance(written, Op)
    left, right = written.args if "<" in written.name else written.args[::-1]
    return [left, written.name.replace(">", "<"), right]


def _linked(chains: list[list[Expr | str]]) -> list[list[Expr | str]]:
    """Join a <= b and b < c into a <= b < c, as long as any two fit."""
    for left in chains:
        for right in chains:
            middle = left[-1]
            if (
                left is not right
                and middle == right[0]
                and isinstance(middle, Expr)
                and letters(middle)
            ):
                others = [chain for chain in chains if chain is not left and chain is not right]
                return _linked([left + right[1:], *others])
    return chains


def _chain(parts: list[Expr | str]) -> Expr:
    sides = [part for part in parts if isinstance(part, Expr)]
    signs = [part for part in parts if isinstance(part, str)]
    if len(signs) == 1 and not letters(sides[0]):  # n >= 1, not 1 <= n.
        return build.call(signs[0].replace("<", ">"), *sides[::-1])
    chain = sides[0]
    for sign, side in zip(signs, sides[1:], strict=True):
        chain = build.call(sign, chain, side)
    return chain


def _joined(parts: Iterable[Row], word: str) -> Row:
    return tuple(piece for part in parts for piece in (word, *part))[1:]
