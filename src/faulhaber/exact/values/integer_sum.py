"""The one shape of sum that the exact and the modular methods see, and how a sum gets there."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from faulhaber.algebra.progression import RationalProgression, RationalTerm
from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.numbers import factorial, power
from faulhaber.exact import dense


class IntegerSum(NamedTuple):
    """The sum of C(top - j, choose) poly(j) ratio^j (slope*j + offset)^exponent over j < length.

    The binomial is the weight of a repeat, and is not zero within the range. The slope is positive
    and shares no factor with the offset. An `infinite` sum has no weight, a natural exponent and a
    ratio other than 1; its length is then the number of terms that decide it. The methods leave
    out `scale`, the constant factors, each given as (base, exponent).
    """

    poly: fmpz_poly
    ratio: fmpq
    slope: fmpz
    offset: fmpz
    exponent: int
    length: int
    top: int = 0
    choose: int = 0
    scale: tuple[tuple[fmpq, int], ...] = ()
    infinite: bool = False

    @property
    def degree(self) -> int:
        """The degree of the weighted terms without their ratio, if the exponent is natural."""
        return self.poly.degree() + self.exponent + self.choose

    @property
    def is_bare_power(self) -> bool:
        return self.ratio == 1 and self.poly.is_one() and not self.choose

    @property
    def is_power_sum(self) -> bool:
        """Whether this is 1^m + ... + length^m."""
        return self.is_bare_power and self.slope == self.offset == 1

    def base(self, j: int | fmpz) -> fmpz:
        """Return the base of term j."""
        return self.slope * j + self.offset

    def first_multiple(self, prime: int | fmpz) -> int | None:
        """Return the least j >= 0 at which `prime` divides the base, if there is one."""
        if self.slope % prime == 0:
            return None if self.offset % prime else 0
        return int(-self.offset * pow(self.slope, -1, prime) % prime)

    def backwards(self) -> Iterator[IntegerSum]:
        """Yield the same sum, taken from its other end: this inverts the ratio.

        An infinite sum is a rational function of the ratio, and as such it is minus the sum over
        the negative j.
        """
        if self.infinite:
            return _primitive(_scaled(_moved(self._term(), -1, -1), fmpq(-1), 1), None)
        mirrored = _scaled(_moved(self._term(), self.length - 1, -1), fmpq(-1), self.choose)
        top = self.choose - self.top + self.length - 2
        return _primitive(mirrored, self.length, top, self.choose)

    def every(self, first: int, step: int) -> Iterator[IntegerSum]:
        """Yield the sum of the terms first, first + step, ..., its weight part of `poly`."""
        term, falling = self._term(), (fmpq_poly([self.top - i, -1]) for i in range(self.choose))
        term = term._replace(poly=math.prod(falling, start=term.poly) / factorial(self.choose))
        return _primitive(_moved(term, first, step), (self.length - first - 1) // step + 1)

    def _term(self) -> RationalTerm:
        line = fmpq(self.slope), fmpq(self.offset)
        return RationalTerm(fmpq_poly(self.poly), self.ratio, *line, self.exponent, self.scale)


def power_job(n: int, m: int, repeat: int = 1) -> IntegerSum:
    """Return the `repeat`-fold sum of k^m up to n, for n, repeat >= 1."""
    return IntegerSum(fmpz_poly([1]), fmpq(1), fmpz(1), fmpz(1), m, n, n + repeat - 2, repeat - 1)


def integer_sums(progression: RationalProgression) -> Iterator[IntegerSum]:
    """Yield sums that add up to the value of `progression`, none of them plainly zero."""
    terms, length, repeat = progression
    for term in terms:
        if length is None:
            yield from _primitive(term, None)
        elif not repeat:
            yield from _primitive(_only(term, length - 1), 1)
        elif length >= 0:
            yield from _primitive(term, length, length + repeat - 2, repeat - 1)
        else:  # The terms -1, -2, ... form a sum of the same kind; the last few have weight 0.
            mirrored = _scaled(_moved(term, -1, -1), fmpq(-1), repeat)
            yield from _primitive(mirrored, 1 - length - repeat, -length - 1, repeat - 1)


def _primitive(
    term: RationalTerm, length: int | None, top: int = 0, choose: int = 0
) -> Iterator[IntegerSum]:
    """Yield the sum with every common factor in its scale, unless it is plainly zero."""
    poly, ratio, slope, offset, exponent, scale = term
    if length == 1:  # Only j = 0 matters, so all of the term can go into its scale.
        poly, ratio, slope = fmpq_poly([poly[0]]), fmpq(1), offset or slope
    count = len(poly) + exponent if length is None else length
    if count <= 0 or poly.is_zero() or any(not base and times for base, times in scale):
        return
    content = dense.content(poly)
    root = -offset / slope if exponent else fmpq(-1)
    if exponent < 0 and root.q == 1 and 0 <= root < count:
        raise FaulhaberError("the range includes a pole of the summand.")
    scale = *scale, (content, 1), (slope / root.q, exponent)
    scale = tuple((base, times) for base, times in scale if base != 1 and times)
    whole = (poly / content).numer(), ratio, root.q, -root.p, exponent
    yield IntegerSum(*whole, count, top, choose, scale, length is None)


def _only(term: RationalTerm, j: int) -> RationalTerm:
    """Return a term that starts with term(j)."""
    bits = dense.polynomial_bits(term.poly) + term.poly.degree() * limits.height(j)
    limits.require_integer("the polynomial factor, at the end of the range,", bits)
    value = fmpq_poly([term.poly.numer()(j)], term.poly.denom())
    return _moved(term._replace(poly=value), j, 1)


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
