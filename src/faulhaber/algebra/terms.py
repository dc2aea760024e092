"""The normal form of a summand, and its arithmetic.

A summand is a sum of terms P(k) * ratio^j * base^exponent * rest, held as a dictionary from the
`Shape` to the polynomial P. Here k is the index, j numbers the terms from 0, the base is linear in
k, and the rest is whatever else holds k: harmonic(k), sin(k)^2, 1/(k^2 + 1).
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from faulhaber.algebra import constants, evaluate, polynomials
from faulhaber.algebra.powers import raised, root, unexpanded
from faulhaber.algebra.scalar import ONE, ZERO, Scalar, total
from faulhaber.core import limits, numbers
from faulhaber.core.errors import UnsupportedError

# A natural power of higher degree than this is not multiplied out merely to be read.
LARGEST_EXPANDED = 32

_LARGEST_WRITTEN_OUT = 500  # In a scalar, a higher power of a base is one atom.
_SECONDS_PER_TERM = 2e-4


class Shape(NamedTuple):
    """ratio^j * base^exponent * rest. A base x < 0 gives |x|^exponent * exp(I*pi*phase)."""

    ratio: Scalar = ONE
    base: Scalar = ONE
    exponent: Scalar = ZERO
    phase: Scalar = ZERO
    rest: Scalar = ONE

    @property
    def whole_exponent(self) -> int | None:
        """Return the exponent if this is an ordinary power with an integer one."""
        return self.exponent.integer if self.phase == self.exponent else None

    @property
    def is_polynomial(self) -> bool:
        """Tell whether the power is a natural one, whatever the ratio and the rest."""
        return self.whole_exponent is not None and self.whole_exponent >= 0

    @property
    def is_power(self) -> bool:
        """Tell whether the kernels take it: no rest, and a natural power or a ratio of 1 or -1."""
        return self.rest == 1 and (self.is_polynomial or self.ratio in (1, -1))

    def power(self) -> Scalar:
        """Return base^exponent, on its own branch."""
        base, exponent, fraction = self.base, self.exponent, self.exponent.rational
        if (size := abs(self.whole_exponent or 0)) > _LARGEST_WRITTEN_OUT:
            return unexpanded(base, Scalar.of(size)) ** (1 if self.is_polynomial else -1)
        if self.phase == exponent:
            return raised(base, exponent)
        if (half_turns := self.phase.integer) is None:
            raise UnsupportedError("a root of a root of the index has no formula; write one power.")
        if fraction is not None and fraction.q % 2 and (fraction.p - half_turns) % 2 == 0:
            return root(base, int(fraction.q)) ** int(fraction.p)
        odd = half_turns % 2
        return base**odd * raised(evaluate.function("abs", base), exponent - odd)


Terms = dict[Shape, Scalar]
Pair = tuple[Shape, Scalar]

PLAIN = Shape()


def collect(pairs: Iterable[Pair]) -> Terms:
    """Add up terms, expanding small natural powers and leaving out what cancels."""
    groups: dict[Shape, list[Scalar]] = defaultdict(list)
    for shape, poly in pairs:
        if (
            shape.phase != shape.exponent
            and ((shape.phase - shape.exponent) / 2).integer is not None
        ):
            shape = shape._replace(phase=shape.exponent)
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
    return Shape(shape.ratio, rest=shape.rest), poly * shape.base ** (shape.whole_exponent or 0)


def multiply(left: Terms, right: Terms, index: str) -> Terms:
    """Return the product of two summands."""
    _require_terms(len(left) * len(right))
    return collect(
        _settled(shape, a.ratio * b.ratio, a.rest * b.rest * shape.rest, p * q * factor, index)
        for a, p in left.items()
        for b, q in right.items()
        for shape, factor in _powers_times(a, b, index)
    )


def _settled(shape: Shape, ratio: Scalar, rest: Scalar, poly: Scalar, index: str) -> Pair:
    """Move a rest that has become a polynomial, as sqrt(k^2 + 1)^2 does, to where it belongs."""
    if rest != 1 and polynomials.is_polynomial_in(rest, index):
        rest, poly = ONE, poly * rest
    return shape._replace(ratio=ratio, rest=rest), poly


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
    """Yield the terms of a.base^a.exponent * b.base^b.exponent, without their ratios and rests."""
    a, b = a._replace(rest=ONE), b._replace(rest=ONE)
    if a.base == 1 or b.base == 1:
        yield (b if a.base == 1 else a), ONE
        return
    if _keeps_its_base(b) > _keeps_its_base(a):
        a, b = b, a
    scale = polynomials.line(b.base, index)[0] / polynomials.line(a.base, index)[0]
    gap = b.base - scale * a.base
    if not gap and (b.whole_exponent is not None or constants.sign(scale) == 1):
        yield (
            Shape(ONE, a.base, a.exponent + b.exponent, a.phase + b.phase),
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
        yield a._replace(rest=b.power()), ONE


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


def separated(terms: Terms, index: str) -> Terms:
    """Return the same summand with the index either in the polynomial or in the power, not both."""
    return collect(pair for shape, poly in terms.items() for pair in _split(shape, poly, index))


def _split(shape: Shape, poly: Scalar, index: str) -> Iterator[Pair]:
    if shape.is_polynomial:
        yield expand(shape, poly)
        return
    slope, offset = polynomials.line(shape.base, index)
    in_base = polynomials.substituted(poly, index, (Scalar.letter(index) - offset) / slope)
    for power, c in polynomials.coefficients(in_base, index).items():
        piece = shape._replace(exponent=shape.exponent + power, phase=shape.phase + power)
        yield expand(piece, c) if piece.is_polynomial else (piece, c)
