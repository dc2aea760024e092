"""What every sum and result can do: print itself."""

from typing import Any

from faulhaber.core.errors import UnsupportedError
from faulhaber.core.pickling import Pickled
from faulhaber.render.printer import STYLES
from faulhaber.render.rows import Row, show_rows
from faulhaber.syntax.arguments import choice

PRINTED = (*STYLES, "json")
FORMATS = (*PRINTED, "python", "c")

_LONGEST_TYPESET = 20_000  # Characters. A notebook stalls on more, and is given text.


class Result(Pickled):
    """A subclass is a frozen dataclass with `repr=False`, and gives `_rows` and `_json`."""

    def _rows(self) -> list[Row]:
        """Return the lines to print."""
        raise NotImplementedError

    def _json(self) -> dict[str, Any]:
        """Return one object with a `kind`, in which exact numbers are strings."""
        raise NotImplementedError

    def _printed(self, style: str) -> str:
        return show_rows(self._rows(), style)

    def _code(self, language: str) -> str:
        raise UnsupportedError(
            f"the format {language!r} is for formulas; use text, unicode, latex or json."
        )

    def render(self, format: str = "text") -> str:
        """Return this as text, unicode, latex or json; a formula also as python or c."""
        if choice(format, "format", FORMATS) == "json":
            import json

            return json.dumps(self._json())
        return self._printed(format) if format in STYLES else self._code(format)

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return self.render()

    def _repr_latex_(self) -> str | None:
        latex = self.render("latex")
        return rf"$\displaystyle {latex}$" if len(latex) <= _LONGEST_TYPESET else None
