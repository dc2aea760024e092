"""Bernoulli numbers, with B_1 = -1/2."""

import math
from contextlib import nullcontext

from flint import ctx, fmpq

from faulhaber.core import limits, state
from faulhaber.core.errors import LimitError
from faulhaber.core.numbers import brief

_THREADS_FROM = 1000  # Below this index, starting a worker costs what it saves.
_CACHED_UP_TO = 3000  # FLINT keeps a table this long, about 2 MB, for the thread's next call.
_LONGEST_TABLE = 10**6  # python-flint asserts this.


def bernoulli_bits(k: int) -> float:
    """Estimate the length of the numerator of B_k, from |B_k| ~ 2 k!/(2 pi)^k."""
    index = limits.size(k)
    return index * max(1.0, math.log2(index + 1) - math.log2(2 * math.pi * math.e))


def table_seconds(top: int) -> float:
    """Estimate the time of `bernoulli_numbers(top)`."""
    return 4e-11 * math.pow(limits.size(top), 2.6)


def table_bytes(top: int) -> float:
    """Estimate the peak memory of `bernoulli_numbers(top)`: FLINT's table and our copy."""
    return limits.size(top) * bernoulli_bits(top) / 14


def bernoulli(k: int) -> fmpq:
    """Return B_k for k >= 0. Cost: a little under k^2.

    >>> [bernoulli(k) for k in (0, 1, 2, 3, 12)]
    [1, -1/2, 1/6, 0, -691/2730]
    """
    if k % 2 and k > 1:
        return fmpq(0)
    bits = bernoulli_bits(k)
    limits.require(
        f"the Bernoulli number of index {brief(k)}",
        seconds=3e-11 * limits.size(k) ** 2,
        memory=4 * bits,
        digits=bits * math.log10(2),
        way_out="Use a smaller index.",
    )
    return fmpq.bernoulli(k)


def bernoulli_numbers(top: int) -> list[fmpq]:
    """Return B_0, ..., B_top. Cost: about top^2.6, shared among the cores.

    >>> bernoulli_numbers(4)
    [1, -1/2, 1/6, 0, -1/30]
    """
    what = f"the Bernoulli numbers up to index {brief(top)}"
    seconds, memory = table_seconds(top), table_bytes(top)
    limits.require(what, seconds=seconds, memory=memory, way_out="Ask for fewer.")
    if top > _LONGEST_TABLE:
        raise LimitError(f"{what} are past a limit that cannot be lifted: index 1,000,000.")
    with state.all_cores() if top >= _THREADS_FROM else nullcontext():
        fmpq.bernoulli(max(top, 0), cache=True)
    table = [fmpq.bernoulli(k) for k in range(top + 1)]
    if top > _CACHED_UP_TO:
        ctx.cleanup()
    state.sweep_after_this_thread()
    return table
