"""Take a number or an expression in any of the types that people hold it in."""

from collections.abc import Collection, Mapping
from typing import Any

from flint import fmpq

from faulhaber.algebra import constants, evaluate, powers
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.numbers import brief
from faulhaber.core.state import sweep_after_this_thread
from faulhaber.core.tree import INFINITY, Binder, Expr, Num, letters, walk
from faulhaber.syntax import foreign, from_sympy, parser
from faulhaber.syntax.cursor import naming
from faulhaber.syntax.vocabulary import NAMES


class Expressible:
    """An object of this package that can stand in an expression: a sum or a formula."""

    def _expression(self) -> tuple[Expr, dict[str, Any]]:
        """Return its tree, and the SymPy symbols that it was made from."""
        raise NotImplementedError


def expression(
    value: object,
    name: str,
    symbols: dict[str, Any] | None = None,
    indices: Collection[str] = (),
    *,
    exponent: bool = False,
) -> Expr:
    """Return the tree of the argument called `name`, and add its SymPy symbols to `symbols`."""
    sweep_after_this_thread()
    if type(value) is int:
        return Num(value)
    if isinstance(value, str):
        with naming(name):
            return parser.read(value, indices, exponent=exponent).expr
    if isinstance(value, Expr):
        return value
    if isinstance(value, Expressible):
        expr, its_symbols = value._expression()
        if symbols is not None:
            from_sympy.merge(symbols, its_symbols)
        return expr
    if from_sympy.is_sympy(value):
        return from_sympy.convert(value, {} if symbols is None else symbols)
    return foreign.number(value, name)


def _rational(value: object, name: str, kind: str) -> fmpq:
    expr = expression(value, name)
    if isinstance(expr, Num):
        return expr.value
    if found := letters(expr):
        raise FaulhaberError(f"{name} must be {kind}, but holds the letter {min(found)}.")
    if any(isinstance(node, Binder) or node == INFINITY for node in walk(expr)):
        raise FaulhaberError(f"{name} must be {kind}, neither infinite nor a sum.")
    try:
        number = constants.exactly(powers.worked_out(evaluate.scalar(expr))).rational
    except FaulhaberError as error:
        raise type(error)(f"in {name}, {error}") from None
    if number is None:
        raise FaulhaberError(f"{name} must be {kind}, but is irrational or complex.")
    return number


def rational(value: object, name: str) -> fmpq:
    """Return the argument called `name` as a rational number."""
    return _rational(value, name, "a rational number")


def integer(value: object, name: str, minimum: int | None = None) -> int:
    """Return the argument called `name` as an integer.

    >>> integer("1e9+7", "mod", minimum=1)
    1000000007
    """
    sweep_after_this_thread()
    if type(value) is not int:
        number = _rational(value, name, "an integer")
        if number.q != 1:
            raise FaulhaberError(f"{name} must be an integer, not {brief(number)}.")
        value = int(number.p)
    if minimum is not None and value < minimum:
        raise FaulhaberError(f"{name} must be at least {brief(minimum)}, not {brief(value)}.")
    return value


def assignments(values: Mapping[str, object], known: Collection[str]) -> dict[str, Expr]:
    """Return the number given for each letter, which has to be one of those `known`."""
    found = {}
    for given, value in values.items():
        name = given if given in known else NAMES.get(given, given)
        if name not in known:
            listed = f"the letters are {', '.join(sorted(known))}" if known else "no letter is left"
            raise FaulhaberError(f"there is no letter {name!r} to give a value to; {listed}.")
        found[name] = expression(value, name, exponent=True)
        if held := letters(found[name]):
            raise FaulhaberError(f"{name} must be a number, but holds the letter {min(held)}.")
    return found


def choice(value: object, name: str, choices: Collection[str]) -> str:
    """Return the argument called `name`, which has to be one of `choices`."""
    sweep_after_this_thread()
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a str, not {type(value).__name__}.")
    if value not in choices:
        raise FaulhaberError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
    return value
