"""Bernoulli numbers, with B_1 = -1/2."""

import math
import threading
from contextlib import nullcontext

from flint import ctx, fmpq

from faulhaber.core import limits, state
from faulhaber.core.errors import LimitError
from faulhaber.core.numbers import brief
from faulhaber.core.plan import Plan

_THREADS_FROM = 1000  # Below this index, starting a worker costs what it saves.
_HELD_UP_TO = 10_000  # FLINT keeps a table this long, about 30 MB, for the thread's next call.
_AHEAD = 256  # Shorter extensions of the table cost more for each number.
_LONGEST_TABLE = 10**6  # python-flint asserts this.


class _HeldTable(threading.local):
    """How far FLINT's table reaches, and the seconds lost since by working beyond it."""

    top, lost = 0, 0.0


_held = _HeldTable()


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


def plan(k: int) -> Plan[fmpq]:
    """Plan B_k alone, for k >= 0. Cost: a little under k^2."""
    bits = bernoulli_bits(k)
    seconds = 3e-11 * limits.size(k) ** 2
    return Plan(seconds, 4 * bits, lambda: fmpq.bernoulli(k), bits * math.log10(2))


def bernoulli(k: int) -> fmpq:
    """Return B_k for k >= 0. Calls in a loop extend FLINT's table, once that pays.

    >>> [bernoulli(k) for k in (0, 1, 2, 3, 12)]
    [1, -1/2, 1/6, 0, -691/2730]
    """
    if k % 2 and k > 1:
        return fmpq(0)
    if k <= _held.top:
        return fmpq.bernoulli(k)
    alone = plan(k)
    if k <= _HELD_UP_TO:
        _held.lost += 2 * alone.seconds
        extension = table_seconds(k) - table_seconds(_held.top)
        if extension <= _held.lost and limits.affordable(seconds=extension):
            _extend(k + _AHEAD)
    return alone.carry_out(f"the Bernoulli number of index {brief(k)}", "Use a smaller index.")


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
    _extend(max(top, 0))
    table = [fmpq.bernoulli(k) for k in range(top + 1)]
    if top > _HELD_UP_TO:
        ctx.cleanup()
        _held.top = 0
    return table


def _extend(top: int) -> None:
    if top > _held.top:
        with state.all_cores() if top >= _THREADS_FROM else nullcontext():
            fmpq.bernoulli(top, cache=True)
        _held.top, _held.lost = top, 0
