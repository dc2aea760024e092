"""Sum a whole nest of loops whose bounds are piecewise linear, and whose summand is polynomial.

The nest is a set of integer points, given by rows. Its indices are summed out one by one, and what
is left are quasi-polynomials in the letters, each in a region.
"""

from collections.abc import Collection, Iterable, Iterator

from faulhaber.algebra import linear
from faulhaber.algebra.cases import Cases
from faulhaber.algebra.linear import Row, Rows, mapped, support
from faulhaber.algebra.scalar import Scalar
from faulhaber.core import build
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.tree import (
    ZERO,
    Expr,
    Op,
    Sigma,
    fold,
    letters,
    walk,
)
from faulhaber.families.piecewise import regions
from faulhaber.families.piecewise.branches import NotLinearError
from faulhaber.families.piecewise.chains import Chains, UnitLoop, is_polyhedral
from faulhaber.families.piecewise.chambers import cases_of
from faulhaber.families.piecewise.effort import (
    MOST_CLASSES,
    MOST_PIECES,
    TooManyCasesError,
    require_few,
)
from faulhaber.families.piecewise.quasi import Quasi, quasi_of
from faulhaber.families.piecewise.regions import Piece

_LONGEST_TABLE = 2000  # A table gives the tidier formula, but costs a step for each residue.
_LONGEST_SELECTION = 16  # A table that is 0 at some residues may need a floor for each.


def nest_cases(sigma: Sigma, integers: Collection[str]) -> Cases | None:
    """Return the cases of a nest, or None if it is of another kind."""
    if not all(map(is_polyhedral, walk(sigma))):
        return None
    try:
        nest = _Nest(integers)
        pieces = _merged(piece for chain in nest.chains.of(sigma) for piece in nest.summed(*chain))
    except TooManyCasesError:
        if letters(sigma):
            raise
        return None  # Euclid's algorithm takes any divisor.
    except FaulhaberError:
        return None
    return cases_of(pieces)


def _merged(pieces: Iterable[Piece]) -> list[Piece]:
    found: dict[frozenset[Row], Piece] = {}
    for rows, value in pieces:
        known = found.get(key := frozenset(rows))
        found[key] = (known[0], known[1] + value) if known else (rows, value)
        require_few(len(found), MOST_PIECES, "regions")
    return [piece for piece in found.values() if piece[1].waves]


def _at(piece: Piece, place: int, form: Row) -> Iterator[Piece]:
    """Yield the piece with a form in place of an unknown, unless that leaves it no points."""
    rows, value = piece
    images = value.space.images({place: form}, support(*rows))
    if (region := value.space.essential(mapped(row, images) for row in rows)) is not None:
        yield region, value.at(place, form)


class _Nest:
    def __init__(self, integers: Collection[str]) -> None:
        self.chains, self.classes = Chains(integers), 0
        self.space, self.splitter = self.chains.space, self.chains.splitter

    def summed(self, loops: tuple[UnitLoop, ...], summand: Expr) -> list[Piece]:
        """Return the pieces of one chain. All ranges that may be empty cut it from the start."""
        domains: list[Rows] = [()]
        for loop in loops:
            if loop.empty:
                domains = [rows for old in domains for rows in self._range(loop, old)]
        pieces = _merged(
            (rows, quasi_of(self.splitter.scalar(expr), self.space))
            for addend in self.splitter.addends(fold(summand, self.chains.without_signs))
            for domain in domains
            for region, expr in self.splitter.branches(addend, domain)
            if expr is not ZERO and (rows := self.space.essential(region)) is not None
        )
        for loop in reversed(loops):
            pieces = _merged(new for old in pieces for new in self._over(loop, old))
        return pieces

    def _range(self, loop: UnitLoop, rows: Rows, *, backwards: bool = False) -> list[Rows]:
        """Return regions for start <= index <= stop, or for stop < index < start."""
        k, (start, stop) = Scalar.letter(loop.letter), loop[1:3]
        if backwards:
            start, stop = build.add(Op("floor", [stop]), 1), build.add(start, -1)
        below = self.splitter.nonnegative(k - self.splitter.scalar(start), rows)
        room = self.splitter.scalar(stop) - k
        return [region for half in below for region in self.splitter.nonnegative(room, half)]

    def _over(self, loop: UnitLoop, piece: Piece) -> Iterator[Piece]:
        """Yield the sum of a piece over a loop. A signed range that no row cuts needs no cases."""
        space, (rows, value), index = self.space, piece, loop.letter
        if loop.empty:
            yield from self._summed_out(index, piece)
        elif any(index in space.letters_of(row) for row in rows) or self._coarse(index, piece):
            for backwards, signed in ((False, value), (True, -value)):
                for region in map(space.essential, self._range(loop, rows, backwards=backwards)):
                    yield from [] if region is None else self._summed_out(index, (region, signed))
        else:
            primitive = self._antidifference(value, index)
            for end, signed in ((loop.stop, primitive), (build.add(loop.start, -1), -primitive)):
                for region, expr in self.splitter.branches(end, rows):
                    if not (form := space.form(self.splitter.scalar(Op("floor", [expr])))):
                        raise NotLinearError
                    yield from _at((region, signed), space.place_of(index), form[0])

    def _antidifference(self, value: Quasi, index: str) -> Quasi:
        self.splitter.require_linear(value.unknowns(), index)
        found = value.antidifference(index)
        self.classes += sum(len(wave.polys) for wave in found.waves)
        require_few(self.classes, MOST_CLASSES, "residue classes")
        return found

    def _coarse(self, index: str, piece: Piece) -> int:
        """Return the place of a floor of (index + ...)/d that is too long to tabulate, or 0."""
        space, place = self.space, self.space.place_of(index)
        selecting = support(*piece[0])
        for floor in space.floors_below(selecting | piece[1].unknowns()):
            top, divisor = space.floors[floor]
            longest = _LONGEST_SELECTION if floor in selecting else _LONGEST_TABLE
            if divisor > longest and abs(linear.entry(top, place)) == 1:
                return floor
        return 0

    def _by_levels(self, index: str, floor: int, piece: Piece) -> Iterator[Piece]:
        """Make a floor an index of its own, and sum over the terms at each of its levels first."""
        space, level = self.space, self.chains.new_index()
        (top, divisor), image = space.floors[floor], linear.unit(space.place_of(level))
        rest = linear.combined(1, top, -divisor, image)
        for rows, value in _at(piece, floor, image):
            rows += rest, linear.shifted(linear.opposite(rest), divisor)
            if (region := space.essential(rows)) is not None:
                for part in _merged(self._summed_out(index, (region, value))):
                    yield from self._summed_out(level, part)

    def _summed_out(self, index: str, piece: Piece) -> Iterator[Piece]:
        """Yield F(U) where U is the least upper bound, and -F(L - 1) likewise, for each bound."""
        space, place = self.space, self.space.place_of(index)
        self.splitter.require_linear(support(*piece[0]), index)
        for row in piece[0]:  # An equation leaves one term.
            if linear.entry(row, place) == 1 and linear.combined(-1, row) in piece[0]:
                only = linear.combined(-1, linear.without(row, place))
                if index not in space.letters_of(only):
                    yield from _at(piece, place, only)
                    return
        if floor := self._coarse(index, piece):
            yield from self._by_levels(index, floor, piece)
            return
        unfloored = regions.without_floors(piece, lambda p: index in space.letters[p])
        for rows, value in _merged(unfloored):
            lower, upper, others = linear.sides(rows, place)
            primitive = self._antidifference(value, index)
            for bound, choice in regions.tightest(upper, place):
                region = (*others, *choice, *(regions.in_order(b, bound, place) for b in lower))
                yield from _at((region, primitive), place, regions.rounded(bound, place, space))
            for bound, choice in regions.tightest(lower, place):
                region = (*others, *choice, *(regions.in_order(bound, b, place) for b in upper))
                before = linear.shifted(regions.rounded(bound, place, space), -1)
                yield from _at((region, -primitive), place, before)
