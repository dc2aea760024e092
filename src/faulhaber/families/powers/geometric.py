"""Sums of P(k) * ratio^j, the ratio 1 included, by an antidifference taken at both ends."""

from collections.abc import Callable, Iterator
from operator import add, attrgetter, methodcaller
from typing import Any

from flint import fmpq_mpoly, fmpq_poly

from faulhaber.algebra import constants, polynomials, powers, sparse, write
from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.polynomials import substituted, transformed
from faulhaber.algebra.ranges import Range
from faulhaber.algebra.scalar import ZERO, Scalar, quotient
from faulhaber.core import costs, limits
from faulhaber.core.errors import DivergenceError, UnsupportedError
from faulhaber.core.pairing import balanced
from faulhaber.exact.polynomials import geometric_antidifference, repeated_sum
from faulhaber.render.printer import excerpt

_SHIFT = Scalar.letter("h'")  # No letter of a sum has this name.
_LONGEST_DIVIDED = 32  # Beyond this, (x^n - 1)/(x - 1) reads better than its quotient.


def diverges(reason: str) -> DivergenceError:
    return DivergenceError(f"the sum diverges: {reason}. Give a finite stop.")


def weighted(poly: Scalar, span: Range) -> Scalar:
    """Return the polynomial whose single sum is the repeated sum of `poly`."""
    if span.repeat == 1:
        return poly
    return poly * span.weight((Scalar.letter(span.letter) - span.start) / span.step)


def polynomial_sum(poly: Scalar, span: Range) -> Scalar:
    """Return the repeated sum of a polynomial in the index."""
    if span.length is None:
        raise diverges("its terms do not tend to zero")
    k = span.letter
    if span.repeat > 1 and not (span.start.atoms or span.step.atoms):
        from_one = substituted(poly, k, span.at(Scalar.letter(k) - 1))
        return substituted(
            transformed(from_one, k, lambda p: repeated_sum(p, span.repeat)), k, span.length
        )
    summed = transformed(_in_steps(poly, span), k, lambda p: repeated_sum(p, 1))
    before = span.start / span.step - 1
    return substituted(summed, k, before + span.length) - substituted(summed, k, before)


def _in_steps(poly: Scalar, span: Range) -> Scalar:
    """Return the weighted polynomial, with the index's letter standing for index/step."""
    poly, k = weighted(poly, span), span.letter
    return poly if span.step == 1 else substituted(poly, k, span.step * Scalar.letter(k))


def geometric_sum(poly: Scalar, ratio: Scalar, span: Range) -> Case:
    """Return the repeated sum of poly * ratio^j, for a ratio other than 1.

    It is ratio^length * R(last) - R(before the first), where ratio * R(t) - R(t - 1) = poly(t).
    """
    ratio = powers.worked_out(ratio)
    if not ratio.letters and not constants.is_nonzero(ratio - 1):
        raise UnsupportedError(f"cannot tell the ratio {excerpt(write.tree(ratio))} from 1.")
    if span.length is None and not ratio.letters and not constants.is_small(ratio):
        raise diverges(f"the ratio {excerpt(write.tree(ratio))} is not below 1 in magnitude")
    before = span.start / span.step - 1
    top_at, bottom = _antidifference(_in_steps(poly, span), span.letter, ratio)
    first = top_at(before)
    if span.length is None:
        return Case((Guard("small", ratio),), -first / bottom)
    if ratio.letters and abs(span.length.integer or 0) > _LONGEST_DIVIDED:
        growth = powers.unexpanded(ratio, span.length)
    else:
        growth = powers.raised(ratio, span.length, span.integers)
    last = top_at(before + span.length)
    return Case((Guard("!=", ratio - 1, "exception"),), (growth * last - first) / bottom)


def antidifference(poly: Scalar, letter: str, ratio: Scalar) -> tuple[Scalar, Scalar]:
    """Return R, where ratio * R(t) - R(t - 1) = poly(t), as a numerator and a denominator."""
    top_at, bottom = _antidifference(poly, letter, ratio)
    return top_at(Scalar.letter(letter)), bottom


def _antidifference(
    poly: Scalar, letter: str, ratio: Scalar
) -> tuple[Callable[[Scalar], Scalar], Scalar]:
    """Return the numerator of R as a function, and its denominator.

    Where poly(t - h) has c h^j, R(t) has c A_j(q)/(q - 1)^(j+1), for the Eulerian polynomial A_j.
    """
    if (q := ratio.rational) is not None:
        top = transformed(poly, letter, lambda p: geometric_antidifference(p, q))
        return lambda t: substituted(top, letter, t), ratio
    degree = polynomials.degree(poly, letter)
    _require(limits.size(degree) ** 2, degree)
    # The weights are A_j(q) (q - 1)^(degree - j), cleared of q's denominator.
    if ratio.is_polynomial and ratio.top == ratio.top.context().gen(0):
        weights = list(_eulerian(ratio.top, degree, methodcaller("derivative", 0)))
    else:
        weights = [
            sparse.composed(w, ratio.top, ratio.bottom)[0]
            * ratio.bottom ** (degree + 1 - w.degree())
            for w in _eulerian(fmpq_poly([0, 1]), degree, fmpq_poly.derivative)
        ]

    def top_at(t: Scalar) -> Scalar:
        shifted = substituted(poly, letter, t - _SHIFT)
        atoms = tuple(sorted({*shifted.atoms, *ratio.atoms, *_SHIFT.atoms}, key=attrgetter("key")))

        def widened(part: fmpq_mpoly, own: Scalar) -> fmpq_mpoly:
            return sparse.moved(part, len(atoms), dict(enumerate(map(atoms.index, own.atoms))))

        parts = sparse.by_power(widened(shifted.top, shifted), atoms.index(_SHIFT.atoms[0]))
        _require(sum(len(c) * len(weights[j]) for j, c in parts.items()), degree)
        products = [c * widened(weights[j], ratio) for j, c in parts.items()]
        under = widened(shifted.bottom, shifted)
        return quotient(atoms, balanced(add, products), under) if parts else ZERO

    return top_at, (ratio - 1).numerator ** (degree + 1)


def _eulerian(q: Any, degree: int, derivative: Callable[[Any], Any]) -> Iterator[Any]:
    """Yield A_j(q) (q - 1)^(degree - j) for j <= degree, in the ring of the variable q.

    F_j = A_j(q)/(q - 1)^(j+1) is the sum of i^j q^(-i-1) over i >= 0, so F_(j+1) = -(q F_j)'.
    """
    yield (weight := (less := q - 1) ** degree)
    for _ in range(degree):
        raised = q * weight
        yield (weight := raised // less * (degree + 1) - derivative(raised))


def _require(terms: float, degree: int) -> None:
    """Guard making so many terms, and writing them."""
    bits = limits.size(degree) * limits.height(degree)
    seconds, memory = terms * (2e-5 + 20 * costs.product(bits)), terms * (1000 + bits)
    limits.require("the formula with this ratio", seconds=seconds, memory=memory)
