"""Move a formula to a neighbouring argument, and relate the special functions that then differ."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from faulhaber.algebra import polynomials, write
from faulhaber.algebra.evaluate import scalar
from faulhaber.algebra.powers import raised
from faulhaber.algebra.scalar import ONE, Atom, Scalar, composed, product, total
from faulhaber.core.tree import Op, substitute

_FARTHEST = 8  # Values of a function further apart than this are not written by one another.


class Rule(NamedTuple):
    """`atom` = `neighbour` + `increment`, by the recurrence of its function."""

    atom: Atom
    neighbour: Atom
    increment: Scalar


def at(value: Scalar, letter: str, x: Scalar, integers: Collection[str]) -> Scalar:
    """Return `value` with `x` for the letter."""
    if letter not in value.letters:
        return value
    given = {letter: write.tree(x)}
    top = total(
        scalar(substitute(write.tree(c), given), integers) * composed(poly, x)
        for c, poly in polynomials.rational_parts(value.numerator, letter)
    )
    return top / at(value.denominator, letter, x, integers)


def rules(value: Scalar, integers: Collection[str]) -> Iterator[Rule]:
    """Write each special function in `value` by the one with the lowest neighbouring argument."""
    calls = {atom: call for atom in value.atoms if (call := _call(atom, integers))}
    for atom, (name, order, x) in calls.items():
        gaps = {
            (x - y).integer or 0: other
            for other, (other_name, other_order, y) in calls.items()
            if (other_name, other_order) == (name, order)
        }
        if gap := max(gap for gap in gaps if gap <= _FARTHEST):
            steps = (_increment(name, order, x - i, integers) for i in range(gap))
            yield Rule(atom, gaps[gap], total(steps))


def rewritten(value: Scalar, by: Collection[Rule]) -> Scalar:
    """Return `value` with the rules applied to its numerator."""
    if not by:
        return value
    known = {atom: Scalar.atom(atom) for atom in value.atoms}
    known |= {atom: known[neighbour] + increment for atom, neighbour, increment in by}
    top = total(c * product(known[a] ** k for a, k in powers) for c, powers in value.terms())
    return top / value.denominator


def _call(atom: Atom, integers: Collection[str]) -> tuple[str, Scalar, Scalar] | None:
    """Return the name, order and argument of a function that has a recurrence."""
    match atom.expr:
        case Op("harmonic" | "digamma" as name, [x]):
            return name, ONE, scalar(x, integers)
        case Op("harmonic" as name, [x, s]) | Op("zeta" | "bernoulli" as name, [s, x]):
            return name, scalar(s, integers), scalar(x, integers)
    return None


def _increment(name: str, s: Scalar, x: Scalar, integers: Collection[str]) -> Scalar:
    """Return the function at x less the function at x - 1."""
    if name == "bernoulli":
        return s * raised(x - 1, s - 1, integers)
    power = raised(x if name == "harmonic" else x - 1, -s, integers)
    return -power if name == "zeta" else power
