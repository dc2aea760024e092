"""The closed form of one sum, whose summand is in normal form."""

from collections.abc import Collection
from itertools import combinations
from typing import NamedTuple

from faulhaber.algebra import polynomials, spikes
from faulhaber.algebra.normal import Summand
from faulhaber.algebra.scalar import ZERO, Scalar, total
from faulhaber.algebra.terms import pure
from faulhaber.closed import weighted, zeta
from faulhaber.closed.conditions import Condition, open_ones, positive


class Closed(NamedTuple):
    """A value, and the conditions under which it is the sum."""

    value: Scalar
    conditions: list[Condition]


def closed_form(summand: Summand, zeros: Collection[Scalar] = ()) -> Closed:
    """Return the sum for a range that runs forwards or is signed.

    A ratio counts as 1 if it is so wherever one of the polynomials `zeros` vanishes.
    """
    span, terms = summand.span, summand.terms
    if span.repeat == 0 and span.length is not None:
        return Closed(summand.at(span.length - 1), open_ones(_clear_of_poles(summand)))
    values, conditions = [spikes.contribution(summand)], _clear_of_poles(summand)
    if summand.zero_powers and span.length is not None and span.length.letters:
        conditions.append(Condition(">=", span.length - 1))
    if span.repeat > 1 and not all(shape.is_polynomial for shape in terms):
        terms = {shape: weighted.weighted(poly, span) for shape, poly in terms.items()}
        span = span._replace(repeat=1)
    terms = pure(terms, span.letter)
    for shape, poly in terms.items():
        if shape.base != 1:
            continue
        if shape.ratio == 1 or any(divides(zero, shape.ratio - 1) for zero in zeros):
            values.append(weighted.polynomial_sum(poly, span))
        else:
            value, assumed = weighted.geometric_sum(poly, shape.ratio, span)
            values.append(value)
            conditions += assumed
    if powers := {shape: c for shape, c in terms.items() if shape.base != 1}:
        value, assumed = zeta.power_sums(powers, span)
        values.append(value)
        conditions += assumed
    return Closed(total(values), open_ones(conditions))


def divides(factor: Scalar, value: Scalar) -> bool:
    """Tell whether a polynomial divides the numerator of `value`."""
    return (value.numerator / factor).is_polynomial


def _clear_of_poles(summand: Summand) -> list[Condition]:
    """Return conditions under which no pole is within the range, and no two poles meet."""
    span, conditions = summand.span, [Condition("!=", x, quiet=True) for x in summand.divisors]
    places = [-offset / slope for slope, offset in map(span.line, summand.poles)]
    conditions += [Condition("!=", (a - b).numerator) for a, b in combinations(places, 2)]
    for place in places:
        whole_part = place - polynomials.constant_term(place)
        off_grid = (place.integer is None and not place.letters) or (
            polynomials.is_integer_valued(whole_part, span.integers)
            and (place - whole_part).integer is None
        )
        if off_grid or not (place.letters or (span.length is not None and span.length.letters)):
            continue
        beyond = place.integer > 0 if place.integer is not None else _falls(summand, place)
        if span.length is not None and beyond:
            conditions.append(positive(place - span.length + 1, span, quiet=place.integer is None))
            conditions.append(positive(place + 1, span, quiet=True))
        else:
            ends = [ZERO] if span.length is None else [ZERO, span.length - (span.repeat == 0)]
            conditions += [positive(end - place, span, quiet=True) for end in ends]
    return conditions


def _falls(summand: Summand, place: Scalar) -> bool:
    """Tell whether a pole moves with the far end of the range, as that of 1/(n + 1 - k) does."""
    length = summand.span.length
    return length is not None and not (place - length).letters
