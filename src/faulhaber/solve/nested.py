"""Sums within sums: replace the inner ones by their closed forms, from the inside out."""

from collections.abc import Iterator
from contextlib import nullcontext, suppress
from typing import NamedTuple, cast

from faulhaber.algebra import write
from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.guards import is_possible
from faulhaber.algebra.normal import Known, value_of
from faulhaber.algebra.problem import Problem, problem_of
from faulhaber.algebra.ranges import Range, direction, range_of
from faulhaber.algebra.relations import forwards
from faulhaber.algebra.scalar import ONE, ZERO, Scalar
from faulhaber.core import build
from faulhaber.core.errors import FaulhaberError, UnsupportedError
from faulhaber.core.tree import (
    Binder,
    Expr,
    Num,
    Sigma,
    Sym,
    bound_letters,
    fresh,
    holds_sum,
    letters,
    outermost,
    replace_sums,
    substitute,
)
from faulhaber.solve import single
from faulhaber.solve.alternatives import Alternatives, holds_alternatives
from faulhaber.solve.indices import KnownIndex, whole_powers, within
from faulhaber.solve.lifting import over_range
from faulhaber.solve.regions import bound_powers, gathered, range_guards


class Scope(NamedTuple):
    """What is known around a sum: the letters that are whole, and the polynomials that vanish."""

    integers: frozenset[str] = frozenset()
    zeros: tuple[Scalar, ...] = ()
    given: tuple[Guard, ...] = ()  # What the ranges around it say of their indices.
    assumes_ranges: bool = False  # That inner ranges run forwards is a condition, not a case.

    def with_integer(self, letter: str) -> "Scope":
        return self._replace(integers=self.integers | {letter})


def pieces(node: Binder, scope: Scope) -> list[Case]:
    """Return the closed form of a sum or a limit, as a total of pieces."""
    if isinstance(node, Sigma):
        return [piece for problem in problems(node, scope) for piece in single.pieces(problem)]
    from faulhaber.solve.growing import limit_of

    inside, body = scope.with_integer(node.index), node.args[0]
    found = pieces(body, inside) if isinstance(body, Binder) else [closed(body, inside)]
    return limit_of(found, node.index, inside.integers)


def closed(expr: Expr, scope: Scope) -> Case:
    """Return the value of a tree that may hold sums, where one formula gives each of them."""
    flat, guards = _flattened(expr, scope)
    return Case(tuple(guards), value_of(flat, scope.integers))


def _flattened(expr: Expr, scope: Scope) -> tuple[Expr, list[Guard]]:
    values, guards = [], list[Guard]()
    for node in outermost(expr):
        found = gathered(pieces(node, scope)) or [Case((), ZERO)]
        if len(found) > 1:
            raise UnsupportedError("an inner sum has several cases.")
        values.append(Known(found[0].value))
        guards += found[0].guards
    return replace_sums(expr, values) if values else expr, guards


def span_of(sigma: Sigma, scope: Scope) -> tuple[Range, list[Guard]]:
    """Return the range of a sum whose start is finite, and what its bounds assume."""
    bounds, guards = [], []
    for bound in sigma.args[1:]:
        found = closed(bound, scope) if holds_sum(bound) else None
        bounds.append(write.tree(found.value) if found else bound)
        guards += over_range(found.guards, _NO_RANGE) if found else []
    flat = Sigma(sigma.index, sigma.repeat, sigma.empty, [sigma.args[0], *bounds])
    return range_of(flat, scope.integers), guards


_NO_RANGE = Range("", ZERO, ONE, ONE, 1, False, frozenset())


def require_range(sigma: Sigma) -> None:
    """Refuse bounds and a step that make no range, whatever the letters are."""
    for leg in from_finite_starts(sigma):
        with suppress(UnsupportedError) if any(map(holds_sum, leg.args[1:])) else nullcontext():
            span_of(leg, Scope(bound_letters(sigma)))


def from_finite_starts(sigma: Sigma) -> list[Sigma]:
    """Return sums that add up to this one, with a range from -inf turned round or cut at 0."""
    body, start, stop, step = sigma.args
    if not (side := direction(start)):
        return [sigma]
    if step != Num(-side) or sigma.repeat != 1 or direction(stop) == side:
        raise FaulhaberError(
            "a start of -inf needs step 1, repeat 1 and a stop above it. "
            "For another step, start from a number and go down to -inf."
        )

    def leg(first: Expr, end: Expr, stride: int) -> Sigma:
        return Sigma(sigma.index, 1, sigma.empty, [body, first, end, Num(stride)])

    if direction(stop):
        return [leg(Num(0), stop, -side), leg(Num(side), start, side)]
    return [leg(build.call("floor" if side < 0 else "ceil", stop), start, side)]


def problems(sigma: Sigma, scope: Scope) -> list[Problem]:
    """Return single sums that add up to this one, its inner sums worked out."""
    return [problem for leg in from_finite_starts(sigma) for problem in _problems(leg, scope)]


def _problems(sigma: Sigma, scope: Scope) -> list[Problem]:
    body, (span, guards) = sigma.args[0], span_of(sigma, scope)
    outside = letters(*sigma.args[1:]).union(*(zero.letters for zero in scope.zeros))
    if span.letter in outside:
        span = span._replace(letter=fresh(span.letter, outside | letters(body)))
        body = substitute(body, {sigma.index: Sym(span.letter)})
    if span.length == 0 and (span.repeat or span.empty):
        return []  # No term is looked at, as in a loop.
    guards += [Guard("=", zero, "exception") for zero in scope.zeros]
    for atom in span.extent.atoms if span.extent else ():
        if atom.exponent and atom.key in span.integers:
            guards.append(Guard(">=", atom.exponent))
    ahead = forwards(span, "range") if span.empty else []
    if not holds_alternatives(body):
        return [problem_of(body, span, guards + ahead)]
    if holds_sum(body) and not (span.step in (1, -1) and span.letter in span.whole_letters):
        # Count in steps, so that the index is an integer to the inner sums.
        body = substitute(body, {span.letter: write.tree(span.at(Scalar.letter(span.letter)))})
        span = span._replace(start=ZERO, step=ONE)
    known = [guard for guard in scope.given if span.letter not in guard.value.letters]
    whole = whole_powers(body, span)
    span = span._replace(integers=span.integers | whole)
    integers = scope.integers | whole | {span.letter}
    inside = scope._replace(integers=integers, given=(*known, *within(span)))
    ways = Alternatives(lambda node: _inner(node, inside, span), span.letter, integers).of(body)
    found = []
    for chosen, (expr, assumed) in ways.items():
        keys = {atom.key for atom in bound_powers([*chosen, *assumed])}
        index = KnownIndex(span._replace(integers=span.integers | keys), (*inside.given, *chosen))
        if not chosen or is_possible(index.given, integers):
            lifted = index.lifted(assumed, all_count=not chosen)
            found.append(problem_of(expr, index.span, [*guards, *lifted, *ahead, *chosen]))
    return found


def _inner(node: Binder, scope: Scope, outer: Range) -> Iterator[Case]:
    """Yield the pieces of an inner sum, with the range guards that select terms of the outer."""
    index = KnownIndex(outer, scope.given)
    for guards, value in gathered(pieces(node, scope)):
        if scope.assumes_ranges:
            guards = tuple(g._replace(role="domain") if g.role == "range" else g for g in guards)
        left = [x for g in guards if (x := index.reduced(g) if g.role == "range" else g)]
        is_loop = isinstance(node, Sigma) and node.empty and node.repeat
        if range_guards(left) and is_loop and not direction(node.args[1]):
            # A range that selects terms selects those at which it is not empty.
            own = forwards(span_of(cast(Sigma, node), scope)[0], "range")
            left = [
                guard._replace(value=guard.value - 1) if guard in own else guard for guard in left
            ]
        yield Case(tuple(left), value)
