"""Make guards, settle those that have no letters, and write them as relations."""

from collections.abc import Collection, Iterable, Sequence

from faulhaber.algebra import constants, polynomials, write
from faulhaber.algebra.cases import Guard, Role
from faulhaber.algebra.evaluate import function
from faulhaber.algebra.ranges import Range
from faulhaber.algebra.scalar import ONE, ZERO, Scalar, monomial, total
from faulhaber.core import build
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import Expr


def positive(value: Scalar, integers: Collection[str], role: Role = "domain") -> Guard:
    """Return the guard value > 0; for an integer, as value >= 1."""
    if polynomials.is_integer_valued(value, integers):
        return Guard(">=", value - 1, role)
    return Guard(">", value, role)


def forwards(span: Range, role: Role) -> list[Guard]:
    """Return the guard under which a range does not run backwards, unless that is plain."""
    if span.length is None or not span.length.letters:
        return []
    return [Guard(">=", span.length - (span.repeat == 0), role)]


def off_terms(x: Scalar, length: Scalar | None) -> Guard:
    """Return the guard that x is the number of no term, in a range that may run backwards."""
    nearest, lowest = function("floor", function("re", x)), ZERO
    if length is not None:
        nearest = function("min", nearest, function("max", length, ZERO) - 1)
        lowest = function("min", length, ZERO)
    return Guard("!=", x - function("max", nearest, lowest), "pole")


def holds(guard: Guard) -> bool | None:
    """Tell whether a guard holds; None if it has letters, or if that cannot be told."""
    kind, value, _ = guard
    if value.letters:
        return None
    value = constants.exactly(value)
    if kind in ("=", "!="):
        return (kind == "=") == (not value) if not value or constants.is_nonzero(value) else None
    if kind == "small":
        return constants.is_small(value)
    if kind in ("integer", "natural"):
        whole = value.integer is not None and (kind == "integer" or value.integer >= 0)
        return None if value.rational is None else whole
    sign = constants.sign(value)
    return None if sign is None else sign > 0 or (sign == 0 and kind == ">=")


def undecided(guards: Iterable[Guard]) -> list[Guard]:
    """Return the guards that have letters, each once. The others have to hold."""
    found = list(dict.fromkeys(guards))
    if not all(guard.value.letters or holds(guard) for guard in found):
        raise UnsupportedError(
            "no one formula holds over the whole range: within it an inner range runs "
            "backwards or a base changes sign. Give numbers for the letters, or split the sum."
        )
    return [guard for guard in found if guard.value.letters]


def relation(kind: str, value: Scalar) -> Expr:
    """Write `value` against 0 with its terms on their natural sides, as x != 1 or b >= a - 1."""
    if write.leads_with_minus(value):
        kind, value = kind.replace(">", "<"), -value
    terms = [(c, monomial(powers)) for c, powers in value.terms()]
    left = [(c, part) for c, part in terms if c > 0 and part.letters]
    if not value.is_polynomial or not left:
        return build.call(kind, write.tree(value), 0)
    side = total(c * part for c, part in left)
    scale = ONE / left[0][0] if len(left) == 1 == len(value.atoms) else ONE
    return build.call(kind, write.tree(side * scale), write.tree((side - value) * scale))


def relations(guard: Guard) -> list[Expr]:
    """Write a guard as conditions that hold together."""
    kind, value, _ = guard
    if kind == "small":
        return [build.call("<", build.call("abs", write.tree(value)), 1)]
    if kind in ("integer", "natural"):
        x = write.tree(value)
        return [build.call("integer", x), *[build.call(">=", x, 0)] * (kind == "natural")]
    return [relation(kind, value)]


def condition(guards: Iterable[Guard]) -> Expr:
    """Write that all of one or more guards hold."""
    found = [part for guard in guards for part in relations(guard)]
    return found[0] if len(found) == 1 else build.call("and", *found)


def as_tree(cases: Iterable[tuple[Sequence[Guard], Expr]]) -> Expr:
    """Return the tree whose value is that of the first case whose guards hold."""
    args: list[Expr] = []
    for guards, value in cases:
        if not guards:
            return build.call("cases", *args, value) if args else value
        args += condition(guards), value
    return build.call("cases", *args)
