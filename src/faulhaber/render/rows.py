"""Lines that mix prose and mathematics."""

from collections.abc import Sequence

from faulhaber.core.tree import Expr
from faulhaber.render.printer import show

Row = tuple[str | Expr, ...]

# Within \text, in spellings that TeX and the renderers of the web all know.
_IN_MATH = {"\\": r"\backslash", "~": r"\sim", "<": "<", ">": ">", "|": "|"}
_LATEX_ESCAPES = str.maketrans(
    {char: f"\\{char}" for char in "&%$#_{}"}
    | {char: rf"}}{{{sign}}}\text{{" for char, sign in _IN_MATH.items()}
    | {"^": r"\^{}"}
)


def show_row(row: Row, style: str) -> str:
    """Return one line. Prose brings its own spaces."""

    def prose(words: str) -> str:
        return rf"\text{{{words.translate(_LATEX_ESCAPES)}}}" if style == "latex" else words

    return "".join(prose(p) if isinstance(p, str) else show(p, style) for p in row if p != "")


def show_rows(rows: Sequence[Row], style: str) -> str:
    """Return the lines; in LaTeX several make one `aligned` block, for math mode."""
    lines = [show_row(row, style) for row in rows]
    if style != "latex" or len(lines) == 1:
        return "\n".join(lines)
    body = " \\\\\n".join(f"& {line}" for line in lines)
    return f"\\begin{{aligned}}\n{body}\n\\end{{aligned}}"
