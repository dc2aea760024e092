"""Spellings that precedence settles but that people often mean otherwise."""

import math
from collections.abc import Sequence
from itertools import pairwise

from faulhaber.core.tree import Expr, Op, Sym, letters, walk
from faulhaber.syntax.cursor import Cursor, Token

_LONGEST = 60  # Characters. A longer stretch was written by a program.
_DIVISIONS = ("/", "//", "%", "mod")
_LIKE_FUNCTIONS = {*"fghFGHST", "phi", "psi", "sigma", "tau", "mu"}


def about_last_factor(cursor: Cursor, starts: Sequence[int]) -> str | None:
    """Return a note if the factor just read may belong inside the one before it.

    `starts` holds the position at which each factor of the product begins, with its * or /.
    """
    tokens, first, middle = cursor.tokens, starts[-2], starts[-1]
    if cursor.next.place - tokens[first].place > _LONGEST:
        return None
    before, after = tokens[first:middle], tokens[middle : cursor.position]
    if before[0].kind in _DIVISIONS and after[0].kind not in ("*", *_DIVISIONS):  # 1/2k
        first = starts[0]
    elif any(test(before, after) for test in (_splits_an_exponent, _runs_on, _mixed_number)):
        first += before[0].kind in ("*", "/")
    elif _repeats(before, after):
        decimal = cursor.since(before[-1])
        return f"{decimal} is read as a product; write a repeating decimal as a fraction."
    else:
        return None
    a, b, c = tokens[first].place, tokens[middle].place, cursor.next.place
    left, right = cursor.text[a:b].strip(), cursor.text[b:c].strip()
    reading = f"({left}){'' if after[0].kind == '/' else '*'}{right}"
    return f"{cursor.text[a:c].strip()} is read as {reading}; use brackets if you mean otherwise."


def about_imaginary(cursor: Cursor, number: Token) -> list[str]:
    """Return a note if the i or j that comes next, after a number, may be meant as a letter."""
    unit, tokens = cursor.next.text, cursor.tokens
    alone = (t.text == unit and before.kind != "number" for before, t in pairwise(tokens))
    if all(t.text != "k" for t in tokens) or tokens[0].text == unit or any(alone):
        literal = f"{number.text}{unit}"
        return [
            f"{literal} is read as an imaginary number; for a product, write {number.text}*{unit}."
        ]
    return []


def about_call(cursor: Cursor, letter: Token) -> list[str]:
    """Return a note if the letter just read and the bracket after it look like f(k + 1)."""
    inside = cursor.tokens[cursor.position + 1 : cursor.position + 12]
    kinds = [token.kind for token in inside]
    if ")" not in kinds or not cursor.touches():
        return []
    inside, end = inside[: kinds.index(")")], inside[kinds.index(")")].place + 1
    needs_brackets = any(token.kind in ("+", "-", "/", "(") for token in inside)
    is_factor = needs_brackets and letter.text not in _LIKE_FUNCTIONS
    if is_factor or any(token.text == letter.text for token in inside):
        return []
    bracket = cursor.text[cursor.next.place : end]
    return [f"{letter.text}{bracket} is read as the product {letter.text}*{bracket}."]


def about_letter_i(expr: Expr) -> list[str]:
    """Return a note if a free i in an exponent looks like the imaginary unit."""
    for node in walk(expr) if "i" in letters(expr) else ():
        if isinstance(node, Op) and node.name == "^":
            found = {part.name for part in walk(node.args[1]) if isinstance(part, Sym)}
            if "i" in found and ("pi" in found or (node.args[0] == Sym("e") and "k" in found)):
                return ["i is read as a letter; the imaginary unit is I."]
    return []


def _repeats(before: Sequence[Token], after: Sequence[Token]) -> bool:
    """Tell 0.1(6), which may be meant as 1/6."""
    is_decimal = before[-1].kind == "number" and "." in before[-1].text
    return is_decimal and [token.kind for token in after] == ["(", "number", ")"]


def _mixed_number(before: Sequence[Token], after: Sequence[Token]) -> bool:
    r"""Tell 2\frac{1}{2}, which may be meant as 5/2."""
    kinds = [token.kind for token in (before[-1], *after) if token.kind not in "{}"]
    return kinds == ["number", "frac", "number", "number"]


def _ends_in_bare_exponent(tokens: Sequence[Token]) -> bool:
    kinds = [token.kind for token in tokens if token.kind != "-"]
    return kinds[-2:] == ["^", "number"]


def _splits_an_exponent(before: Sequence[Token], after: Sequence[Token]) -> bool:
    """Tell k^1/2 and k^3/2, which look like fractions in lowest terms, from k^2/2."""
    if not _ends_in_bare_exponent(before) or [token.kind for token in after] != ["/", "number"]:
        return False
    top, bottom = before[-1].text, after[1].text
    return (top + bottom).isdigit() and math.gcd(int(top), int(bottom)) == 1


def _runs_on(before: Sequence[Token], after: Sequence[Token]) -> bool:
    """Tell whether a letter touches a number under a root or in an exponent: √2k, 2^2k."""
    last = before[-1]
    touches = after[0].kind == "letter" and last.place + len(last.text) == after[0].place
    under_root = [token.kind for token in before[-2:]] in (["√", "number"], ["∛", "number"])
    return touches and (under_root or _ends_in_bare_exponent(before))
