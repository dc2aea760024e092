"""Build the SymPy expression of a tree, from Python's integers so that no float creeps in."""

from collections.abc import Mapping, Sequence
from typing import Any

from faulhaber.core.extras import load
from faulhaber.core.numbers import to_fraction
from faulhaber.core.tree import Expr, Num, Op, Sym, fold

_CONSTANTS = {"pi": "pi", "e": "E", "I": "I", "inf": "oo"}
_OPERATIONS = {"+": "Add", "*": "Mul", "^": "Pow", "=": "Eq", "<=": "Le", ">=": "Ge", "and": "And"}


def to_sympy(expr: Expr, symbols: Mapping[str, Any]) -> Any:
    """Return `expr` in SymPy. A letter is the symbol of its name in `symbols`, or a plain one."""
    sympy = load("sympy", "sympy")

    def visit(node: Expr, args: Sequence[Any]) -> Any:
        match node:
            case Num(value):
                return sympy.Rational(to_fraction(value))
            case Sym(name) if name in _CONSTANTS:
                return getattr(sympy, _CONSTANTS[name])
            case Sym(name):
                return symbols[name] if name in symbols else sympy.Symbol(name)
            case Op("-"):
                return -args[0]
            case Op("/"):
                return args[0] / args[1]
            case Op("root"):
                return (sympy.real_root if args[1] % 2 else sympy.root)(*args)
            case Op("cases"):  # Condition, value, condition, value, ..., the value otherwise.
                return sympy.Piecewise(*zip(args[1::2], args[:-1:2], strict=True), (args[-1], True))
        name = str(node.label[0])
        return getattr(sympy, _OPERATIONS.get(name, name))(*args)

    return fold(expr, visit)
