"""Print a tree as text, Unicode or LaTeX, with the brackets it needs and no more."""

import re
from collections.abc import Container, Iterable, Sequence
from copy import copy
from enum import IntEnum
from typing import NamedTuple

from flint import fmpq

from faulhaber.core import limits
from faulhaber.core.greek import GREEK
from faulhaber.core.long_sum import LongSum
from faulhaber.core.tree import Digits, Expr, Limit, Num, Op, Sigma, Sym
from faulhaber.functions import RELATIONS, TABLE

_MANY_TERMS = 100
_BYTES_PER_BIT = 0.85  # Two copies of the numbers, and two of their digits.


class Level(IntEnum):
    """How tightly a piece holds together."""

    OR = -2
    AND = -1
    RELATION = 0
    SUM = 1
    NEGATIVE = 2
    QUOTIENT = 3
    PRODUCT = 4
    POWER = 5
    ATOM = 6


class Fragment(NamedTuple):
    text: str
    level: Level = Level.ATOM


class Text:
    """ASCII with explicit `*` and `^`. The other styles override what they spell differently."""

    minus = "-"
    euler = ""  # A sign for Euler's constant, -digamma(1).
    in_use: Container[str] = ()  # The letters of the tree, which no other sign may look like.

    def show(self, expr: Expr) -> str:
        # Level by level, so that the powers which the terms of a sum share are printed once.
        levels, done = [{id(expr): expr}], dict[int, Fragment]()
        while True:
            for key, node in levels[-1].items() if type(self) is Text else ():
                if isinstance(node, LongSum) and (text := _plain_polynomial(node)):
                    done[key] = Fragment(text, Level.SUM)
            nodes = (node for key, node in levels[-1].items() if key not in done)
            if not (below := {id(arg): arg for node in nodes for arg in node.args}):
                break
            levels.append(below)
        leaves = [node for level in levels for node in level.values() if not isinstance(node, Op)]
        _require_room(node.value for node in leaves if isinstance(node, Num))
        printer = copy(self)
        printer.in_use = {node.name for node in leaves if isinstance(node, Sym)}
        printed: dict[int, Fragment] = {}
        for level in reversed(levels):
            printed = {
                key: done.get(key) or printer.visit(node, [printed[id(arg)] for arg in node.args])
                for key, node in level.items()
            }
        return printed[id(expr)].text

    def visit(self, node: Expr, args: Sequence[Fragment]) -> Fragment:
        match node:
            case Num(value):
                unsigned = self.number(abs(value))
                return self.negative(unsigned) if value < 0 else unsigned
            case Digits(text):
                return self.decimal(text)
            case Sym(name):
                return Fragment(self.symbol(name))
            case Op("+"):
                return self.sum(args)
            case Op("-", (Op("digamma", (Num(1),)),)) if self.euler and "gamma" not in self.in_use:
                return Fragment(self.euler)
            case Op("-"):
                return self.negative(args[0])
            case Op("*"):
                return self.product(args)
            case Op("/"):
                return self.quotient(*args)
            case Op("^"):
                return self.power(*args)
            case Op(name) if name in RELATIONS:
                return Fragment(
                    f"{args[0].text} {self.relation(name)} {args[1].text}", Level.RELATION
                )
            case Op("and" | "or" | "not" | "integer" as name):
                return self.condition(name, args)
            case Op(name):
                return self.function(name, args)
            case Limit():
                return self.limit(self.symbol(node.index), args[0])
        assert isinstance(node, Sigma)
        return self.sigma(node, *args)

    def bracket(self, text: str) -> str:
        return f"({text})"

    def at_least(self, level: Level, piece: Fragment) -> str:
        """Return the piece's text, in brackets if it is looser than `level`."""
        return piece.text if piece.level >= level else self.bracket(piece.text)

    def number(self, value: fmpq) -> Fragment:
        whole = Fragment(str(value.p))
        return whole if value.q == 1 else self.quotient(whole, Fragment(str(value.q)))

    def decimal(self, text: str) -> Fragment:
        return Fragment(text)

    def symbol(self, name: str) -> str:
        return name

    def relation(self, name: str) -> str:
        return name

    def word(self, name: str) -> str:
        return name

    def condition(self, name: str, args: Sequence[Fragment]) -> Fragment:
        if name in ("not", "integer"):
            return Fragment(
                f"{self.word(name)} {self.at_least(Level.SUM, args[0])}", Level.RELATION
            )
        level = Level.AND if name == "and" else Level.OR
        return Fragment(f" {self.word(name)} ".join(self.at_least(level, x) for x in args), level)

    def negative(self, piece: Fragment) -> Fragment:
        return Fragment(self.minus + self.at_least(Level.QUOTIENT, piece), Level.NEGATIVE)

    def sum(self, terms: Sequence[Fragment]) -> Fragment:
        parts = [terms[0].text]
        for term in terms[1:]:
            if term.level == Level.NEGATIVE:
                parts += self.minus, term.text[1:]
            else:
                parts += "+", self.at_least(Level.QUOTIENT, term)
        return Fragment(" ".join(parts), Level.SUM)

    def times(self, left: str, right: str) -> str:
        """Return what stands between two factors."""
        return "*"

    def product(self, factors: Sequence[Fragment]) -> Fragment:
        signed = factors[0].level == Level.NEGATIVE and "/" not in factors[0].text
        parts = [factors[0].text if signed else self.at_least(Level.PRODUCT, factors[0])]
        for factor in factors[1:]:
            text = self.at_least(Level.PRODUCT, factor)
            parts += self.times(parts[-1], text), text
        return Fragment("".join(parts), Level.NEGATIVE if signed else Level.PRODUCT)

    def quotient(self, top: Fragment, bottom: Fragment) -> Fragment:
        text = f"{self.at_least(Level.NEGATIVE, top)}/{self.at_least(Level.POWER, bottom)}"
        return Fragment(text, Level.NEGATIVE if top.level == Level.NEGATIVE else Level.QUOTIENT)

    def raised(self, exponent: Fragment) -> str:
        return f"^{self.at_least(Level.ATOM, exponent)}"

    def power(self, base: Fragment, exponent: Fragment) -> Fragment:
        return Fragment(self.at_least(Level.ATOM, base) + self.raised(exponent), Level.POWER)

    def call(self, name: str, args: Sequence[Fragment]) -> Fragment:
        return Fragment(name + self.bracket(", ".join(arg.text for arg in args)))

    def function(self, name: str, args: Sequence[Fragment]) -> Fragment:
        if name == "root" and args[1].text in ("2", "3"):
            return self.call("sqrt" if args[1].text == "2" else "cbrt", args[:1])
        return Fragment(f"[{args[0].text}]") if name == "iverson" else self.call(name, args)

    def notation(self, patterns: str, args: Sequence[Fragment]) -> Fragment:
        """Fill in a name or a pattern from the table of functions."""
        pattern = patterns.split(" ; ")[: len(args)][-1]
        if not re.search("[#@]", pattern):
            return self.call(pattern, args)

        def argument(mark: re.Match[str]) -> str:
            piece = args[int(mark[2]) - 1]
            return piece.text if mark[1] == "#" else self.at_least(Level.ATOM, piece)

        pattern = re.sub(r"(?<=})\(([^()]*)\)$", lambda found: self.bracket(found[1]), pattern)
        is_open = pattern[-1] in "!}" and not pattern.startswith(r"\binom")
        return Fragment(
            re.sub(r"([#@])(\d)", argument, pattern), Level.POWER if is_open else Level.ATOM
        )

    def limit(self, letter: str, value: Fragment) -> Fragment:
        return self.call("limit", [value, Fragment(letter), Fragment(self.symbol("inf"))])

    def options(self, node: Sigma, step: Fragment) -> list[tuple[str, str]]:
        """Return the settings of a sum that differ from the usual."""
        backwards = "empty" if node.empty else "signed"
        given = ("step", step.text), ("repeat", str(fmpq(node.repeat))), ("backwards", backwards)
        return [(name, value) for name, value in given if value not in ("1", "signed")]

    def sigma(
        self, node: Sigma, summand: Fragment, start: Fragment, stop: Fragment, step: Fragment
    ) -> Fragment:
        options = [Fragment(f"{name}={value}") for name, value in self.options(node, step)]
        return self.call("sum", [summand, Fragment(self.symbol(node.index)), start, stop, *options])


class Unicode(Text):
    """For a terminal: superscripts, true minus signs and products without a sign."""

    minus, euler = "−", "γ"
    _SUPERSCRIPTS = str.maketrans("0123456789−n", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ⁿ")

    def symbol(self, name: str) -> str:
        return "∞" if name == "inf" else GREEK.get(name, name)

    def relation(self, name: str) -> str:
        return TABLE[name].unicode

    def times(self, left: str, right: str) -> str:
        # Without the dot, p·i would read as pi, 2·3 as 23 and 2·i as an imaginary number.
        lone_letter = right[0].isalpha() and right[0] not in "eEijC" and not right[1:2].isalpha()
        joins = (left.lstrip("−").isdecimal() or left[-1] == ")") and lone_letter
        open_ended = left[0] in "√∛" or left[-1] == "C" or ("^" in left and left[0] != "(")
        like_a_call = re.fullmatch(r"−?([γζ]|(?!.\d*$)[A-Za-z]\w+)", left, re.ASCII)
        return "" if (joins or right[0] == "(") and not (open_ended or like_a_call) else "·"

    def raised(self, exponent: Fragment) -> str:
        if re.fullmatch(r"−?[0-9]+|n", exponent.text):
            return exponent.text.translate(self._SUPERSCRIPTS)
        return super().raised(exponent)

    def function(self, name: str, args: Sequence[Fragment]) -> Fragment:
        if name == "root" and args[1].text in ("2", "3"):
            sign = "√" if args[1].text == "2" else "∛"
            return Fragment(sign + self.at_least(Level.ATOM, args[0]), Level.POWER)
        return self.notation((TABLE[name].unicode if name in TABLE else "") or name, args)


class Latex(Text):
    """For typesetting, in math mode."""

    euler = r"\gamma"

    def bracket(self, text: str) -> str:
        return rf"\left({text}\right)"

    def decimal(self, text: str) -> Fragment:
        mantissa, _, exponent = text.partition("e")
        if not exponent:
            return Fragment(text)
        return Fragment(rf"{mantissa} \times 10^{{{exponent.lstrip('+')}}}", Level.PRODUCT)

    def symbol(self, name: str) -> str:
        if name == "inf" or name in GREEK:
            return r"\infty" if name == "inf" else f"\\{name}"
        indexed = re.fullmatch(r"([A-Za-z])_?(\d+)", name)
        if indexed and ("_" in name or "_".join(indexed.groups()) not in self.in_use):
            return f"{indexed[1]}_{{{indexed[2]}}}"
        return name if len(name) == 1 else r"\mathit{" + name.replace("_", r"\_") + "}"

    def relation(self, name: str) -> str:
        return TABLE[name].latex

    def word(self, name: str) -> str:
        return {"and": r"\land", "or": r"\lor", "not": r"\lnot"}.get(name, rf"\text{{{name} }}")

    def times(self, left: str, right: str) -> str:
        named = left.lstrip("-") in (r"\gamma", r"\zeta", r"\psi") or r"\mathit" in left[:8]
        like_a_call = named and right.startswith(r"\left(")
        return (
            r" \cdot " if right[0].isdigit() or right.startswith(r"\frac") or like_a_call else " "
        )

    def quotient(self, top: Fragment, bottom: Fragment) -> Fragment:
        return Fragment(rf"\frac{{{top.text}}}{{{bottom.text}}}", Level.PRODUCT)

    def raised(self, exponent: Fragment) -> str:
        flat = re.sub(r"\\frac\{(\d+)\}\{(\d+)\}$", r"\1/\2", exponent.text)
        return f"^{{{flat}}}"

    def function(self, name: str, args: Sequence[Fragment]) -> Fragment:
        if name == "root" and args[1].text == "2":
            return self.notation(r"\sqrt{#1}", args)
        if name == "cases":
            tests = [rf"\text{{if }} {test.text}" for test in args[:-1:2]] + [r"\text{otherwise}"]
            values = [*args[1::2], *args[len(args) // 2 * 2 :]]
            rows = (f"{value.text} & {test}" for value, test in zip(values, tests, strict=False))
            return Fragment(r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}", Level.SUM)
        if name not in TABLE:
            return self.call(name, args)
        return self.notation(TABLE[name].latex or rf"\operatorname{{{name}}}", args)

    def limit(self, letter: str, value: Fragment) -> Fragment:
        body = (
            value.text if value.text.startswith(r"\sum") else self.at_least(Level.QUOTIENT, value)
        )
        return Fragment(rf"\lim_{{{letter} \to \infty}} {body}", Level.SUM)

    def sigma(
        self, node: Sigma, summand: Fragment, start: Fragment, stop: Fragment, step: Fragment
    ) -> Fragment:
        below = [f"{self.symbol(node.index)}={start.text}"]
        for name, value in self.options(node, step):
            below.append(rf"\text{{{name} }} " + (r"\text{empty}" if value == "empty" else value))
        limits = below[0] if len(below) == 1 else r"\substack{" + r" \\ ".join(below) + "}"
        inner_sum = isinstance(node.args[0], Sigma)
        body = summand.text if inner_sum else self.at_least(Level.QUOTIENT, summand)
        return Fragment(rf"\sum_{{{limits}}}^{{{stop.text}}} {body}", Level.SUM)


def _require_room(numbers: Iterable[fmpq]) -> None:
    bits = sum(map(fmpq.height_bits, numbers))
    limits.require("printing the answer", memory=bits * _BYTES_PER_BIT)


def _plain_polynomial(node: LongSum) -> str | None:
    """Return the text of many whole multiples of powers, without building their tree."""
    if len(node.above) <= _MANY_TERMS or any(node.below):
        return None
    if any(coefficient.q != 1 for coefficient in node.coefficients):
        return None
    factors = {id(factor): factor for product in node.above for factor in product}
    if not all(isinstance(x, Sym) or x.label == ("^",) for x in factors.values()):
        return None
    _require_room(node.coefficients)
    texts = {key: show(factor) for key, factor in factors.items()}
    parts: list[str] = []
    for coefficient, product in zip(node.coefficients, node.above, strict=True):
        digits = coefficient.p.str()
        parts += (" - ", digits[1:]) if digits[0] == "-" else (" + ", digits)
        for factor in product:
            parts += "*", texts[id(factor)]
        if product and digits in ("1", "-1"):
            first = len(parts) - 2 * len(product)
            del parts[first - 1 : first + 1]
    parts[0] = parts[0].strip(" +")
    return "".join(parts)


STYLES = {"text": Text(), "unicode": Unicode(), "latex": Latex()}


def excerpt(expr: Expr) -> str:
    """Return `expr` as text for a message, cut short if it is long."""
    text = show(expr)
    return text if len(text) <= 70 else f"{text[:50]} ... {text[-15:]}"


def show(expr: Expr, style: str = "text") -> str:
    """Return `expr` in one of the `STYLES`.

    >>> from faulhaber.core import build
    >>> term = build.scaled(fmpq(-5, 12), build.power(Sym("n"), 4))
    >>> print(*(show(term, style) for style in STYLES))
    -5*n^4/12 −5n⁴/12 -\\frac{5 n^{4}}{12}
    """
    return STYLES[style].show(expr)
