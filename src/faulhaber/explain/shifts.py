"""Relate the special functions in a formula to their values at neighbouring arguments."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from faulhaber.algebra.scalar import Atom, Scalar
from faulhaber.algebra.shifts import shifted
from faulhaber.algebra.substitution import call_of, replaced
from faulhaber.functions import TABLE

_FARTHEST = 8  # Values of a function further apart than this are not written by one another.


class Recurrence(NamedTuple):
    """`atom` = `factor` * `neighbour` + `increment`."""

    atom: Atom
    neighbour: Atom
    factor: Scalar
    increment: Scalar


def recurrences(value: Scalar, integers: Collection[str]) -> Iterator[Recurrence]:
    """Write each special function in `value` by the one with the lowest neighbouring argument."""
    calls = {atom: call_of(atom) for atom in value.atoms if call_of(atom)[0] in TABLE}
    for atom, (name, args) in calls.items():
        nearby = [
            (gap, place, other)
            for other, (its_name, its_args) in calls.items()
            if its_name == name and len(its_args) == len(args)
            for place in TABLE[name].shifts
            if place < len(args)
            and all(
                x == y for i, (x, y) in enumerate(zip(args, its_args, strict=True)) if i != place
            )
            and 0 < (gap := (args[place] - its_args[place]).integer or 0) <= _FARTHEST
        ]
        if nearby:
            gap, place, other = max(nearby, key=lambda found: found[0])
            yield Recurrence(atom, other, *shifted(name, calls[other][1], place, gap, integers))


def rewritten(value: Scalar, by: Collection[Recurrence]) -> Scalar:
    """Return `value` with the recurrences applied."""
    return replaced(value, {atom: a * Scalar.atom(other) + b for atom, other, a, b in by}.get)
