"""Tables, for a terminal or for another program."""

import io
import re
from collections.abc import Sequence
from itertools import repeat, zip_longest

from faulhaber.core.tree import Expr, Num
from faulhaber.render.printer import show
from faulhaber.render.rows import Row, show_row

FORMATS = ("text", "unicode", "csv", "markdown", "latex", "json")

Cell = str | int | Expr | Row  # An `int` is quicker than a tree, for a long table.
Lines = Sequence[Sequence[str]]  # The header, and then the rows.

_NUMERIC = {int, Num, str}  # Words mark where a number is missing.
_SHORT = 10**100  # Below this, Python's own `str` is the quickest.
_WIDEST = 60  # A longer cell overflows its column and does not widen it.

# What Markdown would take for emphasis, a link, a tag, mathematics, an escape or the cell's end.
_MARKUP = r"\*[^*]+\*|[`|~&$<]|\][(\[]|\\[^A-Za-z]|(?<![^\W_])_"
# What a spreadsheet would work out. A number is left as it is.
_SPREADSHEET_FORMULA = r"\s*[-+=@](?![0-9./]+$)"


def table(header: Sequence[Cell], rows: Sequence[Sequence[Cell]], format: str) -> str:
    """Return the table in one of the `FORMATS`. Short rows are filled with empty cells.

    >>> print(table(["k", "k^2"], [[k, Num(k * k)] for k in (3, 10)], "text"))
     k  k^2
     3    9
    10  100
    """
    style = format if format in ("unicode", "latex") else "text"
    columns = list(zip_longest(header, *rows, fillvalue=""))
    numeric = [set(map(type, column[1:])) <= _NUMERIC for column in columns]
    texts = (
        [str(c) if type(c) is int and 0 <= c < _SHORT else _shown(c, style) for c in column]
        for column in columns
    )
    lines = list(zip(*texts, strict=True))
    if format == "json":
        import json

        return json.dumps({"kind": "table", "columns": lines[0], "rows": lines[1:]})
    return {"latex": _latex, "csv": _csv, "markdown": _markdown}.get(format, _aligned)(
        lines, numeric
    )


def _shown(cell: Cell, style: str) -> str:
    if isinstance(cell, int):
        return show(Num(cell), style)
    if isinstance(cell, str) and "\n" in cell:  # A row has one line.
        cell = " ".join(cell.split())
    return show_row(cell if isinstance(cell, tuple) else (cell,), style)


def _csv(lines: Lines, numeric: Sequence[bool]) -> str:
    import csv

    def inert(line: Sequence[str]) -> list[str]:
        return [f"({cell})" if re.match(_SPREADSHEET_FORMULA, cell) else cell for cell in line]

    body = lines[1:] if all(numeric) else map(inert, lines[1:])
    csv.writer(out := io.StringIO(), lineterminator="\n").writerows([inert(lines[0]), *body])
    return out.getvalue().rstrip("\n")


def _markdown(lines: Lines, numeric: Sequence[bool]) -> str:
    def code(text: str) -> str:
        text = text.replace("|", r"\|")
        return f"`` {text} ``" if "`" in text else f"`{text}`"

    header = [code(cell) if re.search(_MARKUP, cell) else cell for cell in lines[0]]
    rule = ["--:" if right else ":--" for right in numeric]
    body = [[code(cell) if "*" in cell else cell for cell in line] for line in lines[1:]]
    return "\n".join(f"| {' | '.join(line)} |" for line in (header, rule, *body))


def _aligned(lines: Lines, numeric: Sequence[bool]) -> str:
    padded = []
    for i, right in enumerate(numeric):
        column = [line[i] for line in lines]
        width = max((length for length in set(map(len, column)) if length <= _WIDEST), default=0)
        padded.append(map(str.rjust if right else str.ljust, column, repeat(width)))
    return "\n".join(map(str.rstrip, map("  ".join, zip(*padded, strict=True))))


def _latex(lines: Lines, numeric: Sequence[bool]) -> str:
    header, *body = (" & ".join(line) + r" \\" for line in lines)
    columns = "".join("r" if right else "l" for right in numeric)
    return "\n".join([rf"\begin{{array}}{{{columns}}}", header, r"\hline", *body, r"\end{array}"])
