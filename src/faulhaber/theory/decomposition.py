"""Split any function on the integers as g + h, with g r-reflective and h anti-s-reflective.

Reflecting about -r/2 and then about -s/2 moves a point by r - s, and gives

    h(x) + h(x + r - s) = f(x) - f(-r-x).

For r = s that is h. Otherwise it leads from any x to a point no further from -s/2 than -r/2 is,
where h is free on one side, its negative on the other, and 0 at -s/2 itself.
"""

from dataclasses import dataclass

from faulhaber.core.errors import FaulhaberError
from faulhaber.core.numbers import brief
from faulhaber.core.pickling import Pickled
from faulhaber.syntax.arguments import integer
from faulhaber.theory.integer_function import IntegerFunction
from faulhaber.theory.values import Value, halved, plain


def free_points(r: int, s: int) -> range:
    """Return the integers from -r/2, included, to -s/2, excluded, in rising order.

    >>> [list(free_points(*pair)) for pair in [(1, 0), (0, 1), (4, 0)]]
    [[], [0], [-2, -1]]
    """
    return range(-(r // 2), -(s // 2)) if r > s else range(-s // 2 + 1, -r // 2 + 1)


def in_words(points: range) -> str:
    """Return points, one at least, for a message."""
    first, last = points[0], points[-1]
    return brief(first) if first == last else f"{brief(first)}..{brief(last)}"


@dataclass(frozen=True)
class _Split:
    f: IntegerFunction
    r: int
    s: int
    free: dict[int, Value]

    def g(self, x: int) -> Value:
        return self.f(x) - self.h(x)

    def h(self, x: int) -> Value:
        f, r, s, step = self.f, self.r, self.s, self.r - self.s
        if not step:
            return halved(f(x) - f(-r - x))
        if (2 * x + s) * step > 0:
            return -self.h(-s - x)
        count = (abs(2 * x + s) + abs(step) - 1) // (2 * abs(step))
        near = x + count * step
        total = (
            self.free.get(near, 0)
            - self.free.get(-s - near, 0)
            - f.alternating_sum(near - step, -step, count)
            + f.alternating_sum(-r - near + step, step, count)
        )
        return -total if count % 2 else total


@dataclass(frozen=True, repr=False, eq=False)
class Part(Pickled):
    """One of the two functions that `decompose` returns. Call it with an integer."""

    _split: _Split
    _is_reflective: bool

    def __call__(self, n: object) -> Value:
        part = self._split.g if self._is_reflective else self._split.h
        return plain(part(integer(n, "n")))

    def __repr__(self) -> str:
        if self._is_reflective:
            return f"<the reflective part g, for r = {brief(self._split.r)}>"
        return f"<the anti-reflective part h, for s = {brief(self._split.s)}>"


def parts(f: IntegerFunction, r: int, s: int, free: dict[int, Value]) -> tuple[Part, Part]:
    """Return g and h, where h takes the values `free` and is 0 at the other free points."""
    points = free_points(r, s)
    for point in free:
        if point not in points:
            choice = f"h is free only at {in_words(points)}" if points else "the split is unique"
            raise FaulhaberError(
                f"free gives h({brief(point)}), but for r = {brief(r)} and s = {brief(s)} {choice}."
            )
    split = _Split(f, r, s, free)
    return Part(split, True), Part(split, False)
