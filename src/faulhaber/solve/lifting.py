"""Turn the guards of an inner sum into guards that are free of the outer index."""

from collections.abc import Iterable

from faulhaber.algebra import constants, polynomials, write
from faulhaber.algebra.cases import Guard, Role
from faulhaber.algebra.ranges import Range
from faulhaber.algebra.relations import forwards, positive, undecided
from faulhaber.algebra.scalar import Scalar
from faulhaber.core.errors import UnsupportedError


def over_range(guards: Iterable[Guard], span: Range) -> list[Guard]:
    """Return guards free of the index under which these hold at every term."""
    found = []
    for kind, value, given in (part for whole in guards for part in _by_sign(whole, span)):
        role: Role = "domain" if given == "range" else given
        if span.letter not in value.letters:
            found.append(Guard(kind, value, role))
            continue
        if kind not in (">", ">=") or not is_linear(value, span):
            raise UnsupportedError(
                f"an inner sum changes its formula with the index {span.letter}. "
                "Give numbers for the letters, or split the sum."
            )
        slope, offset = span.line(value)
        at_ends = [slope * end + offset for end in span.ends()]
        found += [Guard(kind, x, role) for x in at_ends if not _follows(kind, x, span)]
        if span.length is None:
            found.append(Guard(">=", slope, role))
        elif not span.empty:
            found += forwards(span, role)
    return undecided(found)


def is_linear(value: Scalar, span: Range) -> bool:
    """Tell whether the value is of degree 1 in the index."""
    letter = span.letter
    return polynomials.is_polynomial_in(value, letter) and polynomials.degree(value, letter) == 1


def _by_sign(guard: Guard, span: Range) -> list[Guard]:
    """Replace x != 0, for x that moves with the index, by its factors' keeping their signs."""
    if (
        guard.kind != "!="
        or guard.role in ("exception", "jump")
        or span.letter not in guard.value.letters
    ):
        return [guard]
    found = []
    for factor, _ in polynomials.factors(guard.value)[1]:
        base = factor.atoms[0].base
        if len(factor.top) == 1 and base and base.rational:
            continue  # A power such as 2^k.
        if span.letter not in factor.letters:
            found.append(guard._replace(value=factor))
        elif (poly := polynomials.univariate(factor, span.letter)) is None or poly.degree() == 1:
            first = polynomials.substituted(factor, span.letter, span.start)
            oriented = -factor if write.leads_with_minus(first) else factor
            found.append(positive(oriented, span.integers))
    return found


def _follows(kind: str, value: Scalar, span: Range) -> bool:
    """Tell whether value > 0, or >= 0, follows from there being a term at all."""
    if span.length is None or not span.length.letters or not value.letters:
        return False
    least = value - (span.length - 1) * abs(
        value.top.leading_coefficient() / span.length.top.leading_coefficient()
    )
    return constants.sign(least) in ((1,) if kind == ">" else (0, 1))
