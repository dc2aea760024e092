"""`power_sum` on arrays and lists."""

from collections.abc import Callable
from typing import Any

from flint import fmpz

from faulhaber.core import arrays, costs, limits
from faulhaber.syntax.arguments import integer

_LANES_FROM = 500  # With fewer bounds, the calls of NumPy cost more than they save.
_CALL_SECONDS = 1e-4  # A call that has nothing prepared.
_WORD = 2**63


def power_sums(
    single: Callable[..., object], n: object, m: object, repeat: object, mod: object
) -> Any:
    """Return single(n, m, repeat, mod) for the broadcast arguments; `int64` if residues fit."""
    if not arrays.has_numpy():
        return arrays.elementwise(single, n, m, repeat, mod)
    import numpy as np

    bounds, *others = map(arrays.as_array, (n, m, repeat, mod))
    shape = arrays.common_shape(bounds, *others)
    if mod is None:
        _require_room(bounds, others[0], others[1], int(np.prod(shape)))
    if mod is None or any(
        integer(x, "mod", minimum=1) >= _WORD for x in others[2].ravel().tolist()
    ):
        return arrays.elementwise(single, n, m, repeat, mod)
    others = list(np.broadcast_arrays(*others, np.empty((1,) * len(shape))))[:3]
    residues = np.empty(shape, np.int64)
    if residues.size < _LANES_FROM * max(1, others[0].size) or not _holds_integers(bounds):
        return arrays.elementwise(single, n, m, repeat, mod).astype(np.int64)
    bounds = np.broadcast_to(bounds, shape)
    for place in np.ndindex(others[0].shape):  # Each (m, repeat, mod) has a block of the bounds.
        sides = zip(place, others[0].shape, strict=True)
        block = tuple(slice(None) if length == 1 else i for i, length in sides)
        row = _residues(single, bounds[block].ravel(), *(other.item(place) for other in others))
        residues[block] = row.reshape(residues[block].shape)
    return residues


def _holds_integers(array: Any) -> bool:
    kind = array.dtype.kind
    return kind in "iu" or (kind == "O" and set(map(type, array.ravel().tolist())) == {int})


def _residues(
    single: Callable[..., object], bounds: Any, m: object, repeat: object, mod: object
) -> Any:
    from faulhaber.modular import estimates, prepared
    from faulhaber.modular.lanes.evaluate import at_each

    m, repeat = integer(m, "m"), integer(repeat, "repeat", minimum=0)
    mod = integer(mod, "mod", minimum=1)
    formula = prepared.formula(m, repeat, mod, _CALL_SECONDS + 1e-8 * limits.size(m), len(bounds))
    if formula is None or mod * formula.shared >= _WORD:
        return arrays.elementwise(single, bounds, m, repeat, mod)
    seconds = len(bounds) * (m + repeat) * estimates.lane_product(fmpz(mod * formula.shared))
    limits.require("these residues", seconds=seconds, way_out="Ask for fewer.")
    return at_each(formula, bounds)


def _require_room(bounds: Any, exponents: Any, repeats: Any, count: int) -> None:
    """Guard the exact values together, by their mean length. Each guards itself too."""
    if count and all(map(_holds_integers, (bounds, exponents, repeats))):
        degree = sum(limits.size(x.sum(dtype=object) // x.size) for x in (exponents, repeats))
        sample = bounds.ravel()[:: 1 + bounds.size // 1000].tolist()
        bits = degree * sum(map(limits.height, sample)) / len(sample)
        seconds, memory = count * (costs.STEP + costs.power(bits)), count * (40 + bits / 7.5)
        limits.require(
            "these sums",
            seconds=seconds,
            memory=memory,
            way_out="Give a modulus, or ask for fewer.",
        )
