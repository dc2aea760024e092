"""Sets of integer points given by rows: their bounds, their floors, their thin directions."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby

from faulhaber.algebra import linear
from faulhaber.algebra.linear import Row, Rows, support
from faulhaber.algebra.scalar import Atom
from faulhaber.algebra.space import Space
from faulhaber.families.piecewise.effort import MOST_CLASSES, require_few
from faulhaber.families.piecewise.quasi import Quasi

Piece = tuple[Rows, Quasi]  # A value that counts in a region, and is 0 outside it.

_TRIES = 12  # Values of each unknown, in the search for a point.


def is_entire(atom: Atom) -> bool:
    """Tell whether an atom is surely defined for all values of its letters, as 2^floor(n/2) is."""
    parts = atom.args if atom.expr.label[0] in ("floor", "ceil", "abs", "min", "max") else None
    if atom.base and atom.exponent and not atom.base.letters:
        parts = (atom.exponent,)
    if atom.expr.label == ("mod",) and not atom.args[1].letters:
        parts = atom.args
    inside = parts is not None and all(
        x.is_polynomial and all(map(is_entire, x.atoms)) for x in parts
    )
    return atom.is_letter or not atom.letters or inside


def tightest(bounds: Sequence[Row], place: int) -> Iterator[tuple[Row, Rows]]:
    """Yield each bound on one side of an unknown, with the rows under which it is the tightest.

    Bounds are compared before they are rounded, so no floor comes in. The first wins ties.
    """
    for i, bound in enumerate(bounds):
        gaps = [linear.combined(abs(bound[place]), b, -abs(b[place]), bound) for b in bounds]
        yield bound, (*[linear.shifted(gap, -1) for gap in gaps[:i]], *gaps[i + 1 :])


def in_order(lower: Row, upper: Row, place: int) -> Row:
    """Return lower <= upper. Rounded, such bounds are at worst those of a range of length 0."""
    return linear.combined(-upper[place], lower, lower[place], upper)


def rounded(bound: Row, place: int, space: Space) -> Row:
    """Return the least or the greatest integer that a bound allows its unknown."""
    found = space.floor(linear.without(bound, place), abs(bound[place]))
    return linear.combined(-1, found) if bound[place] > 0 else found


def without_floors(piece: Piece, wanted: Callable[[int], bool]) -> Iterator[Piece]:
    """Yield pieces whose rows lack the wanted floors, with values that are 0 at some residues."""
    rows, value = piece
    space = value.space
    place = max((p for row in rows for p in space.floors_in(row) if wanted(p)), default=0)
    if not place:
        yield piece
        return
    top, divisor = space.floors[place]
    require_few(divisor, MOST_CLASSES, "residue classes")
    scaled = [
        (linear.combined(divisor, linear.without(row, place), a, top), a)
        for row in rows
        for a in [linear.entry(row, place)]
    ]

    def region(residue: int) -> Rows | None:
        return linear.strongest(linear.shifted(row, -a * residue) for row, a in scaled)

    for found, run in groupby(range(divisor), region):
        if found is not None and (found := space.essential(found)) is not None:
            residues = list(run)
            ends = (linear.shifted(top, -r) for r in (residues[0], residues[-1] + 1))
            first, last = (space.floor(end, divisor) for end in ends)
            yield from without_floors(
                (found, value.times(linear.combined(1, first, -1, last))), wanted
            )


def reaches_beyond(rows: Rows, others: Sequence[Rows], space: Space) -> bool:
    """Tell whether a region may have a point that is in none of the others."""
    if not space.is_possible(rows):
        return False
    met = [other for other in others if space.is_possible(rows + other)]
    return not met or any(
        reaches_beyond((*rows, *met[0][:i], linear.opposite(row)), met[1:], space)
        for i, row in enumerate(met[0])
    )


@lru_cache(maxsize=4096)
def some_point(rows: Rows) -> dict[int, int] | None:
    """Look for a solution, away from the edges if there is room."""
    place = min(support(*rows) - {0}, default=0)
    if not place:
        return {} if all(row[0] >= 0 for row in rows) else None
    low, high = linear.interval(rows, linear.unit(place))
    if low is None:
        low = (0 if high is None else high) - 3 * _TRIES
    room = 3 * _TRIES if high is None else high - low + 1
    for i in range(min(room, _TRIES)):
        value = low + (min(room // 2, 3 * _TRIES) + place + i) % room
        if (
            rest := some_point(tuple(linear.with_unknown(r, place, (value,)) for r in rows))
        ) is not None:
            return {place: value, **rest}
    return None


def thinnest(rows: Rows, places: set[int]) -> tuple[Row, range] | None:
    """Return the form in these unknowns that takes the fewest values, if a side or axis is one."""
    slopes = [(0, *row[1:]) for row in rows if support(row) <= {0, *places}]
    found = []
    for form in dict.fromkeys([*slopes, *map(linear.unit, sorted(support(*rows) & places))]):
        low, high = linear.interval(rows, form)
        if low is not None and high is not None:
            found.append((high - low, form, range(low, high + 1)))
    return min(found, key=lambda choice: choice[0])[1:] if found else None


def solution_steps(equation: Row) -> Iterator[tuple[int, Row]]:
    """Yield changes of one unknown at a time that solve an equation with coprime coefficients."""
    while True:
        place = min(support(equation) - {0}, key=lambda p: (abs(equation[p]), -p))
        lead, rest = equation[place], linear.without(equation, place)
        if abs(lead) == 1:
            yield place, linear.combined(-lead, rest)
            return
        image = linear.combined(1, linear.unit(place), -1, tuple(a // lead for a in rest))
        yield place, image
        equation = linear.with_unknown(equation, place, image)
