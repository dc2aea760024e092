"""The normal form of a summand, and its arithmetic.

A summand is a sum of terms P(k) * ratio^j * base^exponent, held as a dictionary from the `Shape`
to the polynomial P. Here k is the index, j numbers the terms from 0, and the base is linear in k.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from faulhaber.algebra import constants, polynomials
from faulhaber.algebra.powers import raised
from faulhaber.algebra.scalar import ONE, ZERO, Scalar, total
from faulhaber.core import limits, numbers

# A natural power of higher degree than this is not multiplied out merely to be read.
LARGEST_EXPANDED = 32

_SECONDS_PER_TERM = 2e-4


class OutsideClassError(Exception):
    """A product or power of terms that is no sum of terms."""


class Shape(NamedTuple):
    """ratio^j * base^exponent, where a base x < 0 gives |x|^exponent * exp(I*pi*turn)."""

    ratio: Scalar = ONE
    base: Scalar = ONE
    exponent: Scalar = ZERO
    turn: Scalar = ZERO

    @property
    def whole_exponent(self) -> int | None:
        """Return the exponent if this is an ordinary power with an integer one."""
        return self.exponent.integer if self.turn == self.exponent else None

    @property
    def is_polynomial(self) -> bool:
        return self.whole_exponent is not None and self.whole_exponent >= 0


Terms = dict[Shape, Scalar]
Pair = tuple[Shape, Scalar]

PLAIN = Shape()


def collect(pairs: Iterable[Pair]) -> Terms:
    """Add up terms, expanding small natural powers and leaving out what cancels."""
    groups: dict[Shape, list[Scalar]] = defaultdict(list)
    for shape, poly in pairs:
        if shape.turn != shape.exponent and ((shape.turn - shape.exponent) / 2).integer is not None:
            shape = shape._replace(turn=shape.exponent)
        if (
            shape.base != 1
            and shape.is_polynomial
            and (shape.whole_exponent or 0) <= LARGEST_EXPANDED
        ):
            shape, poly = expand(shape, poly)
        groups[shape].append(poly)
    return {shape: poly for shape, polys in groups.items() if (poly := total(polys))}


def expand(shape: Shape, poly: Scalar) -> Pair:
    """Move a natural power into the polynomial."""
    return Shape(shape.ratio), poly * shape.base ** (shape.whole_exponent or 0)


def multiply(left: Terms, right: Terms, index: str) -> Terms:
    """Return the product of two summands."""
    _require_terms(len(left) * len(right))
    return collect(
        (shape._replace(ratio=a.ratio * b.ratio), p * q * factor)
        for a, p in left.items()
        for b, q in right.items()
        for shape, factor in _powers_times(a, b, index)
    )


def multinomial(terms: Terms, exponent: int, index: str) -> Terms:
    """Return a positive power of a summand of several terms."""
    _require_terms(
        int(numbers.binomial(min(exponent, 10**9) + len(terms), len(terms))) * len(terms)
    )
    result = terms
    for _ in range(exponent - 1):
        result = multiply(result, terms, index)
    return result


def _require_terms(count: int) -> None:
    if count > 1000:
        limits.require("expanding the summand", seconds=10 * limits.size(count) * _SECONDS_PER_TERM)


def _powers_times(a: Shape, b: Shape, index: str) -> Iterator[Pair]:
    """Yield the terms of a.base^a.exponent * b.base^b.exponent; their ratios mean nothing."""
    if a.base == 1 or b.base == 1:
        yield (b if a.base == 1 else a), ONE
        return
    if _keeps_its_base(b) > _keeps_its_base(a):
        a, b = b, a
    scale = polynomials.line(b.base, index)[0] / polynomials.line(a.base, index)[0]
    gap = b.base - scale * a.base
    if not gap and (b.whole_exponent is not None or constants.sign(scale) == 1):
        yield (
            Shape(ONE, a.base, a.exponent + b.exponent, a.turn + b.turn),
            raised(scale, b.exponent),
        )
    elif b.is_polynomial:
        yield a, expand(b, ONE)[1]
    elif a.whole_exponent is not None and b.whole_exponent is not None:
        yield from _partial_fractions(a.base, -a.whole_exponent, -b.whole_exponent, scale, gap)
        yield from _partial_fractions(
            b.base, -b.whole_exponent, -a.whole_exponent, 1 / scale, -gap / scale
        )
    else:
        raise OutsideClassError


def _keeps_its_base(shape: Shape) -> tuple[bool, bool, int]:
    """Rank two powers: the lower is the one rewritten in terms of the other."""
    return shape.whole_exponent is None, not shape.is_polynomial, abs(shape.whole_exponent or 0)


def _partial_fractions(x: Scalar, p: int, q: int, scale: Scalar, gap: Scalar) -> Iterator[Pair]:
    """Yield the negative powers of x in x^-p * (scale*x + gap)^-q."""
    _require_terms(p)
    for i in range(p):
        exponent = Scalar.of(i - p)
        yield (
            Shape(ONE, x, exponent, exponent),
            scale**i * gap ** (-q - i) * numbers.binomial(-q, i),
        )


def pure(terms: Terms, index: str) -> Terms:
    """Return the same summand with the index either in the polynomial or in the power, not both."""
    return collect(pair for shape, poly in terms.items() for pair in _split(shape, poly, index))


def _split(shape: Shape, poly: Scalar, index: str) -> Iterator[Pair]:
    if shape.is_polynomial:
        yield expand(shape, poly)
        return
    slope, offset = polynomials.line(shape.base, index)
    in_base = polynomials.substituted(poly, index, (Scalar.letter(index) - offset) / slope)
    for power, c in polynomials.coefficients(in_base, index).items():
        piece = Shape(shape.ratio, shape.base, shape.exponent + power, shape.turn + power)
        yield expand(piece, c) if piece.is_polynomial else (piece, c)
