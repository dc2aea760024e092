"""The grammar of expressions, by the usual precedence. Nothing is evaluated.

Calls, conditions, sum signs and dots have rules in files of their own, loaded when they occur.
"""

from collections.abc import Collection
from importlib import import_module
from itertools import islice
from typing import Any, NamedTuple

from faulhaber.core import build, limits
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import ZERO, Binder, Expr, Num, Op, Sym
from faulhaber.functions import CONDITIONS
from faulhaber.syntax import ambiguities
from faulhaber.syntax.cursor import Cursor, Rule, Token, too_deep
from faulhaber.syntax.tokens import number
from faulhaber.syntax.vocabulary import COMPARISONS, STARTS_A_FACTOR

_MOST_NOTES = 3
_FOLLOWS_IN_A_CONDITION = {*COMPARISONS, "≡", "|", "∤", "and", "or", "is", "word", "in"}
_ROUNDINGS = {"⌊": "floor", "⌈": "ceil", "|(": "abs"}


class LongIndexError(Exception):
    """An index such as `ii` was taken for a product. The text is read again with that name."""


class OpenSign(NamedTuple):
    """A sum or limit sign that may yet reach over later terms, which join `holder.args[0]`."""

    indices: frozenset[str]
    holder: Op | Binder
    shared: frozenset[str] = frozenset()  # The indices of the signs directly before it.


def joined(name: str, parts: list[Expr]) -> Expr:
    return parts[0] if len(parts) == 1 else Op(name, parts)


def _notation(name: str) -> Any:
    return import_module(f"faulhaber.syntax.{name}")


class Grammar(Cursor):
    """Recursive descent: a sum of products of factors, each a signed power of a primary."""

    def __init__(
        self, text: str, tokens: list[Token], indices: Collection[str], exponent: bool
    ) -> None:
        super().__init__(text, tokens)
        self.indices = indices
        self.depth, self.exponents = 0, int(exponent)
        self.brackets = self.bars = 0  # Those that are open.
        self.bound: list[str] = []  # The indices of the sum signs around this place.
        self.open: list[OpenSign] = []  # Those of the term at hand, innermost first.
        self.eager: set[str] = set()  # Indices of sums that their system adds up term by term.
        self.notes: list[str] = []
        self.has_imaginary = self.has_sum = self.is_julia = False
        self.is_translated = False  # Whether to say how the whole text is read.
        self.has_dots = any(token.kind == "..." for token in tokens)

    def note(self, text: str) -> None:
        if len(self.notes) < _MOST_NOTES and text not in self.notes:
            self.notes.append(text)

    def quotient(self, top: Expr, bottom: Expr) -> Expr:
        """Return top/bottom. Beside dots 2/4 is left as it is, since its pattern may matter."""
        if isinstance(top, Num) and isinstance(bottom, Num) and bottom.value and not self.has_dots:
            return Num(top.value / bottom.value)
        return Op("/", [top, bottom])

    def clause(self) -> Rule:
        """Read an expression or a condition."""
        first = None if self.next.kind in ("not", "integer", "!") else (yield self.sum())
        if first is None or (self.next.kind in _FOLLOWS_IN_A_CONDITION and not self.bars):
            first = yield _notation("conditions").condition(self, first)
        return first

    def sum(self, is_bound: bool = False) -> Rule:
        """Read terms. In a bound, dots without a sign before them are those of `1...n`."""
        outer, self.open = self.open, []
        first, terms = self.next, [(yield self.product())]
        signs, dots = {0: self.open}, dict[int, tuple[Token, Token]]()
        while sign := self.take("+", "-", "±") or self.unsigned_dots(terms, is_bound):
            self.open = signs[len(terms)] = []
            if gap := self.take("..."):
                self.has_sum, dots[len(terms)] = True, (sign, gap)
                if self.next.kind not in STARTS_A_FACTOR:
                    continue
            elif sign.kind == "±" and len(terms) not in dots:
                raise self.error("write + or - here.", sign)
            term = yield self.product()
            terms.append(build.negate(term) if sign.kind == "-" and not gap else term)
        self.open = outer
        if dots and any(signs.values()):
            raise self.error("put brackets around the terms with dots, or each sum sign.", first)
        if dots:
            terms = yield from _notation("dots").filled(self, terms, dots)
        elif any(signs.values()):
            terms = _notation("sum_signs").reached(self, terms, signs)
        return joined("+", terms)

    def unsigned_dots(self, terms: list[Expr], is_bound: bool) -> Token | None:
        return self.next if self.next.kind == "..." and len(terms) > 1 and not is_bound else None

    def product(self) -> Rule:
        starts = [self.position]  # Where each factor begins, with its * or /.
        factors = [(yield self.factor())]
        while kind := self.operator():
            starts.append(self.position)
            if kind == " ":
                self.check_number_may_follow()
            else:
                self.position += 1
            factor = yield self.factor()
            if kind in " *":
                factors.append(factor)
            elif kind == "%":
                factors = [Op("mod", [joined("*", factors), factor])]
            else:
                quotient = self.quotient(joined("*", factors), factor)
                factors = [quotient if kind == "/" else Op("floor", [quotient])]
            if note := ambiguities.about_last_factor(self, starts):
                self.note(note)
        return joined("*", factors)

    def operator(self) -> str:
        """Return what joins the next factor to the product: a sign, a space, or nothing."""
        kind, text = self.next[:2]
        if self.is_julia and text in ("÷", "//"):
            return "/" if text == "//" else "//"
        if self.is_julia and kind == "%":
            self.note("% is read as mod, which is never negative for a positive divisor.")
        if kind in ("*", "/", "//", "%"):
            return kind
        if kind == "mod" or (kind == "function" and text == "mod"):
            return str(_notation("modulus").operator(self))
        if kind == "(" and self.tokens[self.position + 1].text in (
            "mod",
            "modulo",
            r"\mod",
            r"\bmod",
        ):
            return " " if self.tokens[self.position + 2].kind == "(" and self.has_comma(3) else ""
        if kind == "|":
            return " " if not self.bars and any(t.kind == "|" for t in self.level(1)) else ""
        return " " if kind in STARTS_A_FACTOR else ""

    def check_number_may_follow(self) -> None:
        if self.next.kind != "number":
            return
        in_exponent = self.tokens[self.position - 2].kind == "^"
        if self.last.kind == "number" and not in_exponent:
            raise self.error("two numbers in a row: add an operator, or close the gap.")
        if self.last.kind in ("number", "letter") and not self.sees("number", "^"):
            raise self.error("expected an operator, such as ^ or *, before this number.")

    def factor(self) -> Rule:
        self.depth += 1
        if self.depth > limits.MAX_DEPTH + 1:
            raise too_deep()
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign.kind == "-"
        if negative and self.next.text == "1" and self.sees("number", "^"):
            self.note("-1^... is read as -(1^...); write (-1)^... for an alternating sign.")
        first, before = self.next, self.last
        expr = yield self.primary()
        if self.next.kind == "number" and self.last.kind == "letter" and self.touches():
            expr = self.numbered(expr)
        if self.take("!"):
            if self.next.kind == "!":
                raise self.error("the double factorial is not supported.", None, UnsupportedError)
            if before.kind == "^" and first.kind == "{":
                raise self.error("put brackets around what the ! applies to.", self.last)
            if before.kind in ("^", "number") and self.position > 2:
                self.note(f"the ! is read as that of {self.since(first)[:-1]} alone.")
            expr = Op("factorial", [expr])
        if self.take("^"):
            self.exponents += 1
            expr = Op("^", [expr, (yield self.factor())])
            self.exponents -= 1
        elif self.next.kind == "word" and (word := self.word("squared", "cubed")):
            expr, self.is_translated = build.power(expr, 2 if word == "squared" else 3), True
        self.depth -= 1
        return build.negate(expr) if negative else expr

    def numbered(self, expr: Expr) -> Expr:
        """Read a letter and the digits after it as one name, such as `a1`."""
        letter, digits = self.last, self.next
        is_single = len(letter.text) == 1 == digits.place - letter.place
        if not (isinstance(expr, Sym) and is_single and digits.text.isdigit()):
            return expr
        name = letter.text + digits.text
        is_factor = self.tokens[self.position - 2].kind == "^" or letter.text in self.bound
        if self.sees("number", "^") and (is_factor or self.is_in_exponent(letter.text)):
            self.note(f"{name[:30]}^... is read as {letter.text}*{digits.text[:30]}^...")
            return expr
        self.tokens[self.position] = Token("letter", name, letter.place)
        self.position += 1
        if name not in self.indices and "where" not in self.text[-1000:]:
            self.note(f"{name[:30]} is read as one name.")
        return Sym(name)

    def is_in_exponent(self, letter: str) -> bool:
        """Tell k2^k and k2^(n - k), which are products, from the square of the name a2."""
        opens = self.tokens[self.position + 2].kind in "({"
        return any(t.text == letter for t in islice(self.level(2 + opens), 20 if opens else 1))

    def primary(self) -> Rule:
        token = self.take(*STARTS_A_FACTOR, "|")
        if token is None:
            if self.next.kind == "...":
                raise self.stray()
            found = "the text ends" if self.next.kind == "end" else f"found {self.next.text[:30]!r}"
            raise self.error(f"expected a number, a letter or a bracket, but {found}.")
        result: Expr
        match token.kind:
            case "number":
                if token.text.endswith(".") and self.next.kind == "(":
                    raise self.error("write a repeating decimal as a fraction, such as 1/3.")
                result = self.imaginary(token) or number(token.text)
            case "letter" if self.next.kind not in ("(", "[", "_"):
                result = Sym(token.text)
            case "letter" | "function" | "cases":
                result = yield _notation("calls").call(self, token)
            case "√" | "∛":
                result = build.call("root", (yield self.factor()), 2 if token.kind == "√" else 3)
            case "frac":
                result = self.quotient((yield self.argument()), (yield self.argument()))
            case "binom":
                result = build.call("binomial", (yield self.argument()), (yield self.argument()))
            case "sqrt":
                order = (yield self.argument()) if self.next.kind == "[" else Num(2)
                result = build.call("root", (yield self.argument()), order)
            case "∑":
                result = yield _notation("sum_signs").sigma(self, token)
            case "|":
                self.bars += 1
                result = Op("abs", [(yield self.sum())])
                self.bars -= 1
                if not self.take("|"):
                    raise self.error("this bar is never closed: write abs(...).", token)
            case _:
                result = yield self.bracket(token)
        return result

    def bracket(self, opening: Token) -> Rule:
        bars, self.bars, self.brackets = self.bars, 0, self.brackets + 1
        expr: Expr = yield self.clause()
        if infix := self.take("choose", "over"):
            pair = expr, (yield self.sum())
            expr = self.quotient(*pair) if infix.kind == "over" else Op("binomial", pair)
        elif self.next.kind == ":" and self.has_sum:
            expr = yield _notation("systems").vector(self, expr)
        self.close(opening)
        self.bars, self.brackets = bars, self.brackets - 1
        if opening.text == r"\{" and expr.label in (("/",), ("root",)):
            self.note(r"\{...\} is read as a bracket; a fractional part is mod(x, 1).")
        expr = as_number(expr)
        return Op(_ROUNDINGS[opening.kind], [expr]) if opening.kind in _ROUNDINGS else expr

    def imaginary(self, token: Token) -> Expr | None:
        unit = self.next
        touches = unit.kind == "letter" and unit.place == token.place + len(token.text)
        if self.exponents and touches and unit.text in ("i", "j") and unit.text not in self.indices:
            if not self.has_imaginary:
                self.notes += ambiguities.about_imaginary(self, token)
            self.has_imaginary = True
            self.position += 1
            return Op("*", [number(token.text), Sym("I")])
        return None

    def argument(self) -> Rule:
        r"""Read one LaTeX argument: a group or, as in \frac12, a single character."""
        token = self.next
        if token.kind == "number" and token.text.isdigit() and len(token.text) > 1:
            self.tokens[self.position] = Token("number", token.text[1:], token.place + 1)
            return number(token.text[0])
        return (yield self.script())

    def script(self) -> Rule:
        """Read what stands after _ or ^, where a letter is never called."""
        if letter := self.take("letter"):
            return Sym(letter.text)
        return (yield self.primary())


def is_condition(expr: Expr) -> bool:
    return isinstance(expr, Op) and expr.name in CONDITIONS


def truth(expr: Expr) -> Expr:
    """Return the condition that a value is true."""
    if isinstance(expr, Op) and expr.name == "iverson":
        return expr.args[0]
    return expr if is_condition(expr) else Op("!=", [expr, ZERO])


def as_number(expr: Expr) -> Expr:
    """Return a condition as its bracket, which is 1 or 0, and anything else as it is."""
    return Op("iverson", [expr]) if is_condition(expr) else expr
