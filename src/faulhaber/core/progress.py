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


_watchers: ContextVar[tuple[Watcher, ...]] = ContextVar("watchers", default=())


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    """Send the reports of this thread or task to `watcher` too."""
    token = _watchers.set((*_watchers.get(), watcher))
    try:
        yield
    finally:
        _watchers.reset(token)


def expect(seconds: float) -> None:
    """Announce work of about this length."""
    sweep_after_this_thread()
    for watcher in _watchers.get():
        watcher.expect(seconds)


def report(done: float, total: float) -> None:
    """Say that `done` of `total` steps are finished. Cheap, but not for an innermost loop."""
    for watcher in _watchers.get():
        watcher.advance(done / total)
