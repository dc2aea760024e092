"""The classes into which some congruences divide the integer points."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

from faulhaber.algebra import linear
from faulhaber.algebra.linear import Row
from faulhaber.families.piecewise.effort import MOST_CLASSES, require_few

Vector = tuple[int, ...]


def generated(generators: Sequence[Vector], modulus: int) -> dict[Vector, Vector]:
    """Map each sum of multiples of the generators to multipliers that give it.

    >>> generated([(2, 0), (2, 2)], 4)
    {(0, 0): (0, 0), (2, 0): (1, 0), (2, 2): (0, 1), (0, 2): (1, 1)}
    """
    found: dict[Vector, Vector] = {(0,) * len(generators[0]): ()}
    for generator in generators:
        known, found = found, {element: (*way, 0) for element, way in found.items()}
        step, times = generator, 1
        while step not in known:
            require_few(len(found), MOST_CLASSES, "residue classes")
            for element, way in known.items():
                found[_added(element, step, modulus)] = (*way, times)
            step, times = _added(step, generator, modulus), times + 1
    return found


def _added(a: Vector, b: Vector, modulus: int) -> Vector:
    return tuple([(x + y) % modulus for x, y in zip(a, b, strict=True)])


def representatives(forms: Sequence[Vector], modulus: int) -> list[Vector]:
    """Return one point for each combination of residues that the forms take."""
    return list(generated(list(zip(*forms, strict=True)), modulus).values())


def cycles(forms: Sequence[Vector], modulus: int) -> Iterator[tuple[Vector, int]]:
    """Yield forms with moduli, so that a function of all the residues is a sum of one of each.

    They generate the maximal cyclic subgroups of the group of characters.
    """
    seen: set[Vector] = set()
    for form in sorted(generated(forms, modulus), key=lambda form: math.gcd(modulus, *form)):
        if form not in seen:
            common = math.gcd(modulus, *form)
            yield tuple(a // common for a in form), modulus // common
            seen.update(generated([form], modulus))


@lru_cache(maxsize=1024)
def standard(form: Row, modulus: int) -> tuple[Row, int]:
    """Return the least multiple of a form by a unit modulo a number, and that unit."""
    first = next(a for a in form if a)
    common = math.gcd(first, modulus)
    units = range(pow(first // common, -1, modulus // common), modulus, modulus // common)
    return min(
        (linear.trimmed([a * unit % modulus for a in form]), unit)
        for unit in units
        if math.gcd(unit, modulus) == 1
    )
