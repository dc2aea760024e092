"""Powers of zero. The normal form takes 0^x to be 0, which is wrong just where x = 0."""

from faulhaber.algebra import constants, powers, write
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.scalar import ONE, ZERO, Scalar, total
from faulhaber.algebra.substitution import substituted
from faulhaber.algebra.terms import Shape
from faulhaber.core.errors import FaulhaberError, UnsupportedError
from faulhaber.render.printer import excerpt


def contribution(problem: Problem) -> Scalar:
    """Return what the terms with 0^0 in them add to the sum of `problem.terms`.

    A length with letters is taken to be positive.
    """
    span = problem.span
    places: set[Scalar] = set()
    for exponent in problem.zero_powers:
        slope, offset = span.line(exponent)
        power = f"0^({excerpt(write.tree(exponent))})"
        if span.length is not None and span.length.letters:
            rises = constants.sign(slope) == 1 and constants.sign(offset) in (0, 1)
            last = offset + slope * (span.length - 1)
            falls = constants.sign(slope) == -1 and constants.sign(last) in (0, 1)
            places |= {span.length - 1} if falls and not last else set()
            if not (rises or falls) or span.repeat == 0:
                raise UnsupportedError(f"{power} has no formula over this range; give the bounds.")
        elif not span.is_nonnegative(exponent):
            raise FaulhaberError(f"{power} has a pole within the range: it divides by zero.")
        if (place := span.zero_of(exponent)) is not None and span.holds(place):
            places.add(Scalar.of(place))
    missing = ZERO
    for j in places:
        taken_away = (j.integer or 0) < 0 and span.repeat
        gap = problem.at(j) - _as_normalised(problem, j)
        missing += span.weight(j) * (-gap if taken_away else gap)
    return missing


def _as_normalised(problem: Problem, j: Scalar) -> Scalar:
    def at(value: Scalar) -> Scalar:
        return substituted(value, {problem.span.letter: problem.span.at(j)}, problem.span.integers)

    def power(shape: Shape) -> Scalar:
        base = at(shape.base)
        if constants.sign(base) == -1:
            return powers.raised(-base, shape.exponent) * powers.raised(-ONE, shape.phase)
        return powers.raised(base, shape.exponent)

    if any(shape.phase != shape.exponent and at(shape.base).letters for shape in problem.terms):
        raise UnsupportedError("a power of zero beside a real root needs numbers for its letters.")
    return total(
        at(poly * shape.rest) * powers.raised(shape.ratio, j) * power(shape)
        for shape, poly in problem.terms.items()
    )
