"""See a term as a polynomial in the index and in one floor."""

from collections import defaultdict

from faulhaber.algebra import evaluate, polynomials
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.scalar import ZERO, Atom, Scalar
from faulhaber.algebra.substitution import call_of, replaced
from faulhaber.algebra.terms import Shape, expand

FLOOR = "#floor"  # The letter that stands for it.


def as_polynomial(shape: Shape, problem: Problem) -> tuple[Scalar, Scalar] | None:
    """Return x and the rest as a polynomial in `FLOOR` = floor(x), for a sum without letters."""
    span = problem.span

    def by_floor(atom: Atom) -> Scalar | None:
        match call_of(atom):
            case "ceil", (x,):
                return -evaluate.floor(-x, span.whole_letters)
            case "mod", (x, y):
                return x - y * evaluate.floor(x / y, span.whole_letters)
        return None

    if not shape.is_polynomial or span.length is None or span.length.letters or span.start.letters:
        return None
    rest = replaced(shape.rest, by_floor)
    moving = [atom for atom in rest.atoms if span.letter in atom.letters and not atom.is_letter]
    if len(moving) != 1 or call_of(moving[0])[0] != "floor" or not rest.is_polynomial:
        return None
    poly = replaced(rest, {moving[0]: Scalar.letter(FLOOR)}.get)
    return call_of(moving[0])[1][0], poly


def by_floor(problem: Problem) -> dict[tuple[Scalar, Scalar], Scalar]:
    """Map each x and ratio to the polynomial in the index and `FLOOR` that has them."""
    found: dict[tuple[Scalar, Scalar], Scalar] = defaultdict(lambda: ZERO)
    for shape, poly in problem.terms.items():
        read = as_polynomial(shape, problem)
        assert read is not None
        found[read[0], shape.ratio] += expand(shape, poly)[1] * read[1]
    return found


def with_floor(poly: Scalar, value: Scalar) -> Scalar:
    """Return the polynomial with another value for `FLOOR`."""
    return polynomials.substituted(poly, FLOOR, value)
