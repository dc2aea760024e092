"""Take one sum apart by the residue classes of its index."""

import math
from collections.abc import Iterator, Sequence

from faulhaber.algebra import evaluate, linear, polynomials, write
from faulhaber.algebra.cases import Case
from faulhaber.algebra.linear import Rows, support
from faulhaber.algebra.problem import Problem, problem_of
from faulhaber.algebra.ranges import Range
from faulhaber.algebra.scalar import ZERO, Scalar
from faulhaber.algebra.space import Space
from faulhaber.algebra.substitution import call_of
from faulhaber.core import build
from faulhaber.core.tree import Expr, fold, letters, rebuilt, walk
from faulhaber.families.floors import linear as euclid
from faulhaber.families.piecewise import regions
from faulhaber.families.piecewise.kinds import ROUNDING

_CHEAPER_THAN_EUCLID = 4  # Classes.
_MOST_CLASSES = 360  # Each is a sum of its own.


def between(span: Range, first: Scalar, last: Scalar | None) -> Range:
    """Return the range of the same index between other ends."""
    length = None if last is None else last - first + 1
    return span._replace(start=first, length=length, extent=length)


def is_defined_everywhere(problem: Problem) -> bool:
    """Tell whether the terms are surely defined outside the range too."""
    rests = [shape.rest for shape in problem.terms]
    entire = all(x.is_polynomial and all(map(regions.is_entire, x.atoms)) for x in rests)
    return entire and all(shape.is_polynomial for shape in problem.terms) and not problem.poles


def by_residues(problem: Problem, space: Space, rows: Rows = ()) -> list[Problem | Case] | None:
    """Put period*k + r for the index, for each r. Signed ranges split just as others do.

    With `rows`, which are its guards on the index, the period is theirs alone.
    """
    span, k = problem.span, Scalar.letter(problem.span.letter)
    values = [g.value for g in problem.guards] + [s.rest for s in problem.terms if not rows]
    period = math.lcm(*(period for value in values for period in _periods(value, span)))
    residues = _allowed(rows, period, span.letter, space) or range(period)
    if period == 1 or residues[_MOST_CLASSES:]:
        return None
    if not any(span.letter in guard.value.letters for guard in problem.guards):
        if period > _CHEAPER_THAN_EUCLID and all(euclid.claims(s, problem) for s in problem.terms):
            return None
        if blocks := _by_blocks(problem, period, space):
            return blocks

    def part(r: int) -> Problem:
        ends = [span.start - 1] + ([] if span.length is None else [span.at(span.length - 1)])
        before, *last = (evaluate.floor((end - r) / period, span.integers) for end in ends)
        return problem.moved(period * k + r, between(span, before + 1, last[0] if last else None))

    return list(map(part, residues))


def _periods(value: Scalar, span: Range) -> Iterator[int]:
    """Yield the period of each floor, ceiling or remainder of a polynomial in the index."""
    for atom in value.atoms:
        name, args = call_of(atom) if span.letter in atom.letters else ("", ())
        inside = (args[0] / args[1] if args[1:] else args[0]) if name in ROUNDING else None
        if not inside or not polynomials.is_polynomial_in(inside, span.letter):
            yield from (period for arg in args for period in _periods(arg, span))
        elif polynomials.has_whole_atoms(inside, span.whole_letters):
            moving = inside - polynomials.coefficients(inside, span.letter).get(0, ZERO)
            yield math.lcm(*(int(c.q) for c in moving.top.coeffs()))


def _allowed(rows: Rows, period: int, index: str, space: Space) -> list[int] | None:
    """Return the residues of the index that one congruence leaves, if they are few."""
    floors, place = space.floors_of(index, support(*rows)), space.place_of(index)
    if len(floors) != 1:
        return None
    top, divisor = space.floors[floors[0]]
    if divisor != period or support(top) - {0, place}:
        return None
    remainder = linear.combined(1, top, -divisor, linear.unit(floors[0]))
    low, high = linear.interval(space.defined(rows), remainder)
    if low is None or high is None or high - low >= _MOST_CLASSES:
        return None
    return [(r - top[0]) * pow(top[place], -1, divisor) % divisor for r in range(low, high + 1)]


def _by_blocks(problem: Problem, period: int, space: Space) -> list[Problem | Case] | None:
    """Sum whole blocks on which the one floor is constant, and the broken ones at either end.

    All classes then have one length, and so the formula has one floor.
    """
    span, k = problem.span, Scalar.letter(problem.span.letter)
    if not (span.length and span.length.letters and is_defined_everywhere(problem)):
        return None
    summand = write.tree(problem.summand())
    nodes = {x for x in walk(summand) if x.label[0] in ROUNDING and span.letter in letters(x)}
    forms = {x: form for x in nodes if (form := space.form(evaluate.scalar(x, space.integers)))}
    floors = space.floors_of(span.letter, support(*(row for row, _ in forms.values())))
    if len(forms) < len(nodes) or len(floors) != 1:
        return None
    top, divisor = space.floors[floors[0]]
    offset = space.scalar(top) - k
    if divisor != period or span.letter in offset.letters:
        return None
    parts, levels = list[Problem | Case](), list[Scalar]()

    def at_level(node: Expr, args: Sequence[Expr]) -> Expr:
        if node not in forms:
            return rebuilt(node, args)
        row, under = forms[node]
        rest = space.scalar(linear.without(row, floors[0]))
        return write.tree((rest + linear.entry(row, floors[0]) * levels[-1]) / under)

    for end, sign in ((span.start - 1, -1), (span.at(span.length - 1), 1)):
        levels.append(evaluate.floor((end + offset) / period, span.integers))
        broken = between(span, period * levels[-1] - offset, end)
        parts.append(
            problem_of(build.call("*", sign, fold(summand, at_level)), broken, problem.guards)
        )
    whole = between(span, levels[0], levels[1] - 1)
    return parts + [problem.moved(period * k + r - offset, whole) for r in range(period)]
