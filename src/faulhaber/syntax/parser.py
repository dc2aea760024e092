"""Read text into a tree, whatever its notation. Nothing is evaluated, and no code is run."""

import re
from collections.abc import Collection, Mapping
from types import MappingProxyType
from typing import NamedTuple

from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError, LimitError, ParseError
from faulhaber.core.tree import Binder, Expr, Op, letters, walk
from faulhaber.render.printer import show
from faulhaber.syntax import ambiguities
from faulhaber.syntax.cursor import Token, pointing, run, too_deep
from faulhaber.syntax.grammar import Grammar, LongIndexError
from faulhaber.syntax.tokens import Scanner
from faulhaber.syntax.vocabulary import KEYWORDS, PROSE

__all__ = ["Reading", "parse", "read", "read_whole", "too_deep"]

_LONGEST_NOTE = 300  # Characters of a sum that is repeated in our own notation.
_START = r"(?:[^();]|\((?:[^();]|\([^();]*\))*\)){0,200}"  # The first part of a C loop's header.
_C = rf"\bfor\s*\((?:{_START};|[\w ]{{1,80}}(?::|\bof\b))|\bwhile\s*\([^;]{{0,200}}[{{;]"
_PYTHON = r"\bx?range\s*\(|\bwhile\b|\blambda\s+\w+\s*:|(?m:^[ \t]*for\b.{0,80}\bin\b.{0,200}:)"
_JULIA = r"(?:\bfor\s+\w+\s*(?:in|=|∈)|->)[^:]*:"
_LEADING_WORDS = {"what", "is", "the", "find", "compute", "calculate", "evaluate", "simplify"}
_LEADING_WORDS |= {"value", "of", "prove", "show", "that"}


class Reading(NamedTuple):
    """A tree, and a note for each place where the writer may have meant something else."""

    expr: Expr
    notes: tuple[str, ...] = ()
    values: Mapping[str, Expr] = MappingProxyType({})  # Those of `with a = 3`.
    modulus: Expr | None = None
    is_code: bool = False
    has_imaginary: bool = False  # It would read otherwise if i or j were an index.
    names: tuple[Token, ...] = ()  # Those with a subscript or a number, such as a_k and k2.
    text: str = ""


def read_whole(text: str, indices: Collection[str] = (), *, exponent: bool = False) -> Reading:
    """Read `text`. In an exponent `14i` and `14j` are imaginary, unless that is an index.

    With `exponent`, the whole text counts as one.
    """
    if len(text) > limits.MAX_LENGTH:
        raise LimitError(f"the text is too long (the limit is {limits.MAX_LENGTH:,} characters).")
    if any(word in text for word in ("for", "while", "range", "lambda")):
        start = text[:50_000]
        if (is_c := bool(re.search(_C, start))) or re.search(_PYTHON, start):
            from faulhaber.syntax import loops

            expr, notes = loops.read(text, is_c)
            return Reading(expr, (_translation("the code", expr), *notes), is_code=True)
    names = set(indices)
    while True:
        try:
            reading = _with_or_without_keywords(text, names, exponent)
        except LongIndexError as found:
            if found.args[0] in names or len(names) > len(indices) + 10:
                raise pointing(text, text.find(found.args[0]), "expected one name.") from None
            names.add(found.args[0])
            continue
        bound = {node.index for node in walk(reading.expr) if isinstance(node, Binder)}
        if not (reading.has_imaginary and bound & {"i", "j"} - names):
            check_names(reading, bound)
            return reading
        names |= bound


def read(text: str, indices: Collection[str] = (), *, exponent: bool = False) -> Reading:
    """Read a text that is one expression, with no modulus or values after it."""
    reading = read_whole(text, indices, exponent=exponent)
    if reading.modulus or reading.values:
        raise ParseError("a modulus or 'with' can follow only the whole sum.")
    return reading


def parse(text: str) -> Expr:
    """Return the tree of `text`.

    >>> parse("2k(k+1)²") == parse(r"2 \\cdot k \\left(k + 1\\right)^{2}")
    True
    """
    return read(text).expr


def check_names(reading: Reading, indices: Collection[str]) -> None:
    """Refuse `a_k` and `k2` if k is an index: each would be taken for a constant."""
    for _, name, place in reading.names:
        if name in indices:
            continue
        stem, _, subscript = name.partition("_")
        if not subscript and stem[0] in indices:
            message = "expected an operator, such as ^ or *, before this number."
            raise pointing(reading.text, place + 1, message)
        is_word = subscript.isalpha() and len(subscript) > 2 + (sorted(subscript) == [*subscript])
        parts = {subscript} if is_word and not set(subscript) <= {*indices} else set(subscript)
        if held := sorted({subscript, *parts}.intersection(indices)):
            message = (
                f"{name[:30]} is a term of a sequence, as subscripts that hold the index are. "
                f"Write its formula in {held[0]}."
            )
            raise pointing(reading.text, place, message)


def _with_or_without_keywords(text: str, names: Collection[str], exponent: bool) -> Reading:
    """Take `by` and `to` as words if the text can be read so, and else as products."""
    try:
        return _read(text, names, exponent, keywords=True)
    except ParseError as error:
        found = {*re.findall(r"[a-z]+|&&|\|\|", text.lower())} if len(text) < 10_000 else set()
        if found.isdisjoint({*KEYWORDS, *PROSE, "&&", "||"}):
            raise
        try:
            return _read(text, names, exponent, keywords=False)
        except FaulhaberError:
            raise error from None


def _read(text: str, names: Collection[str], exponent: bool, keywords: bool) -> Reading:
    scanner = Scanner(text, names, keywords)
    g = Grammar(text, _trimmed(scanner.tokens), names, exponent)
    g.is_julia = ":" in text and bool(re.search(_JULIA, text[:10_000]))
    if g.next.kind == "end":
        raise g.error("the text is empty: expected an expression such as k^2.")
    if g.next.kind == "for":
        raise g.error("write a loop as in Python or C: for (i = 1; i <= n; i++) total += i;")
    expr, values, modulus = run(g.sum()), dict[str, Expr](), None
    if g.next.kind != "end":
        from faulhaber.syntax import clauses

        expr, values, modulus = run(clauses.after(g, expr))
    if g.eager:
        from faulhaber.syntax import systems

        systems.settle_backward_ranges(g.eager, expr)
    if ":" in text and any(isinstance(node, Op) and node.name == ":" for node in walk(expr)):
        raise pointing(text, text.index(":"), "a range such as 1:n needs sum(...) around it.")
    notes = [*list(dict.fromkeys(scanner.notes))[:4], *g.notes]
    if "i" in text and "i" not in names:
        notes += ambiguities.about_letter_i(expr)
    if g.is_translated:
        notes.append(_translation("the sum", expr))
    named = (t for t in g.tokens if t.kind == "letter" and re.fullmatch(r".\d+|.+_.+", t.text))
    free = letters(expr)
    kept = tuple(token for token in named if token.text in free)
    return Reading(expr, tuple(notes), values, modulus, False, g.has_imaginary, kept, text)


def _trimmed(tokens: list[Token]) -> list[Token]:
    """Drop what leads up to a sum: braces around everything, `find the`, `S(n) =`."""
    kinds = [token.kind for token in tokens]
    if kinds[0] == "{" and kinds[-2:-1] == ["}"] and not {"over", "choose"} & {*kinds}:
        depth = 0
        if all(depth := depth + (kind == "{") - (kind == "}") for kind in kinds[:-2]):
            tokens, kinds = [*tokens[1:-2], tokens[-1]], [*kinds[1:-2], "end"]
    sums = (i for i, t in enumerate(tokens) if t.kind in ("∑", "...") or t.text in ("sum", "lim"))
    first_sum, start = next(sums, 0), 0
    while start < first_sum and tokens[start].text in _LEADING_WORDS:
        start += 1
    if "=" in kinds[start:first_sum]:
        equals = kinds.index("=", start)
        if kinds[start] == "letter" and {*kinds[start:equals]} <= {"letter", *"(),_{}"}:
            is_range = {"to", "from", "for", ","} & {*kinds[equals:first_sum]} or (
                kinds[first_sum] == "..." and "+" not in kinds and "-" not in kinds
            )
            start = start if is_range else equals + 1
    return tokens[start:]


def _translation(what: str, expr: Expr) -> str:
    text = show(expr)
    return f"{what} is read as {text[:_LONGEST_NOTE]}{' ..' * (len(text) > _LONGEST_NOTE)}."
