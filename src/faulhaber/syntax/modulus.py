"""The word mod: an operator within a summand, or the modulus of the whole sum after it."""

from faulhaber.syntax.cursor import Rule, Token
from faulhaber.syntax.grammar import Grammar
from faulhaber.syntax.vocabulary import COMPARISONS

_GOES_ON = {",", "from", "to", "in", "over", "...", "∑", "mod", "pmod", *COMPARISONS}


def _is_mod(token: Token) -> bool:
    return token.kind == "mod" or token[:2] == ("function", "mod")


def operator(g: Grammar) -> str:
    """Return how the mod that comes next joins a product: as %, as a call, or not at all."""
    if g.next.kind == "function" and g.sees("function", "(") and g.has_comma(2):
        return " "
    if g.brackets or g.bars:
        return "%"
    if g.has_sum and _is_trailing(g):
        return ""
    g.note("mod is read as the remainder of the product before it, as % is.")
    return "%"


def _is_trailing(g: Grammar) -> bool:
    for token in g.level(1):
        if token.kind in ("with", "where", "end"):
            break
        if token.kind in _GOES_ON:
            return False
    named = {t.text for t in g.tokens[g.position : g.position + 100] if t.kind == "letter"}
    return not (named.intersection(g.bound) or (named and g.bound and g.next.text == r"\bmod"))


def comes_next(g: Grammar) -> bool:
    bracketed = g.next.kind == "(" and _is_mod(g.tokens[g.position + 1])
    return bracketed or g.next.kind == "pmod" or _is_mod(g.next)


def read(g: Grammar) -> Rule:
    r"""Read `\pmod{M}`, `(mod M)` or `mod M`."""
    opening, is_macro = g.take("("), g.next.kind == "pmod"
    g.position += 1
    value = yield (g.primary() if is_macro and g.next.kind == "{" else g.sum())
    if opening:
        g.close(opening)
    return value
