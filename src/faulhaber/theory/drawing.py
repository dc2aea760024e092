"""Staircases drawn as the paper shapes them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from flint import fmpz

from faulhaber.core import build, limits
from faulhaber.core.numbers import brief
from faulhaber.render.rows import Row
from faulhaber.results.base import Result
from faulhaber.theory import staircase
from faulhaber.theory.staircase import Filling

TALLEST = 100  # A staircase with more rows is counted, and not drawn.

_PAGE, _GAP = 80, 2  # Columns.
_ASCII = str.maketrans("─│┌┬┐┼└┴┘", "-|+++++++")


@dataclass(frozen=True, repr=False)
class Gallery(Result):
    """The number of fillings of one staircase, and the first of them."""

    w: int
    k: int
    count: int
    shown: tuple[Filling, ...]

    def render(self, format: str = "text") -> str:
        heading = super().render(format)
        if format == "json" or not self.shown:
            return heading
        if format == "latex":
            pictures = " \\qquad\n".join(map(_in_latex, self.shown))
            return f"\\begin{{gathered}}\n{heading} \\\\\n{pictures}\n\\end{{gathered}}"
        digits = len(str(max(r for filling in self.shown for _, _, r in filling)))
        page = _side_by_side([boxes(filling, digits) for filling in self.shown])
        return f"{heading}\n{page if format == 'unicode' else page.translate(_ASCII)}"

    def _rows(self) -> list[Row]:
        rows: list[Row] = [(build.call("=", build.call("D", self.w, self.k), self.count),)]
        if len(self.shown) == self.count > 0:
            rows.append(("All fillings:",))
        elif self.shown:
            rows.append((f"The first {len(self.shown)} of them:",))
        return rows

    def _json(self) -> dict[str, Any]:
        return {
            "kind": "staircases",
            **{name: str(fmpz(getattr(self, name))) for name in ("w", "k", "count")},
            "fillings": [[list(map(str, row)) for row in filling] for filling in self.shown],
        }


def gallery(w: int, k: int, most: int) -> Gallery:
    """Return D(w,k) with up to `most` fillings."""
    count = int(staircase.count(w, k))
    wanted = min(most, count) if 0 < k <= TALLEST else 0
    rows = limits.size(wanted) * limits.size(k)
    limits.require(
        f"drawing {brief(wanted)} fillings",
        seconds=rows * 5e-6,
        memory=rows * (300 + 50 * limits.size(k)),
        way_out="Ask for fewer, with --first.",
    )
    return Gallery(w, k, count, tuple(islice(staircase.fillings(w, k), wanted)))


def boxes(filling: Filling, digits: int) -> list[str]:
    """Return the lines of one picture, with room for so many digits in a cell.

    >>> print(*boxes(((1, 2, 3), (1, 3, 4)), 1), sep="\\n")
        ┌───┬───┬───┐
        │ 1 │ 2 │ 3 │
    ┌───┼───┼───┼───┘
    │ 1 │ 3 │ 4 │
    └───┴───┴───┘
    """
    edge, lines = "─" * (digits + 2), []
    for j, row in enumerate(filling):
        indent = " " * (digits + 3) * (len(filling) - 1 - j)
        lines.append(indent + edge.join("┌┼┼┼┘" if j else "┌┬┬┐"))
        lines.append(indent + "".join(f"│ {entry:>{digits}} " for entry in row) + "│")
    return [*lines, edge.join("└┴┴┘")]


def _side_by_side(pictures: Sequence[list[str]]) -> str:
    width = len(pictures[0][0]) + _GAP
    across = max(1, (_PAGE + _GAP) // width)
    return "\n".join(
        "".join(part.ljust(width) for part in line).rstrip()
        for first in range(0, len(pictures), across)
        for line in zip(*pictures[first : first + across], strict=True)
    )


def _in_latex(filling: Filling) -> str:
    k = len(filling)
    rows = (
        "& " * (k - 1 - j) + " & ".join(rf"\boxed{{{entry}}}" for entry in row)
        for j, row in enumerate(filling)
    )
    return rf"\begin{{array}}{{{'c' * (k + 2)}}} " + r" \\ ".join(rows) + r" \end{array}"
