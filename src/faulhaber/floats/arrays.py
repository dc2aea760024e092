"""Broadcast the arguments of `harmonic`, and send each block of elements to its method."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from faulhaber.core import limits, progress
from faulhaber.core.errors import FaulhaberError
from faulhaber.floats import zipf
from faulhaber.floats.general import Bounds, Floats, general
from faulhaber.floats.reading import Rounding, bound, exponent, from_numbers
from faulhaber.floats.single import FARTHEST_LAST

Array = NDArray[Any]

# Elements at a time, so that every temporary stays in cache.
_GENERAL_BLOCK = 8192
_TABLE_BLOCK = 32768
_WORTH_A_TABLE = 200  # Break-even number of elements between `general` and `Zipf`.
_TWO_FLOATS = 2.0**100  # Every integer below this is the sum of two floats.


def broadcast(start: object, n: object, s: object) -> Floats | float:
    """Return the sums of k^-s for k = start..n, element by element."""
    first, last, power = _array(start, "start"), _array(n, "n"), _array(s, "s")
    try:
        shape = np.broadcast_shapes(first.shape, last.shape, power.shape)
    except ValueError:
        shapes = f"{last.shape}, {power.shape} and {first.shape}"
        raise FaulhaberError(
            f"n, s and start have shapes {shapes}: they do not broadcast."
        ) from None
    _require_room(math.prod(shape))
    with np.errstate(all="ignore"):
        first, last = _integers(first, "start", math.ceil), _integers(last, "n", math.floor)
        power = _each(exponent, power) if power.dtype == object else power
        power = power.astype(np.float64, copy=False)
        method = by_table if _suits_a_table(first, last, power) else by_element
        total = method(first, last, power).reshape(shape)
    return total if shape else float(total)


def by_element(first: Array, last: Array, s: Floats) -> Floats:
    """Return the sums as a vector, for any arrays that broadcast."""
    given = np.broadcast_arrays(first, last, s)
    latest = _TWO_FLOATS if "O" in (first.dtype.kind, last.dtype.kind) else FARTHEST_LAST
    total = np.empty(given[0].size)
    blocks: Any = np.nditer(
        [*_bounds(first, np.ceil), *_bounds(last, np.floor), s],
        flags=["external_loop", "buffered", "zerosize_ok"],
        order="C",
        buffersize=_GENERAL_BLOCK,
    )
    done = 0
    for low, low_rest, high, high_rest, power in blocks:
        progress.report(done, total.size)
        bounds = Bounds(np.maximum(low, 0), low_rest), Bounds(high, high_rest)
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
    for done in range(0, last.size, _TABLE_BLOCK):
        given, part = last[done : done + _TABLE_BLOCK], total[done : done + _TABLE_BLOCK]
        n, spare = scratch[:, : given.size]
        if given.dtype.kind == "f":
            np.floor(given, out=n)
        else:
            n[:] = given
        missed = sums.fill(part, n, spare)
        if missed.size:
            part[missed] = by_element(first, given[missed], s)
    return total


def _suits_a_table(first: Array, last: Array, s: Floats) -> bool:
    return (
        first.size == s.size == 1
        and last.size >= _WORTH_A_TABLE
        and last.dtype != object
        and 1 <= first.item() <= zipf.LATEST_START
        and abs(s.item()) <= zipf.STEEPEST
    )


def _require_room(size: int) -> None:
    count = limits.size(size)
    limits.require("the array of sums", memory=8 * count, way_out="Work in smaller pieces.")


def _array(value: object, name: str) -> Array:
    """Return an array of integers or floats, or else of objects that are still to be read."""
    if isinstance(value, range):
        _require_room(max(0, (value.stop - value.start) // value.step))
    try:
        array = np.asarray(value)
    except ValueError:
        raise FaulhaberError(f"{name} must have rows of equal length.") from None
    if array.dtype.kind in "OUT" or _lost_an_integer(value, array):
        return np.asarray(value, dtype=object)
    if array.dtype.kind in "iuf":
        return array
    raise TypeError(f"{name} must hold real numbers, not {array.dtype}.")


def _lost_an_integer(value: object, array: Array) -> bool:
    """Tell a list in which NumPy has rounded a long integer, to match the floats beside it."""
    if array.dtype != np.float64 or not isinstance(value, list | tuple):
        return False
    long = np.abs(array) >= 2**53
    return bool(long.any()) and not all(isinstance(x, float) for x in np.array(value, object)[long])


def _each(read: Callable[[object], float], array: Array) -> Array:
    return np.array([read(value) for value in array.flat], dtype=object).reshape(array.shape)


def _integers(array: Array, name: str, rounding: Rounding) -> Array:
    """Read an array of objects as bounds."""
    return _each(lambda x: bound(x, name, rounding), array) if array.dtype == object else array


def _bounds(array: Array, rounding: np.ufunc) -> Bounds:
    """Split each bound into the nearest float and the rest."""
    if array.dtype == object:
        pairs = np.array([_split(value) for value in array.flat]).reshape(*array.shape, 2)
        return Bounds(pairs[..., 0], pairs[..., 1])
    rounded = array.astype(np.float64)
    if array.dtype.kind == "f" or array.itemsize < 8:
        return Bounds(rounding(rounded), np.zeros(()))
    low_bits = array & array.dtype.type(2047)
    return Bounds(rounded, ((array - low_bits).astype(np.float64) - rounded) + low_bits)


def _split(value: int | float) -> tuple[float, float]:
    if isinstance(value, float):
        return value, 0.0
    value = max(-int(FARTHEST_LAST), min(value, int(FARTHEST_LAST)))  # Those go one by one.
    return float(value), float(value - int(float(value)))
