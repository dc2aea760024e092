"""Vandermonde's convolution with a polynomial weight: the moments of drawing without return."""

from collections.abc import Collection
from itertools import permutations

from faulhaber.algebra import polynomials
from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.evaluate import function
from faulhaber.algebra.powers import raised
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.scalar import ONE, Atom, Scalar, monomial, product, total
from faulhaber.algebra.substitution import call_of, replaced
from faulhaber.families.hypergeometric.term import (
    FactorialTerm,
    guarded,
    keep_defined,
    keep_stepping,
    step,
)
from faulhaber.families.moments.weights import MOST_MISSING, falling_coefficients


def convolution(term: FactorialTerm, problem: Problem) -> Case | None:
    """Return the sum of a term with the ratio of P(j) binomial(N, j) binomial(M, r - j)."""
    letter = problem.span.letter
    above, below = map(product, step(term.powers, letter))
    ratio = term.ratio * above / below
    tops, bottoms = (_monic_factors(part, letter) for part in (ratio, ratio.denominator))
    if not polynomials.is_polynomial_in(term.rational, letter) or problem.span.length is None:
        return None
    if not len(tops) == len(bottoms) == 2 or ratio != product(tops) / product(bottoms):
        return None
    # The ratio is (j - N)(j - r)/((j + 1)(j + M - r + 1)).
    readings = [
        (c - 1, c - 1 - a, d - 1 - b, c - 1 - b)
        for a, b in permutations(tops)
        for c, d in permutations(bottoms)
    ]
    as_typed = [x for x in readings if _weight(*x) == monomial(term.powers)]
    cases = (_summed(term, problem, *x, is_typed=bool(as_typed)) for x in as_typed or readings)
    return next(filter(None, cases), None)


def _monic_factors(poly: Scalar, letter: str) -> list[Scalar]:
    found = [f for f, times in polynomials.factors(poly)[1] for _ in range(times)]
    return [f / polynomials.line(f, letter)[0] for f in found if letter in f.letters]


def _weight(j: Scalar, n: Scalar, m: Scalar, r: Scalar) -> Scalar:
    return function("binomial", n, j) * function("binomial", m, r - j)


def _summed(
    term: FactorialTerm,
    problem: Problem,
    j: Scalar,
    n: Scalar,
    m: Scalar,
    r: Scalar,
    is_typed: bool,
) -> Case | None:
    """Return the sum for one reading. A term that is typed as the weight needs no recurrence."""
    hazards = guarded(problem)
    k, last = hazards.index, hazards.first + (problem.span.length or 0) - 1
    lowest, highest = hazards.at(j, hazards.first).integer, hazards.at(j, last)
    end = n if is_typed and (r - highest).integer is None else r
    room = (end - highest).integer
    if lowest is None or room is None or max(lowest, room) > MOST_MISSING:
        return None
    hazards.require(Guard(">=", end))
    scale, origin = ONE, hazards.first - lowest
    if not is_typed:
        if min(lowest, room) < 0 or not (first := function("binomial", m, r)):
            return None
        keep_defined(term.powers, hazards, origin)
        below = product(step(term.powers, hazards.letter)[1])
        keep_stepping(below, term.powers, hazards, origin, last - 1)
        if not hazards.averted:
            return None
        scale = hazards.at(monomial(term.powers), origin) / first
        scale *= raised(term.ratio, -ONE * lowest)
    poly = hazards.at(term.rational, 2 * k - j)
    parts = [
        c * product(n - d for d in range(i)) * function("binomial", n + m - i, r - i)
        for i, c in falling_coefficients(poly, hazards.letter).items()
    ]
    missing = [*(ONE * i for i in range(lowest)), *(end - i for i in range(room))]
    parts += [-hazards.at(poly, x) * _weight(x, n, m, r) for x in missing]
    hazards.divides_by(scale.denominator)
    value = replaced(scale * total(parts), lambda atom: _negated(atom, end, hazards.integers))
    return hazards.case(value, forwards=bool(missing))


def _negated(atom: Atom, r: Scalar, integers: Collection[str]) -> Scalar | None:
    """Return binomial(-c, r) or binomial(-1/2, r) without its negative top, for a natural r."""
    match call_of(atom):
        case "binomial", (top, bottom) if bottom == r and (top.integer or 0) < 0:
            return raised(-ONE, r, integers) * function("binomial", r - top - 1, -top - 1)
        case "binomial", (top, bottom) if bottom == r and top == -ONE / 2:
            return raised(-ONE, r, integers) * function("binomial", 2 * r, r) / raised(4 * ONE, r)
    return None
