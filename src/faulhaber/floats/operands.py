"""Turn what `harmonic` is given into arrays, and lose no digit, mask or label on the way."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError
from faulhaber.floats.reading import Rounding, bound, exponent

Array = NDArray[Any]


def require_room(size: int) -> None:
    """Refuse an array of this many floats if it is too large."""
    count = limits.size(size)
    limits.require("the array of sums", memory=8 * count, way_out="Work in smaller pieces.")


def array_of(value: object, name: str) -> Array:
    """Return an array of integers or floats, or else of objects that are still to be read."""
    if isinstance(value, range):
        require_room(max(0, (value.stop - value.start) // value.step))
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
    """Tell a collection in which NumPy has rounded a long integer, to match what is beside it."""
    if array.dtype != np.float64 or getattr(value, "dtype", None) is array.dtype:
        return False
    long = np.abs(array) >= 2**53
    return bool(long.any()) and not all(isinstance(x, float) for x in np.array(value, object)[long])


def as_bounds(array: Array, name: str, rounding: Rounding) -> Array:
    """Read objects, and floats that are longer than binary64, as exact integers."""
    if array.dtype == object or array.itemsize > 8:
        return _each(lambda x: bound(x, name, rounding), array)
    return array


def as_exponents(array: Array) -> Array:
    """Return the array in binary64."""
    read = _each(exponent, array) if array.dtype == object else array
    return read.astype(np.float64, copy=False)


def _each(read: Callable[[object], float], array: Array) -> Array:
    return np.array([read(value) for value in array.flat], dtype=object).reshape(array.shape)


def unmasked(value: Any) -> tuple[Any, Any]:
    """Return the value with 1 for each masked element, and the mask, or None if it has none."""
    if "numpy.ma" not in sys.modules:
        return value, None
    if isinstance(value, np.ma.MaskedArray):
        return value.filled(1), np.ma.getmaskarray(value)
    nested = (np.ma.MaskedArray, list, tuple)
    if isinstance(value, list | tuple) and any(issubclass(t, nested) for t in {*map(type, value)}):
        rows = [unmasked(row) for row in value]
        if any(mask is not None for _, mask in rows):
            masks = [np.zeros(np.shape(row), bool) if mask is None else mask for row, mask in rows]
            return [row for row, _ in rows], masks
    return value, None


def require_same_labels(given: dict[str, object]) -> None:
    """Refuse arrays of pandas or xarray whose labels would pair other elements than NumPy does."""
    seen: list[tuple[str, list[tuple[Any, Any]]]] = []
    for name, value in given.items():
        axes = _labels(value)[::-1]
        for other, its_axes in seen:
            if not all(map(_agree, axes, its_axes)):
                raise FaulhaberError(
                    f"{other} and {name} have different labels, but elements are paired by "
                    "position. Align and broadcast them first, or pass plain arrays."
                )
        seen.append((name, axes))


def _labels(value: Any) -> list[tuple[Any, Any]]:
    """Return the name and the index of each axis, with None for what it lacks."""
    library = [kind.__module__.partition(".")[0] for kind in type(value).__mro__]
    if "xarray" in library:
        return [(name, getattr(value, "indexes", {}).get(name)) for name in value.dims]
    return [(None, index) for index in getattr(value, "axes", [])] if "pandas" in library else []


def _agree(one: tuple[Any, Any], other: tuple[Any, Any]) -> bool:
    (name, index), (its_name, its_index) = one, other
    if name is not None and its_name is not None and name != its_name:
        return False
    return index is None or its_index is None or bool(index.equals(its_index))
