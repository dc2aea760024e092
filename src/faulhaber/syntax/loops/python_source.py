"""Pasted Python, parsed by Python's own parser, with the place of each node in the text."""

import ast
import re
import warnings
from itertools import accumulate

from faulhaber.core.errors import FaulhaberError, UnsupportedError
from faulhaber.syntax.cursor import pointing
from faulhaber.syntax.loops.program import refusal

_WRAPPING = r"^(>>>|\.\.\.) (?=.*\S)|^```.*|[`\xa0\ufeff]"  # Prompts, and a forum's marks.


class PythonSource:
    def __init__(self, text: str) -> None:
        self.text = text
        lines = re.split(r"(?<=\n)|(?<=\r)(?!\n)", text)
        lines = [re.sub(_WRAPPING, lambda found: " " * len(found[0]), line) for line in lines]
        written = [line for line in lines if line.strip() and line.lstrip()[0] != "#"] or [""]
        margin = _indent(written[0])
        self.lines = [line[min(margin, _indent(line)) :] for line in lines]
        ends = accumulate(map(len, lines))
        self.starts = [end - len(line) for end, line in zip(ends, self.lines, strict=True)]
        code = "".join(self.lines)
        if written[-1].partition("#")[0].rstrip().endswith(":"):  # No body is given.
            code += f"\n{written[-1][margin : _indent(written[-1])]} pass"
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                self.tree = ast.parse(code)
        except (SyntaxError, ValueError) as error:
            raise self.not_python(error) from None

    def not_python(self, error: Exception) -> FaulhaberError:
        if found := re.search(r"\bwhile\b", self.text):
            return pointing(self.text, found.start(), refusal("while"), UnsupportedError)
        row, column = (max(getattr(error, name, None) or 1, 1) for name in ("lineno", "offset"))
        place = min(self.starts[min(row, len(self.lines)) - 1] + column - 1, len(self.text))
        return pointing(self.text, place, f"this is not Python: {getattr(error, 'msg', error)}.")

    def place(self, node: ast.AST) -> int:
        row = min(getattr(node, "lineno", 1), len(self.lines)) - 1
        before = self.lines[row].encode()[: getattr(node, "col_offset", 0)]
        return self.starts[row] + len(before.decode(errors="ignore"))

    def error(self, message: str, node: ast.AST) -> FaulhaberError:
        return pointing(self.text, self.place(node), message, UnsupportedError)


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip(" \t"))
