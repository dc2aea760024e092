"""A derivation and a proof, in titled sections."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from faulhaber.render.rows import Row, show_row
from faulhaber.results.base import Result


class Section(NamedTuple):
    title: str
    rows: tuple[Row, ...]


@dataclass(frozen=True, repr=False)
class Explanation(Result):
    """A sum's formula, how to find it and why it is right. `Sum.explain` makes one."""

    _sections: tuple[Section, ...]

    def _rows(self) -> list[Row]:
        return [row for title, rows in self._sections for row in ((), (title,), *rows)][1:]

    def _json(self) -> dict[str, Any]:
        sections = [
            {"title": title, "lines": [show_row(row, "text").strip() for row in rows]}
            for title, rows in self._sections
        ]
        return {"kind": "explanation", "sections": sections}
