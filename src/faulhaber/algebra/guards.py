"""What follows from guards.

Those that are linear in integer letters and their floors are reasoned about; any other is only
recognised when it comes again. So "impossible" and "implied" are certain, and their denials not.
"""

from collections.abc import Collection, Iterable

from faulhaber.algebra import constants, linear
from faulhaber.algebra.cases import Guard
from faulhaber.algebra.linear import Row, Rows
from faulhaber.algebra.space import Space


def negation(guard: Guard) -> Guard | None:
    """Return the guard that holds just where this one fails, if there is such a kind."""
    kind, value, role = guard
    if kind in ("=", "!="):
        return Guard("!=" if kind == "=" else "=", value, role)
    return Guard(">" if kind == ">=" else ">=", -value, role) if kind in (">", ">=") else None


def is_idle(guard: Guard) -> bool:
    """Tell the likes of 2^n != 0, which always hold."""
    powers = all(atom.base and atom.base.rational for atom in guard.value.atoms)
    return guard.kind == "!=" and len(guard.value.top) == 1 and powers


def is_possible(guards: Iterable[Guard], integers: Collection[str]) -> bool:
    """Tell whether the guards may hold together, when the letters `integers` are whole.

    >>> from faulhaber.algebra.scalar import Scalar
    >>> n = Scalar.letter("n")
    >>> between = [Guard(">", n), Guard(">", 1 - n)]
    >>> is_possible(between, {"n"}), is_possible(between, ())
    (False, True)
    """
    space, others = Space(integers), list[Guard]()
    rows: Rows = ()
    nonzero: list[Row] = []
    for guard in guards:
        kind, value, _ = guard
        if kind in ("integer", "small") or not (found := space.form(value)):
            others.append(guard)
        elif kind == "!=":
            nonzero.append(found[0])
        else:
            rows += (linear.shifted(found[0], -(kind == ">")),)
            rows += (linear.combined(-1, found[0]),) * (kind == "=")
    if any(_exclude(a, b) for i, a in enumerate(others) for b in others[i:]):
        return False
    for row in nonzero * min(len(nonzero), 3):  # Each may push a bound on to the next.
        for side in (row, linear.combined(-1, row)):
            if space.implies(rows, side):
                rows += (linear.shifted(side, -1),)
    return space.is_possible(rows)


def _exclude(a: Guard, b: Guard) -> bool:
    """Tell whether two guards, which may be one, plainly cannot both hold."""
    kinds = {a.kind, b.kind}
    if kinds <= {">", ">="}:
        both = a.value + b.value
        return not both.letters and constants.sign(both) in ((-1, 0) if ">" in kinds else (-1,))
    return kinds in ({"=", "!="}, {"=", ">"}) and a.value in (b.value, -b.value)


def implies(guards: Iterable[Guard], guard: Guard, integers: Collection[str]) -> bool:
    """Tell whether `guard` surely holds wherever all of `guards` do."""
    given = list(guards)
    if any(other[:2] == guard[:2] for other in given):
        return True
    if guard.kind == "integer":
        return (found := Space(integers).form(guard.value)) is not None and found[1] == 1
    return (denial := negation(guard)) is not None and not is_possible([*given, denial], integers)


def essential(
    guards: Iterable[Guard], integers: Collection[str], given: Collection[Guard] = ()
) -> tuple[Guard, ...]:
    """Return the guards less those that follow from the rest and from `given`."""
    kept = list(dict.fromkeys(guards))
    for guard in kept[::-1]:
        others = [other for other in kept if other != guard]
        if implies([*given, *others], guard, integers):
            kept = others
    return tuple(kept)
