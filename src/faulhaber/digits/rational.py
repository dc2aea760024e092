"""Sums of q^j * R(k) for a rational function of any degree, by partial fractions at its roots."""

from typing import Any

from flint import acb, acb_poly, acb_series, arb, ctx

from faulhaber.algebra import polynomials
from faulhaber.algebra.scalar import ONE, ZERO, Scalar
from faulhaber.core import limits
from faulhaber.core.state import series_of_length
from faulhaber.digits import effort
from faulhaber.digits.constants import depth, integer_power
from faulhaber.digits.decimals import unbounded
from faulhaber.digits.lerch import lerch_sum
from faulhaber.digits.lerch_term import LerchTerm


def rational_sum(function: Scalar, k: str, ratio: Scalar, start: int, count: int | None) -> acb:
    """Return the sum of ratio^j * function(start + j) for 0 <= j < count, or for all j >= 0.

    >>> k = Scalar.letter("k")
    >>> rational_sum(1 / (k**3 + 2), "k", ONE, 0, None).real.str(10, radius=False)
    '1.007160670'
    """
    bottom = function.denominator
    # Far from the roots, the fractions cancel by the bits of the distance for each degree.
    lost = polynomials.degree(bottom, k) * start.bit_length() + max(map(depth, _dense(bottom, k)))
    with effort.guard(lost):
        top, under = _balls(function.numerator, k), _balls(bottom, k)
        total = acb(0)
        if (whole := top // under).degree() >= 0:
            shifted = whole(acb_poly([start, 1]))
            total += lerch_sum(LerchTerm(ratio, ZERO, poly=shifted), acb(0), count)
        for factor, times in polynomials.factors(bottom)[1]:
            for root in _roots(factor, k):
                part = _principal_part(top, under, root, times)
                total += _both_sides(LerchTerm(ratio, -ONE * times, poly=part), start - root, count)
        balls = *top.coeffs(), *under.coeffs(), ratio.ball()
        return acb(total.real) if all(ball.imag.is_zero() for ball in balls) else total


def _dense(poly: Scalar, k: str) -> list[Scalar]:
    parts = polynomials.coefficients(poly, k)
    limits.require("the roots of the denominator", memory=200 * limits.size(max(parts, default=0)))
    return [parts.get(power, ZERO) for power in range(max(parts, default=0) + 1)]


def _balls(poly: Scalar, k: str) -> acb_poly:
    return acb_poly([c.ball() for c in _dense(poly, k)])


def _roots(factor: Scalar, k: str) -> list[acb]:
    degree = limits.size(polynomials.degree(factor, k))
    effort.spend(degree**2 * (20 + degree) * effort.product_seconds())
    if (exact := polynomials.univariate(factor, k)) is not None:
        found: list[Any] = exact.complex_roots()
        return [root for root, _ in found]
    tolerance = arb(2) ** -ctx.prec
    with effort.guard(ctx.prec):
        try:
            return list(_balls(factor, k).roots(tol=tolerance, maxprec=4 * ctx.prec))
        except ValueError:
            raise unbounded() from None


def _principal_part(top: acb_poly, bottom: acb_poly, root: acb, times: int) -> acb_poly:
    """Return the p for which top/bottom is p(x)/x^times near the root, where x is k - root."""
    near = acb_poly([root, 1])
    above, below = top(near), bottom(near).right_shift(times)
    if 0 in below[0]:
        raise unbounded()
    with series_of_length(times):
        return acb_poly((acb_series(above) / acb_series(below)).coeffs())


def _both_sides(term: LerchTerm, x: acb, count: int | None) -> acb:
    """Return the sum from x on. The terms to the left of the pole are taken from right to left."""
    if not x.real.rad() < 0.25:
        raise unbounded()
    pole = int((-x.real).mid().floor().fmpz())
    left, right = (max(0, j if count is None else min(j, count)) for j in (pole, pole + 2))
    exponent, total = term.exponent.integer or 0, acb(0)
    for j in range(left, right):
        total += integer_power(term.ratio, j) * term.poly(x + j) * (x + j) ** exponent
    if left:
        mirrored = term.poly(acb_poly([0, -1])) * (-1 if exponent % 2 else 1)
        back = lerch_sum(
            LerchTerm(1 / term.ratio, term.exponent, poly=mirrored), 1 - x - left, left
        )
        total += integer_power(term.ratio, left - 1) * back
    if count != right:
        onward = lerch_sum(term, x + right, None if count is None else count - right)
        total += integer_power(term.ratio, right) * onward
    return total
