"""FLINT's global settings, borrowed for a block and put back as they were found."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

# FLINT has one working precision for all threads, so those that need it take turns.
_turn = threading.RLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Do ball arithmetic with `bits` bits. Blocks may nest; never `yield` inside one."""
    with _turn:
        found = ctx.prec
        ctx.prec = bits
        try:
            yield
        finally:
            ctx.prec = found


def cores() -> int:
    """Return the number of cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def all_cores() -> Iterator[None]:
    """Let FLINT use up to eight cores. Workers must not outlive the block: a fork would hang."""
    found = ctx.threads
    try:
        ctx.threads = max(found, min(cores(), 8))
        yield
    finally:
        ctx.threads = found


def _unlock_in_child() -> None:
    global _turn
    _turn = threading.RLock()  # The thread that held the old one does not exist here.


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_unlock_in_child)
