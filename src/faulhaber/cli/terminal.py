"""Everything that the command writes: the answer, notes, errors and progress."""

import io
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from faulhaber.core import limits, progress
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.state import Bystander

_PATIENCE = 1.0  # Seconds before progress shows.
_ERASE = "\r\x1b[K"


class CheckFailedError(Exception):
    """An independent method disagrees with the answer."""


def speaks_unicode(stream: TextIO) -> bool:
    return (getattr(stream, "encoding", None) or "").lower().replace("-", "").startswith("utf")


def default_format() -> str:
    return (
        "unicode" if sys.stdout and sys.stdout.isatty() and speaks_unicode(sys.stdout) else "text"
    )


def stderr_is_terminal() -> bool:
    return bool(sys.stderr) and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


def _abandon(stream: TextIO) -> None:
    """Send what is left of a broken stream nowhere: Python would try it again on leaving."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def write(text: str, end: str = "\n") -> None:
    """Print the answer. Unicode that was asked for is UTF-8, whatever the locale says."""
    if sys.stdout is None:
        raise FaulhaberError("cannot write the answer: standard output is closed.")
    if not (text.isascii() or speaks_unicode(sys.stdout)) and isinstance(
        sys.stdout, io.TextIOWrapper
    ):
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        print(text, end=end, flush=True)
    except OSError as error:
        _abandon(sys.stdout)
        if not isinstance(error, BrokenPipeError):  # Then the reader has all that it wants.
            raise FaulhaberError(f"cannot write the answer: {error.strerror}.") from None


def _write_aside(text: str) -> None:
    """Write on stderr. Whatever is wrong with it changes neither the answer nor the status."""
    if sys.stderr is not None:
        try:
            print(text, end="", file=sys.stderr, flush=True)
        except OSError:
            _abandon(sys.stderr)


def _wrapped(text: str) -> str:
    """Break lines between words. Indented lines point at a place, and stay as they are."""
    import textwrap

    width = 80
    with suppress(OSError):
        width = max(40, os.get_terminal_size(sys.stderr.fileno()).columns or width)
    wrapper = textwrap.TextWrapper(width, break_on_hyphens=False)
    return "\n".join(x if x.startswith(" ") else wrapper.fill(x) for x in text.splitlines())


def say(label: str, message: str) -> None:
    """Print a note or an error on stderr."""
    if stderr_is_terminal():
        message = _wrapped(f"{label}: {message}").removeprefix(f"{label}: ")
        colour = "\x1b[1;31m" if label in ("error", "check failed") else "\x1b[1m"
        colour = "" if os.environ.get("NO_COLOR") else colour
        label = f"{_ERASE}{colour}{label}" + ("\x1b[0m" if colour else "")
    _write_aside(f"{label}: {message}\n")


class _ProgressLine:
    """One line on stderr, redrawn by the work itself and by a thread that keeps time."""

    def __init__(self) -> None:
        self.started, self.drawn = time.monotonic(), 0.0
        self.expected, self.fraction = 0.0, 0.0
        self.finished = threading.Event()

    def expect(self, seconds: float) -> None:
        if seconds > 2 * _PATIENCE:  # Say so now: a long call into FLINT stops every thread.
            self.expected, self.fraction = seconds, 0.0
            self.draw()

    def advance(self, fraction: float) -> None:
        self.fraction = fraction
        if time.monotonic() - max(self.started + _PATIENCE, self.drawn + 0.1) > 0:
            self.draw()

    def tick(self) -> None:
        while not self.finished.wait(_PATIENCE):
            self.draw()

    def draw(self) -> None:
        self.drawn = time.monotonic()
        line = f"working: {self.drawn - self.started:.0f} s"
        if self.expected:
            line += f" of {limits.duration(self.expected)}"
        if self.fraction:
            line += f" [{'#' * int(20 * min(self.fraction, 1)):<20}] {self.fraction:.0%}"
        _write_aside(f"{_ERASE}{line}")


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show how the work in the block is going, if stderr is a terminal."""
    if not stderr_is_terminal():
        yield
        return
    line = _ProgressLine()
    clock = Bystander(target=line.tick, daemon=True)
    with suppress(RuntimeError):  # With no thread to be had, only the work redraws the line.
        clock.start()
    try:
        with progress.watched_by(line):
            yield
    finally:
        line.finished.set()
        if clock.is_alive():
            clock.join()
        if line.drawn:
            _write_aside(_ERASE)
