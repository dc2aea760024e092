"""From pieces that add up to a sum, to a short list of cases; the first that applies counts."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence

from flint import fmpq

from faulhaber.algebra import guards, linear, write
from faulhaber.algebra.cases import Case, Cases, Guard
from faulhaber.algebra.linear import Rows, support
from faulhaber.algebra.scalar import ZERO
from faulhaber.algebra.space import Space
from faulhaber.core.cached import cached_property
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import letters
from faulhaber.families.piecewise import regions, slices
from faulhaber.families.piecewise.branches import Splitter
from faulhaber.families.piecewise.effort import MOST_CASES, MOST_PIECES, MOST_WORK, require_few
from faulhaber.families.piecewise.kinds import BRANCHING, SELECTING
from faulhaber.families.piecewise.quasi import Quasi, quasi_of
from faulhaber.families.piecewise.regions import Piece

_SMALL_DIVISOR = 12  # Up to this, a guard with a floor becomes a periodic factor of the value.
_FEW_WAVES = 64  # In a value whose floors are tried for cancelling.
_FAR = 10**9  # Where the most general case is looked for, along the diagonal.
_MOST_RELAXED = 8  # Steps by which n >= 3 is moved towards n >= 1.


class _Part:
    """A piece, with the guards other than ranges that it assumes; None if it has no formula."""

    def __init__(self, piece: Piece, assumed: tuple[Guard, ...] | None) -> None:
        (self.rows, self.value), self.assumed = piece, assumed
        self.is_plain = slices.is_plain(self.value)
        self._values: dict[Rows, fmpq] = {}

    def sample(self, rows: Rows, point: Sequence[int]) -> fmpq:
        """Return the value at the point that stands for a region."""
        if rows not in self._values:
            self._values[rows] = self.value.value_at(point)
        return self._values[rows]


class _Cell:
    """A region in which the same parts count throughout."""

    def __init__(self, space: Space, rows: Rows, parts: list[_Part]) -> None:
        self.space, self.rows, self.parts = space, rows, parts
        self.assumed = tuple(dict.fromkeys(guard for part in parts for guard in part.assumed or ()))
        self.is_gap = any(part.assumed is None for part in parts)
        if self.assumed:
            self.assumed = guards.essential(self.assumed, space.integers, [*map(space.guard, rows)])

    @cached_property
    def value(self) -> Quasi:
        return Quasi(self.space, (wave for part in self.parts for wave in part.value.waves))

    @cached_property
    def smooth(self) -> Quasi:
        """The value without the floors that cancel, as those of a loop in tiles do."""
        return self.value.smoothed() if len(self.value.waves) <= _FEW_WAVES else self.value


_Crossing = list[tuple[Rows, _Part]]  # Parts, each with those of its rows that are undecided.
_Task = tuple[
    Rows, _Crossing, list[_Part]
]  # A region, the parts that cross it, those that fill it.


class _Arrangement:
    def __init__(self, space: Space, parts: list[_Part]) -> None:
        self.space, self.cells, self.unknowns = space, list[_Cell](), len(space.letters)
        self._points: dict[Rows, list[int] | None] = {}
        waiting: list[_Task] = [((), [(part.rows, part) for part in parts], [])]
        while waiting:
            waiting += self._cut(*waiting.pop())
            require_few(len(self.cells) + len(waiting), MOST_PIECES, "regions")
            require_few(space.work, MOST_WORK, "steps of reasoning")

    def _cut(self, region: Rows, undecided: _Crossing, inside: list[_Part]) -> list[_Task]:
        """Cut a region along the commonest row that crosses it, or keep it as a cell."""
        space, crossing, inside = self.space, [], list(inside)
        holds = {
            row: space.implies(region, row) for row in {r for rows, _ in undecided for r in rows}
        }
        for rows, part in undecided:
            if not (left := tuple(row for row in rows if not holds[row])):
                inside.append(part)
            elif space.is_possible(region + left):
                crossing.append((left, part))
        if not crossing:
            self.cells.append(_Cell(space, region, inside))
            return []
        [(row, _)] = Counter(row for rows, _ in crossing for row in rows).most_common(1)
        halves = (space.essential((*region, side)) for side in (linear.opposite(row), row))
        return [(half, crossing, inside) for half in halves if half is not None]

    def _point(self, rows: Rows) -> list[int] | None:
        if rows not in self._points:
            self._points[rows] = None
            if (found := regions.some_point(self.space.defined(rows))) is not None:
                self._points[rows] = point = [1]
                for place in range(1, self.unknowns):
                    top, divisor = self.space.floors.get(place, ((found.get(place, place + 6),), 1))
                    point.append(linear.value_at(top, point) // divisor)
        return self._points[rows]

    def serves(self, cell: _Cell, other: _Cell, rows: Rows) -> bool:
        """Tell whether the formula of one cell gives that of another, on these rows."""
        require_few(self.space.work, MOST_WORK, "steps of reasoning")
        if not self.space.is_possible(rows):
            return True
        if other.is_gap:
            return False
        more = [part for part in cell.parts if part not in other.parts]
        less = [part for part in other.parts if part not in cell.parts]
        for guard in {*cell.assumed} ^ {*other.assumed}:
            if not guards.implies(map(self.space.guard, rows), guard, self.space.integers):
                return False
        if not all(part.is_plain for part in more + less):
            return slices.extends(cell.value, other.value, rows)
        if point := self._point(rows):
            a, b = (sum(part.sample(rows, point) for part in parts) for parts in (more, less))
            if a != b:
                return False
        values = [part.value for part in more] + [-part.value for part in less]
        if slices.vanishes(Quasi(self.space, (w for x in values for w in x.waves)), rows):
            return True
        return cell.smooth is not cell.value and slices.vanishes(cell.smooth + -other.value, rows)

    def _rank(self, cell: _Cell) -> tuple[bool, ...]:
        """Put first what is wide, holds where all letters are large and equal, or just large."""
        cone = tuple(
            (-1, *row[1:]) for row in self.space.defined(cell.rows) if not self.space.floors_in(row)
        )
        axes = tuple(linear.shifted(linear.unit(p), -1) for p in support(*cone) - {0})
        on_diagonal = all(row[0] + _FAR * sum(row[1:]) >= 0 for row in cell.rows)
        return not linear.is_solvable(cone), not on_diagonal, not linear.is_solvable(cone + axes)

    def _widened(self, cell: _Cell, waiting: list[_Cell], others: list[_Cell]) -> Rows:
        """Return a region around a cell, with as many waiting ones as its formula can serve."""
        space, region = self.space, cell.rows
        friends, foes = list[_Cell](), list[_Cell]()
        for other in waiting + others:
            (friends if other is cell or self.serves(cell, other, other.rows) else foes).append(
                other
            )
        if not foes:
            return ()

        def allows(rows: Rows) -> bool:
            points = (point for foe in foes if (point := self._point(foe.rows)))
            if any(all(linear.value_at(row, point) >= 0 for row in rows) for point in points):
                return False
            return all(self.serves(cell, foe, foe.rows + rows) for foe in foes)

        for friend in [friend for friend in friends if friend in waiting] * 2:
            kept = [row for row in region if space.implies(friend.rows, row)]
            if len(kept) < len(region):
                hull = space.essential(kept + [r for r in friend.rows if space.implies(region, r)])
                region = hull if hull is not None and allows(hull) else region
        if len(region) == 1 and len(support(*region) - {0}) == 1 and not set(foes) & set(waiting):
            for _ in range(min(_MOST_RELAXED, -region[0][0] - 1)):
                region = wider if allows(wider := (linear.shifted(region[0], 1),)) else region
        return region

    def cases(self) -> Iterator[Case]:
        """Cover the cells, the most general first. One with assumptions may pass a point on."""
        space, nothing = self.space, _Cell(self.space, (), [])
        zero = [cell for cell in self.cells if self.serves(nothing, cell, cell.rows)]
        blocked = [cell for cell in self.cells if cell.is_gap and cell not in zero]
        waiting = sorted((c for c in self.cells if c not in zero + blocked), key=self._rank)
        found: list[tuple[Rows, _Cell]] = []

        def is_left(cell: _Cell) -> bool:
            taken = [region for region, owner in found if not owner.assumed]
            return regions.reaches_beyond(cell.rows, taken, space)

        while waiting or (blocked and zero):
            if not waiting:
                waiting, zero = zero, []
            if not is_left(cell := waiting[0]):
                waiting = waiting[1:]
                continue
            region = self._widened(cell, waiting, zero + blocked)
            covered = {
                c
                for c in waiting + zero
                if c is cell or all(space.implies(c.rows, r) for r in region)
            }
            waiting, zero = ([c for c in cells if c not in covered] for cells in (waiting, zero))
            blocked += [c for c in self.cells if c in covered and c.assumed]
            found.append((region, cell))
            require_few(len(found), MOST_CASES, "cases")
        for region, cell in found:
            said = _guards(region, space)
            if blocked and not cell.value.waves:  # Beyond it is not just the first case.
                said = tuple(guard._replace(role="domain") for guard in said)
            if not cell.assumed or guards.is_possible(said + cell.assumed, space.integers):
                yield Case(said + cell.assumed, slices.written_on(cell.smooth, region))
        if any(map(is_left, zero)):
            yield Case((), ZERO)


def _guards(rows: Rows, space: Space) -> tuple[Guard, ...]:
    """Return the rows as guards, two opposite ones as an equation."""
    equations = [row for row in rows if row[-1] > 0 and linear.combined(-1, row) in rows]
    others = [row for row in rows if linear.combined(-1, row) not in rows]
    others.sort(key=lambda row: (len(support(row) - {0}), len(row), -row[-1]))
    said = [Guard("=", space.scalar(row), "range") for row in equations]
    return (*said, *map(space.guard, others))


def cases_of(
    pieces: Sequence[Piece], assumed: Sequence[tuple[Guard, ...]] = (), gaps: Sequence[Rows] = ()
) -> Cases:
    """Return the cases of a total of pieces, each of which may hold only under some guards.

    No case takes in a point of the `gaps`.
    """
    if not pieces:
        return (Case((), ZERO),)
    space = pieces[0][1].space
    parts = [_Part((rows, Quasi(space)), None) for rows in gaps]
    for piece, conditions in zip(pieces, assumed or [()] * len(pieces), strict=True):
        if conditions or not slices.is_entire(piece[1]):
            parts.append(_Part(piece, conditions))
        else:
            linear_ones = regions.without_floors(
                piece, lambda p: space.floors[p][1] <= _SMALL_DIVISOR
            )
            parts += [_Part(part, ()) for part in linear_ones]
    found = tuple(_Arrangement(space, parts).cases())
    if gaps and not any(value or not conditions for conditions, value in found):
        raise UnsupportedError(
            "no formula is known, except where the sum is 0. Give numbers for the letters."
        )
    return found


def tidied(pieces: Iterable[Case], integers: Collection[str]) -> Cases:
    """Return the cases of a total of scalars, each of which is 0 outside its range guards."""
    space = Space(integers)
    splitter = Splitter(
        space, lambda x: x.label[0] in (BRANCHING if letters(x).issubset(integers) else SELECTING)
    )
    found, assumed, gaps = list[Piece](), list[tuple[Guard, ...]](), list[Rows]()
    for conditions, value in pieces:
        needed = [g for g in conditions if g.role in ("domain", "pole") and not guards.is_idle(g)]
        linear_ones = [guard for guard in needed if ">" in guard.kind and space.form(guard.value)]
        for rows in splitter.regions([guard for guard in conditions if guard.role == "range"], ()):
            for guard in linear_ones:
                gaps += splitter.regions(
                    [Guard(">" if guard.kind == ">=" else ">=", -guard.value)], rows
                )
            for region, expr in splitter.branches(whole := write.tree(value), rows):
                found.append(
                    (region, quasi_of(value if expr is whole else splitter.scalar(expr), space))
                )
                assumed.append(tuple(guard for guard in needed if guard not in linear_ones))
    return cases_of(found, assumed, gaps)
