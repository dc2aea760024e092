"""Sums from 1 with s > 0: a part that depends on s alone, an integral and one end term.

Such a sum is at least 1, so only absolute errors count. That allows one turning point for every s,
and fewer corrections the greater n is.
"""

import math
from functools import lru_cache
from typing import Any

from flint import arb_poly

from faulhaber.floats.tail import ALMOST_ZERO, coefficients, correction

TURN = 10.0  # The first term that Euler-Maclaurin's formula covers.
# From each of these n on, so many corrections leave less than 2^-56 of the sum.
FAR, MIDDLE = 4096.0, 64.0
CORRECTIONS = {FAR: 1, MIDDLE: 3, TURN: 8}
# 1/2 plus the correction at TURN as a polynomial in s, highest power first.
_AT_TURN = [
    float(c)
    for c in reversed(
        (correction(coefficients(arb_poly([0, 1]), CORRECTIONS[TURN]), 1 / TURN) + 0.5).coeffs()
    )
]


def anchor(s: Any, power: Any = pow) -> tuple[Any, Any]:
    """Return what the sum has besides its integral and its last end, and TURN^(1-s)."""
    weight = _AT_TURN[0]
    for c in _AT_TURN[1:]:
        weight *= s
        weight += c
    falling = -s
    two, three = power(2.0, falling), power(3.0, falling)
    five, seven = power(5.0, falling), power(7.0, falling)
    ten = two * five
    # 4, 6, 8 and 9 are products too, and the smallest terms are added first.
    both = 1.0 + two
    head = weight * ten + seven + five + three * (both + three) + two * (1.0 + two * both)
    return 1.0 + head, TURN * ten


@lru_cache(maxsize=256)
def _constants(s: float) -> tuple[float, float, float, float]:
    """Return `anchor`, zeta(s), and the n from which zeta(s) and the power of n do not cancel."""
    base, scale = anchor(s)
    rise = 1.0 - s or ALMOST_ZERO
    apart = TURN * math.exp(1.0 / abs(rise)) if abs(rise) > 1 / 700 else math.inf
    return base, scale, base - scale / rise, apart


def from_one(n: float, s: float) -> float:
    """Return the sum of k^-s for k = 1..n, for a whole n >= TURN and s > 0.

    >>> round(from_one(100.0, 1.0), 12)
    5.18737751764
    """
    base, scale, zeta, apart = _constants(s)
    if n >= FAR:
        weight = 0.5 - s / 12.0 / n
    else:
        series = coefficients(s, CORRECTIONS[MIDDLE if n >= MIDDLE else TURN])
        weight = 0.5 - correction(series, 1.0 / n)
    total: float
    if n >= apart:
        total = zeta + n**-s * (n / (1.0 - s) + weight)
    else:
        rise = 1.0 - s or ALMOST_ZERO
        growth = math.expm1(rise * math.log(n / TURN))
        total = base + scale * (growth / rise + (1.0 + growth) * weight / n)
    return total
