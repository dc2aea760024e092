"""Reflective polynomials, with f(x) = f(-r-x), and anti-reflective ones, with f(x) = -f(-r-x)."""

from typing import Any, NamedTuple, SupportsIndex

from flint import fmpq, fmpq_poly

from faulhaber.algebra import polynomials
from faulhaber.algebra.scalar import ZERO, Scalar
from faulhaber.core import limits
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.pickling import reduced
from faulhaber.exact import dense
from faulhaber.exact.polynomials import geometric_antidifference


class Symmetry(NamedTuple):
    r: int
    kind: str  # "reflective" or "anti-reflective".

    def __reduce_ex__(self, protocol: SupportsIndex, /) -> Any:
        return reduced(self, protocol)


def symmetry(value: Scalar, letter: str) -> Symmetry | None:
    """Return the symmetry of a polynomial. Cost: one Taylor shift.

    Its roots have to average -r/2, which leaves one r to try, and its degree tells the kind.
    """
    degree, terms = polynomials.degree(value, letter), polynomials.coefficients(value, letter)
    r = 2 * terms.get(degree - 1, ZERO) / (degree * terms[degree]) if degree else ZERO
    if r.letters:
        raise UnsupportedError(f"the centre of f depends on {min(r.letters)}; give that a value.")
    if r.integer is None:
        return None
    sign = -1 if degree % 2 else 1
    if r:
        parts = polynomials.rational_parts(value, letter)
        holds = all(_along(poly, -r.integer, -1) == sign * poly for _, poly in parts)
    else:
        holds = all((degree - power) % 2 == 0 for power in terms)
    return Symmetry(r.integer, "reflective" if sign > 0 else "anti-reflective") if holds else None


def anti_reflective_part(poly: fmpq_poly, r: int, s: int) -> fmpq_poly:
    """Return the one anti-s-reflective polynomial h for which poly - h is r-reflective.

    The two reflections combine into h(x) + h(x + r - s) = poly(x) - poly(-r-x).

    >>> anti_reflective_part(fmpq_poly([0, 0, 1]), 1, 0)
    (-1)*x
    """
    return alternating_inverse(poly - _along(poly, -r, -1), r - s)


def alternating_inverse(poly: fmpq_poly, step: int) -> fmpq_poly:
    """Return the polynomial Q with Q(x) + Q(x + step) = poly(x)."""
    if not step:
        return poly / 2
    in_steps = geometric_antidifference(_along(poly, 0, -step), fmpq(-1))
    return _along(in_steps, 0, fmpq(-1, step))


def _along(poly: fmpq_poly, offset: int, slope: int | fmpq) -> fmpq_poly:
    """Return poly(offset + slope*x), within the limits."""
    growth = limits.height(offset) + limits.height(slope) + 1
    bits = dense.polynomial_bits(poly) + len(poly) * growth
    what = dense.formula_of_degree(poly.degree())
    dense.require_products(what, len(poly), bits, 4, "Use a smaller degree, r or s.")
    return poly(fmpq_poly([offset, slope]))
