"""Build the SymPy expression of a tree, from Python's integers so that no float creeps in."""

from collections.abc import Mapping, Sequence
from typing import Any

from faulhaber.core.errors import UnsupportedError
from faulhaber.core.extras import load
from faulhaber.core.numbers import to_fraction
from faulhaber.core.tree import Expr, Num, Op, Sym, fold
from faulhaber.functions import TABLE

_CONSTANTS = {"pi": "pi", "e": "E", "I": "I", "inf": "oo"}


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
            case Op("+" | "*" as sign):
                return (sympy.Add if sign == "+" else sympy.Mul)(*args)
            case Op("-"):
                return -args[0]
            case Op("/"):
                return args[0] / args[1]
            case Op("root"):
                return (sympy.real_root if args[1] % 2 else sympy.root)(*args)
            case Op("cases"):
                otherwise = [(args[-1], True)] if len(args) % 2 else []
                return sympy.Piecewise(*zip(args[1::2], args[:-1:2], strict=True), *otherwise)
            case Op("iverson"):
                return sympy.Piecewise((1, args[0]), (0, True))
            case Op("integer"):
                return sympy.Eq(args[0], sympy.floor(sympy.re(args[0])))
            case Op("zeta", (_, _, _)):  # SymPy would take the third argument for something else.
                s = sympy.Dummy("s")
                return sympy.Subs(
                    sympy.Derivative(sympy.zeta(s, args[1]), (s, args[2])), s, args[0]
                )
            case Op(name) if name in TABLE:
                return getattr(sympy, TABLE[name].sympy or name)(*args)
            case Op("O"):
                return sympy.O(*args)
        raise UnsupportedError(f"{node.label[0]} has no form in SymPy.")

    return fold(expr, visit)
