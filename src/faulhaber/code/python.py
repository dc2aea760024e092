"""A formula as one Python function that computes in fractions."""

import keyword
import re
from collections.abc import Mapping, Sequence
from textwrap import dedent, indent

from flint import fmpq

from faulhaber.algebra.cases import Guard
from faulhaber.algebra.evaluate import scalar
from faulhaber.algebra.polynomials import is_integer_valued
from faulhaber.algebra.relations import condition
from faulhaber.code.levels import in_integers
from faulhaber.code.names import identifiers, title
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import (
    CONSTANTS,
    INFINITY,
    Expr,
    Limit,
    Op,
    Sym,
    bound_letters,
    letters,
    walk,
)
from faulhaber.functions import CONDITIONS
from faulhaber.functions.sources import HARMONIC_OF_A_FRACTION, PYTHON
from faulhaber.render.printer import Fragment, Level, Text, excerpt
from faulhaber.solve.solution import Solution

_LONGEST_CHAIN = 40  # Python's compiler recurses once for each operator in a row.
_LONGEST_DECIMAL = 2000  # Bits. Python may refuse a longer literal, unless it is hexadecimal.

_BUILT_IN = ("abs", "min", "max")
_KNOWN = {*PYTHON, *_BUILT_IN, *CONDITIONS, "cases", "iverson"}
_TAKEN = {*PYTHON, *_BUILT_IN, "power_sum", "Fraction", "prod", "value", "ValueError"}
_TAKEN |= {"bin", "int", "len", "range", "str", "sum", "zip"}


class _Python(Text):
    """Every piece with a name in it is a `Fraction`; any other is an `int`."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self.names = names

    def number(self, value: fmpq) -> Fragment:
        if value.q == 1 and value.p.bit_length() > _LONGEST_DECIMAL:
            return Fragment(f"Fraction({hex(int(value.p))})")
        if value.q == 1:
            return super().number(value)
        return self.quotient(self.number(fmpq(value.p)), self.number(fmpq(value.q)))

    def symbol(self, name: str) -> str:
        return self.names[name]

    def relation(self, name: str) -> str:
        return "==" if name == "=" else name

    def sum(self, terms: Sequence[Fragment]) -> Fragment:
        return super().sum(terms) if len(terms) <= _LONGEST_CHAIN else _listed("sum", terms)

    def product(self, factors: Sequence[Fragment]) -> Fragment:
        return (
            super().product(factors) if len(factors) <= _LONGEST_CHAIN else _listed("prod", factors)
        )

    def quotient(self, top: Fragment, bottom: Fragment) -> Fragment:
        if re.search("[A-Za-z]", top.text + bottom.text):
            return super().quotient(top, bottom)
        return self.call("Fraction", [top, bottom])

    def power(self, base: Fragment, exponent: Fragment) -> Fragment:
        if exponent.text.isdigit():
            return Fragment(f"{self.at_least(Level.ATOM, base)}**{exponent.text}", Level.POWER)
        return self.call("power", [base, exponent])

    def function(self, name: str, args: Sequence[Fragment]) -> Fragment:
        if name == "cases":
            arms = (
                f"{x.text} if {test.text} else "
                for test, x in zip(args[::2], args[1::2], strict=False)
            )
            return Fragment(
                f"Fraction({''.join(arms)}{args[-1].text if len(args) % 2 else '1 // 0'})"
            )
        if name == "iverson":
            return self.call("Fraction", args)
        call = self.call(name, args)
        return self.call("Fraction", [call]) if name in _BUILT_IN else call

    def condition(self, name: str, args: Sequence[Fragment]) -> Fragment:
        if name == "integer":
            return Fragment(f"({args[0].text}) % 1 == 0", Level.RELATION)
        return super().condition(name, args)


def _listed(name: str, pieces: Sequence[Fragment]) -> Fragment:
    return Fragment(f"Fraction({name}([\n" + "".join(f"    {p.text},\n" for p in pieces) + "]))")


def source(
    solution: Solution,
    where: Sequence[tuple[str, Expr]],
    cases: Sequence[tuple[Sequence[Guard], Expr]],
) -> str:
    """Return `power_sum`, whose value is that of the first case whose guards hold."""
    printer = _Python(names := _names(solution, where))

    def show(expr: Expr) -> str:
        _require_rational(solution, expr := in_integers(expr))
        return printer.show(expr)

    integers = bound_letters(solution.sigma) if solution.sigma else ()
    lines = [
        f"{names[x]} = "
        + (f"Fraction(whole({names[x]}))" if x in integers else f"rational({names[x]})")
        for x in solution.letters
    ]
    lines += [f"{names[name]} = {show(definition)}" for name, definition in reversed(where)]
    arms = [
        (show(condition(guards)), f"value = {show(value)}") for guards, value in cases if guards
    ]
    last = f"value = {show(cases[-1][1])}"
    if cases[-1][0]:
        domain = [guard for guard in cases[-1][0] if guard.role == "domain"] or cases[-1][0]
        last = f"raise ValueError({f'the formula holds for {show(condition(domain))}'!r})"
    for number, (test, action) in enumerate(arms):
        lines += [f"{'elif' if number else 'if'} {test}:", indent(action, "    ")]
    lines += ["else:", indent(last, "    ")] if arms else [last]
    lines.append("return value.numerator if value.denominator == 1 else value")
    helpers = _helpers(solution, [value for _, value in cases])
    body = f'"""Return {title(solution)}, exactly."""\n' + _with_helpers("\n".join(lines), helpers)
    arguments = ", ".join(names[letter] for letter in solution.letters)
    return f"def power_sum({arguments}):\n{indent(body, '    ')}"


def _names(solution: Solution, where: Sequence[tuple[str, Expr]]) -> dict[str, str]:
    wanted = [*solution.letters, *(name for name, _ in where)]
    return identifiers(wanted, lambda name: keyword.iskeyword(name) or name in _TAKEN)


def _helpers(solution: Solution, values: Sequence[Expr]) -> Mapping[str, str]:
    """Let `harmonic` take fractions, where it stands for reciprocals such as 1/(k + a)."""
    if solution.sigma is None or _is_infinite(solution) or _typed_zetas(solution):
        return PYTHON
    fractions = {*solution.letters} - bound_letters(solution.sigma)
    calls = (node for value in values for node in walk(value) if node.label == ("harmonic",))
    if all(fractions.isdisjoint(letters(call.args[0])) for call in calls):
        return PYTHON
    return PYTHON | {"harmonic": HARMONIC_OF_A_FRACTION}


def _with_helpers(body: str, helpers: Mapping[str, str]) -> str:
    for name, helper in helpers.items():
        if re.search(rf"\b{name}\(", body):
            body = f"{dedent(helper).strip()}\n\n{body}"
    imports = "from fractions import Fraction\n" + "from math import prod\n" * ("prod(" in body)
    return f"{imports}\n{body}"


def _may_be_whole(exponent: Expr) -> bool:
    """Tell n + 1 from n/2 and 1/3."""
    if any(node.label in (("floor_root",), ("floor_log",)) for node in walk(exponent)):
        return True  # If it is not, the program says so.
    value = scalar(exponent, letters(exponent))
    return is_integer_valued(value, {atom.key for atom in value.atoms if atom.letters})


def _is_infinite(solution: Solution) -> bool:
    stated = walk(solution.sigma) if solution.sigma else ()
    return any(node == INFINITY or isinstance(node, Limit) for node in stated)


def _typed_zetas(solution: Solution) -> list[Op]:
    """Return the calls of zeta and its relatives that stand in the sum itself."""
    stated = walk(solution.sigma) if solution.sigma else ()
    return [x for x in stated if isinstance(x, Op) and x.name in ("zeta", "digamma", "harmonic")]


def _require_rational(solution: Solution, expr: Expr) -> None:
    infinite = _is_infinite(solution)
    typed = any(
        node.name != "harmonic" or not _may_be_whole(node.args[0])
        for node in _typed_zetas(solution)
    )
    for node in walk(expr):
        match node:
            case Sym(name) if name in CONSTANTS:
                pass
            case Op("root" | "log") | Op("zeta", (_, _, _)):
                pass
            case Op(name) if name.isidentifier() and name not in _KNOWN:
                pass
            case Op("factorial" | "gamma" | "fibonacci" | "harmonic", (x, *_)) if not _may_be_whole(
                x
            ):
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
