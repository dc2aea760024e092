"""A place in a list of tokens, and the errors that point at it."""

from faulhaber.core.errors import FaulhaberError, ParseError
from faulhaber.syntax.tokens import Token, pointing
from faulhaber.syntax.vocabulary import BRACKETS


class Cursor:
    def __init__(self, text: str, tokens: list[Token]) -> None:
        self.text, self.tokens, self.position = text, list(tokens), 0

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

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
        if kind == "," and before.kind == "number":
            return self.error(
                "unexpected comma. Write a decimal with a point, as 0.5; "
                "commas group thousands only outside brackets."
            )
        if kind == "_":
            return self.error("subscripts are not read: letters are single.")
        if kind in BRACKETS.values():
            return self.error(f"this bracket {self.next.text} closes nothing.")
        return self.error(f"unexpected {self.next.text[:30]!r}.")

    def close(self, opening: Token) -> None:
        closing = BRACKETS[opening.kind]
        if self.take(closing):
            return
        if self.next.kind == "end":
            raise self.error(f"this bracket is never closed: expected {closing}.", opening)
        if self.next.kind in BRACKETS.values():
            raise self.error(f"the brackets do not match: expected {closing}.")
        raise self.stray()

    def ahead(self) -> range:
        """Return the positions from here to a closing bracket, a comma or another sum."""
        depth = 0
        for position in range(self.position, len(self.tokens)):
            kind = self.tokens[position].kind
            depth += (kind in BRACKETS) - (kind in BRACKETS.values())
            if depth < 0 or (not depth and kind in ("∑", "where", ",")):
                break
        return range(self.position, position)
