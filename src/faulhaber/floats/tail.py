"""Euler-Maclaurin's formula for the sum of k^-s, arranged so that nothing cancels.

The code is written once for floats, NumPy's arrays and Arb's balls: `xp` supplies the four
functions in which they differ.
"""

from typing import Any, NamedTuple

# B_2j/(2j)! for j = 1..10.
WEIGHTS = (
    1 / 12,
    -1 / 720,
    1 / 30240,
    -1 / 1209600,
    1 / 47900160,
    -691 / 1307674368000,
    1 / 74724249600,
    -3617 / 10670622842880000,
    43867 / 5109094217170944000,
    -174611 / 802857662698291200000,
)
# From k = |s| + HEAD on, the first correction left out is below 2^-56 of the sum.
HEAD = 9
# From there on k^-s is 0 or infinite in binary64 for this |s|, so a greater one changes nothing.
STEEPEST = 160.0
# Stands in for |1 - s| = 0, which turns the integral into its limit, the logarithm.
ALMOST_ZERO = 2.0**-100


class FloatRange(NamedTuple):
    """The integers from first*(1 + first_slip) to last*(1 + last_slip), which are `gap` apart.

    A slip is the relative error of rounding a bound above 2^53.
    """

    first: Any
    last: Any
    gap: Any
    first_slip: Any = 0.0
    last_slip: Any = 0.0


def tail(xp: Any, span: FloatRange, s: Any) -> Any:
    """Return the sum of k^-s over a span that starts at |s| + HEAD or later.

    It is the integral plus a little more or less than half of each end term: three positive parts.
    """
    first, last, _, first_slip, last_slip = span
    series = coefficients(s)
    at_first, at_last = correction(series, 1 / first), correction(series, 1 / last)
    ends = first**-s * (0.5 + at_first) * (1 - s * first_slip)
    ends += last**-s * (0.5 - at_last) * (1 - s * last_slip)
    return _integral(xp, span, s) + ends


def _integral(xp: Any, span: FloatRange, s: Any) -> Any:
    """Return the integral of x^-s as end^(1-s) * (1 - (first/last)^t)/t, with t = |1 - s|.

    `end` is the bound at which that power is the greater. Below s = 1/2 the difference 1 - s
    may be rounded, which a power of 10^300 would magnify 690 times, so end^-s is taken instead.
    """
    t = xp.maximum(abs(1 - s), ALMOST_ZERO)
    share = -xp.expm1(-t * xp.log1p(span.gap / span.first)) / t
    end = xp.where(s > 1, span.first, span.last)
    slip = xp.where(s > 1, span.first_slip, span.last_slip)
    power = end ** xp.where(s < 0.5, -s, 1 - s)
    return power * (xp.where(s < 0.5, end, 1.0) * share) * (1 + (1 - s) * slip)


def coefficients(s: Any, count: int = len(WEIGHTS)) -> list[Any]:
    """Return B_2j/(2j)! * s(s + 1)...(s + 2j - 2) for j = 1..count."""
    found, rising = [WEIGHTS[0] * s], s
    for j in range(1, count):
        rising = rising * (s + (2.0 * j - 1)) * (s + 2.0 * j)
        found.append(WEIGHTS[j] * rising)
    return found


def correction(series: list[Any], inverse: Any) -> Any:
    """Return the share of k^-s that an end at k adds to or takes from 1/2, given 1/k."""
    total = series[-1] * inverse
    for coefficient in series[-2::-1]:
        total *= inverse
        total += coefficient
        total *= inverse
    return total
