"""Quasi-polynomials: polynomials in integers and their floors, with periodic coefficients."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from flint import fmpq, fmpz

from faulhaber.algebra import linear, sparse, write
from faulhaber.algebra.linear import Row, support
from faulhaber.algebra.scalar import Atom, Scalar
from faulhaber.algebra.space import Space
from faulhaber.core import build
from faulhaber.families.piecewise.waves import Wave, class_means, line, periods

_FINE, _LONGEST_SMOOTHED = 3, 10_000  # A divisor, and classes: tiles lie in between.


class Quasi:
    """A sum of waves. Those with different floors stay apart, so that each keeps its own period."""

    def __init__(self, space: Space, waves: Iterable[Wave] = ()) -> None:
        """Add up waves that are standard and pruned."""
        found: dict[tuple[object, ...], Wave] = {}
        for wave in waves:
            key = wave.form, len(wave.polys), *[p for p in wave.places if p in space.floors]
            if other := found.get(key):
                places = tuple(sorted({*wave.places, *other.places}))
                pairs = zip(wave.over(places), other.over(places), strict=True)
                wave = Wave(wave.form, places, [a + b for a, b in pairs])
            found[key] = wave
        self.space = space
        self.waves = [w for w in found.values() if not all(poly.is_zero() for poly in w.polys)]

    def _of(self, waves: Iterable[Wave]) -> Quasi:
        return Quasi(self.space, (wave.standard().pruned() for wave in waves))

    def __neg__(self) -> Quasi:
        return Quasi(self.space, (w._replace(polys=[-p for p in w.polys]) for w in self.waves))

    def __add__(self, other: Quasi) -> Quasi:
        return Quasi(self.space, self.waves + other.waves)

    def unknowns(self) -> set[int]:
        """Return the places of all that it depends on, inside floors too."""
        found = {p for wave in self.waves for p in (*wave.places, *support(wave.form))}
        return found | support(*(self.space.floors[p][0] for p in self.space.floors_below(found)))

    def _floors(self, wave: Wave, letter: str | None) -> list[int]:
        places = *wave.places, *support(wave.form)
        return self.space.floors_of(letter, places) if letter else self.space.floors_below(places)

    def classes(self, letter: str | None = None) -> int:
        """Estimate the residue classes that `tabulated` would go through."""
        found = 0
        for wave in self.waves:
            slopes = periods(floors := self._floors(wave, letter), self.space).values()
            unknowns = len(support(*(row for row, _ in slopes)))
            by_unknowns = math.lcm(*(under for _, under in slopes)) ** unknowns
            by_floors = math.prod(self.space.floors[place][1] for place in floors)
            found += len(wave.polys) * min(by_unknowns, by_floors)
        return found

    def times(self, row: Row) -> Quasi:
        """Return the product with a form."""

        def product(wave: Wave) -> Wave:
            places = tuple(sorted({*wave.places, *support(row)}))
            factor = line(row, places)
            return Wave(wave.form, places, [poly * factor for poly in wave.over(places)])

        return self._of(map(product, self.waves))

    def at(self, place: int, row: Row) -> Quasi:
        """Return it with a form in place of one unknown, inside floors too."""
        return self.substituted({place: row})

    def substituted(self, images: dict[int, Row]) -> Quasi:
        """Return it with forms in place of some unknowns, all at once."""
        images = self.space.images(images, self.unknowns())
        return self._of(wave.substituted(images) for wave in self.waves)

    def value_at(self, point: Sequence[int]) -> fmpq:
        """Return the value at a point that gives every unknown."""
        found = fmpq(0)
        for form, places, polys in self.waves:
            poly = polys[linear.value_at(form, point) % len(polys)]
            found += poly(*[point[place] for place in places])
        return found

    def tabulated(self, letter: str | None = None) -> Quasi:
        """Return it with tables in place of the floors that hold a letter, or of all floors."""
        waves: list[Wave] = []
        for wave in self.waves:
            floors = self._floors(wave, letter)
            waves += wave.tabulated(floors, self.space) if floors else [wave]
        return self._of(waves)

    def antidifference(self, letter: str) -> Quasi:
        """Return F with F(k) - F(k - 1) = this, where k is the letter."""
        place = self.space.place_of(letter)
        return Quasi(self.space, (w.antidifference(place) for w in self.tabulated(letter).waves))

    def smoothed(self) -> Quasi:
        """Return it without the floors of each letter in which it is a polynomial after all."""
        value, floors = self, self.space.floors_below(self.unknowns())
        if any(len(self.space.letters[place]) > 1 for place in floors):
            return self
        coarse = (self.space.letters[p] for p in floors if self.space.floors[p][1] > _FINE)
        for letter in sorted(frozenset().union(*coarse)):
            if value.classes(letter) <= _LONGEST_SMOOTHED:
                found = value.canonical(letter)
                value = found if all(len(wave.polys) == 1 for wave in found.waves) else value
        return value

    def canonical(self, letter: str | None = None) -> Quasi:
        """Return it tabulated, and with no part in any wave that has a shorter period.

        Equal functions have equal waves then, as the waves hold different Fourier terms.
        """
        waiting, done = self.tabulated(letter).waves, []
        while waiting:
            longest = max(len(wave.polys) for wave in waiting)
            shorter = [wave for wave in waiting if len(wave.polys) < longest]
            for wave in waiting:
                if len(wave.polys) == longest:
                    own, *others = _by_period(wave)
                    done.append(own)
                    shorter += self._of(others).waves
            waiting = Quasi(self.space, shorter).waves
        return self._of(done)


def _by_period(wave: Wave) -> list[Wave]:
    """Split a wave into what needs its whole period, and waves of shorter periods."""
    polys, size, shorter = wave.polys, len(wave.polys), []
    for prime, _ in fmpz(size).factor():
        period = size // int(prime)
        means = class_means(polys, [r % period for r in range(size)], period)
        polys = [poly - means[r % period] for r, poly in enumerate(polys)]
        shorter.append(wave._replace(polys=means))
    return [wave._replace(polys=polys), *shorter]


def quasi_of(value: Scalar, space: Space) -> Quasi:
    """Return a scalar as a quasi-polynomial. One over its denominator is a further unknown."""
    if not value.is_polynomial:
        under = value.denominator
        value = value.numerator * Scalar.atom(
            Atom(build.divide(1, write.tree(under)), args=(under,))
        )
    forms = [space.form_of_atom(a) or (linear.unit(space.place(((a, 1),))), 1) for a in value.atoms]
    places = tuple(sorted({0, *support(*(row for row, _ in forms))}))
    ring, lines = sparse.ring(len(places)), [line(row, places) / by for row, by in forms]
    poly = value.top.compose(*lines, ctx=ring) if lines else ring.constant(value.rational or 0)
    return Quasi(space, (wave.pruned() for wave in _by_floors(Wave((0,), places, [poly]), space)))


def _by_floors(wave: Wave, space: Space) -> Iterator[Wave]:
    """Split a polynomial into parts that have the same floors."""
    floors = [i for i, place in enumerate(wave.places) if place in space.floors]
    if len(floors) < 2:
        yield wave
        return
    parts: dict[tuple[bool, ...], dict[tuple[int, ...], fmpq]] = defaultdict(dict)
    for powers, c in wave.polys[0].terms():
        parts[tuple(powers[i] > 0 for i in floors)][powers] = c
    for part in parts.values():
        yield wave._replace(polys=[wave.polys[0].context().from_dict(part)])
