"""Rewrite a rational sum as integer sums over 0..count-1, with every fraction in a constant."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq, fmpq_poly, fmpz

from faulhaber.algebra.progression import RationalProgression, RationalTerm
from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.numbers import factorial, power
from faulhaber.exact import dense
from faulhaber.modular import integers
from faulhaber.modular.summand import Summand

_MAX_LEVEL_BITS = 2**28  # Rewriting this much by `levels` takes a fraction of a second.


class Piece(NamedTuple):
    """The sum of C(top - j, choose) * term(j) over 0 <= j < length, where length >= 1.

    The term's polynomial is whole, and its slope > 0 and offset are coprime integers.
    """

    term: RationalTerm
    length: int
    top: int = 0
    choose: int = 0

    def summand(self, modulus: fmpz) -> Summand:
        """Return the terms less their scale. The ratio's denominator must be a unit."""
        term = self.term
        ratio = term.ratio.p * integers.power(term.ratio.q, -1, modulus)
        parts = term.slope.p, term.offset.p, ratio, term.poly.numer()
        return Summand(term.exponent, *parts, self.top, self.choose)


def pieces(progression: RationalProgression) -> Iterator[Piece]:
    """Yield pieces that add up to the value of `progression`."""
    terms, length, repeat = progression
    for term in terms:
        if not repeat:
            yield from _piece(_moved(term, length - 1, 1), 1)
        elif length >= 0:
            yield from _piece(term, length, length + repeat - 2, repeat - 1)
        else:  # The terms -1, -2, ... form a sum of the same kind; the last few have weight 0.
            mirrored = _scaled(_moved(term, -1, -1), fmpq(-1), repeat)
            yield from _piece(mirrored, 1 - length - repeat, -length - 1, repeat - 1)


def backwards(piece: Piece) -> Iterator[Piece]:
    """Yield the same sum, taken from its last term: this inverts the ratio."""
    term, length, top, choose = piece
    mirrored = _scaled(_moved(term, length - 1, -1), fmpq(-1), choose)
    return _piece(mirrored, length, choose - top + length - 2, choose)


def levels(piece: Piece, prime: fmpz) -> Iterator[Piece]:
    """Split a sum of negative powers by how often `prime` divides the base.

    In the pieces yielded, a term whose base is a multiple of `prime` counts as 0: it is part of
    the next piece. Raises `ZeroDivisionError` if that is too much to write out.
    """
    pending = [piece]
    while pending:
        yield (piece := pending.pop())
        root = piece.summand(prime).first_multiple(prime)
        if root is None or root >= piece.length:
            return
        degree = limits.size(piece.term.poly.length() + piece.choose)
        if (degree * (piece.length + abs(piece.top)).bit_length()) ** 2 * 64 > _MAX_LEVEL_BITS:
            raise ZeroDivisionError("not invertible")
        falling = (fmpq_poly([piece.top - i, -1]) for i in range(piece.choose))
        poly = math.prod(falling, start=piece.term.poly) / factorial(piece.choose)
        multiples = _moved(piece.term._replace(poly=poly), root, int(prime))
        pending += _piece(multiples, (piece.length - root - 1) // int(prime) + 1)


def _piece(term: RationalTerm, length: int, top: int = 0, choose: int = 0) -> Iterator[Piece]:
    """Yield the sum as a piece, unless it is plainly zero."""
    poly, ratio, slope, offset, exponent, scale = term
    if length == 1:  # Only j = 0 matters, so all of the term can go into its scale.
        poly, ratio, slope = fmpq_poly([poly[0]]), fmpq(1), offset or slope
    if length <= 0 or poly.is_zero() or any(not base and times for base, times in scale):
        return
    content = dense.content(poly)
    root = -offset / slope if exponent else fmpq(-1)
    if exponent < 0 and root.q == 1 and 0 <= root < length:
        raise FaulhaberError("the range includes a pole of the summand.")
    scale = *scale, (content, 1), (slope / root.q, exponent)
    scale = tuple((base, times) for base, times in scale if base != 1 and times)
    whole = RationalTerm(poly / content, ratio, fmpq(root.q), fmpq(-root.p), exponent, scale)
    yield Piece(whole, length, top, choose)


def _moved(term: RationalTerm, start: int, step: int) -> RationalTerm:
    """Return term(start + step*j)."""
    bits = term.poly.degree() ** 2 * (limits.height(start) + limits.height(step) + 1)
    limits.require_integer("the polynomial factor, moved to the end of the range,", bits)
    moved = term._replace(
        poly=term.poly(fmpq_poly([start, step])),
        ratio=power(term.ratio, step),
        slope=term.slope * step,
        offset=term.slope * start + term.offset,
    )
    return _scaled(moved, term.ratio, start)


def _scaled(term: RationalTerm, base: fmpq, exponent: int) -> RationalTerm:
    return term._replace(scale=(*term.scale, (base, exponent)))
