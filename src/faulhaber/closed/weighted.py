"""Sums of P(k) * ratio^j, the ratio 1 included, by an antidifference taken at both ends."""

from flint import fmpq_poly

from faulhaber.algebra import constants, polynomials, powers, write
from faulhaber.algebra.ranges import Range
from faulhaber.algebra.scalar import ONE, ZERO, Scalar, composed, total
from faulhaber.closed.conditions import Condition
from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError, UnsupportedError
from faulhaber.exact.polynomials import geometric_antidifference, repeated_sum
from faulhaber.render.printer import excerpt

_LONGEST_DIVIDED = 32  # Beyond this, (x^n - 1)/(x - 1) reads better than its quotient.


def diverges(reason: str) -> FaulhaberError:
    return FaulhaberError(f"the sum diverges: {reason}. Give a finite stop.")


def weighted(poly: Scalar, span: Range) -> Scalar:
    """Return the polynomial whose single sum is the repeated sum of `poly`."""
    if span.repeat == 1:
        return poly
    return poly * span.weight((Scalar.letter(span.letter) - span.start) / span.step)


def polynomial_sum(poly: Scalar, span: Range) -> Scalar:
    """Return the repeated sum of a polynomial in the index."""
    if span.length is None:
        raise diverges("its terms do not tend to zero")
    if span.repeat > 1 and not (span.start.atoms or span.step.atoms):
        from_one = polynomials.substituted(
            poly, span.letter, span.at(Scalar.letter(span.letter) - 1)
        )
        parts = polynomials.rational_parts(from_one, span.letter)
        return total(c * composed(repeated_sum(p, span.repeat), span.length) for c, p in parts)
    before = span.start / span.step - 1
    sums = [(c, repeated_sum(p, 1)) for c, p in _in_steps(weighted(poly, span), span)]
    return total(c * (composed(s, before + span.length) - composed(s, before)) for c, s in sums)


def _in_steps(poly: Scalar, span: Range) -> list[tuple[Scalar, fmpq_poly]]:
    """Return the rational parts of `poly` as a polynomial in index/step."""
    if span.step != 1:
        poly = polynomials.substituted(poly, span.letter, span.step * Scalar.letter(span.letter))
    return polynomials.rational_parts(poly, span.letter)


def geometric_sum(poly: Scalar, ratio: Scalar, span: Range) -> tuple[Scalar, list[Condition]]:
    """Return the repeated sum of poly * ratio^j, for a ratio other than 1.

    It is ratio^length * R(last) - R(before the first), where ratio * R(t) - R(t - 1) = poly(t).
    """
    ratio = powers.worked_out(ratio)
    if not ratio.letters and not constants.is_nonzero(ratio - 1):
        raise UnsupportedError(f"cannot tell the ratio {excerpt(write.tree(ratio))} from 1.")
    if span.length is None and not ratio.letters and not constants.is_small(ratio):
        raise diverges(f"the ratio {excerpt(write.tree(ratio))} is not below 1 in magnitude")
    before = span.start / span.step - 1
    places = [before] if span.length is None else [before, before + span.length]
    parts = [
        (c, _antidifference(p, ratio, places)) for c, p in _in_steps(weighted(poly, span), span)
    ]
    first, *last = (total(c * values[i] for c, values in parts) for i in range(len(places)))
    if span.length is None:
        return -first, [Condition("small", ratio)]
    if ratio.letters and abs(span.length.integer or 0) > _LONGEST_DIVIDED:
        growth = powers.unexpanded(ratio, span.length)
    else:
        growth = powers.raised(ratio, span.length, span.integers)
    return growth * last[0] - first, [Condition("ratio", ratio)]


def _antidifference(poly: fmpq_poly, ratio: Scalar, places: list[Scalar]) -> list[Scalar]:
    """Return R at each place. For any ratio, R is the sum of (-∇)^i poly / (ratio - 1)^(i+1)."""
    if ratio.rational is not None:
        antidifference = geometric_antidifference(poly, ratio.rational) / ratio.rational
        return [composed(antidifference, place) for place in places]
    degree = limits.size(poly.degree())
    bits = degree**3 * limits.height(poly.degree())
    limits.require("the formula with this ratio", seconds=degree * bits * 1e-10, memory=bits)
    gap, values = ratio - 1, [ZERO] * len(places)
    scale = ONE
    while poly:  # Horner's rule in the gap, so that there is one division.
        values = [value * gap + composed(poly, x) for value, x in zip(values, places, strict=True)]
        poly, scale = poly(fmpq_poly([-1, 1])) - poly, scale * gap
    return [value / scale for value in values]
