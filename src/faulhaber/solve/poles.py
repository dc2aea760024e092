"""Keep the range of a sum clear of the places where its summand divides by zero."""

from itertools import combinations

from faulhaber.algebra import constants, polynomials, write
from faulhaber.algebra.cases import Guard
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.ranges import Range
from faulhaber.algebra.relations import positive
from faulhaber.algebra.scalar import ZERO, Scalar
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.tree import Op, walk
from faulhaber.render.printer import excerpt


def selects_terms(problem: Problem) -> bool:
    """Tell whether a condition leaves terms out, so that a pole in the range may do no harm."""
    atoms = (atom for shape in problem.terms for atom in shape.rest.atoms)
    nodes = (node for atom in atoms for node in walk(atom.expr) if isinstance(node, Op))
    by_guard = any(problem.span.letter in guard.value.letters for guard in problem.guards)
    return by_guard or any(node.name in ("iverson", "cases") for node in nodes)


def require_none(problem: Problem) -> None:
    """Refuse a sum whose range surely takes in a pole, even one that would cancel."""
    span = problem.span
    for pole in problem.poles:
        j = span.zero_of(pole)
        place = None if j is None or not span.holds(j) else span.at(j)
        if span.length is not None and span.length.letters:
            slope, offset = span.line(pole)
            if not slope * (span.length - 1) + offset:
                place = span.at(span.length - 1)
        if place is not None:
            raise FaulhaberError(
                f"the summand has a pole at {span.letter} = {excerpt(write.tree(place))}, "
                "within the range: it divides by zero there."
            )


def guards_against(problem: Problem) -> list[Guard]:
    """Return guards under which no pole is within the range, and no two poles meet."""
    span, guards = problem.span, list(problem.divisors)
    places = [constants.exactly(-b / a) for a, b in map(span.line, problem.poles)]
    gaps = ((a - b).numerator for a, b in combinations(places, 2))
    guards += [Guard("!=", gap) for gap in gaps if gap.letters]
    for place in places:
        if _is_off_grid(place, span) or not (place.letters or (span.length or ZERO).letters):
            continue
        # A pole lies beyond the last term if it moves with it, as that of 1/(n + 1 - k) does.
        beyond = place.integer > 0 if place.integer is not None else _moves_with_end(place, span)
        if span.length is not None and beyond:
            gap = place - span.length + 1
            guards.append(positive(gap, span.integers, "domain" if place.integer else "pole"))
            guards.append(positive(place + 1, span.integers, "pole"))
        else:
            ends = [ZERO] if span.length is None else [ZERO, span.length - (span.repeat == 0)]
            guards += [positive(end - place, span.integers, "pole") for end in ends]
    return guards


def _is_off_grid(place: Scalar, span: Range) -> bool:
    if not place.letters:
        return place.integer is None
    constant = polynomials.constant_term(place)
    return constant.q != 1 and polynomials.is_integer_valued(place - constant, span.integers)


def _moves_with_end(place: Scalar, span: Range) -> bool:
    if span.length is None:
        return False
    own, gap = span.at(place).letters - span.start.letters, (place - span.length).letters
    return not gap or (bool(own) and own.isdisjoint(gap))
