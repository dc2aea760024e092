"""Statements of C, Java and JavaScript."""

from itertools import pairwise

from faulhaber.core.errors import ParseError
from faulhaber.core.tree import Sym, letters
from faulhaber.syntax.cursor import Token
from faulhaber.syntax.grammar import truth
from faulhaber.syntax.loops import program
from faulhaber.syntax.loops.c_expressions import INTEGERS, REALS, CExpressions
from faulhaber.syntax.loops.program import Assignment, Block, Branch, Loop, Statement, Work

_REFUSED = {"while", "do", "break", "continue", "goto", "switch", "throw", "try", "return", "yield"}
_CONTROL = {"for", "if", "else", *_REFUSED}
_CHANGES = {"++", "--", "+=", "-=", "*=", "/=", "%=", "<<=", ">>=", "&=", "|=", "^=", "&"}


class CStatements(CExpressions):
    depth = 0  # Of loops and branches.

    def program(self) -> Block:
        found = self.definitions()
        if self.next.kind != "end":
            raise self.stray()
        return found

    def definitions(self) -> list[Statement]:
        """Read statements, of which a function counts only if it is the one with loops."""
        found: list[Statement] = []
        has_function = False
        while self.next.kind not in ("}", "end"):
            first, header = self.next, self.header()
            if header and not self.holds_loop():
                self.skip_braces()
                continue
            more = self.function(header) if header else self.statement()
            if program.loops_in(more) and program.loops_in(found) and (header or has_function):
                raise self.refuse("the loops are in several functions; give one of them.", first)
            found += [] if has_function else more
            has_function |= bool(header)
        return found

    def header(self) -> list[Token]:
        """Read the head of a function or a class, if one comes next."""
        for token in self.level():
            if token.text in _CONTROL or token.kind in (";", "end", "#"):
                break
            if token.kind == "{":
                end = self.tokens.index(token, self.position)
                head = self.tokens[self.position : end]
                if head and head[-1].kind in (")", "=>", "name"):
                    self.position = end
                    return head
                break
        return []

    def holds_loop(self) -> bool:
        start = self.position
        self.skip_braces()
        inside, self.position = self.tokens[start : self.position], start
        return any(token.text in ("for", "while") for token in inside)

    def skip_braces(self) -> None:
        *_, last = self.next, *self.level(1)
        self.position = self.tokens.index(last, self.position) + (last.kind != "end")
        self.take("}")

    def function(self, head: list[Token]) -> list[Statement]:
        inputs: list[Statement] = []
        for before, token, after in zip([head[0], *head], head, head[1:], strict=False):
            if token.kind == "name" and after.kind in ("(", "="):
                self.forbidden.add(token.text)
            elif token.kind == "name" and after.kind in (",", ")"):
                self.declare(token.text, {before.text})
                inputs.append(
                    Assignment(token.text, program.data(token.text, token.place), token.place)
                )
        opening = self.expect("{", "{")
        body = self.definitions()
        self.forbidden = set(program.LEAVES_EARLY)
        self.close(opening)
        return inputs + body

    def declare(self, name: str, types: set[str]) -> None:
        for names, kinds in ((self.reals, REALS), (self.integers, INTEGERS)):
            (names.add if types & kinds else names.discard)(name)

    def body(self) -> list[Statement]:
        self.depth += 1
        found = [] if self.next.kind in ("}", "end") else self.statement()
        self.depth -= 1
        return found

    def statement(self) -> list[Statement]:
        first = self.next
        if self.take("{"):
            found = []
            while self.next.kind not in ("}", "end"):
                found += self.statement()
            self.close(first)
            return found
        if self.take(";"):
            return []
        if self.take("..."):
            return [Work()]
        if self.word("for"):
            return self.loop(first)
        if self.word("if"):
            opening, test = self.expect("(", "("), truth(self.pure().expr)
            self.close(opening)
            then = self.body()
            if not self.word("else"):
                return [Branch(test, then or [Work()], [])]
            return [Branch(test, then, self.body())]
        if self.take("#") and self.word("define"):
            name = self.expect("name", "a name")
            self.assign(Sym(name.text), self.unary(), name)
            if "\n" not in self.text[self.last.place : self.next.place]:
                raise self.refuse("put the value of a #define in brackets.", name)
            return self.taken()
        if first.text == "return" and not self.depth:
            self.position += 1
            self.simple()
            if self.next.kind in ("}", "end"):
                return []
        if first.text in _CONTROL:
            raise self.refuse(program.refusal(first.text), first)
        return self.simple()

    def taken(self) -> list[Statement]:
        found, self.effects = self.effects, []
        return found

    def simple(self) -> list[Statement]:
        """Read a declaration or an expression, and what ends it."""
        start = self.position
        try:
            found = [] if self.next.kind == ";" else self.clause()
            is_over = "\n" in self.text[self.last.place : self.next.place]
            if not (self.take(";") or self.next.kind in ("}", "end") or is_over):
                raise self.error("expected ; after this statement.")
        except ParseError:
            self.position, self.effects = start, []
            if (found := self.passed_over()) == []:
                raise
        return found

    def passed_over(self) -> list[Statement]:
        """Skip a statement outside our grammar, such as `vector<int> v(n);`, if it adds nothing."""
        last = next((t for t in self.level() if t.kind in (";", "end")), None)
        tokens = self.tokens[self.position : self.tokens.index(last)] if last else []
        if not tokens or any(
            t.kind in _CHANGES or t.text in _CONTROL | self.forbidden for t in tokens
        ):
            return []
        found: list[Statement] = [Work()]
        for place, (token, after) in enumerate(pairwise(tokens)):
            if token.kind == "name" and after.kind == "=":
                if any(t.text == token.text for t in tokens[place + 1 :]):
                    return []
                found.append(
                    Assignment(token.text, program.data(token.text, token.place), token.place)
                )
        self.position += len(tokens)
        self.take(";")
        return found

    def clause(self) -> list[Statement]:
        """Read expressions or declarations, parted by commas."""
        types = set()
        while self.sees("name", "name") and not self.is_line_end():
            types.add(self.expect("name", "a type").text)
        is_first = True
        while is_first or self.take(","):
            is_first = False
            if types and self.next.kind == "name":
                self.declare(self.next.text, types)
            count = len(self.effects)
            self.expression()
            if len(self.effects) == count and not types & (INTEGERS | REALS | {"let", "var"}):
                self.effects.append(Work())
        return self.taken()

    def is_line_end(self) -> bool:
        return "\n" in self.text[self.next.place : self.tokens[self.position + 1].place]

    def loop(self, first: Token) -> list[Statement]:
        opening = self.expect("(", "(")
        if not any(token.kind == ";" for token in self.level()):
            message = "only for (start; test; update) can be counted, not a loop over data."
            raise self.refuse(message, first)
        before = [] if self.next.kind == ";" else self.clause()
        self.expect(";", ";")
        test = None if self.next.kind == ";" else truth(self.pure().expr)
        self.expect(";", "; after the test")
        after = [] if self.next.kind == ")" else self.clause()
        self.close(opening)
        body = self.body()
        updates = [
            s for s in after if isinstance(s, Assignment) and test and s.name in letters(test)
        ]
        if not test or len(updates) != 1:
            message = "a loop can be counted only if its test holds one variable that it updates."
            raise self.refuse(message, first)
        [update] = updates
        if update.truncates:
            raise self.refuse("the update of an integer index must be whole.", first)
        others = [s for s in after if s is not update and isinstance(s, Assignment)]
        if any(
            update.name in letters(s.value) for s in others if after.index(s) > after.index(update)
        ):
            raise self.refuse("move the other updates into the body of the loop.", first)
        return [
            *before,
            Loop(update.name, Sym(update.name), test, update.value, [*body, *others], first.place),
        ]
