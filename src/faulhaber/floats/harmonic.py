"""The public `harmonic`. NumPy is loaded only when an argument is an array."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, SupportsFloat, overload

from faulhaber.floats.reading import from_numbers
from faulhaber.floats.single import single

if TYPE_CHECKING:
    from decimal import Decimal
    from fractions import Fraction

    import numpy as np
    from numpy.typing import NDArray

    _Number = float | Fraction | Decimal | str | np.number[Any]
    _Array = NDArray[Any] | list[Any] | tuple[Any, ...] | range
    _Either = SupportsFloat | Sequence[Any] | NDArray[Any]
    _Floats = NDArray[np.float64]

_NUMBERS = {int, float}


@overload
def harmonic(n: _Number, s: _Number = 1.0, *, start: _Number = 1) -> float: ...
@overload
def harmonic(n: _Array, s: _Either = 1.0, *, start: _Either = 1) -> _Floats: ...
@overload
def harmonic(n: _Either, s: _Array, *, start: _Either = 1) -> _Floats: ...
@overload
def harmonic(n: _Either, s: _Either = 1.0, *, start: _Array) -> _Floats: ...
@overload
def harmonic(n: _Either, s: _Either = 1.0, *, start: _Either = 1) -> float | _Floats: ...
def harmonic(n: _Either, s: _Either = 1.0, *, start: _Either = 1) -> float | _Floats:
    """Return the sum of k^-s over the integers k from `start` to `n`, in binary64.

    The arguments broadcast as in a NumPy ufunc; single numbers give a `float`. The relative error
    is below 2e-15 for any real s, and the time does not depend on n, which may be `inf`.

    A fractional n is rounded down and a fractional start up; integers of any size are taken
    exactly. An empty range gives 0, overflow and divergence give `inf`, and NaN gives NaN, all
    without a warning. Terms with k <= 0 are as in `numpy.power`. Masks carry over to the result.

    >>> round(harmonic(10**12, 0.99), 11)
    32.40216087791
    >>> harmonic([1, 10, 100], -1)
    array([1.00e+00, 5.50e+01, 5.05e+03])
    >>> harmonic("inf", 1), harmonic(3, 2, start=4)
    (inf, 0.0)
    """
    if type(n) is int and type(s) is float and type(start) is int:
        return single(start, n, s)
    if {type(n), type(s), type(start)} <= _NUMBERS:
        return from_numbers(start, n, s)
    if _is_array(n) or _is_array(s) or _is_array(start):
        from faulhaber.floats.arrays import broadcast

        return broadcast(start, n, s)
    return from_numbers(start, n, s)


def _is_array(value: object) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str)
