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
_ALMOST_ZERO = 2.0**-100


class Span(NamedTuple):
    """The integers from first*(1 + first_slip) to last*(1 + last_slip), which are `gap` apart.

    A slip is the relative error of rounding a bound above 2^53.
    """

    first: Any
    last: Any
    gap: Any
    first_slip: Any = 0.0
    last_slip: Any = 0.0


def tail(xp: Any, span: Span, s: Any) -> Any:
    """Return the sum of k^-s over a span that starts at |s| + HEAD or later.

    It is the integral plus a little more or less than half of each end term: three positive parts.
    """
    first, last, _, first_slip, last_slip = span
    at_first, at_last = _corrections(1 / first, 1 / last, s)
    ends = first**-s * (0.5 + at_first) * (1 - s * first_slip)
    ends += last**-s * (0.5 - at_last) * (1 - s * last_slip)
    return _integral(xp, span, s) + ends


def _integral(xp: Any, span: Span, s: Any) -> Any:
    """Return the integral of x^-s as end^(1-s) * (1 - (first/last)^t)/t, with t = |1 - s|.

    `end` is the bound at which that power is the greater. Below s = 1/2 the difference 1 - s
    may be rounded, which a power of 10^300 would magnify 690 times, so end^-s is taken instead.
    """
    t = xp.maximum(abs(1 - s), _ALMOST_ZERO)
    share = -xp.expm1(-t * xp.log1p(span.gap / span.first)) / t
    end = xp.where(s > 1, span.first, span.last)
    slip = xp.where(s > 1, span.first_slip, span.last_slip)
    power = end ** xp.where(s < 0.5, -s, 1 - s)
    return power * (xp.where(s < 0.5, end, 1.0) * share) * (1 + (1 - s) * slip)


def _corrections(x: Any, y: Any, s: Any) -> tuple[Any, Any]:
    """Return the sum over j of B_2j/(2j)! * s(s + 1)...(s + 2j - 2) * z^(2j-1) at z = x and y."""
    x_squared, y_squared = x * x, y * y
    at_x = at_y = WEIGHTS[-1]
    for j in range(len(WEIGHTS) - 1, 0, -1):
        rise = (s + (2 * j - 1)) * (s + 2 * j)
        at_x = WEIGHTS[j - 1] + at_x * rise * x_squared
        at_y = WEIGHTS[j - 1] + at_y * rise * y_squared
    return s * x * at_x, s * y * at_y
