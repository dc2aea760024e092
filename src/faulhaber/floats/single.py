"""One harmonic number, from exact integer bounds, without NumPy."""

import math
from types import SimpleNamespace

from flint import arb

from faulhaber.core.state import precision
from faulhaber.floats.from_one import TURN, from_one
from faulhaber.floats.tail import HEAD, STEEPEST, FloatRange, tail

Bound = int | float  # An integer of any size, an infinity or NaN.

# Beyond these a step of `tail` may leave the range of binary64 although the sum does not.
FARTHEST_FIRST = 2.0**800
FARTHEST_LAST = 2.0**1000
_TURN, _FARTHEST = int(TURN), int(FARTHEST_LAST)  # An int is slow to compare with a float.
# Below this a result is within 1/2 of the truth, so rounding makes a sum of integers exact.
SURELY_WHOLE = 2.0**48

BALL_BITS = 128  # For a ball that is to be rounded to binary64.


def _where(condition: bool, yes: object, no: object) -> object:
    return yes if condition else no


_FLOATS = SimpleNamespace(expm1=math.expm1, log1p=math.log1p, maximum=max, where=_where)
_BALLS = SimpleNamespace(expm1=arb.expm1, log1p=arb.log1p, maximum=max, where=_where)


def single(first: Bound, last: Bound, s: float) -> float:
    """Return the sum of k^-s for k = first..last, with each power as IEEE 754 defines it.

    >>> single(1, 100, -1.0), single(-3, 2, -3.0), single(0, 5, 2.0), single(-1, 5, 0.5)
    (5050.0, -27.0, inf, nan)
    """
    if first == 1 and 0.0 < s < STEEPEST and _TURN <= last < _FARTHEST:
        return from_one(float(last), s)
    if first != first or last != last or s != s:
        return math.nan
    if last < first or first == math.inf or last == -math.inf:
        return 0.0
    if first > 0:
        return _positive(first, last, s)
    if first < 0 and math.isfinite(s) and s % 1:
        return math.nan
    if last < 0:
        return (-1 if s % 2 == 1 else 1) * _positive(-last, -first, s)
    if s > 0:
        return math.inf  # The term 0^-s.
    if s % 2 != 1:
        return single(1, -first, s) + (s == 0) + single(1, last, s)
    if last == -first == math.inf:
        return math.nan
    return single(1 - first, last, s) - single(last + 1, -first, s)  # k cancels -k.


def _positive(first: Bound, last: Bound, s: float) -> float:
    """Return the sum for 1 <= first <= last: the head term by term, then the tail."""
    if last == math.inf and s <= 1:
        return math.inf
    tame = s if abs(s) < STEEPEST else math.copysign(STEEPEST, s)
    turn = math.ceil(abs(tame)) + HEAD
    try:
        if s == 0:
            return float(last - first + 1)
        total = 0.0
        if first < turn:
            total = math.fsum([k**-s for k in range(int(first), int(min(turn, last + 1)))])
            first = turn
        if first <= last:
            in_range = first < FARTHEST_FIRST and (last < FARTHEST_LAST or last == math.inf)
            total += (tail_in_floats if in_range else tail_in_balls)(first, last, tame)
    except OverflowError:
        return math.inf
    return float(round(total)) if s < 0 and total < SURELY_WHOLE and s % 1 == 0 else total


def tail_in_floats(first: Bound, last: Bound, s: float) -> float:
    """Return `tail` for bounds within the range of binary64."""
    span = FloatRange(float(first), float(last), float(last - first), _slip(first), _slip(last))
    return float(tail(_FLOATS, span, s))


def tail_in_balls(first: Bound, last: Bound, s: float) -> float:
    """Return `tail` for bounds too far out for that, by way of Arb's unbounded exponents."""
    with precision(BALL_BITS):
        if last == math.inf:  # The integral alone is right to one part in `first`.
            return float(arb(first) ** (1 - s) / (s - 1))
        return float(tail(_BALLS, FloatRange(arb(first), arb(last), arb(last - first)), s))


def _slip(bound: Bound) -> float:
    return (bound - int(float(bound))) / bound if 2**53 < bound < math.inf else 0.0
