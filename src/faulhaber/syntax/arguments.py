"""Take a number or an expression in any of the types that people hold it in."""

import numbers
from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any

from flint import fmpq, fmpz

from faulhaber.algebra import evaluate, powers
from faulhaber.core import build
from faulhaber.core.errors import FaulhaberError, ParseError
from faulhaber.core.numbers import brief
from faulhaber.core.tree import INFINITY, Expr, Num, Sigma, Sym, letters, walk
from faulhaber.syntax import from_sympy, parser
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
    if type(value) is int:
        return Num(value)
    if isinstance(value, str):
        try:
            return parser.read(value, indices, exponent=exponent).expr
        except ParseError as error:
            raise ParseError(f"cannot read {name}: {error}") from None
    if isinstance(value, Expr):
        return value
    if isinstance(value, Expressible):
        expr, its_symbols = value._expression()
        if symbols is not None:
            symbols.update(its_symbols)
        return expr
    if from_sympy.is_sympy(value):
        return from_sympy.convert(value, {} if symbols is None else symbols)
    return _number(value, name)


def _number(value: object, name: str) -> Expr:
    if isinstance(value, fmpz | fmpq):
        return Num(value)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Num(fmpq(int(value.numerator), int(value.denominator)))
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        return _decimal(str(value), name)  # What it reads as: 0.1 is 1/10.
    if isinstance(value, numbers.Complex) and not isinstance(value, bool):
        imaginary = build.multiply(_number(value.imag, name), Sym("I"))
        return build.add(_number(value.real, name), imaginary)
    if getattr(value, "shape", None) == () and hasattr(value, "__array__"):
        item = value.__array__()[()]
        if type(item) is not type(value):  # An array of no dimensions.
            return _number(item, name)
    raise TypeError(f"{name} must be a number or text, not {type(value).__name__}.")


def _decimal(text: str, name: str) -> Expr:
    unsigned = text.lstrip("+-")
    if "nan" in unsigned.lower():
        raise FaulhaberError(f"{name} must be a number, not NaN.")
    magnitude = INFINITY if unsigned.lower().startswith("inf") else parser.parse(unsigned)
    return build.negate(magnitude) if text.startswith("-") else magnitude


def _rational(value: object, name: str, kind: str) -> fmpq:
    expr = expression(value, name)
    if isinstance(expr, Num):
        return expr.value
    if found := letters(expr):
        raise FaulhaberError(f"{name} must be {kind}, but holds the letter {min(found)}.")
    if any(isinstance(node, Sigma) or node == INFINITY for node in walk(expr)):
        raise FaulhaberError(f"{name} must be {kind}, neither infinite nor a sum.")
    try:
        number = powers.worked_out(evaluate.scalar(expr)).rational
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
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a str, not {type(value).__name__}.")
    if value not in choices:
        raise FaulhaberError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
    return value
