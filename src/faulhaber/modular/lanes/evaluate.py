"""A prepared sum of powers at many bounds at once."""

import numpy as np
from flint import fmpz

from faulhaber.core import progress
from faulhaber.modular.estimates import LANES
from faulhaber.modular.lanes.ring import Array, ring_of
from faulhaber.modular.prepared import ResidueFormula


def at_each(formula: ResidueFormula, bounds: Array) -> Array:
    """Return the residues, as `int64`, at a row of integers. The formula is modulo a word."""
    modulus = int(formula.numerator.modulus())
    ring, residues = ring_of(fmpz(modulus)), np.empty(len(bounds), np.int64)
    leading, *lower = (ring.constant(int(c)) for c in formula.numerator.coeffs()[::-1] or [0])
    for start in range(0, len(bounds), LANES):
        progress.report(start, len(bounds))
        x, value = _reduced(bounds[start : start + LANES], modulus), leading
        for coefficient in lower:
            value = ring.times_plus(value, x, coefficient)
        residues[start : start + LANES] = value // np.uint64(formula.shared)
    return residues


def _reduced(integers: Array, modulus: int) -> Array:
    if integers.dtype.kind == "O":
        return (integers % modulus).astype(np.uint64)
    word = np.uint64 if integers.dtype.kind == "u" else np.int64
    words = integers.astype(word, copy=False)
    # The product may wrap round, and then the difference wraps back.
    remainders: Array = words - words // word(modulus) * word(modulus)
    return remainders.view(np.uint64)
