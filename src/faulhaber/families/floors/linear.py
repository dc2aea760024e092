"""P(k) * q^k times powers of floor((a*k + b)/c), for numbers a, b and c of any size."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from flint import acb, acb_mat, ctx, fmpq, fmpq_mat, fmpz_mod_ctx, fmpz_mod_mat

from faulhaber.algebra import polynomials
from faulhaber.algebra.cases import Case
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.scalar import Scalar, total
from faulhaber.algebra.terms import Shape
from faulhaber.core import limits
from faulhaber.core.plan import Plan
from faulhaber.core.state import precision
from faulhaber.exact.values import floor_sums
from faulhaber.families.floors.reading import FLOOR, as_polynomial, by_floor, with_floor

METHOD = "By Euclid's algorithm on the line"


class _Line(NamedTuple):
    """The sum over j < length of c * ratio^j * j^i * floor(line at j)^m for each (i, m): c."""

    line: tuple[int, int, int]
    length: int
    ratio: Scalar
    coefficients: dict[tuple[int, int], Scalar]

    @property
    def degrees(self) -> tuple[int, int]:
        return max(i for i, _ in self.coefficients), max(m for _, m in self.coefficients)

    def seconds(self, bits: float) -> float:
        return floor_sums.seconds(self.line, self.length, self.degrees, bits)

    def terms(self, ratio: Any, matrix: floor_sums.Matrix) -> Iterator[tuple[Scalar, Any]]:
        sums = floor_sums.moments(self.line, self.length, self.degrees, ratio, matrix)
        return ((c, sums[place]) for place, c in self.coefficients.items())


def claims(shape: Shape, problem: Problem) -> bool:
    read = as_polynomial(shape, problem)
    line = read and polynomials.univariate(read[0], problem.span.letter)
    return line is not None and line.degree() == 1 and not shape.ratio.letters


def formula(problem: Problem) -> Case | None:
    found = []
    for part in _lines(problem):
        if (ratio := part.ratio.rational) is None:
            return None
        bits = limits.size(part.length) * limits.height(ratio)
        bits += limits.size(sum(part.degrees) + 1) * part.length.bit_length()
        seconds, memory = part.seconds(bits) * (1 if ratio.q == 1 else 30), 8 * bits
        limits.require("the exact sum", seconds=seconds, memory=memory * len(part.coefficients))
        found += [c * value for c, value in part.terms(ratio, fmpq_mat)]
    return Case((), total(found))


def residue(problem: Problem, modulus: int) -> Plan[int] | None:
    """Plan the residue where a ratio makes the exact value long."""
    parts = _lines(problem)
    numbers = [x.rational for part in parts for x in (part.ratio, *part.coefficients.values())]
    if modulus == 1 or any(x is None or x.q.gcd(modulus) != 1 for x in numbers):
        return None
    ring = fmpz_mod_ctx(modulus)

    def reduced(value: Scalar) -> Any:
        number = value.rational or fmpq(0)
        return ring(number.p) / ring(number.q)

    work = _planned(parts, modulus.bit_length(), reduced, lambda rows: fmpz_mod_mat(rows, ring))
    return Plan(work.seconds, 0, lambda: int(work.run()))


def ball(problem: Problem) -> Plan[acb] | None:
    parts = _lines(problem)
    if all(part.ratio.rational in (1, -1) for part in parts):
        return None
    work = _planned(parts, ctx.prec, Scalar.ball, acb_mat)

    def run() -> acb:
        with precision(ctx.prec + 3 * max(part.length.bit_length() for part in parts)):
            return acb(work.run())

    return Plan(4 * work.seconds, 0, run)


def _planned(
    parts: list[_Line], bits: int, number: Callable[[Scalar], Any], matrix: floor_sums.Matrix
) -> Plan[Any]:
    def run() -> Any:
        pairs = (pair for part in parts for pair in part.terms(number(part.ratio), matrix))
        return sum(number(c) * value for c, value in pairs)

    return Plan(sum(part.seconds(bits) for part in parts), 0, run)


def _lines(problem: Problem) -> list[_Line]:
    """Number the terms from 0, and take the whole parts out of each line."""
    span, found = problem.span, []
    j, count = Scalar.letter(span.letter), span.length.integer if span.length else 0
    for (x, ratio), poly in by_floor(problem).items():
        line = polynomials.univariate(
            polynomials.substituted(x, span.letter, span.at(j)), span.letter
        )
        assert line is not None and count
        c = int(line.denom())
        (slope, a), (lift, b) = (divmod(int(line.numer()[i]), c) for i in (1, 0))
        poly = polynomials.substituted(poly, span.letter, span.at(j))
        poly = with_floor(poly, Scalar.letter(FLOOR) + slope * j + lift)
        coefficients = {
            (i, m): coefficient
            for m, part in polynomials.coefficients(poly, FLOOR).items()
            for i, coefficient in polynomials.coefficients(part, span.letter).items()
        }
        found += [_Line((a, b, c), count, ratio, coefficients)] if coefficients else []
    return found
