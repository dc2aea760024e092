"""Read a SymPy expression into a tree, without importing SymPy: its objects name themselves."""

from typing import Any

from flint import fmpq

from faulhaber.core import build, limits
from faulhaber.core.errors import SUPPORTED, FaulhaberError, UnsupportedError
from faulhaber.core.tree import CONSTANTS, INFINITY, ONE, Expr, Num, Op, Sigma, Sym
from faulhaber.syntax.parser import parse, too_deep

_CONSTANTS = {
    "Pi": Sym("pi"),
    "Exp1": Sym("e"),
    "ImaginaryUnit": Sym("I"),
    "Infinity": INFINITY,
    "NegativeInfinity": build.negate(INFINITY),
    "EulerGamma": build.negate(build.call("digamma", 1)),
}
_OPERATIONS = {"Add": "+", "Mul": "*", "Pow": "^"}
_FUNCTIONS = ("binomial", "floor", "harmonic", "zeta", "log")


def is_sympy(value: object) -> bool:
    """Tell whether `value` is one of SymPy's expressions."""
    return any(kind.__module__ == "sympy.core.basic" for kind in type(value).__mro__)


def convert(expr: Any, symbols: dict[str, Any], depth: int = 0) -> Expr:
    """Return the tree of `expr`, and record its symbols in `symbols` by name."""
    if depth > limits.MAX_DEPTH:
        raise too_deep()
    name = type(expr).__name__
    if name in _CONSTANTS:
        return _CONSTANTS[name]
    if expr.is_Rational:
        return Num(fmpq(int(expr.p), int(expr.q)))
    if expr.is_Float:  # What it reads as, like a float.
        return parse(repr(float(expr)) if expr == float(expr) != 0 else str(expr))
    if expr.is_Symbol:
        return Sym(_name(expr, symbols))
    if name == "Poly":
        return convert(expr.as_expr(), symbols, depth + 1)
    if name == "Sum":
        inner = convert(expr.function, symbols, depth + 1)
        for index, *ends in expr.limits:
            bounds = [convert(end, symbols, depth + 1) for end in ends]
            inner = Sigma(_name(index, symbols), 1, False, [inner, *bounds, ONE])
        return inner
    if name not in (*_OPERATIONS, *_FUNCTIONS, "exp"):
        raise UnsupportedError(f"SymPy's {name} is not supported. {SUPPORTED}")
    args = [convert(arg, symbols, depth + 1) for arg in expr.args]
    if name == "log" and len(args) == 2:
        return Op("/", [Op("log", [arg]) for arg in args])
    return Op("^", [Sym("e"), *args]) if name == "exp" else Op(_OPERATIONS.get(name, name), args)


def _name(symbol: Any, symbols: dict[str, Any]) -> str:
    name = str(symbol.name)
    if name in CONSTANTS:
        raise FaulhaberError(f"the name {name} is reserved for a constant; rename that symbol.")
    if symbols.setdefault(name, symbol) != symbol:
        raise FaulhaberError(f"two different symbols are both named {name}; rename one.")
    return name
