"""From pieces that add up to cases that exclude one another."""

from collections.abc import Iterable

from faulhaber.algebra.cases import Case, Cases, Guard
from faulhaber.algebra.scalar import ZERO, total
from faulhaber.core.errors import UnsupportedError


def range_guards(guards: Iterable[Guard]) -> tuple[Guard, ...]:
    return tuple(guard for guard in guards if guard.role == "range")


def gathered(pieces: Iterable[Case]) -> list[Case]:
    """Add up the pieces that have the same range guards."""
    groups: dict[frozenset[Guard], list[Case]] = {}
    for piece in pieces:
        groups.setdefault(frozenset(range_guards(piece.guards)), []).append(piece)
    return [
        Case(
            tuple(dict.fromkeys(guard for piece in group for guard in piece.guards)),
            total(piece.value for piece in group),
        )
        for group in groups.values()
    ]


def regions(pieces: Iterable[Case], integers: frozenset[str]) -> Cases:
    """Return the total of the pieces as cases with range guards alone. The last has no guard."""
    found = [Case(range_guards(guards), value) for guards, value in gathered(pieces)]
    if len(found) > 1:
        raise UnsupportedError("the formula would need several regions.")
    return (*found, Case((), ZERO)) if not found or found[0].guards else tuple(found)
