"""Share blocks of work between two threads: NumPy lets go of the interpreter as it computes."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

from faulhaber.core import progress, state
from faulhaber.modular.lanes.ring import Ring

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

_THREADS = 2  # Even two spend a third of their time waiting for the interpreter.
_SCRATCH_BYTES = 30 * 2**20


def results(
    work: Callable[[Job], Outcome], jobs: Sequence[Job], ring: Ring, *, report: bool = False
) -> list[Outcome]:
    """Return work(job) for each job. No thread outlives the call, even after Ctrl-C."""
    # Once glibc has seen a block of this size freed, it keeps smaller ones for reuse. Otherwise
    # the pages of every temporary array are faulted in afresh, which takes a third of the time.
    np.empty(_SCRATCH_BYTES, np.uint8)
    outcomes = []
    with _mapper(len(jobs) > _THREADS and ring.storage is not object) as each:
        for outcome in each(work, jobs):
            outcomes.append(outcome)
            if report:
                progress.report(len(outcomes), len(jobs))
    return outcomes


@contextmanager
def _mapper(shared: bool) -> Iterator[Callable[..., Iterator[Any]]]:
    if not shared or state.cores() < _THREADS:
        yield map
        return
    from concurrent.futures import ThreadPoolExecutor  # Slower to import than a short job.

    pool = ThreadPoolExecutor(_THREADS)
    try:
        yield pool.map
    finally:
        pool.shutdown(cancel_futures=True)
