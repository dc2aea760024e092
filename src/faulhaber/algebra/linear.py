"""Systems of linear inequalities in integer unknowns, by Fourier-Motzkin elimination.

A row (c, a1, a2, ...) is the form c + a1*x1 + a2*x2 + ..., or the claim that it is at least 0.
It has no zeros at its end, so that it keeps its meaning when further unknowns are added.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import zip_longest
from operator import mul

Row = tuple[int, ...]
Rows = tuple[Row, ...]

_MOST_PAIRS = 2000  # Beyond this an elimination is given up, and the system counts as solvable.


def trimmed(numbers: Iterable[int]) -> Row:
    """Return the numbers as a row."""
    row = list(numbers)
    while len(row) > 1 and not row[-1]:
        row.pop()
    return tuple(row)


def unit(place: int) -> Row:
    """Return the form that is one unknown."""
    return (0,) * place + (1,)


def entry(row: Row, place: int) -> int:
    return row[place] if place < len(row) else 0


def combined(a: int, x: Row, b: int = 0, y: Row = ()) -> Row:
    """Return a*x + b*y."""
    return trimmed([a * p + b * q for p, q in zip_longest(x, y, fillvalue=0)])


def shifted(row: Row, by: int) -> Row:
    return (row[0] + by, *row[1:])


def without(row: Row, place: int) -> Row:
    return trimmed((*row[:place], 0, *row[place + 1 :])) if place < len(row) else row


def with_unknown(row: Row, place: int, form: Row) -> Row:
    """Return the row with a form in place of one unknown."""
    return combined(1, without(row, place), row[place], form) if entry(row, place) else row


def mapped(row: Row, images: Mapping[int, Row]) -> Row:
    """Return a row with forms in place of some unknowns, all at once."""
    found = trimmed(0 if place in images else a for place, a in enumerate(row))
    for place, image in images.items():
        if entry(row, place):
            found = combined(1, found, row[place], image)
    return found


def support(*rows: Row) -> set[int]:
    """Return the places that the rows use, 0 among them if one has a constant."""
    return {place for row in rows for place, a in enumerate(row) if a}


def centred(row: Row, modulus: int) -> Row:
    """Return the row modulo a number: the constant from 0 on, each coefficient nearest to 0."""
    half = (modulus - 1) // 2
    return trimmed([row[0] % modulus, *[(a + half) % modulus - half for a in row[1:]]])


def value_at(row: Row, point: Sequence[int]) -> int:
    """Return the value of a form at the point (1, x1, x2, ...)."""
    return sum(map(mul, row, point))


def opposite(row: Row) -> Row:
    """Return the inequality that holds just where this one fails."""
    return (-row[0] - 1, *[-a for a in row[1:]])


def tightened(row: Row) -> Row:
    """Return the same inequality on the integers, with coprime coefficients.

    >>> tightened((-1, 2, 4))
    (-1, 1, 2)
    """
    common = math.gcd(*row[1:])
    return tuple([a // common for a in row]) if common > 1 else row


def strongest(rows: Iterable[Row]) -> Rows | None:
    """Return the tightest row in each direction; None if two of them, or one, cannot hold."""
    least: dict[Row, int] = {}
    for row in map(tightened, rows):
        slope = row[1:]
        if not slope:
            if row[0] < 0:
                return None
        elif least.setdefault(slope, row[0]) > row[0]:
            least[slope] = row[0]
    for slope, constant in least.items():
        if slope[-1] < 0 and least.get(tuple([-a for a in slope]), -constant) + constant < 0:
            return None
    return tuple([(constant, *slope) for slope, constant in least.items()])


def shadow(rows: Rows, keep: int = 0) -> Rows | None:
    """Return what follows for the unknown `keep` alone; None if there is surely no solution."""
    system = strongest(rows)
    while system:
        choices = []
        for place, column in enumerate(zip_longest(*system, fillvalue=0)):
            if place and place != keep and any(column):
                above = sum([a > 0 for a in column])
                pairs = above * (len(column) - column.count(0) - above)
                loses_points = max(column) > 1 and min(column) < -1
                choices.append((loses_points, pairs, place))
        if not choices:
            break
        _, pairs, place = min(choices)
        if pairs > _MOST_PAIRS:
            return ()
        lower, upper, others = sides(system, place)
        others += [combined(-u[place], low, low[place], u) for low in lower for u in upper]
        system = strongest(others)
    return system


def sides(rows: Iterable[Row], place: int) -> tuple[list[Row], list[Row], list[Row]]:
    """Return the rows that bound an unknown from below, from above, and not at all."""
    found: tuple[list[Row], list[Row], list[Row]] = [], [], []
    for row in rows:
        a = row[place] if place < len(row) else 0
        found[0 if a > 0 else 1 if a else 2].append(row)
    return found


@lru_cache(maxsize=4096)
def is_solvable(rows: Rows) -> bool:
    """Tell whether there may be an integer solution. False is certain.

    >>> is_solvable(((-1, 2), (1, -2))), is_solvable(((-1, 2), (2, -2)))
    (False, True)
    """
    return shadow(rows) is not None


def interval(rows: Rows, form: Row) -> tuple[int | None, int | None]:
    """Return bounds on a form over the solutions, with None for a side that has none."""
    place = max(map(len, (*rows, form)))
    gap = combined(1, form, -1, unit(place))
    found = shadow((*rows, gap, combined(-1, gap)), place)
    if found is None:
        return 0, -1
    lower, upper, _ = sides(found, place)
    return -lower[0][0] if lower else None, upper[0][0] if upper else None
