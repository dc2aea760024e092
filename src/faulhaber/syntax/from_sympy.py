"""Read a SymPy expression into a tree, without importing SymPy: its objects name themselves."""

from collections.abc import Callable, Mapping
from typing import Any

from flint import fmpq

from faulhaber import functions
from faulhaber.core import build, limits
from faulhaber.core.errors import FaulhaberError, UnsupportedError
from faulhaber.core.tree import CONSTANTS, INFINITY, ONE, Expr, Limit, Num, Op, Sigma, Sym
from faulhaber.syntax import foreign
from faulhaber.syntax.parser import parse, too_deep

_CONSTANTS = {
    "Pi": Sym("pi"),
    "Exp1": Sym("e"),
    "ImaginaryUnit": Sym("I"),
    "Infinity": INFINITY,
    "NegativeInfinity": build.negate(INFINITY),
    "EulerGamma": build.negate(build.call("digamma", 1)),
    "GoldenRatio": build.divide(build.add(1, build.call("root", 5, 2)), 2),
}
_NAMES = {row.sympy or name: name for name, row in functions.TABLE.items()}
_NAMES |= {"Equality": "=", "Unequality": "!=", "StrictLessThan": "<", "LessThan": "<="}
_NAMES |= {"StrictGreaterThan": ">", "GreaterThan": ">="}


def is_sympy(value: object) -> bool:
    """Tell whether `value` is one of SymPy's expressions."""
    return any(kind.__module__ == "sympy.core.basic" for kind in type(value).__mro__)


def convert(expr: Any, symbols: dict[str, Any], depth: int = 0) -> Expr:
    """Return the tree of `expr`, and record its symbols in `symbols` by name."""
    if expr.is_Relational or (expr.is_Boolean and not expr.is_Symbol):
        raise UnsupportedError(f"{expr} is a condition, not a number; put it in a Piecewise.")
    return _converted(expr, symbols, depth)


def _converted(expr: Any, symbols: dict[str, Any], depth: int) -> Expr:
    if depth > limits.MAX_DEPTH:
        raise too_deep()

    def part(inner: Any) -> Expr:
        return _converted(inner, symbols, depth + 1)

    name = type(expr).__name__
    if expr.is_Symbol:
        return Sym(_name(expr, symbols))
    if expr.is_Rational:
        return Num(fmpq(int(expr.p), int(expr.q)))
    if expr.is_Float:  # What it reads as, like a float.
        if expr == float(expr) != 0:
            return parse(repr(float(expr)))
        return foreign.binary(expr._mpf_, expr._prec, "a Float")
    if not str(type(expr).__module__).startswith("sympy.") or hasattr(type(expr), "_kwargs"):
        raise UnsupportedError(f"{name} is a function of your own; write out its definition.")
    if name in _CONSTANTS:
        return _CONSTANTS[name]
    if name == "Poly":
        return part(expr.as_expr())
    if name == "Sum" and all(len(ends) == 3 for ends in expr.limits):
        inner = part(expr.function)
        for index, *ends in expr.limits:
            inner = Sigma(_name(index, symbols), 1, False, [inner, *map(part, ends), ONE])
        return inner
    if name == "Limit" and part(expr.args[2]) == INFINITY:
        return Limit(_name(expr.args[1], symbols), [part(expr.args[0])])
    if name == "Piecewise":
        arms = [(test, value) if test != True else (value,) for value, test in expr.args]  # noqa: E712
        return Op("cases", [part(item) for arm in arms for item in arm])
    if (tree := _call(name, expr.args, part)) is None:
        raise UnsupportedError(f"SymPy's {name} is not supported.")
    return tree


def _call(name: str, operands: tuple[Any, ...], part: Callable[[Any], Expr]) -> Expr | None:
    match name, len(operands):
        case "Add" | "Mul", _:
            return Op("+" if name == "Add" else "*", map(part, operands))
        case "exp" | "sec" | "csc", 1:
            return functions.call(name, [part(operands[0])])
        case "log", 2:
            return Op("/", [Op("log", [part(x)]) for x in operands])
        case "bernoulli", 1:  # SymPy's B_1 is +1/2.
            return build.call(name, part(operands[0]), 1)
        case "KroneckerDelta", 2:
            return build.call("iverson", Op("=", map(part, operands)))
        case "polygamma", 2 if operands[0].is_Integer and (m := int(operands[0])) >= 0:
            x, scale = part(operands[1]), build.call("factorial", m)
            higher = build.multiply(1 if m % 2 else -1, scale, build.call("zeta", m + 1, x))
            return higher if m else build.call("digamma", x)
        case _, count if name in _NAMES and count in functions.TABLE[_NAMES[name]].arities:
            return Op(_NAMES[name], map(part, operands))
    return None


def merge(symbols: dict[str, Any], more: Mapping[str, Any]) -> None:
    """Add symbols by name, unless a name already stands for another."""
    for name, symbol in more.items():
        if symbols.setdefault(name, symbol) != symbol:
            raise FaulhaberError(f"two different symbols are both named {name}; rename one.")


def _name(symbol: Any, symbols: dict[str, Any]) -> str:
    name = str(symbol.name)
    if name in CONSTANTS:
        raise FaulhaberError(f"the name {name} is reserved for a constant; rename that symbol.")
    if not symbol.is_commutative:
        raise UnsupportedError(f"the symbol {name} does not commute, but letters here are numbers.")
    merge(symbols, {name: symbol})
    return name
