"""What a closed form assumes about its letters."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from faulhaber.algebra import constants, polynomials, write
from faulhaber.algebra.ranges import Range
from faulhaber.algebra.scalar import ONE, Scalar, monomial, total
from faulhaber.core import build
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import Expr


class IrregularError(UnsupportedError):
    """A sum with no one formula, though with numbers for its letters it can be added up."""


class Condition(NamedTuple):
    """`value` is above, at least or other than 0, a natural number, small (|value| < 1), or a
    ratio other than 1. A `quiet` condition only keeps clear of poles that the formula shows."""

    kind: Literal[">", ">=", "!=", "natural", "small", "ratio"]
    value: Scalar
    quiet: bool = False


def positive(value: Scalar, span: Range, *, quiet: bool = False) -> Condition:
    """Return the condition value > 0; for an integer, as value >= 1."""
    if polynomials.is_integer_valued(value, span.integers):
        return Condition(">=", value - 1, quiet)
    return Condition(">", value, quiet)


def forwards(span: Range) -> list[Condition]:
    """Return the condition under which a formula gives the sum and not a backward one."""
    if span.length is None or not span.length.letters:
        return []
    return [Condition(">=", span.length - (span.repeat == 0))]


def open_ones(conditions: Iterable[Condition]) -> list[Condition]:
    """Return the conditions that have letters, each once. The others have to hold."""
    found = list(dict.fromkeys(conditions))
    for kind, value, _ in found:
        allowed = (1,) if kind == ">" else (0, 1)
        if kind in (">", ">=") and not value.letters and constants.sign(value) not in allowed:
            raise IrregularError(
                "no one formula holds over the whole range: within it an inner range runs "
                "backwards or a base changes sign. Give numbers for the letters, or split the sum."
            )
    return [condition for condition in found if condition.value.letters]


def over_range(conditions: Iterable[Condition], span: Range) -> list[Condition]:
    """Return conditions free of the index under which these hold at every term."""
    found = []
    for condition in (part for whole in conditions for part in _by_sign(whole, span)):
        kind, value, quiet = condition
        if span.letter not in value.letters:
            found.append(condition)
            continue
        if kind not in (">", ">=") or not is_linear(value, span):
            raise IrregularError(
                f"an inner sum changes its formula with the index {span.letter}. "
                "Give numbers for the letters, or split the sum."
            )
        slope, offset = span.line(value)
        at_ends = [slope * end + offset for end in span.ends()]
        found += [Condition(kind, x, quiet) for x in at_ends if not _follows(kind, x, span)]
        if span.length is None:
            found.append(Condition(">=", slope, quiet))
        elif not span.empty:
            found += [forward._replace(quiet=quiet) for forward in forwards(span)]
    return open_ones(found)


def is_linear(value: Scalar, span: Range) -> bool:
    """Tell whether the value is of degree 1 in the index."""
    letter = span.letter
    return polynomials.is_polynomial_in(value, letter) and polynomials.degree(value, letter) == 1


def _by_sign(condition: Condition, span: Range) -> list[Condition]:
    """Replace x != 0, for x that moves with the index, by its factors' keeping their signs."""
    if condition.kind != "!=" or span.letter not in condition.value.letters:
        return [condition]
    found = []
    for factor, _ in polynomials.factors(condition.value)[1]:
        base = factor.atoms[0].base
        if len(factor.top) == 1 and base and base.rational:
            continue  # A power such as 2^k.
        if span.letter not in factor.letters:
            found.append(condition._replace(value=factor))
        elif (poly := polynomials.univariate(factor, span.letter)) is None or poly.degree() == 1:
            first = polynomials.substituted(factor, span.letter, span.start)
            oriented = -factor if write.leads_with_minus(first) else factor
            found.append(positive(oriented, span))
    return found


def _follows(kind: str, value: Scalar, span: Range) -> bool:
    """Tell whether value > 0, or >= 0, follows from there being a term at all."""
    if span.length is None or not span.length.letters or not value.letters:
        return False
    least = value - (span.length - 1) * abs(
        value.top.leading_coefficient() / span.length.top.leading_coefficient()
    )
    return constants.sign(least) in ((1,) if kind == ">" else (0, 1))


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


def statement(condition: Condition) -> Expr:
    """Write a condition. That a natural number is whole is left to the words around it."""
    kind, value, _ = condition
    if kind == "small":
        return build.call("<", build.call("abs", write.tree(value)), 1)
    return build.call(">=", write.tree(value), 0) if kind == "natural" else relation(kind, value)
