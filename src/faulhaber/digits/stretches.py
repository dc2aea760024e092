"""Split the range of a term where its base passes zero or the branch cut."""

from collections.abc import Iterator
from typing import NamedTuple

from flint import acb

from faulhaber.algebra.powers import raised
from faulhaber.algebra.progression import Term
from faulhaber.algebra.scalar import ONE, Scalar
from faulhaber.digits import effort
from faulhaber.digits.constants import Raiser, magnitude, natural, real_sign, rough_floor, sign
from faulhaber.digits.convergence import EndlessTerm, growth


class Stretch(NamedTuple):
    """The indices first <= j < stop of a term, with x = direction * (j + offset/slope).

    Unless there is one index only, x has a positive real part, and the term's power of its base
    is a constant times the principal power of x.
    """

    term: Term
    first: int
    stop: int | None
    direction: int

    def origin(self) -> Scalar:
        """Return x at j = 0."""
        centre = self.term.offset / self.term.slope
        return centre if self.direction > 0 else -centre

    def factor(self) -> acb:
        """Return the constant."""
        term = self.term
        slope = term.slope if self.direction > 0 else -term.slope
        if natural(term.exponent) is not None or _is_real(term.slope, term.offset):
            return power_of(slope, term)
        x = self.origin() + self.direction * self.first
        return power_of(slope * x, term) / power_of(x, term)

    def endless_terms(self) -> Iterator[EndlessTerm]:
        """Yield the terms of an infinite stretch, exactly, unless its ratio makes them summable."""
        poly, ratio, slope, offset, exponent, phase = self.term
        if growth(ratio) < 0:
            return
        if natural(exponent) is None and _is_real(slope) and real_sign(slope) < 0:
            side = 0 if _is_real(offset) else _imaginary_sign(offset)  # Of the branch cut.
            factor = raised(-slope, exponent) * raised(-ONE, exponent * side if side else phase)
        else:
            factor = raised(slope, exponent)
        for degree, c in enumerate(poly):
            if c:
                yield EndlessTerm(c * factor, ratio, self.origin(), exponent, degree=degree)


def stretches(term: Term, first: int, stop: int | None) -> list[Stretch]:
    """Return the stretches that make up a range. A doubtful index gets one of its own."""
    if stop == first + 1:
        return [Stretch(term, first, stop, 1)]
    centre = term.offset / term.slope
    if (value := centre.rational) is not None:
        last_left = int((-value).floor())
        alone = [last_left] if value.q == 1 else []
    else:
        last_left = rough_floor(lambda: 0.5 - centre.ball().real, [centre])
        alone = [last_left]
    if value is None and not _is_real(term.slope):
        line = slope, offset = term.slope, term.offset  # Where the base crosses the real axis.
        alone.append(rough_floor(lambda: 0.5 - offset.ball().imag / slope.ball().imag, line))
    cuts = {last_left + 1, *alone, *(j + 1 for j in alone)}
    starts = [first, *sorted(j for j in cuts if first < j and (stop is None or j < stop))]
    ends = [*starts[1:], stop]
    return [
        Stretch(term, start, end, 1 if start > last_left else -1)
        for start, end in zip(starts, ends, strict=True)
    ]


def power_of(base: Scalar, term: Term) -> acb:
    """Return base^exponent, on the term's branch."""
    if not base or not term.exponent:
        return acb(0 if term.exponent else 1)
    if base.rational == 1:
        return acb(1)
    with effort.guard(exponent_bits(term.exponent)):
        ball, power = base.ball(), Raiser(term.exponent)
        if _is_real(base):
            ball = acb(ball.real)
            if not ball.real > 0:
                return power(-ball) * term.phase.ball().exp_pi_i()
        return power(ball)


def exponent_bits(exponent: Scalar) -> int:
    """Return the bits of accuracy that a power loses to the size of its exponent."""
    ball = exponent.ball()
    return max(0, magnitude(ball)) if ball.is_finite() else 0


def _is_real(*constants: Scalar) -> bool:
    return all(
        constant.rational is not None or not _imaginary_sign(constant) for constant in constants
    )


def _imaginary_sign(constant: Scalar) -> int:
    return sign(lambda: constant.ball().imag, [constant])
