"""A place in a list of tokens, the errors that point at it, and the rules that move it."""

from collections.abc import Generator, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError, LimitError, ParseError
from faulhaber.core.tree import Expr
from faulhaber.syntax.vocabulary import BRACKETS, CLOSING, COMPARISONS

T = TypeVar("T")

# A rule of the grammar yields each rule that it descends into, and is sent that rule's result.
Giving = Generator[Any, Any, T]
Rule = Generator[Any, Expr, Expr]


class Token(NamedTuple):
    """`kind` is "number", "letter", "function", "word", "end", a keyword or one of the signs."""

    kind: str
    text: str
    place: int


def pointing(
    text: str, place: int, message: str, kind: type[FaulhaberError] = ParseError
) -> FaulhaberError:
    """Return an error that shows the line around `place`, with a caret under it."""
    line = text.rfind("\n", 0, place) + 1
    rest = text[place : place + 21].partition("\n")[0].rstrip("\r")
    start = max(line, place - 50)
    before, after = "..." if start > line else "", "..." if len(rest) > 20 else ""
    shown = "".join(c if c.isprintable() else " " for c in text[start:place] + rest[:20])
    error = kind(f"{message}\n  {before}{shown}{after}\n  {' ' * (len(before) + place - start)}^")
    error.text, error.place = text, place
    return error


@contextmanager
def naming(argument: str) -> Iterator[None]:
    """Say in a `ParseError` which argument it is about."""
    try:
        yield
    except ParseError as error:
        error.args = (f"cannot read {argument}: {error}",)
        raise


def too_deep() -> LimitError:
    return LimitError(f"the nesting is too deep (the limit is {limits.MAX_DEPTH} levels).")


def run(rule: Giving[T]) -> T:
    """Follow a rule on a stack of our own, since Python's may not reach the limit on nesting."""
    stack: list[Giving[Any]] = [rule]
    result: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as finished:
            stack.pop()
            result = finished.value
        if len(stack) > 20 * limits.MAX_DEPTH:
            raise too_deep()
    return result  # type: ignore[no-any-return]


class Cursor:
    def __init__(self, text: str, tokens: list[Token]) -> None:
        self.text, self.position = text, 0
        self.tokens = [*tokens, *[Token("end", "", len(text))] * 4]  # So that rules may peek.

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    @property
    def last(self) -> Token:
        return self.tokens[self.position - 1]

    def sees(self, *kinds: str) -> bool:
        """Tell whether tokens of these kinds come next, in this order."""
        return kinds == tuple(
            t.kind for t in self.tokens[self.position : self.position + len(kinds)]
        )

    def touches(self) -> bool:
        """Tell whether no space comes before the next token."""
        return not self.text[self.next.place - 1 : self.next.place].isspace()

    def since(self, token: Token) -> str:
        """Return the text from a token to the next one, shortened for a note."""
        text = " ".join(self.text[token.place : min(self.next.place, token.place + 200)].split())
        return text if len(text) <= 60 else f"{text[:56]} ..."

    def word(self, *spellings: str) -> str:
        """Return the next token's text and move on, if it is one of these words."""
        if self.next.text not in spellings:
            return ""
        self.position += 1
        return self.last.text

    def take(self, *kinds: str) -> Token | None:
        """Return the next token and move on, if it is of one of these kinds."""
        if self.next.kind not in kinds:
            return None
        self.position += 1
        return self.tokens[self.position - 1]

    def expect(self, kind: str, what: str) -> Token:
        if token := self.take(kind):
            return token
        raise self.error(f"expected {what}.")

    def error(
        self, message: str, token: Token | None = None, kind: type[FaulhaberError] = ParseError
    ) -> FaulhaberError:
        return pointing(self.text, (token or self.next).place, message, kind)

    def stray(self) -> FaulhaberError:
        """Explain a token that cannot follow a finished expression."""
        kind, before = self.next.kind, self.tokens[self.position - 1]
        if kind == "," and any(token.kind == "..." for token in self.tokens):
            return self.error("unexpected comma. Join the terms with +, as in 1 + 2 + ... + n.")
        if kind == "," and before.kind == "number":
            return self.error(
                "unexpected comma. Write a decimal with a point, as 0.5; "
                "commas group thousands only outside brackets."
            )
        if kind == "_":
            return self.error(
                "a subscript makes a name, as in a_1 or x_{max}. "
                "For the terms of a sequence, write their formula."
            )
        if kind == "...":
            return self.error("dots stand between terms, as in 1 + 2 + ... + n; a product is n!.")
        if kind in COMPARISONS:
            return self.error(f"unexpected {self.next.text!r}. Put a condition in [ ].")
        if kind in CLOSING:
            return self.error(f"this bracket {self.next.text} closes nothing.")
        return self.error(f"unexpected {self.next.text[:30]!r}.")

    def close(self, opening: Token) -> None:
        closing = BRACKETS[opening.kind]
        if self.take(closing):
            return
        if self.next.kind == "end":
            raise self.error(f"this bracket is never closed: expected {closing}.", opening)
        if self.next.kind in CLOSING:
            raise self.error(f"the brackets do not match: expected {closing}.")
        raise self.stray()

    def level(self, skip: int = 0) -> Iterator[Token]:
        """Yield the coming tokens as far as a closing bracket, less those in inner brackets."""
        depth = 0
        for position in range(self.position + skip, len(self.tokens)):
            token = self.tokens[position]
            depth -= token.kind in CLOSING
            if depth < 0:
                return
            if not depth:
                yield token
            depth += token.kind in BRACKETS

    def has_comma(self, skip: int = 1) -> bool:
        """Tell whether the bracket that comes next holds several arguments."""
        return any(token.kind == "," for token in self.level(skip))
