"""FLINT's global settings, borrowed for a block and put back as they were found."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from flint import ctx

WORD_BITS = sys.maxsize.bit_length() + 1  # Of FLINT's word, and so of a modulus for `nmod`.

# FLINT has one working precision for all threads, so those that need it take turns.
_turn = threading.RLock()
_precisions_found: list[int] = []


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Do ball arithmetic with `bits` bits. Blocks may nest; never `yield` inside one."""
    sweep_after_this_thread()
    with _turn:
        _precisions_found.append(ctx.prec)
        try:
            ctx.prec = bits
            yield
        finally:
            ctx.prec = _precisions_found[-1]
            _precisions_found.pop()


@contextmanager
def series_of_length(length: int) -> Iterator[None]:
    """Let Arb's power series have this many terms. Threads share that too."""
    with precision(ctx.prec):
        found, ctx.cap = ctx.cap, length
        try:
            yield
        finally:
            ctx.cap = found


def _unlock_in_child() -> None:
    """End the turn of a thread that did not come along in a fork."""
    global _turn
    if _turn.acquire(blocking=False):
        _turn.release()
        return
    _turn = threading.RLock()
    if _precisions_found:
        ctx.prec = _precisions_found[0]
        _precisions_found.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_unlock_in_child)


class _Sweeper:
    """Kept by a thread, and freed with it. FLINT would keep a finished thread's caches for ever."""

    cleanup = ctx.cleanup

    def __del__(self) -> None:
        self.cleanup()


class _OfThisThread(threading.local):
    is_seen = False
    sweeper: _Sweeper


_thread = _OfThisThread()


def sweep_after_this_thread() -> None:
    """Have FLINT's caches for this thread freed when it ends.

    Reading an argument and announcing work both call this. Only a fast path that does neither has
    to call it itself.
    """
    if not _thread.is_seen:
        _thread.is_seen = True
        if threading.get_ident() != threading.main_thread().ident:
            _thread.sweeper = _Sweeper()


class Bystander(threading.Thread):
    """A thread of our own that neither computes nor forks, and so lets FLINT have workers."""


def cores() -> int:
    """Return the number of cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def all_cores() -> Iterator[None]:
    """Let FLINT use up to eight cores, where that is safe. Its workers end with the block.

    FLINT has one pool for the process. Another thread may be using it, or may fork, and the child
    would wait for workers that it does not have. A pool of the caller's own is used as it is.
    """
    wanted = min(cores(), 8)
    if wanted == 1 or ctx.threads > 1 or not _is_alone() or not _can_start(wanted):
        yield
        return
    try:
        ctx.threads = wanted
        yield
    finally:
        ctx.threads = 1


def _is_alone() -> bool:
    harmless = {thread.ident for thread in threading.enumerate() if isinstance(thread, Bystander)}
    return len(sys._current_frames().keys() - harmless) == 1


def _can_start(count: int) -> bool:
    """Try so many threads at once: FLINT would wait for ever for one that cannot be started.

    That is one more than FLINT needs, since the system frees a thread a little after its end.
    """
    done, started = threading.Event(), list[Bystander]()
    stack = threading.stack_size(0)  # The workers get the system's own.
    try:
        with suppress(RuntimeError, MemoryError):
            while len(started) < count:
                (thread := Bystander(target=done.wait, daemon=True)).start()
                started.append(thread)
    finally:
        threading.stack_size(stack)
        done.set()
    for thread in started:
        thread.join()
    return len(started) == count
