"""Sums t_0 y_0 + ... + t_n y_n, where t_i is hypergeometric, with no division.

For two polynomials a and b, and the terms f of a sum,

    t_i = a(0) ... a(i-1) * b(i+1) ... b(n),        y_i = f(0) + ... + f(i-1).

The range is cut into runs, one for each lane. All lanes step through their runs together, as in
Horner's rule, and then neighbouring runs are joined in pairs. A run is a column of numbers: the
product of a, the product of b, the sum of t_i y_i and, if it is wanted, the sum of t_i.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpz, fmpz_poly

from faulhaber.core import progress
from faulhaber.modular import estimates
from faulhaber.modular.lanes.ring import Array, Ring
from faulhaber.modular.lanes.terms import TermArrays

_TILE = 2**15  # Entries that are transposed at one time, within the cache.


class Weights(NamedTuple):
    """The polynomials that give t_i. With `plain`, the sum of the t_i is wanted too."""

    a: fmpz_poly
    b: fmpz_poly
    plain: bool = False


def fold(terms: TermArrays, nodes: range, all_weights: Sequence[Weights]) -> list[list[fmpz]]:
    """Return the one or two sums for each of `all_weights`. i counts from the first of `nodes`."""
    ring, chunks, before = terms.ring, [], terms.ring.constant(0)
    for chunk in _chunks(nodes, estimates.lanes(ring.modulus)):
        growth = ring.constant(terms.growth(chunk.start))
        shrunk = ring.times(before, ring.constant(terms.growth(-chunk.start)))
        rows, after = _partial_sums(terms, chunk, shrunk)
        firsts = ring.progression(chunk.start, chunk.step, len(chunk))
        chunks.append([_join_all(ring, _walk(ring, one, firsts, rows)) for one in all_weights])
        for run in chunks[-1]:
            run[2] = ring.times(run[2], growth)
        before = ring.times(after, growth)
        progress.report(chunk.stop, nodes.stop)
    wholes = (_join_all(ring, np.hstack(runs))[2:, 0] for runs in zip(*chunks, strict=True))
    return [[fmpz(int(x)) for x in whole] for whole in wholes]


def _chunks(nodes: range, lanes: int) -> Iterator[range]:
    """Cut the range into rectangles, each given by the starts of its runs."""
    start = nodes.start
    while left := nodes.stop - start:
        # Longer runs leave less to join, but each step is a call from Python.
        steps = min(estimates.STEPS, max(left // lanes + 1, math.isqrt(left) // 32) | 1, left)
        stop = start + steps * min(left // steps, lanes)
        yield range(start, stop, steps)
        start = stop


def _partial_sums(terms: TermArrays, chunk: range, before: Array) -> tuple[Array, Array]:
    """Return y/ratio^start with a column for each run, given its first value; and the next one."""
    ring, runs = terms.ring, terms.between(chunk.start, chunk.stop).reshape(-1, chunk.step)
    rows: Array = np.empty((chunk.step + 1, len(chunk)), ring.storage)
    tile = _TILE // chunk.step
    for j in range(0, len(chunk), tile):
        rows[1:, j : j + tile] = runs[j : j + tile].T
    firsts = ring.total(np.concatenate([before, ring.total(rows[1:])]), running=True)
    rows[0] = firsts[:-1]
    for i in range(1, chunk.step):
        ring.add(rows[i - 1], rows[i], out=rows[i])
    return rows[:-1], firsts[-1:]


def _walk(ring: Ring, weights: Weights, firsts: Array, rows: Array) -> Array:
    """Return the runs that start at `firsts`."""
    products = ring.constant(1)[None].repeat(2, axis=0)
    weighted = plain = ring.constant(0)
    for y, factors in zip(rows, _values(ring, weights, firsts), strict=False):
        weighted = ring.dot(weighted, factors[1], products[0], y.astype(plain.dtype, copy=False))
        if weights.plain:
            plain = ring.times_plus(plain, factors[1], products[0])
        products = ring.times(products, factors)
    return np.array([*products, weighted, plain][: 3 + weights.plain])


def _values(ring: Ring, weights: Weights, firsts: Array) -> Iterator[Array]:
    """Yield a and b at firsts, firsts + 1, ..., by finite differences: additions alone."""
    polys, levels = [weights.a, weights.b], []
    for _ in range(max(poly.length() for poly in polys)):
        levels.append([ring.evaluate(poly, firsts) for poly in polys])
        polys = [poly(fmpz_poly([1, 1])) - poly for poly in polys]
    return ring.from_differences(np.array(levels, ring.storage))


def _join_all(ring: Ring, runs: Array) -> Array:
    while (count := runs.shape[1]) > 1:
        joined = _join(ring, runs[:, : count - 1 : 2], runs[:, 1::2])
        runs = np.hstack([joined, runs[:, -1:]]) if count % 2 else joined
    return runs


def _join(ring: Ring, left: Array, right: Array) -> Array:
    joined = np.empty_like(left)
    joined[:2] = ring.times(left[:2], right[:2])
    joined[2:] = ring.dot(left[2:], right[1], right[2:], left[0])
    return joined
