"""Expressions of C, Java and JavaScript, with the assignments within them."""

import re
from typing import NamedTuple

from faulhaber.core import build
from faulhaber.core.errors import FaulhaberError, UnsupportedError
from faulhaber.core.tree import ONE, Expr, Num, Op, Sym
from faulhaber.syntax.cursor import Cursor, Token, pointing
from faulhaber.syntax.grammar import as_number, truth
from faulhaber.syntax.loops import program
from faulhaber.syntax.loops.program import Assignment, Statement, Work
from faulhaber.syntax.tokens import number

_TOKEN = re.compile(
    r"(?P<space>[\s$]+|//.*|/\*[\s\S]*?\*/|#(?!\s*define\s+\w+[ \t]+\S).*"
    r"|```\w*|`(?![^`\n]*\$\{)|\ufeff)"
    r"|(?P<text>\"(?:\\.|[^\"\\\n])*\"|'(?:\\.|[^'\\\n])*'|`[^`]*`)"
    r"|(?P<number>(?:0[xX][\da-fA-F]+|(?:\d(?:[\d_]|'(?=\d))*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)[a-zA-Z]*)"
    r"|(?P<name>[A-Za-z_]\w*)"
    r"|(?P<sign>\.\.\.|[=!]==|<<=|>>>?=?|\*\*|\+\+|--|&&|\|\||<<|::|->|=>|[-+*/%&|^<>=!]=|[\s\S])",
    re.ASCII,
)
_TWINS = {
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "−": "-",
    "×": "*",
    "===": "==",
    "!==": "!=",
    ">>>": ">>",
}
_LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %", "**"]
_PRECEDENCE = {sign: level for level, signs in enumerate(_LEVELS) for sign in signs.split()}
_ASSIGNMENTS = ("=", "+=", "-=", "*=", "/=", "%=", "<<=", ">>=", "&=", "|=", "^=")
_LIBRARIES = ("Math", "std", "math")
_KEEP_INTEGERS = ("abs", "min", "max", "labs", "llabs", "floorDiv", "floorMod")
_SCRIPT = r"\b(?:let|function)\s|\bconsole\.|===|=>|\b(?:const|var)\s+\w+\s*="
REALS = {"double", "float", "Double", "Float", "decimal"}
INTEGERS = {"int", "long", "short", "unsigned", "signed", "char", "size_t", "ll", "Integer", "Long"}
INTEGERS |= {f"{u}int{bits}_t" for u in ("", "u") for bits in (8, 16, 32, 64)}


class Typed(NamedTuple):
    expr: Expr
    is_real: bool = False  # Of a floating type, so that / does not truncate.


class CExpressions(Cursor):
    def __init__(self, text: str) -> None:
        tokens = []
        for found in _TOKEN.finditer(text.replace("\xa0", " ")):
            if found.lastgroup != "space":
                kind = (
                    _TWINS.get(found[0], found[0]) if found.lastgroup == "sign" else found.lastgroup
                )
                tokens.append(Token(str(kind), found[0], found.start()))
        super().__init__(text, tokens)
        self.reals: set[str] = set()
        self.integers: set[str] = set()
        self.effects: list[Statement] = []
        self.forbidden = set(program.LEAVES_EARLY)
        self.notes: list[str] = []
        code = " ".join(token.text for token in tokens if token.kind != "text").replace(" . ", ".")
        is_typed = any(token.text in INTEGERS | REALS for token in tokens)
        self.is_script = not is_typed and bool(re.search(_SCRIPT, code))

    def refuse(self, message: str, token: Token) -> FaulhaberError:
        return pointing(self.text, token.place, message, UnsupportedError)

    def data(self, first: Token) -> Typed:
        end = self.last.place + len(self.last.text)
        return Typed(program.data(self.text[first.place : end], first.place))

    def pure(self, level: int | None = None) -> Typed:
        """Read an expression that may or may not be worked out, and so must change nothing."""
        first, count = self.next, len(self.effects)
        found = self.expression() if level is None else self.binary(level)
        if any(isinstance(effect, Assignment) for effect in self.effects[count:]):
            raise self.refuse("a variable is changed within a condition.", first)
        return found

    def expression(self) -> Typed:
        first, left = self.next, self.binary(0)
        if self.take("?"):
            yes = self.pure()
            self.expect(":", ":")
            no = self.pure()
            return Typed(program.either(left.expr, yes.expr, no.expr), yes.is_real or no.is_real)
        if sign := self.take(*_ASSIGNMENTS):
            is_text, right = self.next.kind == "text", self.expression()
            value = right if sign.kind == "=" else self.combined(sign.kind[:-1], left, right, sign)
            self.assign(Num(0) if is_text and sign.kind == "+=" else left.expr, value, first)
            return self.data(first)
        return left

    def assign(self, target: Expr, value: Typed, token: Token) -> None:
        if not isinstance(target, Sym):
            self.effects.append(Work())
            return
        truncates = value.is_real and target.name in self.integers
        if value.is_real and not (truncates or self.is_script):
            self.reals.add(target.name)
        self.effects.append(Assignment(target.name, as_number(value.expr), token.place, truncates))

    def binary(self, level: int) -> Typed:
        left = self.unary()
        while (own := _PRECEDENCE.get(self.next.kind, -1)) >= level:
            sign = self.next
            self.position += 1
            first = self.next
            right = self.pure(own + 1) if own < 2 else self.binary(own + (sign.kind != "**"))
            if sign.kind == ">>" and left.expr == Sym("cin"):
                self.assign(right.expr, self.data(first), first)
            else:
                left = self.combined(sign.kind, left, right, sign)
        return left

    def combined(self, sign: str, left: Typed, right: Typed, token: Token) -> Typed:
        a, b, is_real = left.expr, right.expr, left.is_real or right.is_real
        if sign in ("&&", "||"):
            return Typed(Op("and" if sign == "&&" else "or", [truth(a), truth(b)]))
        if sign in ("==", "!=", "<", "<=", ">", ">="):
            if sign[0] in "<>" and a.label[0] in ("<", "<=", ">", ">="):
                raise self.error("a chain of comparisons needs && between them.", token)
            return Typed(Op("=" if sign == "==" else sign, [as_number(a), as_number(b)]))
        if sign == "/" and not is_real:
            rule = "exact, as in JavaScript" if self.is_script else "truncating, between integers"
            self.notes.append(f"/ is read as {rule}.")
            sign = "/" if self.is_script else "div"
        return Typed(program.operation("rem" if sign == "%" else sign, a, b, token.place), is_real)

    def unary(self) -> Typed:
        first = self.next
        if self.sees("(", "name") and self.tokens[self.position + 1].text in INTEGERS | REALS:
            self.position += 1
            types = set()
            while self.take("name"):
                types.add(self.last.text)
            if self.take(")"):
                return self.cast(types, self.unary())
            self.position = self.tokens.index(first)
        if not self.take("+", "-", "!", "~", "++", "--", "&", "*"):
            return self.postfix()
        operand = self.unary()
        if first.kind in ("+", "-"):
            value = as_number(operand.expr)
            return operand._replace(expr=build.negate(value) if first.kind == "-" else value)
        if first.kind == "!":
            return Typed(Op("not", [truth(operand.expr)]))
        if first.kind in ("++", "--"):
            self.step(operand, first, first)
        elif first.kind == "&":  # Whoever gets its address may change it.
            self.assign(operand.expr, self.data(first), first)
        return self.data(first)

    def cast(self, types: set[str], value: Typed) -> Typed:
        if types & REALS or not value.is_real:
            return Typed(as_number(value.expr), bool(types & REALS))
        return Typed(Op("trunc", [value.expr]))

    def step(self, operand: Typed, sign: Token, first: Token) -> None:
        self.assign(operand.expr, self.combined(sign.kind[0], operand, Typed(ONE), sign), first)

    def postfix(self) -> Typed:
        first, found = self.next, self.primary()
        while not self.starts_a_line() and (
            sign := self.take("(", "[", ".", "->", "::", "++", "--")
        ):
            name = found.expr.name if isinstance(found.expr, Sym) else ""
            if sign.kind in ("++", "--"):
                self.step(found, sign, first)
                found = self.data(first)
            elif sign.kind in "([":
                args = self.arguments(sign)
                found = (sign.kind == "(" and self.call(name, args, first)) or self.data(first)
            else:
                member = self.expect("name", "a name").text
                if name in _LIBRARIES:
                    found = self.variable(f"M_{member}" if member in ("PI", "E") else member)
                else:
                    found = self.variable(f"{name}.{member}") if name else self.data(first)
        return found

    def starts_a_line(self) -> bool:
        return (
            self.next.kind in ("++", "--") and "\n" in self.text[self.last.place : self.next.place]
        )

    def arguments(self, opening: Token) -> list[Typed]:
        args: list[Typed] = []
        while self.next.kind not in (")", "]") and (not args or self.take(",")):
            args.append(self.expression())
        self.close(opening)
        return args

    def call(self, name: str, args: list[Typed], first: Token) -> Typed | None:
        if name.removeprefix("System.").removeprefix("process.") in self.forbidden:
            raise self.refuse(program.refusal(f"a call of {name}"), first)
        if name in INTEGERS | REALS and len(args) == 1:
            return self.cast({name}, args[0])
        found = program.called(name, [arg.expr for arg in args])
        is_real = name not in _KEEP_INTEGERS or any(x.is_real for x in args)
        return Typed(found, is_real) if found else None

    def variable(self, name: str) -> Typed:
        if name in ("M_PI", "M_E"):
            return Typed(Sym(f".{name[2:].lower()}"), True)
        if name in ("true", "false"):
            return Typed(Num(int(name == "true")))
        return Typed(Sym(name), name in self.reals)

    def primary(self) -> Typed:
        token = self.take("number", "name", "text", "(")
        if not token:
            raise self.error("expected a number, a name or a bracket.")
        if token.kind == "(":
            found = self.expression()
            self.close(token)
            return found
        if token.kind != "number":
            return self.variable(token.text) if token.kind == "name" else self.data(token)
        if based := re.fullmatch(r"(0[xX][\da-fA-F]+|0[0-7]+)[uUlLn]*", token.text):
            return Typed(Num(int(based[1], 16 if based[1][1] in "xX" else 8)))
        digits = re.sub("[_']", "", token.text).rstrip("uUlLnfFdD")
        if not re.fullmatch(r"[\d.]+(?:[eE][-+]?\d+)?", digits) or (
            token.text.endswith("n") and not self.is_script
        ):
            raise self.error("expected * between a number and a name.", token)
        return Typed(number(digits), not digits.isdigit() or token.text[-1] in "fFdD")
