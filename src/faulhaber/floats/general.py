"""Harmonic numbers for arrays of bounds and exponents, each element on its own."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from faulhaber.floats.single import SURELY_WHOLE
from faulhaber.floats.tail import HEAD, STEEPEST, FloatRange, tail

Floats = NDArray[np.float64]


class SplitBounds(NamedTuple):
    """The integers rounded + rest. The rest is 0 up to 2^53."""

    rounded: Floats
    rest: Floats


def general(first: SplitBounds, last: SplitBounds, s: Floats) -> Floats:
    """Return the sums of k^-s for k = first..last, for vectors of one length and first >= 0.

    Cost: five elementary functions an element, and a power for each k below |s| + 9.
    """
    low, high = first.rounded, last.rounded
    tame = np.clip(s, -STEEPEST, STEEPEST)
    turn = np.maximum(low, np.ceil(np.abs(tame)) + HEAD)
    rest = last.rest - first.rest
    gap, count = (high - turn) + rest, (high - low) + rest + 1
    span = FloatRange(turn, high, gap, first.rest / turn, last.rest / high)
    total: Floats = np.where(gap >= 0, tail(np, span, tame), 0.0)

    early = np.flatnonzero((low < turn) & (count > 0))
    if early.size:
        total[early] += head(low[early], np.minimum(turn - low, count)[early], s[early])

    # The only NaN so far is an overflowed power times a gap of 0.
    total[np.isnan(total) | ((high == np.inf) & (s <= 1))] = np.inf
    make_whole(total, s)
    np.copyto(total, count, where=s == 0)
    total[~(count > 0)] = 0.0
    total[np.isnan(low) | np.isnan(high) | np.isnan(s)] = np.nan
    return total


def head(first: Floats, count: Floats, s: Floats) -> Floats:
    """Return the sums of `count` terms from `first` on, added in pairs to keep errors short."""
    rows = int(count.max())
    steps = np.arange(rows)[:, np.newaxis]
    terms = np.zeros((rows, first.size))
    np.power(first + steps, -s, out=terms, where=steps < count)
    while rows > 1:
        half = rows // 2
        terms[:half] += terms[rows - half : rows]
        rows -= half
    return terms[:1].ravel()


def make_whole(total: Floats, s: Floats | float) -> None:
    """Round the sums that are integers, where that surely makes them exact."""
    whole = (s <= 0) & (np.floor(s) == s)
    if whole.any():
        np.rint(total, out=total, where=whole & (total < SURELY_WHOLE))
