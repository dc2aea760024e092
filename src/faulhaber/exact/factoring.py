"""Irreducible factors over the rationals, quick for the polynomials that sums give."""

from flint import fmpq, fmpq_poly, fmpz_poly, nmod_poly

from faulhaber.core import limits
from faulhaber.core.numbers import brief

Factors = list[tuple[fmpz_poly, int]]

_PRIME = 2**61 - 1


def factors(poly: fmpq_poly) -> tuple[fmpq, Factors]:
    """Return a constant, and primitive irreducible factors with their multiplicities.

    >>> factors(fmpq_poly([0, 1, 3, 2], 6))
    (1/6, [(x + 1, 1), (x, 1), (2*x + 1, 1)])
    """
    _require_factoring(poly.numer())
    rest, linear = _without_small_roots(poly.numer())
    content, others = rest.factor()
    return fmpq(content, poly.denom()), linear + others


def _without_small_roots(poly: fmpz_poly) -> tuple[fmpz_poly, Factors]:
    """Divide out the integer roots up to the degree in size: many of them slow FLINT down."""
    residues = nmod_poly(poly, _PRIME)
    found = []
    for root in range(-poly.degree(), poly.degree() + 1):
        factor, multiplicity = fmpz_poly([-root, 1]), 0
        while not residues(root) and poly(root) == 0:
            poly, multiplicity = poly // factor, multiplicity + 1
        if multiplicity:
            found.append((factor, multiplicity))
    return poly, found


def _require_factoring(poly: fmpz_poly) -> None:
    degree, bits = max(poly.degree(), 0), poly.height_bits()
    limits.require(
        f"factoring a polynomial of degree {brief(degree)}",
        seconds=2e-9 * degree**3 + 200 * limits.product_seconds(degree * bits),
        memory=8 * degree * bits,
        way_out="Ask for --form expanded.",
    )
