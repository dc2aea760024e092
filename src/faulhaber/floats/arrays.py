"""Broadcast the arguments of `harmonic`, and send each block of elements to its method."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from faulhaber.core import progress
from faulhaber.core.errors import FaulhaberError
from faulhaber.floats import operands, pairs, zipf
from faulhaber.floats.from_one import FAR, MIDDLE, TURN
from faulhaber.floats.general import Floats, SplitBounds, general
from faulhaber.floats.operands import Array
from faulhaber.floats.reading import from_numbers
from faulhaber.floats.single import FARTHEST_LAST
from faulhaber.floats.tail import STEEPEST

# Elements at a time, so that every temporary stays in cache.
_BLOCK = 16000
_TABLE_BLOCK = 32768
_WORTH_A_TABLE = 200  # Break-even number of elements for building a `Zipf`.
_TWO_FLOATS = 2.0**100  # Every integer below this is the sum of two floats.


def broadcast(start: object, n: object, s: object) -> Floats | float:
    """Return the sums of k^-s for k = start..n, element by element."""
    given = {"n": n, "s": s, "start": start}
    operands.require_same_labels(given)
    values, masks = zip(*map(operands.unmasked, given.values()), strict=True)
    last, power, first = map(operands.array_of, values, given)
    try:
        shape = np.broadcast_shapes(first.shape, last.shape, power.shape)
    except ValueError:
        shapes = f"{last.shape}, {power.shape} and {first.shape}"
        raise FaulhaberError(
            f"n, s and start have shapes {shapes}: they do not broadcast."
        ) from None
    operands.require_room(math.prod(shape))
    with np.errstate(all="ignore"):
        first = operands.as_bounds(first, "start", math.ceil)
        last, power = operands.as_bounds(last, "n", math.floor), operands.as_exponents(power)
        total = _method(first, last, power)(first, last, power).reshape(shape)
    if hidden := [np.broadcast_to(mask, shape) for mask in masks if mask is not None]:
        total = np.ma.array(total, mask=np.any(hidden, axis=0))
        if not shape and total.mask:
            return np.ma.masked
    return total if shape else float(total)


def _method(first: Array, last: Array, s: Floats) -> Callable[[Array, Array, Floats], Floats]:
    if first.size != 1 or last.dtype == object:
        return by_element
    one_gentle_exponent = s.size == 1 and abs(s.item()) <= zipf.STEEPEST
    if one_gentle_exponent and last.size >= _WORTH_A_TABLE:
        return by_table if 1 <= first.item() <= zipf.LATEST_START else by_element
    return by_pair if first.item() == 1 else by_element


def by_pair(first: Array, last: Array, s: Floats) -> Floats:
    """Return the sums from 1 as a vector. The few elements with a small n are done again."""
    last, s = (array.reshape(-1) for array in np.broadcast_arrays(last, s))
    total, again = np.empty(s.size), np.empty(s.size, bool)
    for part in _blocks(s.size):
        progress.report(part.start, s.size)
        n = np.floor(last[part], dtype=np.float64)
        total[part] = pairs.beyond_turn(n, s[part], FAR if n.min() >= FAR else MIDDLE)
        again[part] = ~((n >= MIDDLE) & _suit_pairs(n, s[part]))
    places = np.flatnonzero(again)
    for part in _blocks(places.size):
        at = places[part]
        n, power = np.floor(last[at], dtype=np.float64), s[at]
        suited = _suit_pairs(n, power) & (n >= 1)
        if (i := np.flatnonzero(suited & (n < TURN))).size:
            total[at[i]] = pairs.before_turn(n[i], power[i])
        if (i := np.flatnonzero(suited & (n >= TURN))).size:
            total[at[i]] = pairs.beyond_turn(n[i], power[i], TURN)
        if (i := at[~suited]).size:
            total[i] = by_element(first, last[i], s[i])
    return total


def _suit_pairs(n: Floats, s: Floats) -> Array:
    return (s > 0) & (s < STEEPEST) & ((n < FARTHEST_LAST) | (s > 1))


def _blocks(size: int, length: int = _BLOCK) -> Iterator[slice]:
    return (slice(done, done + length) for done in range(0, size, length))


def by_element(first: Array, last: Array, s: Floats) -> Floats:
    """Return the sums as a vector, for any arrays that broadcast."""
    given = np.broadcast_arrays(first, last, s)
    latest = _TWO_FLOATS if "O" in (first.dtype.kind, last.dtype.kind) else FARTHEST_LAST
    total = np.empty(given[0].size)
    blocks: Any = np.nditer(
        [*_bounds(first, np.ceil), *_bounds(last, np.floor), s],
        flags=["external_loop", "buffered", "zerosize_ok"],
        order="C",
        buffersize=_BLOCK,
    )
    done = 0
    for low, low_rest, high, high_rest, power in blocks:
        progress.report(done, total.size)
        bounds = SplitBounds(np.maximum(low, 0), low_rest), SplitBounds(high, high_rest)
        total[done : done + low.size] = general(*bounds, power)
        # Negative starts and vast bounds need exact integers, so they are done again one by one.
        rare = (low < 0) | (low >= latest) | ((high >= FARTHEST_LAST) & (high < np.inf))
        for i in (done + np.flatnonzero(rare)).tolist():
            total[i] = from_numbers(*(array.flat[i] for array in given))
        done += low.size
    return total


def by_table(first: Array, last: Array, s: Floats) -> Floats:
    """Return the sums as a vector, for one start and one exponent within the reach of `Zipf`."""
    sums = zipf.Zipf(math.ceil(first.item()), s.item())
    last = last.ravel()
    total = np.empty(last.size)
    scratch = np.empty((2, min(last.size, _TABLE_BLOCK)))
    for block in _blocks(last.size, _TABLE_BLOCK):
        given, part = last[block], total[block]
        n, spare = scratch[:, : given.size]
        if given.dtype.kind == "f":
            np.floor(given, out=n)
        else:
            n[:] = given
        missed = sums.fill(part, n, spare)
        if missed.size:
            part[missed] = by_element(first, given[missed], s)
    return total


def _bounds(array: Array, rounding: np.ufunc) -> SplitBounds:
    """Split each bound into the nearest float and the rest."""
    if array.dtype == object:
        both = np.array([_split(value) for value in array.flat]).reshape(*array.shape, 2)
        return SplitBounds(both[..., 0], both[..., 1])
    rounded = array.astype(np.float64)
    if array.dtype.kind == "f" or array.itemsize < 8:
        return SplitBounds(rounding(rounded), np.zeros(()))
    low_bits = array & array.dtype.type(2047)
    return SplitBounds(rounded, ((array - low_bits).astype(np.float64) - rounded) + low_bits)


def _split(value: int | float) -> tuple[float, float]:
    if isinstance(value, float):
        return value, 0.0
    value = max(-int(FARTHEST_LAST), min(value, int(FARTHEST_LAST)))  # Those go one by one.
    return float(value), float(value - int(float(value)))
