"""P(k) times powers of floor(n/k) or mod(n, k), for a number n, in about sqrt(n) steps."""

from flint import acb, fmpq, fmpq_poly

from faulhaber.algebra import polynomials
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.scalar import Scalar
from faulhaber.algebra.terms import Shape
from faulhaber.core.plan import Plan, together
from faulhaber.exact.values import hyperbola
from faulhaber.families.floors.reading import FLOOR, as_polynomial, by_floor, with_floor


def claims(shape: Shape, problem: Problem) -> bool:
    read = as_polynomial(shape, problem)
    return read is not None and shape.ratio == 1 and _quotient(read[0], problem) is not None


def exact(problem: Problem, modulus: int | None = None) -> Plan[fmpq] | None:
    parts = _parts(problem, modulus)
    if any(c.rational is None or (modulus and c != 1) for c, _ in parts):
        return None
    return together(
        [plan for _, plan in parts],
        lambda sums: sum(
            ((c.rational or 0) * x for (c, _), x in zip(parts, sums, strict=True)), fmpq(0)
        ),
    )


def residue(problem: Problem, modulus: int) -> Plan[int] | None:
    from faulhaber.modular.choose import of_fraction

    plan = exact(problem, modulus)
    return None if plan is None else together([plan], lambda sums: of_fraction(sums[0], modulus))


def ball(problem: Problem) -> Plan[acb]:
    parts = _parts(problem, None)
    return together(
        [plan for _, plan in parts],
        lambda sums: sum((c.ball() * x for (c, _), x in zip(parts, sums, strict=True)), acb(0)),
    )


def _quotient(x: Scalar, problem: Problem) -> tuple[int, int] | None:
    """Return integers n and s with floor(x) = floor(n/(k + s)), if k + s is always positive."""
    span = problem.span
    bottom, top = polynomials.univariate(x.denominator, span.letter), x.numerator.rational
    if bottom is None or top is None or bottom.degree() != 1 or bottom[0].q != 1:
        return None
    shift = int(bottom[0])
    return (int(top.floor()), shift) if (span.start.integer or 0) + shift >= 1 else None


def _parts(problem: Problem, modulus: int | None) -> list[tuple[Scalar, Plan[fmpq]]]:
    """Return pairs of a constant and a plan, whose products add up to the sum."""
    span, found = problem.span, []
    first, count = span.start.integer or 0, (span.length and span.length.integer) or 0
    for (x, _), poly in by_floor(problem).items():
        n, shift = _quotient(x, problem) or (0, 0)
        poly = polynomials.substituted(poly, span.letter, Scalar.letter(span.letter) - shift)
        if n < 0:
            n, poly = -n - 1, with_floor(poly, -Scalar.letter(FLOOR) - 1)
        ends = first + shift, first + shift + count - 1
        for m, part in polynomials.coefficients(poly, FLOOR).items():
            power = fmpq_poly([0] * m + [1])
            for c, a in polynomials.rational_parts(part, span.letter):
                found.append((c, hyperbola.plan(a, power, n, *ends, modulus)))
    return found
