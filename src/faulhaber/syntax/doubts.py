"""Spellings that precedence settles but that people often mean otherwise."""

import math
from collections.abc import Sequence

from faulhaber.syntax.cursor import Cursor
from faulhaber.syntax.tokens import Token

_LONGEST = 60  # Characters. A longer stretch was written by a program.


def about_last_factor(cursor: Cursor, starts: Sequence[int]) -> str | None:
    """Return a note if the factor just read may belong inside the one before it.

    `starts` holds the position at which each factor of the product begins, with its * or /.
    """
    tokens, first, middle = cursor.tokens, starts[-2], starts[-1]
    if cursor.next.place - tokens[first].place > _LONGEST:
        return None
    before, after = tokens[first:middle], tokens[middle : cursor.position]
    if before[0].kind == "/" and after[0].kind not in ("*", "/"):  # 1/2k
        first = starts[0]
    elif _splits_an_exponent(before, after) or _runs_on(before, after):
        first += before[0].kind in ("*", "/")
    else:
        return None
    a, b, c = tokens[first].place, tokens[middle].place, cursor.next.place
    left, right = cursor.text[a:b].strip(), cursor.text[b:c].strip()
    reading = f"({left}){'' if after[0].kind == '/' else '*'}{right}"
    return f"{cursor.text[a:c].strip()} is read as {reading}; use brackets if you mean otherwise."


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
