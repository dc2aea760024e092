"""A polynomial for each residue of a linear form, and what summing does to it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly

from faulhaber.algebra import linear, sparse
from faulhaber.algebra.linear import Row, mapped, support
from faulhaber.algebra.space import Quotient, Space
from faulhaber.families.piecewise import residues
from faulhaber.families.piecewise.effort import MOST_CLASSES, require_few

Places = tuple[int, ...]  # Sorted, from 0, which no polynomial uses.


def line(row: Row, places: Places) -> fmpq_mpoly:
    """Return a form as a polynomial in the unknowns at these places."""
    ring = sparse.ring(len(places))
    terms = (ring.gen(i) * row[p] for i, p in enumerate(places) if i and linear.entry(row, p))
    return sum(terms, ring.constant(row[0]))


class Wave(NamedTuple):
    """The polynomial `polys[form mod len(polys)]` in the unknowns at `places`."""

    form: Row
    places: Places
    polys: Sequence[fmpq_mpoly]

    def over(self, places: Places) -> Sequence[fmpq_mpoly]:
        """Return the polynomials in the ring of other places."""
        if places == self.places:
            return self.polys
        moves = {i: places.index(p) for i, p in enumerate(self.places) if p in places}
        return [sparse.moved(poly, len(places), moves) for poly in self.polys]

    def standard(self) -> "Wave":
        """Return the same wave with the least form, and without residues that never occur."""
        size, polys = len(self.polys), self.polys
        common = math.gcd(size, *self.form[1:])
        polys = [polys[(self.form[0] + r) % size] for r in range(0, size, common)]
        if all(poly == polys[0] for poly in polys):
            return Wave((0,), self.places, polys[:1])
        size = len(polys)
        form, unit = residues.standard((0, *[a // common % size for a in self.form[1:]]), size)
        back = pow(unit, -1, size)
        return Wave(form, self.places, [polys[r * back % size] for r in range(size)])

    def pruned(self) -> "Wave":
        """Return the same wave without the places that it does not use."""
        degrees = map(max, zip(*(poly.degrees() for poly in self.polys), strict=True))
        places = tuple(p for p, d in zip(self.places, degrees, strict=True) if d > 0 or not p)
        return Wave(self.form, places, self.over(places))

    def substituted(self, images: Mapping[int, Row]) -> "Wave":
        """Return the wave with forms in place of some unknowns, all at once."""
        wave = self._replace(form=mapped(self.form, images)).standard()
        if images.keys().isdisjoint(self.places):
            return wave
        rows = [images.get(p) or linear.unit(p) for p in self.places]
        places = tuple(sorted(support(*rows)))
        ring, lines = sparse.ring(len(places)), [line(row, places) for row in rows]
        return Wave(wave.form, places, [poly.compose(*lines, ctx=ring) for poly in wave.polys])

    def antidifference(self, place: int) -> "Wave":
        """Return F with F(k) - F(k - 1) = this, for an unknown k that none of its floors hold.

        Along each orbit of residues, a whole period adds up to a polynomial, which Faulhaber's
        formula sums; the other residues follow term by term.
        """
        places = tuple(sorted({*self.places, place}))
        polys, size, k = self.over(places), len(self.polys), places.index(place)
        ring, stride = sparse.ring(len(places)), linear.entry(self.form, place)
        back = [x - 1 if i == k else x for i, x in enumerate(ring.gens())]
        orbits, found = math.gcd(stride, size), list(polys)
        for first in range(orbits):
            orbit = [(first + j * stride) % size for j in range(size // orbits)]
            running = polys[first]
            for r in orbit[1:]:
                running = running.compose(*back) + polys[r]
            found[orbit[-1]] = running = _faulhaber(running, k, len(orbit))
            for r in orbit[:-1]:
                found[r] = running = running.compose(*back) + polys[r]
        return Wave(self.form, places, found)

    def tabulated(self, floors: Sequence[int], space: Space) -> Iterator["Wave"]:
        """Yield waves that add up to this one and lack these floors, given inner ones first.

        On each residue class, a floor is the quotient that it rounds, less a constant.
        """
        slopes = periods(floors, space)
        quotients = [*slopes.values(), _slope(self.form, len(self.polys), slopes)]
        modulus = math.lcm(*(under for _, under in quotients))
        require_few(modulus, MOST_CLASSES, "residue classes")
        tops = [space.floors[place][0] for place in floors]
        free = sorted({0, *self.places, *support(self.form, *tops)}.difference(floors))

        def local(row: Row, places: Sequence[int] = (*free, *floors)) -> Row:
            return tuple([linear.entry(row, place) for place in places])

        ring, places = sparse.ring(len(free)), tuple(free)
        forms = [
            tuple(a * modulus // under % modulus for a in local(r, free)) for r, under in quotients
        ]
        steps = [
            (p, local(top), space.floors[p][1], local(row, free), under, line(row, places) / under)
            for p, top, (row, under) in zip(floors, tops, quotients, strict=False)
        ]
        images, form = dict(zip(free, ring.gens(), strict=True)), local(self.form)
        points, table = residues.representatives(forms, modulus), []
        for point in points:
            values = [1, *point[1:]]
            for place, top, divisor, slope, under, smooth in steps:
                values.append(whole := linear.value_at(top, values) // divisor)
                images[place] = smooth + fmpq(whole * under - linear.value_at(slope, point), under)
            poly = self.polys[linear.value_at(form, values) % len(self.polys)]
            table.append(poly.compose(*[images[place] for place in self.places], ctx=ring))
        for cycle, size in residues.cycles(forms, modulus):
            classes = [linear.value_at(cycle, point) % size for point in points]
            means = class_means(table, classes, size)
            weights = dict(zip(free, cycle, strict=True))
            yield Wave(
                linear.trimmed(weights.get(p, 0) for p in range(free[-1] + 1)), places, means
            )
            table = (
                []
                if size == len(points)
                else [t - means[r] for t, r in zip(table, classes, strict=True)]
            )
            if all(poly.is_zero() for poly in table):
                break


def class_means(polys: Sequence[fmpq_mpoly], classes: Sequence[int], size: int) -> list[fmpq_mpoly]:
    """Return the mean of the polynomials in each of `size` classes, which are equally full."""
    sums: dict[int, fmpq_mpoly] = {}
    for poly, r in zip(polys, classes, strict=True):
        sums[r] = sums[r] + poly if r in sums else poly
    each = len(polys) // size
    return [sums[r] / each if each > 1 else sums[r] for r in range(size)]


def periods(floors: Sequence[int], space: Space) -> dict[int, Quotient]:
    """Return the linear part of each floor, given inner ones first; what is left is periodic."""
    slopes: dict[int, Quotient] = {}
    for place in floors:
        slopes[place] = _slope(*space.floors[place], slopes)
    return slopes


def _slope(row: Row, divisor: int, slopes: Mapping[int, Quotient]) -> Quotient:
    """Return the linear part of row/divisor, given those of the floors in it."""
    scale = math.lcm(*(under for _, under in slopes.values()))
    images = {p: linear.combined(scale // under, top) for p, (top, under) in slopes.items()}
    row = mapped((0, *[a if p in slopes else a * scale for p, a in enumerate(row) if p]), images)
    common = math.gcd(*row, divisor * scale)
    return tuple(a // common for a in row), divisor * scale // common


def _faulhaber(poly: fmpq_mpoly, k: int, step: int) -> fmpq_mpoly:
    """Return H with H(k) - H(k - step) = poly, by the Euler-Maclaurin formula."""
    found, order, scale = poly.integral(k) / step + poly / 2, 2, fmpq(step, 2)
    poly = poly.derivative(k)
    while not poly.is_zero():
        found += poly * (scale * fmpq.bernoulli(order))
        poly, order = poly.derivative(k).derivative(k), order + 2
        scale *= fmpq(step * step, order * (order - 1))
    return found
