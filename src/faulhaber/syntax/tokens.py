"""Cut text into tokens, each of which remembers its place."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from faulhaber.core import limits
from faulhaber.core.errors import (
    SUPPORTED,
    FaulhaberError,
    LimitError,
    ParseError,
    UnsupportedError,
)
from faulhaber.syntax import vocabulary as words

_SIGNS = {spelling: sign for sign, spellings in words.SIGNS.items() for spelling in spellings}
_SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵏᵐʲˣˢ", "0123456789+-()nikmjxs", strict=True))
_INVISIBLE = "\u200b\u200c\u200d\u2060\u2062\ufeff"
_KNOWN = sorted({*words.FUNCTIONS, *words.ALIASES, *words.NAMES, "where"}, key=len, reverse=True)

_DIGITS = "[0-9]+(?:_[0-9]+)*"
_FRACTION_AND_EXPONENT = r"(?:\.[0-9]*)?(?:[eE][-+−]?[0-9]+)?"
_NUMBER = rf"(?:{_DIGITS}|(?=\.[0-9])){_FRACTION_AND_EXPONENT}"
_THOUSANDS = rf"[1-9][0-9]{{0,2}}(?:(?:,|\{{,\}})[0-9]{{3}})+(?![0-9]){_FRACTION_AND_EXPONENT}"
_TOKEN = re.compile(
    r"(?P<word>[A-Za-z]+)|(?P<command>\\+[A-Za-z]+)"
    rf"|(?P<raised>[{''.join(_SUPERSCRIPTS)}]+)|(?P<number>{_NUMBER})"
    r"|(?P<space>[ \t\r\n$&~]+|\\[\\,;:! ()\[\]])|(?P<sign>\*\*|\\[{}]|[\s\S])"
)
_WRAPPING = r"\\(?:begin|end)\{(?:aligned|align\*?|equation\*?)\}|\\text\{\s*(where)\s*\}"


class Token(NamedTuple):
    """`kind` is "number", "letter", "function", "where", "end" or one of the signs."""

    kind: str
    text: str
    place: int


def pointing(
    text: str, place: int, message: str, kind: type[FaulhaberError] = ParseError
) -> FaulhaberError:
    """Return an error that shows the text around `place`, with a caret under it."""
    start = max(0, place - 50)
    before, after = "..." if start else "", "..." if len(text) > place + 20 else ""
    shown = "".join(c if c.isprintable() else " " for c in text[start : place + 20])
    return kind(f"{message}\n  {before}{shown}{after}\n  {' ' * (len(before) + place - start)}^")


def _plain(char: str) -> str:
    """Return the ordinary twin of a full-width or italic character or an unusual space."""
    if char in _INVISIBLE:
        return " "
    twin = unicodedata.normalize("NFKC", char)
    raised_or_lowered = unicodedata.decomposition(char).startswith(("<super>", "<sub>"))
    return twin if len(twin) == 1 and not raised_or_lowered else char


def tokenize(text: str) -> list[Token]:
    """Return the tokens of `text`, the last of them "end"."""
    if len(text) > limits.MAX_LENGTH:
        raise LimitError(f"the text is too long (the limit is {limits.MAX_LENGTH:,} characters).")
    plain = text if text.isascii() else text.translate({ord(c): _plain(c) for c in set(text)})
    if "\\" in plain:
        plain = re.sub(_WRAPPING, lambda found: (found[1] or "").center(len(found[0])), plain)
    tokens: list[Token] = []
    for token in _scan(text, plain):
        tokens.append(token)
        if len(tokens) > limits.MAX_TOKENS:
            raise LimitError(f"the text is too long (the limit is {limits.MAX_TOKENS:,} symbols).")
    return [*tokens, Token("end", "", len(text))]


def _scan(text: str, plain: str) -> Iterator[Token]:
    # The only names with digits are those that a `where` line defines, as N1 is beside N.
    defined = re.findall(r"where\s+([A-Za-z])_?\{?([0-9]+)", plain) if "where" in plain else []
    names = "|".join(rf"{a}(?:{b}|_\{{{b}\}})" for a, b in set(defined))
    inside = re.compile(f"(?P<defined>{names})|{_TOKEN.pattern}") if names else _TOKEN
    thousands = re.compile(f"(?P<number>{_THOUSANDS})") if "," in plain else None
    place = depth = 0
    while place < len(plain):
        found = thousands.match(plain, place) if thousands else None
        if not found or (depth and "{,}" not in found[0]):
            found = inside.match(plain, place)
        assert found is not None
        for token in _tokens_of(text, found):
            depth += (token.kind in words.BRACKETS) - (token.kind in words.BRACKETS.values())
            yield token
        place = found.end()


def _tokens_of(text: str, found: re.Match[str]) -> Iterator[Token]:
    spelling, place = found[0], found.start()
    match found.lastgroup:
        case "number":
            yield Token("number", spelling, place)
        case "defined":
            yield Token("letter", re.sub("[_{}]", "", spelling), place)
        case "raised":
            exponent = "".join(_SUPERSCRIPTS[char] for char in spelling)
            yield from (Token("^", spelling, place), Token("{", spelling, place))
            for part in re.finditer("([0-9]+)|([a-z])|.", exponent):
                kind = "number" if part[1] else "letter" if part[2] else part[0]
                yield Token(kind, part[0], place + part.start())
            yield Token("}", spelling[-1], found.end() - 1)
        case "word":
            yield from _word(text, found)
        case "command" if (name := spelling.lstrip("\\")) not in words.LAYOUT:
            if f"\\{name}" in _SIGNS:
                yield Token(_SIGNS[f"\\{name}"], spelling, place)
            elif name in _KNOWN or name in words.UNSUPPORTED:
                yield _known(text, name, place, found)
            else:
                raise pointing(text, place, f"unknown LaTeX command \\{name[:30]}.")
        case "sign":
            yield from _sign(text, found)


def _sign(text: str, found: re.Match[str]) -> Iterator[Token]:
    spelling, place = found[0], found.start()
    if spelling in _SIGNS:
        yield Token(_SIGNS[spelling], spelling, place)
    elif spelling in words.NAMES:
        yield _known(text, words.NAMES[spelling], place, found)
    elif unicodedata.decomposition(spelling).startswith("<fraction>"):
        top, bottom = unicodedata.normalize("NFKC", spelling).split("⁄")
        parts = ("(", ""), ("number", top), ("/", ""), ("number", bottom), (")", "")
        if not bottom or found.string[place - 1 : place].isdigit():
            raise pointing(text, place, "write this number as one fraction, as 3/2.")
        yield from (Token(kind, part, place) for kind, part in parts)
    elif spelling in "\a\b\f\v":
        raise pointing(text, place, r'control character: give LaTeX as a raw string, r"\frac".')
    elif spelling in "|%":
        raise pointing(text, place, f"{spelling} is not supported. {SUPPORTED}", UnsupportedError)
    else:
        raise pointing(text, place, f"unexpected character {spelling!r}.")


def _is_called(found: re.Match[str]) -> bool:
    return bool(re.compile(r"\s*(?:\\left)?[({[]").match(found.string, found.end()))


def _unsupported(text: str, name: str, place: int) -> FaulhaberError:
    message = f"the function {name[:30]} is not supported. {SUPPORTED}"
    return pointing(text, place, message, UnsupportedError)


def _known(text: str, name: str, place: int, found: re.Match[str]) -> Token:
    name = words.ALIASES.get(name, name)
    if name in words.UNSUPPORTED or (
        name in words.CALLED and found[0] == name and _is_called(found)
    ):
        raise _unsupported(text, name, place)
    numbered = re.compile(r"[0-9]\w*(?=\()").match(found.string, found.end())
    if name in words.FUNCTIONS and numbered:  # log2(n) is not n times log 2.
        raise _unsupported(text, name + numbered[0], place)
    if name in words.FUNCTIONS and (name not in words.NAMES or _is_called(found)):
        return Token("function", name, place)
    if name == "where":
        return Token("where", name, place)
    return Token("letter", words.NAMES[name], place)


def _word(text: str, found: re.Match[str]) -> Iterator[Token]:
    """Read a run of letters as one name, or as a product such as `ak`, `ijk` or `ksqrt`."""
    word, place = found[0], found.start()
    if word.lower() in words.FUNCTIONS or word.lower() in words.UNSUPPORTED:
        word = word.lower()
    if word in _KNOWN or word in words.UNSUPPORTED:
        yield _known(text, word, place, found)
        return
    tail = next((name for name in ("sqrt", "cbrt", "binomial", "pi") if word.endswith(name)), "")
    single = word.removesuffix(tail)
    if len(single) > 2 and not tail and _is_called(found):
        raise _unsupported(text, word, place)
    if len(single) > 2 and (single.istitle() or list(single) != sorted(single)):
        advice = "Letters are single; write a product of several with *."
        raise pointing(text, place, f"unknown word {word[:30]!r}. {advice}")
    yield from (Token("letter", letter, place + i) for i, letter in enumerate(single))
    if tail:
        yield _known(text, tail, place + len(single), found)
