"""The terms of a sum as arrays, and their partial sums."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from flint import fmpz

from faulhaber.core import progress
from faulhaber.core.numbers import factorial
from faulhaber.exact.values.integer_sum import IntegerSum
from faulhaber.modular import estimates
from faulhaber.modular.integers import power
from faulhaber.modular.lanes import powers
from faulhaber.modular.lanes.ring import Array, ring_of


class TermArrays:
    """f(0), ..., f(count - 1) for a reduced summand, where every prime is above f.choose."""

    def __init__(self, f: IntegerSum, count: int, modulus: fmpz) -> None:
        _keep_freed_memory()
        self.f, self.ring = f, ring_of(modulus)
        self._table = None
        if estimates.has_table(f, count, modulus):
            table = powers.table(self.ring, f.exponent, int(f.base(count - 1)))
            self._table = table[int(f.offset) :: int(f.slope)]
        length = min(count, estimates.chunk(modulus)) * (f.ratio != 1)
        self._geometric = powers.geometric(self.ring, f.ratio.p, length)
        self._over_factorial = self.ring.constant(power(factorial(f.choose), -1, modulus))

    def between(self, start: int, stop: int) -> Array:
        """Return f(j)/ratio^start for start <= j < stop, at most a chunk of them."""
        f, ring = self.f, self.ring
        if f.is_bare_power and self._table is not None:
            return self._table[start:stop]
        terms: Array = np.empty(stop - start, ring.storage)
        for j in range(0, len(terms), estimates.LANES):
            block = terms[j : j + estimates.LANES]
            values = self._block(start + j, len(block))
            block[:] = (
                values if f.ratio == 1 else ring.times(values, self._geometric[j : j + len(block)])
            )
        if f.choose:
            tops = ring.progression(f.top - start, -1, stop - start + f.choose - 1)
            falling = powers.window_products(ring, tops, f.choose)
            terms = ring.times(ring.times(self._over_factorial, terms.astype(tops.dtype)), falling)
        return terms

    def growth(self, steps: int) -> fmpz:
        """Return ratio^steps."""
        return power(self.f.ratio.p, steps, self.ring.modulus)

    def total(self, start: int, stop: int) -> fmpz:
        """Return the sum of f(j) for start <= j < stop."""
        ring, length, total = self.ring, estimates.chunk(self.ring.modulus), fmpz(0)
        for j in range(start, stop, length):
            progress.report(j, stop)
            chunk = self.between(j, min(j + length, stop))
            total += int(ring.total(chunk[:, None])[0]) * self.growth(j)
        return total % ring.modulus

    def _block(self, start: int, count: int) -> Array:
        f, ring = self.f, self.ring
        if self._table is not None:
            terms = self._table[start : start + count].astype(self._geometric.dtype)
        else:
            bases = ring.progression(f.base(start), f.slope, count)
            if f.exponent < 0:
                bases = powers.inverses(ring, bases)
            terms = ring.power(bases, abs(f.exponent))
        if not f.poly.is_one():
            terms = ring.times(terms, ring.evaluate(f.poly, ring.progression(start, 1, count)))
        return terms


def partial_sums(f: IntegerSum, stops: Sequence[int], modulus: fmpz) -> list[fmpz]:
    """Return f(0) + ... + f(stop - 1) for each of the ascending `stops`. Cost: linear."""
    terms, sums = TermArrays(f, stops[-1], modulus), [fmpz(0)]
    for start, stop in pairwise([0, *stops]):
        sums.append((sums[-1] + terms.total(start, stop)) % modulus)
    return sums[1:]


def _keep_freed_memory() -> None:
    """Free one large block, untouched: glibc then keeps smaller ones for reuse.

    Otherwise each temporary array faults its pages in afresh, which adds a third to the time.
    """
    np.empty(30 * 2**20, np.uint8)
