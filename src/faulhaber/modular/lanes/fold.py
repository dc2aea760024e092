"""Sums t_0 y_0 + ... + t_n y_n, where t_i is hypergeometric, with no division.

A `Weights` function gives two factors a_i and b_i for each i, and

    t_i = a_0 ... a_(i-1) * b_(i+1) ... b_n,        y_i = f_0 + ... + f_(i-1).

The range is cut into runs, one for each lane. All lanes step through their runs together, as in
Horner's rule, and then neighbouring runs are joined in pairs.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpz

from faulhaber.core import progress
from faulhaber.modular import costs
from faulhaber.modular.costs import LANES
from faulhaber.modular.lanes.ring import Array, Ring
from faulhaber.modular.lanes.terms import Terms

Weights = Callable[[Array], tuple[Array, Array]]


class Folded(NamedTuple):
    """The sums of t_i, of t_i y_i and, if asked for, of t_i i."""

    plain: fmpz
    weighted: fmpz
    moment: fmpz | None = None


def fold(
    terms: Terms,
    count: int,
    all_weights: Sequence[Weights],
    *,
    moment: bool = False,
    first: int = 0,
) -> list[Folded]:
    """Return the sums over 0 <= i < count for each of `all_weights`; f_i is term first + i."""
    ring = terms.ring
    done: list[list[Array]] = [[] for _ in all_weights]
    for start, lanes, steps in _chunks(count, costs.chunk(ring.modulus) // LANES):
        firsts = np.arange(start, start + lanes * steps, steps, dtype=np.uint64)
        rows = terms.between(first + start, first + start + lanes * steps).reshape(lanes, steps).T
        for runs, weights in zip(done, all_weights, strict=True):
            runs.append(_join_all(ring, _walk(ring, weights, firsts, rows, moment)))
        progress.report(start + lanes * steps, count)
    wholes = (_join_all(ring, np.hstack(runs))[:, 0] for runs in done)
    return [Folded(*(fmpz(int(x)) for x in (whole[2], *whole[3::2]))) for whole in wholes]


def _chunks(count: int, most_steps: int) -> Iterator[tuple[int, int, int]]:
    """Cut the range into rectangles, each as (start, lanes, steps)."""
    start = 0
    while left := count - start:
        steps = min(most_steps, max(1, left // LANES))
        lanes = min(left // steps, 2 * LANES if steps < most_steps else LANES)
        yield start, lanes, steps
        start += lanes * steps


def _walk(ring: Ring, weights: Weights, firsts: Array, rows: Array, moment: bool) -> Array:
    """Return a column for each run: the products of a and of b, the sum of t, and pairs.

    A pair is the sum of t_i y_i and the sum of f_i. Summation by parts avoids forming y_i.
    """
    above = below = ring.constant(1)
    plain = by_parts = by_ones = ring.constant(0)
    for step, row in enumerate(rows):
        a, b = weights(firsts + np.uint64(step))
        plain = ring.times_plus(plain, b, above)
        by_parts = ring.dot(by_parts, b, plain, row)
        if moment:
            by_ones = ring.times_plus(by_ones, b, plain)
        above, below = ring.times(above, a), ring.times(below, b)
    pairs = [(by_parts, ring.total(rows)), (by_ones, ring.constant(len(rows)))]
    state = [above, below, plain]
    for excess, total in pairs[: 1 + moment]:
        state += [ring.times_plus(plain, total, ring.reduce(ring.negate(excess))), total]
    return np.array(np.broadcast_arrays(*state))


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
