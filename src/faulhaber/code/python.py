"""A formula as one Python function that computes in fractions."""

import keyword
import re
from collections.abc import Mapping, Sequence
from textwrap import dedent, indent

from flint import fmpq

from faulhaber.algebra.cases import Guard
from faulhaber.algebra.evaluate import scalar
from faulhaber.algebra.polynomials import is_integer_valued
from faulhaber.algebra.ranges import direction
from faulhaber.algebra.relations import condition
from faulhaber.code.names import identifiers, title
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import CONSTANTS, Expr, Op, Sigma, Sym, bound_letters, letters, walk
from faulhaber.render.printer import Level, Piece, Text, excerpt
from faulhaber.solve.solution import Solution

_LONGEST_CHAIN = 40  # Python's compiler recurses once for each operator in a row.
_LONGEST_DECIMAL = 2000  # Bits. Python may refuse a longer literal, unless it is hexadecimal.

# Each helper uses only those below it.
_HELPERS = {
    "binomial": """
        def binomial(x, k):
            return prod([(x - i) / Fraction(i + 1) for i in range(whole(k))]) * Fraction(k >= 0)
    """,
    "bernoulli": """
        def bernoulli(m, x):
            row, total = [power(x + j, m) for j in range(whole(m) + 1)], 0
            for i in range(len(row)):
                total, row = total + row[0] / (i + 1), [a - b for a, b in zip(row, row[1:])]
            return total
    """,
    "harmonic": """
        def harmonic(x, s=1):
            return -zeta(s, x + 1)
    """,
    "digamma": """
        def digamma(x):
            return -zeta(1, x)
    """,
    "zeta": """
        def zeta(s, x=1):  # Less its value at x mod 1, which cancels in a finite sum.
            steps = -(-x // 1) - 1
            total = sum((power(x + i, -s) for i in range(-steps)), Fraction())
            return total - sum(power(x - 1 - i, -s) for i in range(steps))
    """,
    "floor": """
        def floor(x):
            return Fraction(x // 1)
    """,
    "power": """
        def power(x, exponent):
            return Fraction(x) ** whole(exponent)
    """,
    "whole": """
        def whole(x):
            if x % 1:
                raise ValueError(f"{x} must be an integer")
            return int(x)
    """,
}
_TAKEN = {*_HELPERS, "power_sum", "Fraction", "prod", "value", "ValueError"}
_TAKEN |= {"abs", "int", "len", "range", "str", "sum", "zip"}


class _Python(Text):
    """Every piece with a name in it is a `Fraction`; any other is an `int`."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self.names = names

    def number(self, value: fmpq) -> Piece:
        if value.q == 1 and value.p.bit_length() > _LONGEST_DECIMAL:
            return Piece(f"Fraction({hex(int(value.p))})")
        if value.q == 1:
            return super().number(value)
        return self.quotient(self.number(fmpq(value.p)), self.number(fmpq(value.q)))

    def symbol(self, name: str) -> str:
        return self.names[name]

    def relation(self, name: str) -> str:
        return "==" if name == "=" else name

    def sum(self, terms: Sequence[Piece]) -> Piece:
        return super().sum(terms) if len(terms) <= _LONGEST_CHAIN else _listed("sum", terms)

    def product(self, factors: Sequence[Piece]) -> Piece:
        return (
            super().product(factors) if len(factors) <= _LONGEST_CHAIN else _listed("prod", factors)
        )

    def quotient(self, top: Piece, bottom: Piece) -> Piece:
        if re.search("[A-Za-z]", top.text + bottom.text):
            return super().quotient(top, bottom)
        return self.call("Fraction", [top, bottom])

    def power(self, base: Piece, exponent: Piece) -> Piece:
        if exponent.text.isdigit():
            return Piece(f"{self.at_least(Level.ATOM, base)}**{exponent.text}", Level.POWER)
        return self.call("power", [base, exponent])

    def function(self, name: str, args: Sequence[Piece]) -> Piece:
        return self.call(name, args)

    def condition(self, name: str, args: Sequence[Piece]) -> Piece:
        if name == "integer":
            return Piece(f"({args[0].text}) % 1 == 0", Level.RELATION)
        return super().condition(name, args)


def _listed(name: str, pieces: Sequence[Piece]) -> Piece:
    return Piece(f"Fraction({name}([\n" + "".join(f"    {p.text},\n" for p in pieces) + "]))")


def source(
    solution: Solution,
    where: Sequence[tuple[str, Expr]],
    cases: Sequence[tuple[Sequence[Guard], Expr]],
) -> str:
    """Return `power_sum`, whose value is that of the first case whose guards hold."""
    _require_rational(solution, [*(value for _, value in cases), *(e for _, e in where)])
    names = identifiers(
        [*solution.letters, *(name for name, _ in where)],
        lambda name: keyword.iskeyword(name) or name in _TAKEN,
    )
    show, integers = _Python(names).show, bound_letters(solution.sigma) if solution.sigma else ()
    lines = [
        f"{names[x]} = Fraction({f'whole({names[x]})' if x in integers else names[x]})"
        for x in solution.letters
    ]
    lines += [f"{names[name]} = {show(definition)}" for name, definition in reversed(where)]
    arms = [
        (show(condition(guards)), f"value = {show(value)}") for guards, value in cases if guards
    ]
    last = f"value = {show(cases[-1][1])}"
    if cases[-1][0]:
        last = f"raise ValueError({f'the formula holds for {arms[-1][0]}'!r})"
    for number, (test, action) in enumerate(arms):
        lines += [f"{'elif' if number else 'if'} {test}:", indent(action, "    ")]
    lines += ["else:", indent(last, "    ")] if arms else [last]
    lines.append("return value.numerator if value.denominator == 1 else value")
    body = f'"""Return {title(solution)}, exactly."""\n' + _with_helpers("\n".join(lines))
    arguments = ", ".join(names[letter] for letter in solution.letters)
    return f"def power_sum({arguments}):\n{indent(body, '    ')}"


def _with_helpers(body: str) -> str:
    for name, helper in _HELPERS.items():
        if re.search(rf"\b{name}\(", body):
            body = f"{dedent(helper).strip()}\n\n{body}"
    imports = "from fractions import Fraction\n" + "from math import prod\n" * ("prod(" in body)
    return f"{imports}\n{body}"


def _may_be_whole(exponent: Expr) -> bool:
    """Tell n + 1 from n/2 and 1/3."""
    value = scalar(exponent, letters(exponent))
    return is_integer_valued(value, {atom.key for atom in value.atoms if atom.letters})


def _require_rational(solution: Solution, exprs: Sequence[Expr]) -> None:
    stated = list(walk(solution.sigma)) if solution.sigma else []
    infinite = any(isinstance(node, Sigma) and direction(node.args[2]) for node in stated)
    typed = any(isinstance(node, Op) and node.name in ("zeta", "digamma") for node in stated)
    for node in (node for expr in exprs for node in walk(expr)):
        match node:
            case Sym(name) if name in CONSTANTS:
                pass
            case Op("root" | "log"):
                pass
            case Op("zeta" | "digamma") if infinite or typed:
                pass
            case Op("^" | "harmonic", (_, x)) | Op("zeta", (x, *_)) if not _may_be_whole(x):
                pass
            case _:
                continue
        raise UnsupportedError(
            f"the formula holds {excerpt(node)}, which exact Python code cannot compute. "
            "Ask for digits, or use to_sympy()."
        )
