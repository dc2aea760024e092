"""Sums within sums: replace the inner ones by their closed forms, from the inside out."""

from collections.abc import Sequence
from contextlib import nullcontext, suppress
from typing import NamedTuple

from faulhaber.algebra import polynomials, write
from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.guards import is_possible
from faulhaber.algebra.normal import Known, value_of
from faulhaber.algebra.problem import Problem, problem_of
from faulhaber.algebra.ranges import Range, direction, range_of
from faulhaber.algebra.relations import condition, forwards, positive
from faulhaber.algebra.scalar import ONE, ZERO, Scalar
from faulhaber.core import build
from faulhaber.core.errors import FaulhaberError, UnsupportedError
from faulhaber.core.tree import (
    Binder,
    Expr,
    Num,
    Op,
    Sigma,
    Sym,
    bound_letters,
    fresh,
    holds_sum,
    letters,
    outermost,
    replace_sums,
    substitute,
    walk,
)
from faulhaber.families.piecewise.effort import MOST_SUMS, require_few
from faulhaber.solve import single
from faulhaber.solve.lifting import follows, is_linear, over_range, within
from faulhaber.solve.regions import gathered, range_guards


class Scope(NamedTuple):
    """What is known around a sum: the letters that are whole, and the polynomials that vanish."""

    integers: frozenset[str] = frozenset()
    zeros: tuple[Scalar, ...] = ()
    given: tuple[Guard, ...] = ()  # What the ranges around it say of their indices.

    def with_integer(self, letter: str) -> "Scope":
        return self._replace(integers=self.integers | {letter})


# For each set of range guards, a tree without sums and the other guards that it assumes.
_Alternatives = dict[tuple[Guard, ...], tuple[Expr, list[Guard]]]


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
    guards += forwards(span, "range") if span.empty else []
    if not holds_sum(body) and not any(map(_is_bracket, walk(body))):
        return [problem_of(body, span, guards)]
    if holds_sum(body) and (
        span.step not in (1, -1) or not polynomials.is_integer_valued(span.start, scope.integers)
    ):
        # Count in steps, so that the index is an integer to the inner sums.
        body = substitute(body, {span.letter: write.tree(span.at(Scalar.letter(span.letter)))})
        span = span._replace(start=ZERO, step=ONE)
    known = [guard for guard in scope.given if span.letter not in guard.value.letters]
    inside = Scope(scope.integers | {span.letter}, scope.zeros, (*known, *within(span)))
    found = []
    for chosen, (expr, assumed) in _alternatives(body, inside, span).items():
        given = [*inside.given, *chosen]
        if chosen:  # Only some terms count, and the rewrite that finds them knows their ends.
            assumed = [guard for guard in assumed if not follows(guard, given, span)]
        assumed = [g for g in assumed if is_linear(g.value, span) or not follows(g, given, span)]
        later = [g for g in assumed if chosen and ">" in g.kind and is_linear(g.value, span)]
        lifted = over_range([guard for guard in assumed if guard not in later], span)
        own = len(guards) - len(forwards(span, "range")) * span.empty
        found.append(
            problem_of(expr, span, [*guards[:own], *lifted, *guards[own:], *chosen, *later])
        )
    return found


def _is_bracket(node: Expr) -> bool:
    return node.label == ("iverson",)


def _alternatives(expr: Expr, scope: Scope, span: Range) -> _Alternatives:
    """Return trees without sums that add up to this one, each where its range guards hold."""
    found: list[tuple[Sequence[Guard], Expr, Sequence[Guard]]] = []
    match expr:
        case Binder():
            for guards, value in gathered(pieces(expr, scope)):
                chosen = [g for g in range_guards(guards) if not follows(g, [*scope.given], span)]
                found.append((chosen, Known(value), [g for g in guards if g.role != "range"]))
        case Op("iverson", (test,)) if stated := _as_guards(test, scope, span):
            found.append((stated, Num(1), []))
        case _ if not holds_sum(expr) and not any(map(_is_bracket, walk(expr))):
            return {(): (expr, [])}
        case Op("+", args):
            found = [(c, *x) for arg in args for c, x in _alternatives(arg, scope, span).items()]
        case Op("*" | "-" | "/" as name, args):
            found = [((), Op(name, []), [])]
            for place, arg in enumerate(args):
                ways = (_in_one if place and name == "/" else _alternatives)(arg, scope, span)
                found = [
                    ([*before, *chosen], Op(name, [*done.args, x]), [*assumed, *more])
                    for before, done, assumed in found
                    for chosen, (x, more) in ways.items()
                ]
                require_few(len(found), MOST_SUMS, "regions")
        case _:
            return _in_one(expr, scope, span)
    merged: _Alternatives = {}
    for selecting, x, assumed in found:
        key = tuple(dict.fromkeys(selecting))
        if not key or is_possible([*scope.given, *key], scope.integers):
            before, known = merged.get(key, (None, []))
            merged[key] = Op("+", [before, x]) if before else x, [*known, *assumed]
    require_few(len(merged), MOST_SUMS, "regions")
    return merged


def _in_one(expr: Expr, scope: Scope, span: Range) -> _Alternatives:
    """Return one tree, in which brackets choose among the pieces of each sum."""
    values, guards = [], list[Guard]()
    for node in outermost(expr):
        terms = []
        for chosen, (x, assumed) in _alternatives(node, scope, span).items():
            terms.append(Op("*", [Op("iverson", [condition(chosen)]), x]) if chosen else x)
            guards += assumed
        values.append(build.add(*terms))
    return {(): (replace_sums(expr, values) if values else expr, guards)}


def _as_guards(test: Expr, scope: Scope, span: Range) -> list[Guard]:
    """Return inequalities in integers other than the index as guards; else none."""
    found = []
    for part in test.args if test.label == ("and",) else [test]:
        whole = letters(part) and letters(part) <= scope.integers - {span.letter}
        if not (
            isinstance(part, Op) and part.name in ("<", "<=", ">", ">=") and whole
        ) or holds_sum(part):
            return []
        small, large = (
            value_of(x, scope.integers) for x in part.args[:: 1 if "<" in part.name else -1]
        )
        found.append(
            Guard(">=", large - small, "range")
            if "=" in part.name
            else positive(large - small, scope.integers, "range")
        )
    return found
