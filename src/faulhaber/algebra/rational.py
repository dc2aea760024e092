"""Recognise a progression in which everything is rational."""

from collections import defaultdict

from flint import fmpq

from faulhaber.algebra import sparse
from faulhaber.algebra.powers import is_rational, worked_out
from faulhaber.algebra.progression import Progression, RationalProgression, RationalTerm, Term
from faulhaber.algebra.scalar import Monomial, Scalar


def has_rational_terms(progression: Progression) -> bool:
    """Tell whether all exponents are integers and all constants rational."""
    return all(
        term.exponent.integer is not None
        and term.phase == term.exponent
        and all(map(is_rational, (*term.poly, term.ratio, term.slope, term.offset)))
        for term in progression.terms
    )


def rational(progression: Progression) -> RationalProgression | None:
    """Return a progression with rational terms as such, if it is finite or plainly converges."""
    if not has_rational_terms(progression):
        return None
    if progression.length is None and not all(map(_is_damped_polynomial, progression.terms)):
        return None
    terms = tuple(part for term in progression.terms for part in _parts(term))
    return RationalProgression(terms, progression.length, progression.repeat)


def _is_damped_polynomial(term: Term) -> bool:
    return (term.exponent.integer or 0) >= 0 and abs(_number(term.ratio)) < 1


def _number(value: Scalar | None) -> fmpq:
    assert value is not None
    number = worked_out(value).rational
    assert number is not None
    return number


def _parts(term: Term) -> list[RationalTerm]:
    """Split a term by the postponed powers in its coefficients."""
    groups: dict[Monomial, dict[int, fmpq]] = defaultdict(dict)
    for degree, value in enumerate(term.poly):
        if len(value.bottom) > 1:
            value = worked_out(value)
        under = () if value.is_polynomial else next(value.denominator.terms())[1]
        for coefficient, over in value.terms():
            groups[(*over, *((atom, -times) for atom, times in under))][degree] = coefficient
    ratio, slope, offset = map(_number, (term.ratio, term.slope, term.offset))
    exponent = term.exponent.integer or 0
    return [
        RationalTerm(sparse.dense(poly), ratio, slope, offset, exponent, _scale(powers))
        for powers, poly in groups.items()
    ]


def _scale(powers: Monomial) -> tuple[tuple[fmpq, int], ...]:
    return tuple(
        (_number(atom.base), int(_number(atom.exponent)) * times) for atom, times in powers
    )
