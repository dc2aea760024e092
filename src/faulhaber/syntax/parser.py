"""Read text, Unicode or LaTeX into a tree, by the usual precedence. Nothing is evaluated."""

from collections.abc import Collection, Generator
from typing import NamedTuple

from flint import fmpq, fmpz

from faulhaber.core import build, limits
from faulhaber.core.errors import SUPPORTED, LimitError, UnsupportedError
from faulhaber.core.tree import CONSTANTS, ONE, Expr, Num, Op, Sigma, Sym, size, substitute, walk
from faulhaber.syntax import doubts
from faulhaber.syntax import vocabulary as words
from faulhaber.syntax.cursor import Cursor
from faulhaber.syntax.tokens import Token, tokenize

_STARTS_A_FACTOR = {"number", "letter", "function", "√", "∛", "∑", "frac", "binom", "sqrt"}
_STARTS_A_FACTOR |= set(words.BRACKETS)
_SEPARATORS = str.maketrans("", "", "_,{}+")
_MOST_NOTES = 3
_LARGEST_DECIMAL_EXPONENT = 10_000  # Beyond it, 1e99999 stays a power for the limits to judge.


# A rule of the grammar yields each rule that it descends into, and is sent that rule's tree.
Rule = Generator["Rule", Expr, Expr]


class Reading(NamedTuple):
    """A tree, and a note for each place where the writer may have meant something else."""

    expr: Expr
    notes: tuple[str, ...] = ()


def read(text: str, indices: Collection[str] = (), *, exponent: bool = False) -> Reading:
    """Read `text`. In an exponent `14i` and `14j` are imaginary, unless that is an index.

    With `exponent`, the whole text counts as one.
    """
    tokens = tokenize(text)
    reading = _Parser(text, tokens, indices, exponent).whole()
    summed = {node.index for node in walk(reading.expr) if isinstance(node, Sigma)}
    if summed & {"i", "j"}:
        reading = _Parser(text, tokens, {*indices, *summed}, exponent).whole()
    return reading


def parse(text: str) -> Expr:
    """Return the tree of `text`.

    >>> parse("2k(k+1)²") == parse(r"2 \\cdot k \\left(k + 1\\right)^{2}")
    True
    """
    return read(text).expr


def too_deep() -> LimitError:
    return LimitError(f"the nesting is too deep (the limit is {limits.MAX_DEPTH} levels).")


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


def _quotient(top: Expr, bottom: Expr) -> Expr:
    if isinstance(top, Num) and isinstance(bottom, Num) and bottom.value:
        return Num(top.value / bottom.value)
    return Op("/", [top, bottom])


def _joined(name: str, parts: list[Expr]) -> Expr:
    return parts[0] if len(parts) == 1 else Op(name, parts)


def _run(rule: Rule) -> Expr:
    """Follow a rule on a stack of our own, since Python's may not reach the limit on nesting."""
    stack: list[Rule] = [rule]
    tree: Expr | None = None
    while stack:
        try:
            stack.append(next(stack[-1]) if tree is None else stack[-1].send(tree))
            tree = None
        except StopIteration as finished:
            stack.pop()
            tree = finished.value
        if len(stack) > 10 * limits.MAX_DEPTH:
            raise too_deep()
    assert tree is not None
    return tree


class _Parser(Cursor):
    """Recursive descent: a sum of products of factors, each a signed power of a primary."""

    def __init__(
        self, text: str, tokens: list[Token], indices: Collection[str], exponent: bool
    ) -> None:
        super().__init__(text, tokens)
        self.indices = indices
        self.depth, self.exponents = 0, int(exponent)
        self.notes: list[str] = []
        self.has_imaginary = False

    def whole(self) -> Reading:
        if self.next.kind == "end":
            raise self.error("the text is empty: expected an expression such as k^2.")
        expr = _run(self.sum())
        while self.take("where") or self.comma_before_where():
            name = self.expect("letter", "a letter after 'where'").text
            self.expect("=", "=")
            definition = _run(self.sum())
            uses = sum(node == Sym(name) for node in walk(expr))
            if size(expr) + uses * size(definition) > 10 * limits.MAX_TOKENS:
                raise LimitError("the 'where' lines expand past the limit on length.")
            expr = substitute(expr, {name: definition})
        if self.next.kind != "end":
            raise self.stray()
        return Reading(expr, tuple(dict.fromkeys(self.notes)))

    def comma_before_where(self) -> bool:
        if self.next.kind == "," and self.tokens[self.position + 1].kind == "where":
            self.position += 2
            return True
        return False

    def sum(self, until: int | None = None) -> Rule:
        """Read terms; if `until` is given, only as far as the one that holds that position."""
        terms = [(yield self.product())]
        while (until is None or self.position <= until) and (sign := self.take("+", "-")):
            term = yield self.product()
            terms.append(build.negate(term) if sign.kind == "-" else term)
        return _joined("+", terms)

    def product(self) -> Rule:
        starts = [self.position]  # Where each factor begins, with its * or /.
        factors = [(yield self.factor())]
        while self.next.kind in ("*", "/") or self.next.kind in _STARTS_A_FACTOR:
            starts.append(self.position)
            if self.take("/"):
                factors = [_quotient(_joined("*", factors), (yield self.factor()))]
            else:
                if not self.take("*") and self.next.kind == "number":
                    self.check_number_may_follow()
                factors.append((yield self.factor()))
            if len(self.notes) < _MOST_NOTES and (note := doubts.about_last_factor(self, starts)):
                self.notes.append(note)
        return _joined("*", factors)

    def check_number_may_follow(self) -> None:
        before = self.tokens[self.position - 1]
        in_exponent = self.tokens[self.position - 2].kind == "^"
        if before.kind == "number" and not in_exponent:
            raise self.error("two numbers in a row: add an operator, or close the gap.")
        if before.kind in ("number", "letter"):
            raise self.error("expected an operator, such as ^ or *, before this number.")

    def factor(self) -> Rule:
        self.depth += 1
        if self.depth > limits.MAX_DEPTH + 1:
            raise too_deep()
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign.kind == "-"
        if negative and [t.text for t in self.tokens[self.position : self.position + 2]] == [
            "1",
            "^",
        ]:
            self.notes.append("-1^... is read as -(1^...); write (-1)^... for an alternating sign.")
        expr = yield self.primary()
        if self.take("^"):
            self.exponents += 1
            expr = Op("^", [expr, (yield self.factor())])
            self.exponents -= 1
        if self.next.kind == "!":
            raise self.error(
                f"the factorial ! is not supported. {SUPPORTED}", None, UnsupportedError
            )
        self.depth -= 1
        return build.negate(expr) if negative else expr

    def primary(self) -> Rule:
        token = self.take(*_STARTS_A_FACTOR)
        if token is None:
            found = "the text ends" if self.next.kind == "end" else f"found {self.next.text[:30]!r}"
            raise self.error(f"expected a number, a letter or a bracket, but {found}.")
        match token.kind:
            case "number":
                if token.text.endswith(".") and self.next.kind == "(":
                    raise self.error("write a repeating decimal as a fraction, such as 1/3.")
                return self.imaginary(token) or number(token.text)
            case "letter":
                self.check_is_no_function(token)
                return (
                    (yield self.call("binomial", token))
                    if self.is_binomial(token)
                    else Sym(token.text)
                )
            case "function":
                return (yield self.call(token.text, token))
            case "√" | "∛":
                return build.call("root", (yield self.factor()), 2 if token.kind == "√" else 3)
            case "frac":
                return _quotient((yield self.argument()), (yield self.argument()))
            case "binom":
                return build.call("binomial", (yield self.argument()), (yield self.argument()))
            case "sqrt":
                order = (yield self.argument()) if self.next.kind == "[" else Num(2)
                return build.call("root", (yield self.argument()), order)
            case "∑":
                return (yield self.sigma(token))
        expr = yield self.sum()
        if infix := self.take("choose", "over"):
            pair = expr, (yield self.sum())
            expr = _quotient(*pair) if infix.kind == "over" else Op("binomial", pair)
        self.close(token)
        return build.call("floor", expr) if token.kind == "⌊" else expr

    def imaginary(self, token: Token) -> Expr | None:
        unit = self.next
        touches = unit.kind == "letter" and unit.place == token.place + len(token.text)
        if self.exponents and touches and unit.text in ("i", "j") and unit.text not in self.indices:
            if not self.has_imaginary:
                self.notes += doubts.about_imaginary(self, token)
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
        return (yield self.primary())

    def check_is_no_function(self, token: Token) -> None:
        """Refuse f(k), which nobody writes for f times k."""
        following = self.tokens[self.position : self.position + 3]
        if [t.kind for t in following] == ["(", "letter", ")"] and following[1].text != token.text:
            message = f"the function {token.text} is not supported; for a product, write *."
            raise self.error(message, token, UnsupportedError)

    def is_binomial(self, token: Token) -> bool:
        """Tell C(n, 2) from the product C(n + 2)."""
        if token.text != "C" or not self.take("("):
            return False
        comma = self.tokens[self.ahead().stop]
        self.position -= 1
        return comma.kind == ","

    def call(self, name: str, token: Token) -> Rule:
        opening = self.take("(", "{", "[")
        if not opening and name in ("log", "exp", "sqrt") and self.next.kind in _STARTS_A_FACTOR:
            argument = yield self.factor()
            if self.next.kind in _STARTS_A_FACTOR:
                raise self.error(f"cannot tell where {name} ends: put its argument in brackets.")
            return _function(name, [argument])
        if not opening:
            raise self.error(f"expected ( after {name}.")
        args = [(yield self.sum())]
        while self.take(","):
            if name == "sum" and len(args) == 1 and (inner := self.take("(")):  # As SymPy has it.
                args.append((yield self.sum()))
                while self.take(","):
                    args.append((yield self.sum()))
                self.close(inner)
            else:
                args.append((yield self.sum()))
        self.close(opening)
        if name == "sum":
            if len(args) != 4 or not isinstance(args[1], Sym) or args[1].name in CONSTANTS:
                raise self.error("write a sum as sum(summand, index, start, stop).", token)
            return Sigma(args[1].name, 1, False, [args[0], args[2], args[3], ONE])
        if len(args) not in words.FUNCTIONS[name]:
            counts = " or ".join(map(str, words.FUNCTIONS[name]))
            raise self.error(f"{name} takes {counts} argument(s), not {len(args)}.", token)
        return _function(name, args)

    def sigma(self, token: Token) -> Rule:
        r"""Read \sum_{k=a}^{b} and one term, or as many terms as use the index."""
        shape = r"write a sum as \sum_{k=1}^{n} k^2, or give the summand alone."
        stop = (yield self.limit()) if self.take("^") else None
        if not (self.take("_") and (opening := self.take("{", "("))):
            raise self.error(shape, token)
        index = self.take("letter")
        if not index or index.text in CONSTANTS or not self.take("="):
            raise self.error(shape, token)
        start = yield self.sum()
        self.close(opening)
        if stop is None:
            self.expect("^", "^ and the upper bound")
            stop = yield self.limit()
        uses = [at for at in self.ahead() if self.tokens[at][:2] == index[:2]]
        summand = yield self.sum(until=max(uses, default=0))
        if self.next.kind in ("+", "-"):
            self.notes.append("a sum is read as far as the last term that holds its index.")
        return Sigma(index.text, 1, False, [summand, start, stop, ONE])

    def limit(self) -> Rule:
        return build.negate((yield self.primary())) if self.take("-") else (yield self.primary())


def _function(name: str, args: list[Expr]) -> Expr:
    if name in ("sqrt", "cbrt"):
        return build.call("root", *args, 2 if name == "sqrt" else 3)
    return Op("^", [Sym("e"), *args]) if name == "exp" else Op(name, args)
