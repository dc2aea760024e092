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
    sweep_after_this_thread()
    with _turn:
        found = ctx.prec
        ctx.prec = bits
        try:
            yield
        finally:
            ctx.prec = found


class _Sweeper:
    """Kept by a thread, and freed with it. FLINT would keep a finished thread's caches for ever."""

    cleanup = ctx.cleanup

    def __del__(self) -> None:
        self.cleanup()


_thread = threading.local()


def sweep_after_this_thread() -> None:
    """Have FLINT's caches for this thread freed when it ends."""
    if not hasattr(_thread, "sweeper") and threading.current_thread() != threading.main_thread():
        _thread.sweeper = _Sweeper()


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
