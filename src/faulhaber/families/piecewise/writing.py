"""Choose one short expression for a quasi-polynomial."""

import math
from collections.abc import Collection, Iterator
from itertools import product

from flint import fmpq, fmpz

from faulhaber.algebra import polynomials, write
from faulhaber.algebra.powers import raised
from faulhaber.algebra.scalar import Atom, Scalar
from faulhaber.algebra.space import Space
from faulhaber.algebra.substitution import replaced
from faulhaber.core import build
from faulhaber.core.tree import is_floor, size
from faulhaber.families.piecewise import residues
from faulhaber.families.piecewise.quasi import Quasi, quasi_of
from faulhaber.families.piecewise.spelling import length, scalar_of, spelled
from faulhaber.families.piecewise.waves import Wave

_READABLE = 30  # Terms. Between longer formulas, the choice goes by their number alone.
_MOST_FACTORED = 8  # Atoms.
_HOPELESS = 150  # Terms, from which no other spelling is tried.
_MOST_CLASSES = 600  # Longer tables are not made in the hope of a shorter formula.
_MOST_POINTS = 2000  # At which the floor of a polynomial is tested.


def as_scalar(value: Quasi) -> Scalar:
    """Return it with the floors that it has."""
    return scalar_of(spelled(value), value.space)


def shortest(value: Quasi) -> Scalar:
    """Return the shortest found among its own floors, those of its tables, and one outer floor."""
    spellings, found = [spelled(value)], list[Scalar]()
    if 1 < value.classes() <= _MOST_CLASSES and len(spellings[0]) <= _HOPELESS:
        canonical = value.canonical()
        spellings.insert(0, spelled(_folded(canonical)))
        found += _outer_floors(canonical)
    best = min(spellings, key=length)
    near = [terms for terms in spellings if len(terms) <= min(2 * len(best) + 4, _READABLE)]
    return least_written([*found, *(scalar_of(terms, value.space) for terms in near or [best])])


def shortened(value: Scalar, integers: Collection[str]) -> Scalar:
    """Return a total over residue classes with one base for its powers, and with fewer floors."""

    def in_least_base(atom: Atom) -> Scalar | None:
        base = atom.base.integer if atom.base else None
        if not (base and atom.exponent and 1 < base < 2**4096 and fmpz(base).is_perfect_power()):
            return None
        order = next(k for k in range(base.bit_length(), 1, -1) if fmpz(base).root(k) ** k == base)
        return raised(Scalar.of(fmpz(base).root(order)), atom.exponent * order, integers)

    value = replaced(value, in_least_base)
    if sum(is_floor(atom.expr) for atom in value.atoms) < 2:
        return value
    top = shortest(quasi_of(value.numerator, Space(integers)))
    return top / value.denominator if len(top.top) <= len(value.top) else value


def least_written(values: list[Scalar]) -> Scalar:
    """Return the first of those that take the least to write."""
    values = list(dict.fromkeys(values))
    return min(values, key=_symbols) if values[1:] else values[0]


def _symbols(value: Scalar) -> int:
    """Estimate the letters, numbers and signs in the factored form."""
    content, factors = (
        polynomials.factors(value) if len(value.atoms) <= _MOST_FACTORED else (1, [(value, 1)])
    )
    sizes = {atom: size(atom.expr) for atom in value.atoms}
    return 2 * (content != 1) + sum(
        2 * (times > 1)
        + sum(
            1 + (abs(c) != 1 or not part) + sum(sizes[a] + 2 * (k > 1) for a, k in part)
            for c, part in factor.terms()
        )
        for factor, times in factors
    )


def _folded(value: Quasi) -> Quasi:
    """Add each periodic wave to a longer one whose residue determines its own."""
    waves: list[Wave] = []
    for wave in sorted(value.waves, key=lambda wave: -len(wave.polys)):
        period = len(wave.polys)
        for other in waves if period > 1 else ():
            if len(other.polys) % period == 0:
                form, unit = residues.standard(tuple(a % period for a in other.form), period)
                if form == wave.form:
                    polys = [wave.polys[r * unit % period] for r in range(len(other.polys))]
                    wave = Wave(other.form, wave.places, polys)
                    break
        waves.append(wave)
    return Quasi(value.space, waves)


def _outer_floors(value: Quasi) -> Iterator[Scalar]:
    """Yield floors of a polynomial, for integer values that are all within 1 of one another's."""
    space = value.space
    smooth = Quasi(space, [wave for wave in value.waves if len(wave.polys) == 1])
    ripple = Quasi(space, [wave for wave in value.waves if len(wave.polys) > 1])
    places = sorted(value.unknowns() - {0})
    if not (smooth.waves and ripple.waves) or any(len(w.places) > 1 for w in ripple.waves):
        return
    under = math.lcm(*(int(c.q) for c in smooth.waves[0].polys[0].coeffs()))
    period = math.lcm(under, *(len(wave.polys) for wave in ripple.waves))
    if period ** len(places) > _MOST_POINTS or not all(
        space.form(space.unknown(p)) for p in places
    ):
        return
    point, offsets = [1] * len(space.letters), set[fmpq]()
    for values in product(range(period), repeat=len(places)):
        for place, x in zip(places, values, strict=True):
            point[place] = x
        offsets.add(offset := ripple.value_at(point))
        if (smooth.value_at(point) + offset).q != 1 or max(offsets) - min(offsets) >= 1:
            return
    poly, room = as_scalar(smooth) + max(offsets), min(offsets) + 1 - max(offsets)
    step = fmpq(1, math.lcm(*(int(c.q) for c in poly.top.coeffs())))
    insides = [poly + j * step for j in range(min(int((room / step).ceil()), 12))]
    inside = least_written(insides)
    yield Scalar.atom(Atom(build.call("floor", write.factored(inside)), args=(inside,)))
