"""Tables, for a terminal or for another program."""

import io
from collections.abc import Sequence

from faulhaber.core.tree import Expr, Num
from faulhaber.render.printer import show
from faulhaber.render.rows import show_row

FORMATS = ("text", "unicode", "csv", "markdown", "latex", "json")

Cell = str | Expr

_WIDEST = 60  # A longer cell overflows its column and does not widen it.


def table(header: Sequence[str], rows: Sequence[Sequence[Cell]], format: str) -> str:
    """Return the table in one of the `FORMATS`. Short rows are filled with empty cells.

    >>> print(table(["k", "k^2"], [[Num(k), Num(k * k)] for k in (3, 10)], "text"))
     k  k^2
     3    9
    10  100
    """
    rows = [[*row, *[""] * (len(header) - len(row))] for row in rows]
    numeric = [all(isinstance(r[i], Num) or r[i] == "" for r in rows) for i in range(len(header))]
    if format == "latex":
        return _latex(header, rows, numeric)
    style = "unicode" if format == "unicode" else "text"
    cells = [[c if isinstance(c, str) else show(c, style) for c in row] for row in rows]
    if format == "json":
        import json

        return json.dumps({"kind": "table", "columns": list(header), "rows": cells})
    if format == "csv":
        import csv

        csv.writer(out := io.StringIO(), lineterminator="\n").writerows([header, *cells])
        return out.getvalue().rstrip("\n")
    if format == "markdown":
        rule = ["--:" if right else ":--" for right in numeric]
        code = [[f"`{c}`" if "*" in c else c for c in row] for row in cells]
        return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *code))
    return _aligned([header, *cells], numeric)


def _aligned(rows: Sequence[Sequence[str]], numeric: Sequence[bool]) -> str:
    widths = [
        max((len(c) for c in col if len(c) <= _WIDEST), default=0)
        for col in zip(*rows, strict=True)
    ]
    return "\n".join(
        "  ".join(
            cell.rjust(width) if right else cell.ljust(width)
            for cell, width, right in zip(row, widths, numeric, strict=True)
        ).rstrip()
        for row in rows
    )


def _latex(header: Sequence[str], rows: Sequence[Sequence[Cell]], numeric: Sequence[bool]) -> str:
    lines = [" & ".join(show_row((c,), "latex") for c in row) + r" \\" for row in (header, *rows)]
    columns = "".join("r" if right else "l" for right in numeric)
    begin = rf"\begin{{array}}{{{columns}}}"
    return "\n".join([begin, lines[0], r"\hline", *lines[1:], r"\end{array}"])
