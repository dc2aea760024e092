"""Tell whether two formulas agree on a region: by slices where it is thin, else as a whole."""

from collections.abc import Iterable, Iterator
from itertools import islice

from faulhaber.algebra import linear
from faulhaber.algebra.linear import Row, Rows, support
from faulhaber.algebra.scalar import Atom, Scalar, product, total
from faulhaber.algebra.space import Space
from faulhaber.algebra.substitution import substituted
from faulhaber.core.errors import FaulhaberError
from faulhaber.families.piecewise import regions
from faulhaber.families.piecewise.quasi import Quasi
from faulhaber.families.piecewise.writing import as_scalar, least_written, shortest

_THIN = 16  # The most slices that are looked at in one direction.
_MOST_WORK = 200  # Waves times slices, in one comparison.
_FEW_POINTS = 6  # So many values may read better as the polynomial through them.
_MOST_CLASSES = 3000  # Formulas with longer tables than this are not compared.

Steps = list[tuple[int, Row]]  # Forms to put in place of unknowns, one after another.


def _opaque(value: Quasi) -> Iterator[Atom]:
    """Yield the atoms with letters that are neither letters nor floors of forms."""
    for place in value.unknowns() - {*value.space.floors}:
        atoms = value.space.unknown(place).atoms
        yield from (a for a in atoms if a.letters and not _is_variable(a, value.space))


def _is_variable(atom: Atom, space: Space) -> bool:
    """Tell a letter, or the likes of floor(x) for a real x, which vary as freely."""
    rounds = atom.expr.label in (("floor",), ("ceil",)) and atom.letters.isdisjoint(space.integers)
    return atom.is_letter or (rounds and regions.is_entire(atom))


def is_plain(value: Quasi) -> bool:
    """Tell whether it is a polynomial in letters and floors."""
    return not any(_opaque(value))


def is_entire(value: Quasi) -> bool:
    """Tell whether it is surely defined everywhere, as n*2^n is."""
    return all(map(regions.is_entire, _opaque(value)))


def _letters(places: Iterable[int], space: Space) -> set[int]:
    """Return those of the places that hold a plain letter."""
    return {
        p
        for p in places
        if p
        and p not in space.floors
        and space.unknown(p).top.total_degree() == 1
        and _is_variable(space.unknown(p).atoms[0], space)
    }


def _slices(rows: Rows, places: set[int]) -> Iterator[Steps]:
    """Yield changes of unknowns whose images cover the region, as few-dimensional as is cheap."""
    if not linear.is_solvable(rows):
        return
    thin = regions.thinnest(rows, places)
    if not thin or thin[1].stop - thin[1].start > _THIN:
        yield []
        return
    for value in thin[1]:
        steps, left = list(regions.solution_steps(linear.shifted(thin[0], -value))), rows
        for step in steps:
            left = tuple(linear.with_unknown(row, *step) for row in left)
        if (simpler := linear.strongest(left)) is not None:
            yield from (steps + more for more in _slices(simpler, places))


def _slices_of(rows: Rows, space: Space) -> Iterator[Steps]:
    rows = space.defined(rows)
    return _slices(linear.strongest(rows) or rows, _letters(support(*rows), space))


def vanishes(value: Quasi, rows: Rows) -> bool:
    """Tell whether a plain quasi-polynomial is surely 0 at every point of a region."""
    slices = list(islice(_slices_of(rows, value.space), _MOST_WORK)) if value.waves else []
    if len(slices) > 1 and len(slices) * len(value.waves) >= _MOST_WORK:
        return False
    value = value if all(slices) else _with_steady_floors(value, rows)
    for steps in slices:
        part = value
        for step in steps:
            part = part.at(*step)
        if part.classes() > _MOST_CLASSES or part.canonical().waves:
            return False
    return True


def extends(value: Quasi, other: Quasi, rows: Rows) -> bool:
    """Tell whether a formula is surely defined on a region, and equal to the other one there."""
    space, gap = value.space, value + -other
    risky = {atom for atom in _opaque(value) if not regions.is_entire(atom)}
    if risky <= {*_opaque(other)} and gap.classes() <= _MOST_CLASSES and not gap.canonical().waves:
        return True
    slices = list(islice(_slices_of(rows, space), _MOST_WORK))
    letters = (space.unknown(place).atoms[0].is_letter for steps in slices for place, _ in steps)
    if not all(slices) or not all(letters) or 4 * len(slices) * len(gap.unknowns()) >= _MOST_WORK:
        return False
    written = [as_scalar(gap), *map(Scalar.atom, risky)]
    for steps in slices:
        scalars = written
        try:
            for place, row in steps:
                change = dict.fromkeys(space.letters[place], space.scalar(row))
                scalars = [substituted(x, change, space.integers) for x in scalars]
        except FaulhaberError:
            return False
        if scalars[0] or any(x.letters.intersection(space.integers) for x in scalars[1:]):
            return False
    return True


def _with_steady_floors(value: Quasi, rows: Rows) -> Quasi:
    """Return it with a number for each floor that has one value throughout the region."""
    space, images = value.space, dict[int, Row]()
    for place in space.floors_below(value.unknowns()):
        top, divisor = space.floors[place]
        if divisor > 2 and not space.floors_in(top):
            low, high = linear.interval(rows, top)
            if low is not None and high is not None and low // divisor == high // divisor:
                images[place] = (low // divisor,)
    return value.substituted(images) if images else value


def written_on(value: Quasi, rows: Rows) -> Scalar:
    """Return a short formula that has the same values in a region."""
    space = value.space
    if not is_plain(value):
        return shortest(value)
    value = _with_steady_floors(value, rows)
    equations = [row for row in rows if row[-1] > 0 and linear.combined(-1, row) in rows]
    while equations:
        places = support(row := equations.pop()) - {0}
        if places == _letters(places, space) and any(abs(row[p]) == 1 for p in places):
            value = value.at(*(step := next(regions.solution_steps(row))))
            equations = [linear.tightened(linear.with_unknown(r, *step)) for r in equations]
    for place in _letters(support(*rows), space) if value.classes() > 1 else ():
        low, high = linear.interval(rows, linear.unit(place))
        if low is not None and high is not None and high - low < _FEW_POINTS:
            points = {x: shortest(value.at(place, (x,))) for x in range(low, high + 1)}
            letter = space.unknown(place)
            through = total(
                y * product((letter - other) / (x - other) for other in points if other != x)
                for x, y in points.items()
            )
            if all(atom.is_letter for atom in through.atoms):
                return least_written([through, shortest(value)]) if len(points) > 3 else through
    return shortest(value)
