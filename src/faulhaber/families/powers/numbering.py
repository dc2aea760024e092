"""From the normal form of a sum with no letters to the `Progression` that the engines take."""

from collections import Counter
from functools import lru_cache

from faulhaber.algebra import polynomials
from faulhaber.algebra.evaluate import scalar
from faulhaber.algebra.powers import worked_out
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.progression import Progression, Term
from faulhaber.algebra.ranges import Range
from faulhaber.algebra.scalar import ONE, ZERO, Scalar
from faulhaber.algebra.terms import Shape, Terms, collect, expand
from faulhaber.core.tree import Num, Op, Sigma, Sym, holds_sum, letters

# This many natural powers, up to this degree, cost less as one polynomial than one by one.
_MANY_POWERS = 5
_LARGEST_MERGED = 5000


def progression(problem: Problem) -> Progression:
    """Return the sum, with its terms numbered from 0."""
    span = problem.span
    length = None if span.length is None else span.length.integer
    terms = [_numbered(shape, poly, span) for shape, poly in _merged(problem.terms).items()]
    return Progression(tuple(terms), length, span.repeat)


def plain_power(sigma: Sigma) -> Progression | None:
    """Return the commonest sum, k^a over some positive integers, with no normal form to pay for."""
    summand, start, stop, step = sigma.args
    if not (isinstance(start, Num) and isinstance(stop, Num) and isinstance(step, Num)):
        return None
    first, last = start.value, stop.value
    if not (first.q == last.q == 1 == step.value and 1 <= first.p <= last.p):
        return None
    if not (isinstance(summand, Op) and summand.name == "^"):
        return None
    if (exponent := _exponent(summand, sigma.index)) is None:
        return None
    term = Term((ONE,), ONE, ONE, ONE if first.p == 1 else Scalar.of(first), exponent, exponent)
    return Progression((term,), int(last.p - first.p) + 1, sigma.repeat)


@lru_cache(maxsize=256)
def _exponent(power: Op, index: str) -> Scalar | None:
    """Return a, if the power is index^a with a constant a."""
    base, exponent = power.args
    if base != Sym(index) or holds_sum(exponent) or letters(exponent):
        return None
    return worked_out(scalar(exponent))


def _merged(terms: Terms) -> Terms:
    modest = {s for s in terms if s.is_polynomial and (s.whole_exponent or 0) <= _LARGEST_MERGED}
    sharing = Counter(shape.ratio for shape in modest)
    return collect(
        expand(shape, poly)
        if shape in modest and sharing[shape.ratio] >= _MANY_POWERS
        else (shape, poly)
        for shape, poly in terms.items()
    )


def _numbered(shape: Shape, poly: Scalar, span: Range) -> Term:
    k = Scalar.letter(span.letter)
    parts = polynomials.coefficients(poly, span.letter)
    if shape.base == 1 and len(parts) == 1:  # The engines are best at a plain power.
        [(degree, poly)] = parts.items()
        shape = Shape(shape.ratio, k, Scalar.of(degree), Scalar.of(degree))
    parts = polynomials.coefficients(
        polynomials.substituted(poly, span.letter, span.at(k)), span.letter
    )
    dense = tuple(parts.get(power, ZERO) for power in range(max(parts, default=0) + 1))
    slope, offset = span.line(shape.base) if shape.exponent else (ONE, ONE)
    principal = shape.phase == shape.exponent or span.is_nonnegative(shape.base)
    return Term(
        dense,
        shape.ratio,
        slope,
        offset,
        shape.exponent,
        shape.exponent if principal else shape.phase,
    )
