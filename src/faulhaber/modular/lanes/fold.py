"""Sums t_0 y_0 + ... + t_n y_n, where t_i is hypergeometric, with no division.

For two polynomials a and b, and the terms f of a sum,

    t_i = a(0) ... a(i-1) * b(i+1) ... b(n),        y_i = f(0) + ... + f(i-1).

The range is cut into runs, one for each lane. All lanes step through their runs together, as in
Horner's rule, and then neighbouring runs are joined in pairs. A run is a column of numbers: the
product of a, the product of b, the sum of t_i, then pairs of the sum of t_i y_i and the sum of f.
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


class Weights(NamedTuple):
    """The polynomials that give t_i. With `moment`, the sum of t_i i is wanted too."""

    a: fmpz_poly
    b: fmpz_poly
    moment: bool = False


class Folded(NamedTuple):
    """The sums of t_i, of t_i y_i and, if asked for, of t_i i."""

    plain: fmpz
    weighted: fmpz
    moment: fmpz | None = None


def fold(terms: TermArrays, nodes: range, all_weights: Sequence[Weights]) -> list[Folded]:
    """Return the sums for each of `all_weights`, with i counted from the first of `nodes`."""
    ring, chunks = terms.ring, []
    for chunk in _chunks(nodes, estimates.lanes(ring.modulus)):
        rows = terms.between(chunk.start, chunk.stop).reshape(-1, chunk.step).T.copy()
        firsts = ring.progression(chunk.start, chunk.step, len(chunk))
        chunks.append([_join_all(ring, _walk(ring, one, firsts, rows)) for one in all_weights])
        progress.report(chunk.stop, nodes.stop)
    wholes = (_join_all(ring, np.hstack(runs))[:, 0] for runs in zip(*chunks, strict=True))
    return [Folded(*(fmpz(int(x)) for x in (whole[2], *whole[3::2]))) for whole in wholes]


def _chunks(nodes: range, lanes: int) -> Iterator[range]:
    """Cut the range into rectangles, each given by the starts of its runs."""
    start = nodes.start
    while left := nodes.stop - start:
        # Longer runs leave less to join, but each step is a call from Python.
        steps = min(estimates.STEPS, max(left // lanes + 1, math.isqrt(left) // 32) | 1, left)
        stop = start + steps * min(left // steps, lanes)
        yield range(start, stop, steps)
        start = stop


def _walk(ring: Ring, weights: Weights, firsts: Array, rows: Array) -> Array:
    """Return the runs that start at `firsts`. Summation by parts avoids forming y_i."""
    products = ring.constant(1)[None].repeat(2, axis=0)
    plain = by_parts = by_ones = ring.constant(0)
    for row, factors in zip(rows, _values(ring, weights, firsts), strict=False):
        plain = ring.times_plus(plain, factors[1], products[0])
        by_parts = ring.dot(by_parts, factors[1], plain, row)
        if weights.moment:
            by_ones = ring.times_plus(by_ones, factors[1], plain)
        products = ring.times(products, factors)
    pairs = [(by_parts, ring.total(rows)), (by_ones, ring.constant(len(rows)))]
    state = [*products, plain]
    for excess, total in pairs[: 1 + weights.moment]:
        state += [ring.dot(plain, total, excess, ring.constant(-1)), total]
    return np.array(np.broadcast_arrays(*state))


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
    joined[2] = ring.dot(left[2], right[1], left[0], right[2])
    raised = ring.times_plus(left[4::2], right[2], right[3::2])
    joined[3::2] = ring.dot(left[3::2], right[1], raised, left[0])
    joined[4::2] = ring.add(left[4::2], right[4::2])
    return joined
