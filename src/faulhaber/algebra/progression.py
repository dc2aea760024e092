"""The normal form of a sum with no letters left, as the engines for values receive it.

Terms are numbered j = 0, 1, ..., count - 1, whatever the start and step were. With f(j) the
sum of `terms` at j, the value of a progression is V(repeat, count), where

    V(0, c) = f(c - 1),    V(r, 0) = 0,    V(r, c) - V(r, c - 1) = V(r - 1, c)    (r >= 1)

for every integer c. So V(1, c) is f(0) + ... + f(c - 1), or -(f(c) + ... + f(-1)) for c < 0,
and for r >= 1 a further repeat weights f(j) by the polynomial C(c - j + r - 2, r - 1).

Engines may rely on this: no ratio is 0; a ratio is 1 or -1 unless the exponent is a natural
number; no slope is 0; and no base is 0 within the range unless the exponent is 0 or has a
positive real part.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq, fmpq_poly

if TYPE_CHECKING:
    from faulhaber.algebra.scalar import Scalar


class Term(NamedTuple):
    """poly(j) * ratio^j * (slope*j + offset)^exponent, with real or complex constants.

    A real base x < 0 gives |x|^exponent * exp(I*pi*phase). On the principal branch `phase` is the
    exponent; a real cube root has phase 1. A base that is not real takes the principal branch.
    """

    poly: tuple[Scalar, ...]  # Lowest power first.
    ratio: Scalar
    slope: Scalar
    offset: Scalar
    exponent: Scalar
    phase: Scalar


class Progression(NamedTuple):
    """A sum of `Term`s."""

    terms: tuple[Term, ...]
    length: int | None  # The count; None for an infinite sum, whose repeat is 1.
    repeat: int


class RationalTerm(NamedTuple):
    """scale * poly(j) * ratio^j * (slope*j + offset)^exponent, all of it rational.

    `scale` lists constant factors too large to multiply out unasked, as (base, exponent).
    """

    poly: fmpq_poly
    ratio: fmpq
    slope: fmpq
    offset: fmpq
    exponent: int
    scale: tuple[tuple[fmpq, int], ...] = ()


class RationalProgression(NamedTuple):
    """A sum of `RationalTerm`s. If it is infinite, exponents are natural and |ratio| < 1."""

    terms: tuple[RationalTerm, ...]
    length: int | None
    repeat: int


def powers(n: int, m: int, repeat: int) -> RationalProgression:
    """Return the `repeat`-fold sum of k^m up to n."""
    one = fmpq(1)
    return RationalProgression((RationalTerm(fmpq_poly([1]), one, one, one, m),), n, repeat)
