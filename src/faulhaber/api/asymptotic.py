"""Recognise a sum of constant multiples of powers of k, which has an asymptotic series."""

from collections import defaultdict

from faulhaber.algebra import constants, polynomials
from faulhaber.algebra.powers import raised
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.scalar import ONE, ZERO, Scalar
from faulhaber.algebra.terms import expand
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import Sigma
from faulhaber.results.series import Series, series_of
from faulhaber.solve.values import only_problem


def series(sigma: Sigma, terms: int, variable: str) -> Series:
    """Return the series of the sum, in u or in its upper bound."""
    summand = only_problem(sigma)
    if any(guard.role in ("domain", "exception") for guard in summand.guards):
        raise UnsupportedError(
            "a series cannot state the conditions of the inner sum; ask for the formula."
        )
    span = summand.span
    if span.repeat != 1 or span.step != 1 or span.start.integer is None:
        raise UnsupportedError("a series needs an integer start, step 1 and repeat 1.")
    stop = ZERO if span.length is None else span.at(span.length - 1)
    if len(stop.letters) != 1 or stop != Scalar.letter(letter := min(stop.letters)):
        raise UnsupportedError(
            "a series needs a stop that is one letter, such as n; call the series to get its value."
        )
    powers = _powers(summand)
    if powers is None or any(letter in c.letters | e.letters for c, e in powers):
        raise UnsupportedError(
            f"a series needs a summand made of constant multiples of powers of {span.letter}. "
            "Ask for the formula, or for digits."
        )
    return series_of(powers, span.start.integer, terms, variable, letter, empty=span.empty)


def _powers(summand: Problem) -> list[tuple[Scalar, Scalar]] | None:
    """Return the summand as pairs (coefficient, exponent), if it is such a sum."""
    span = summand.span
    found: dict[Scalar, Scalar] = defaultdict(lambda: ZERO)
    for shape, poly in summand.terms.items():
        slope, offset = polynomials.line(shape.base, span.letter)
        if shape.is_polynomial and offset:
            (shape, poly), slope, offset = expand(shape, poly), ONE, ZERO
        principal = shape.turn == shape.exponent or constants.sign(span.start) != -1
        scalable = shape.whole_exponent is not None or constants.sign(slope) == 1
        if (
            not shape.ratio == shape.rest == 1
            or offset
            or not (principal and scalable)
            or summand.zero_powers
        ):
            return None
        scale = raised(slope, shape.exponent)
        for degree, c in polynomials.coefficients(poly, span.letter).items():
            found[shape.exponent + degree] += c * scale
    return [(c, exponent) for exponent, c in found.items() if c]
