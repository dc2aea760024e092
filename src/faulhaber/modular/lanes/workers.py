"""Share blocks of work among threads: NumPy lets go of the interpreter while it computes."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from faulhaber.core import progress, state
from faulhaber.modular.lanes.ring import Ring

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

_MAX_THREADS = 2


def results(
    work: Callable[[Job], Outcome], jobs: Sequence[Job], ring: Ring, *, report: bool = False
) -> list[Outcome]:
    """Return work(job) for each job. No thread outlives the call, even after Ctrl-C."""
    threads = min(state.cores(), _MAX_THREADS, len(jobs) - 1)
    if threads < 2 or ring.storage is object:
        return _collect(map(work, jobs), len(jobs) if report else 0)
    pool = ThreadPoolExecutor(threads)
    try:
        return _collect(pool.map(work, jobs), len(jobs) if report else 0)
    finally:
        pool.shutdown(cancel_futures=True)


def _collect(outcomes: Iterator[Outcome], count: int) -> list[Outcome]:
    collected = []
    for outcome in outcomes:
        collected.append(outcome)
        if count:
            progress.report(len(collected), count)
    return collected
