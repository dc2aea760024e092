"""Arrays and lists as arguments. NumPy is loaded only when one arrives, and may be absent."""

from collections.abc import Callable
from functools import cache
from typing import Any

from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError

_BYTES_PER_ITEM = 64  # A pointer, and the object that it points to.


@cache
def has_numpy() -> bool:
    """Tell whether NumPy can be imported, without importing it."""
    from importlib.util import find_spec

    return find_spec("numpy") is not None


def is_array(value: object) -> bool:
    """Tell a list, a tuple, a range or an array of one or more dimensions from a single value."""
    if isinstance(value, list | tuple | range):
        return True
    return hasattr(value, "__array__") and bool(getattr(value, "shape", ()))


def as_array(value: object) -> Any:
    """Return a NumPy array of the same items: those of a list are neither rounded nor wrapped."""
    import numpy as np

    if isinstance(value, range):
        count = limits.size(max(0, (value.stop - value.start) // value.step))
        limits.require("the range, as an array,", memory=count * _BYTES_PER_ITEM)
    if isinstance(value, list | tuple | range):
        return np.array(value, object)
    if not is_array(value):
        single = np.empty((), object)
        single[()] = value
        return single
    if np.ma.is_masked(value):
        raise FaulhaberError("an array has masked items. Fill them in or leave them out.")
    return np.asarray(value)


def common_shape(*arrays: Any) -> tuple[int, ...]:
    """Return the shape that the arrays broadcast to, if an answer of that shape fits the limits."""
    import numpy as np

    try:
        together = np.broadcast(*arrays)
    except ValueError:
        raise _mismatch(*(array.shape for array in arrays if array.shape)) from None
    limits.require("the array of answers", memory=8.0 * together.size, way_out="Ask for fewer.")
    return together.shape


def elementwise(function: Callable[..., object], *arguments: object) -> Any:
    """Return `function` of the broadcast arguments, item by item, as an array of objects.

    Machine numbers arrive as Python's own. Without NumPy, lists give lists.

    >>> elementwise(pow, [[2], [3]], range(63, 65)).tolist()[0]
    [9223372036854775808, 18446744073709551616]
    """
    if not has_numpy():
        return _on_lists(function, arguments)
    import numpy as np

    arrays = list(map(as_array, arguments))
    shape = common_shape(*arrays)
    columns = [np.broadcast_to(array, shape).ravel().tolist() for array in arrays]
    return np.fromiter(map(function, *columns), object, len(columns[0])).reshape(shape)


def _on_lists(function: Callable[..., object], arguments: tuple[Any, ...]) -> object:
    depths = list(map(_depth, arguments))
    if not max(depths):
        return function(*arguments)
    axes = [a if depth == max(depths) else [a] for a, depth in zip(arguments, depths, strict=True)]
    if len(lengths := {len(axis) for axis in axes} - {1} or {1}) > 1:
        raise _mismatch(*sorted(lengths))
    rows = (tuple(axis[i % len(axis)] for axis in axes) for i in range(lengths.pop()))
    return [_on_lists(function, row) for row in rows]


def _depth(value: Any) -> int:
    return 1 + (_depth(value[0]) if len(value) else 0) if is_array(value) else 0


def _mismatch(*shapes: object) -> FaulhaberError:
    return FaulhaberError(f"the shapes {' and '.join(map(str, shapes))} do not broadcast together.")
