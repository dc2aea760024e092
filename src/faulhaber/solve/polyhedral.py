"""Which nests are summed as a whole, as sets of integer points, and not sum by sum."""

from faulhaber.algebra import guards, write
from faulhaber.algebra.cases import Cases, Guard
from faulhaber.algebra.ranges import direction, range_of
from faulhaber.algebra.relations import forwards
from faulhaber.algebra.scalar import Scalar
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.tree import (
    Expr,
    Op,
    Sigma,
    holds_sum,
    letters,
    outermost_sums,
    substitute,
    walk,
)
from faulhaber.families.piecewise.kinds import BRANCHING, PIECEWISE, ROUNDING
from faulhaber.solve.indices import within


def counted(sigma: Sigma, integers: frozenset[str]) -> Cases | None:
    """Return the cases of a nest of polynomials, if it has conditions, floors or empty ranges."""
    names = {node.name for node in walk(sigma) if isinstance(node, Op)}
    # One sum of floors, with no letters, is for Euclid's algorithm.
    wanted = PIECEWISE if letters(sigma) else BRANCHING
    if not holds_sum(sigma.args[0]) and names.isdisjoint(wanted):
        return None
    try:
        if names.isdisjoint(BRANCHING) and _is_smooth(sigma, integers, frozenset(), []):
            return None
    except FaulhaberError:
        return None
    from faulhaber.families.piecewise.nests import nest_cases

    return nest_cases(sigma, integers)


def _is_smooth(
    sigma: Sigma, integers: frozenset[str], outer: frozenset[str], given: list[Guard]
) -> bool:
    """Tell whether no floor holds an index, and no inner range is cut short by being empty."""
    body, start, stop, _ = sigma.args
    if direction(start) or direction(stop) or any(map(holds_sum, sigma.args[1:])):
        return True
    span, index = range_of(sigma, integers), sigma.index
    assert span.length is not None
    if any(not atom.is_letter and atom.letters & outer for atom in span.length.atoms):
        return False
    if sigma.empty and outer:
        ahead = forwards(span, "range")
        if not all(guards.implies(given, guard, integers) for guard in ahead):
            return False
    if span.length == 0 and span.repeat:
        return True
    if not span.is_standard:
        body = substitute(body, {index: write.tree(span.at(Scalar.letter(index)))})
        span = span._replace(start=Scalar.of(0), step=Scalar.of(1))
    integers, outer = integers | {index}, outer | {index}
    given = [guard for guard in given if index not in guard.value.letters] + within(span)
    return not _rounds(body, outer) and all(
        _is_smooth(inner, integers, outer, given) for inner in outermost_sums(body)
    )


def _rounds(body: Expr, indices: frozenset[str]) -> bool:
    """Tell whether a floor, ceiling or remainder of an index stands outside the inner sums."""
    nodes = (x for x in walk(body, into_sums=False) if isinstance(x, Op) and x.name in ROUNDING)
    return any(letters(node) & indices for node in nodes)
