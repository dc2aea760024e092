"""Cut text into tokens, each of which remembers its place."""

import re
import unicodedata
from collections.abc import Collection, Iterator

from flint import fmpq, fmpz

from faulhaber.core import build, limits
from faulhaber.core.errors import LimitError
from faulhaber.core.tree import Expr, Num
from faulhaber.syntax import vocabulary as words
from faulhaber.syntax.cursor import Token, pointing

_SIGNS = {spelling: sign for sign, spellings in words.SIGNS.items() for spelling in spellings}
_SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵏᵐʲˣˢᵖʳᴺ", "0123456789+-()nikmjxsprN", strict=True))
_SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₙᵢₖₘⱼₓᵣ", "0123456789+-=()nikmjxr", strict=True))
_INVISIBLE = "\u200b\u200c\u200d\u2060\u2061\u2062\ufeff▒`"

# A forum's tags, and another system's prompt, declarations and order to work the sum out.
_MARKUP = (
    r"</?math[^<>]{0,40}>|\[/?(?:i?tex|math|latex)\]|(?<![\w)] )(?<![\w)])%(?=(?:pi|e)\b)"
    r"|\A\s*(?:(?:>> )?syms\b[\w ]*[;\n]|In\[\d+\]:=|\(%i\d+\)|(?:julia|gp ?)?>+ |sage:|\? )"
    r"|\.(?:doit|evalf|simplify|factor)\(\d*\)|(?<=\}\])\s*//\s*(?:N|[A-Z][a-z]\w+)\s*\Z|\bN(?=\[Sum\[)"
    r"|\b(?i:(?:full)?simplify|factor|expand|evalf|value)(?=[(\[](?i:sum|symsum|summation)[(\[])"
)

_SEPARATORS = str.maketrans("", "", "_,{}+")
_LARGEST_DECIMAL_EXPONENT = 10_000  # Beyond it, 1e99999 stays a power for the limits to judge.
_DIGITS = "[0-9]+(?:_[0-9]+)*"
_FRACTION_AND_EXPONENT = r"(?:\.(?!\.)[0-9]*)?(?:[eE][-+−]?[0-9]+)?"
_NUMBER = rf"(?:{_DIGITS}|(?=\.[0-9])){_FRACTION_AND_EXPONENT}"
_THOUSANDS = rf"[1-9][0-9]{{0,2}}(?:(?:,|\{{,\}})[0-9]{{3}})+(?![0-9]){_FRACTION_AND_EXPONENT}"
_TOKEN = re.compile(
    r"(?P<word>[A-Za-z]+)|(?P<command>\\+[A-Za-z]+)|(?P<dots>\.(?: ?\.)+|[·⋅](?: ?[·⋅]){2})"
    rf"|(?P<small>[{''.join(_SUPERSCRIPTS)}]+|[{''.join(_SUBSCRIPTS)}]+)|(?P<number>{_NUMBER})"
    r"|(?P<logic>&&|(?<= )\|\|(?= ))|(?P<space>[ \t\r\n$~]+|&|\\[\\,;:!> ()\[\]])"
    r"|(?P<sign>\*\*|//|[<>=!:]=|<>|->|/\.(?![0-9])|\.[*/^]|\\[{}%]|[\s\S])"
)


def number(spelling: str) -> Expr:
    """Return the exact value of an unsigned literal such as `1_000`, `0.25` or `1e-9`."""
    if spelling.isdigit():
        return Num(fmpz(spelling))
    mantissa, _, exponent = spelling.translate(_SEPARATORS).lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    digits = fmpz(whole + decimals)
    shift = fmpz(exponent.replace("−", "-") or "0") - len(decimals)
    if abs(shift) > _LARGEST_DECIMAL_EXPONENT + len(mantissa):
        return build.multiply(digits, build.power(10, shift))
    return Num(digits * fmpq(10) ** int(shift))


def _plain(char: str) -> str:
    """Return the ordinary twin of a full-width or italic character or an unusual space."""
    if char in _INVISIBLE:
        return " "
    twin = unicodedata.normalize("NFKC", char)
    kept = char in "ℤⅈⅇ" or unicodedata.decomposition(char).startswith(("<super>", "<sub>"))
    return twin if len(twin) == 1 and not kept else char


class Scanner:
    """The tokens of a text, the last of them "end", and notes on how its words were taken.

    `names` are words that stand for one letter each. Without `keywords`, words such as `by` and
    `to` are products of letters.
    """

    def __init__(self, text: str, names: Collection[str], keywords: bool) -> None:
        self.text, self.names, self.keywords = text, names, keywords
        self.notes: list[str] = []
        self.tokens: list[Token] = []
        self.plain = (
            text if text.isascii() else text.translate({ord(c): _plain(c) for c in set(text)})
        )
        if any(mark in text for mark in ("um", "<", "[", "%", "terms)")):
            self.plain = re.sub(_MARKUP, lambda found: " " * len(found[0]), self.plain)
            self.plain = self.plain.replace("Total[Table[", "     [  Sum[")
            self.plain = re.sub(r"\((\w+ terms)\)", r" \1 ", self.plain)
            if "um('" in text:  # Maple's quotes, which put off evaluation.
                self.plain = self.plain.replace("'", " ")
        if "\\" in self.plain:
            from faulhaber.syntax.latex import unwrapped

            self.plain = unwrapped(self.plain)
        self.place = 0  # Where the next token is looked for.
        for token in self._scan():
            self.tokens.append(token)
            if len(self.tokens) > limits.MAX_TOKENS:
                raise LimitError(
                    f"the text is too long (the limit is {limits.MAX_TOKENS:,} symbols)."
                )
        self.tokens.append(Token("end", "", len(text)))

    def ahead(self, pattern: str) -> re.Match[str] | None:
        """Match the text that follows the token at hand."""
        return re.compile(pattern).match(self.plain, self.place)

    def _scan(self) -> Iterator[Token]:
        plain, depth = self.plain, 0
        thousands = re.compile(f"(?P<number>{_THOUSANDS})") if "," in plain else None
        while self.place < len(plain):
            found = thousands.match(plain, self.place) if thousands else None
            if not found or (depth and "{,}" not in found[0]):
                found = _TOKEN.match(plain, self.place)
            assert found is not None
            self.place = found.end()
            for token in self._tokens_of(found.lastgroup, found[0], found.start()):
                depth += (token.kind in words.BRACKETS) - (token.kind in words.CLOSING)
                yield token

    def _tokens_of(self, group: str | None, spelling: str, place: int) -> Iterator[Token]:
        command = spelling.lstrip("\\")
        sign = _SIGNS.get(f"\\{command}" if group == "command" else spelling)
        if group in ("number", "dots"):
            yield Token("number" if group == "number" else "...", spelling, place)
        elif group == "small":
            yield from _small(spelling, place)
        elif group == "logic":
            if self.keywords:
                yield Token("and" if spelling == "&&" else "or", spelling, place)
            elif spelling == "||":
                yield from (Token("|", "|", place + i) for i in (0, 1))
        elif sign:
            yield Token(sign, spelling, place)
        elif group == "word" and len(spelling) == 1 and not self.ahead(r"[_.₀-₉]"):
            yield Token("letter", spelling, place)
        elif group in ("word", "command") or spelling in words.NAMES or spelling in "ΓΦΨΔΩΛΘ":
            from faulhaber.syntax import names

            yield from names.tokens(self, spelling, place)
        elif group == "sign":
            yield from self._fraction(spelling, place)

    def _fraction(self, char: str, place: int) -> Iterator[Token]:
        if char in "\a\b\f\v":
            message = r'control character: give LaTeX as a raw string, r"\frac".'
            raise pointing(self.text, place, message)
        if len(char) > 1 or not unicodedata.decomposition(char).startswith("<fraction>"):
            raise pointing(self.text, place, f"unexpected character {char!r}.")
        top, bottom = unicodedata.normalize("NFKC", char).split("⁄")
        if not bottom or self.plain[place - 1 : place].isdigit():
            raise pointing(self.text, place, "write this number as one fraction, as 3/2.")
        parts = ("(", ""), ("number", top), ("/", ""), ("number", bottom), (")", "")
        yield from (Token(kind, part, place) for kind, part in parts)


def _small(spelling: str, place: int) -> Iterator[Token]:
    """Read raised or lowered characters as ^{...} or _{...}."""
    sign, table = ("^", _SUPERSCRIPTS) if spelling[0] in _SUPERSCRIPTS else ("_", _SUBSCRIPTS)
    yield from (Token(sign, spelling, place), Token("{", spelling, place))
    for part in re.finditer("([0-9]+)|([A-Za-z])|.", "".join(map(table.__getitem__, spelling))):
        kind = "number" if part[1] else "letter" if part[2] else part[0]
        yield Token(kind, part[0], place + part.start())
    yield Token("}", spelling[-1], place + len(spelling) - 1)
