"""From a sum to its asymptotic series: directly for powers of k, else from its expansion."""

from collections import defaultdict
from contextlib import suppress

from flint import acb, arb, ctx

from faulhaber.algebra import constants, polynomials
from faulhaber.algebra import terms as shapes
from faulhaber.algebra.powers import raised
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.relations import forwards
from faulhaber.algebra.scalar import ONE, ZERO, Scalar, total
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import Num, Sigma
from faulhaber.digits.profile import disk
from faulhaber.results.series import Series
from faulhaber.series.expansion import Source, expand
from faulhaber.solve import poles, single, values


def series(sigma: Sigma, terms: int, variable: str) -> Series:
    """Return the series of the sum, in u or in its upper bound."""
    summand = values.only_problem(sigma)
    span = summand.span
    own = forwards(span, "range")  # The series itself knows what an empty range is.
    if any(guard.role != "pole" and guard not in own for guard in summand.guards):
        raise UnsupportedError(
            "a series cannot state the conditions of an inner sum or bracket; ask for the formula."
        )
    if span.repeat != 1 or span.step != 1 or span.start.integer is None:
        raise UnsupportedError("a series needs an integer start, step 1 and repeat 1.")
    stop = ZERO if span.length is None else span.at(span.length - 1)
    if len(stop.letters) != 1 or stop != Scalar.letter(letter := min(stop.letters)):
        raise UnsupportedError(
            "a series needs a stop that is one letter, such as n; call the series to get its value."
        )
    start, powers = span.start.integer, _powers(summand)
    if powers is None:
        from faulhaber.series import general

        found = general.expand(_source(sigma, summand, letter), span.letter, start, terms, variable)
    else:
        found = expand(powers, start, terms, variable)
    if letter in found.letters:
        raise _holds_stop(letter)
    return Series(found._replace(empty=span.empty), letter, _question=(sigma, terms))


def _holds_stop(letter: str) -> UnsupportedError:
    return UnsupportedError(
        f"a series needs a summand without the stop {letter}. Ask for the formula, or for digits."
    )


def _source(sigma: Sigma, problem: Problem, n: str) -> Source:
    """Gather what a series needs of a sum that is more than powers of its index."""
    from faulhaber.families.smooth import SmoothSum

    summand, span = problem.summand(), problem.span
    if n in summand.letters:
        raise _holds_stop(n)
    if problem.zero_powers or poles.selects_terms(problem):
        raise UnsupportedError("a series needs a summand without conditions; split the sum.")
    endless = problem._replace(span=span._replace(length=None, extent=None))
    poles.require_none(endless)
    formula, guards = None, []
    with suppress(UnsupportedError):
        pieces = single.pieces(problem)
        stated = [g for piece in pieces for g in piece.guards if g.role != "pole"]
        if not any(n in guard.value.letters for guard in stated):
            formula, guards = total(piece.value for piece in pieces), stated

    def enclosed(stop: int) -> acb:
        parts = values.digits(sigma.at({n: Num(stop)}), ctx.prec // 3 + 2)
        real, imag, error = (arb(str(part)) for part in parts)
        return acb(real, imag) + disk(error)

    others, unnamed = summand.letters - {span.letter}, lambda: SmoothSum(endless).finite_part()
    return Source(summand, n, others, formula, tuple(guards), enclosed, unnamed)


def _powers(summand: Problem) -> list[tuple[Scalar, Scalar]] | None:
    """Return the summand as pairs (coefficient, exponent), if it is such a sum."""
    span = summand.span
    found: dict[Scalar, Scalar] = defaultdict(lambda: ZERO)
    for shape, poly in summand.terms.items():
        slope, offset = polynomials.line(shape.base, span.letter)
        if shape.is_polynomial and offset:
            (shape, poly), slope, offset = shapes.expand(shape, poly), ONE, ZERO
        principal = shape.phase == shape.exponent or constants.sign(span.start) != -1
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
