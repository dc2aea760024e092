"""The terms that one run of a loop adds, and how they differ from those of the run before."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from flint import fmpq

from faulhaber.algebra.compiled.arithmetic import divide, plain


class Window(NamedTuple):
    """The terms at start + step*j for 0 <= j < length, while other letters are as in `setting`."""

    start: int | fmpq
    step: int | fmpq
    length: int
    setting: tuple[object, ...]

    def changes_from(self, last: Window | None) -> list[tuple[int, int]] | None:
        """Return signed ranges of j that turn the last total into this one, if that saves work."""
        if last is None or last.step != self.step or last.setting != self.setting:
            return None
        offset = divide(last.start - self.start, self.step)
        if offset.denominator != 1 or min(last.length, self.length) <= 0:
            return None
        low, high = int(offset), int(offset) + last.length
        saves = abs(low) + abs(self.length - high) < self.length
        return [(0, low), (high, self.length)] if saves else None

    def indices(self, low: int, high: int) -> Iterable[int | fmpq]:
        """Return the index for each j from `low` up to, but without, `high`."""
        start, step = self.start, self.step
        if type(start) is int and type(step) is int:
            return range(start + step * low, start + step * high, step)
        return (plain(start + step * j) for j in range(low, high))
