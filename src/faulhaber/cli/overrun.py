"""Stop work that runs far past the limit on time, which no estimate foresaw."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from faulhaber.core import limits, progress

_SLACK = 10  # A step may take so many times its estimate, on a slow machine.


class Overrun(BaseException):
    """Like Ctrl-C, it is no `Exception`: a method that fails is followed by the next one."""


class _Allowance:
    """The limit on time, and slack for the longest step that was let start."""

    def __init__(self) -> None:
        self.started, self.longest = time.thread_time(), 0.0

    def expect(self, seconds: float) -> None:
        self.longest = max(self.longest, seconds)

    def advance(self, fraction: float) -> None:
        pass

    def hold(self, *_: object) -> None:
        spent = time.thread_time() - self.started
        if spent > limits.MAX_SECONDS + _SLACK * self.longest:
            raise Overrun(
                f"the work was stopped after {limits.duration(spent)}, far past its estimate.\n"
                "Try smaller numbers. To let it run on, use --no-limit."
            )


@contextmanager
def stopping_overruns() -> Iterator[None]:
    """Raise `Overrun` in the block, once it has used up its allowance of processor time.

    That takes a signal, which only the main thread hears, and which Windows does not have.
    """
    if not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        yield
        return
    allowance, tick = _Allowance(), limits.MAX_SECONDS / 20
    before = signal.signal(signal.SIGVTALRM, allowance.hold)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, tick, tick)
        with progress.watched_by(allowance):
            yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
