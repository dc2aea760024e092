"""From pieces that add up to cases that exclude one another."""

from collections.abc import Iterable

from faulhaber.algebra.cases import Case, Cases, Guard
from faulhaber.algebra.scalar import ZERO, Atom, total
from faulhaber.core.tree import walk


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


def bound_powers(guards: Iterable[Guard]) -> set[Atom]:
    """Return the powers such as 2^m in range guards, where another guard says m >= 0."""
    given = list(guards)
    atoms = (atom for guard in range_guards(given) for atom in guard.value.atoms)
    powers = (a for a in atoms if a.base and (a.base.integer or 0) > 1)
    return {a for a in powers if a.exponent and Guard(">=", a.exponent) in given}


def is_one_region(pieces: list[Case]) -> bool:
    """Tell whether gathered pieces are one formula with no bracket, on one side of one guard."""
    if len(pieces) != 1:
        return not pieces
    [(guards, value)] = pieces
    chosen = range_guards(guards)
    atoms = [*value.atoms, *(atom for guard in chosen for atom in guard.value.atoms)]
    nodes = (node for atom in atoms if not atom.is_letter for node in walk(atom.expr))
    return len(chosen) < 2 and not any(x.label in (("iverson",), ("cases",)) for x in nodes)


def regions(pieces: Iterable[Case], integers: frozenset[str]) -> tuple[Cases, list[Guard]]:
    """Return the total of the pieces as cases, and the guards that all of them assume."""
    found = gathered(pieces)
    assumed = [g for guards, _ in found for g in guards if g.role in ("domain", "pole")]
    if not is_one_region(found):
        from faulhaber.families.piecewise.chambers import tidied

        shared = [guard for guard in assumed if guard.value.letters.isdisjoint(integers)]
        own = [Case(tuple(g for g in guards if g not in shared), value) for guards, value in found]
        # A bound 2^m is an integer where m >= 0, and the formula keeps to there.
        powers = bound_powers(guard for guards, _ in found for guard in guards)
        own += [Case((Guard(">=", atom.exponent or ZERO),), ZERO) for atom in powers]
        return tidied(own, integers | {atom.key for atom in powers}), list(dict.fromkeys(shared))
    found = [Case(range_guards(guards), value) for guards, value in found]
    return (*found, Case((), ZERO)) if not found or found[0].guards else tuple(found), assumed
