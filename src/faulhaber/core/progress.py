"""How long work tells whoever is watching how far it has come."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol

from faulhaber.core.state import sweep_after_this_thread


class Watcher(Protocol):
    def expect(self, seconds: float) -> None:
        """Hear that work of about this length is starting."""

    def advance(self, fraction: float) -> None:
        """Hear that this fraction of the work is done."""


_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    """Send the reports of this thread or task to `watcher`."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def expect(seconds: float) -> None:
    """Announce work of about this length."""
    sweep_after_this_thread()
    if watcher := _watcher.get():
        watcher.expect(seconds)


def report(done: float, total: float) -> None:
    """Say that `done` of `total` steps are finished. Cheap, but not for an innermost loop."""
    if watcher := _watcher.get():
        watcher.advance(done / total)
