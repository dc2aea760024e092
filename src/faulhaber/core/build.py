"""Build trees as a person would write them: no `1*`, `+ 0`, `+ -` or `n^1`."""

from collections.abc import Iterable, Sequence

from flint import fmpq, fmpz

from faulhaber.core.tree import ONE, ZERO, Expr, Num, Op

Number = int | fmpz | fmpq


def _tree(value: Expr | Number) -> Expr:
    return value if isinstance(value, Expr) else Num(value)


def _is(expr: Expr, value: int) -> bool:
    return isinstance(expr, Num) and expr.value == value


def _gather(name: str, parts: Iterable[Expr | Number], neutral: int) -> list[Expr]:
    gathered: list[Expr] = []
    for part in map(_tree, parts):
        if isinstance(part, Op) and part.name == name:
            gathered.extend(part.args)
        elif not _is(part, neutral):
            gathered.append(part)
    return gathered


def add(*terms: Expr | Number) -> Expr:
    """Return the sum of the terms, in the order given."""
    kept = _gather("+", terms, 0)
    return Op("+", kept) if len(kept) > 1 else kept[0] if kept else ZERO


def multiply(*factors: Expr | Number) -> Expr:
    """Return the product of the factors, in the order given."""
    kept = _gather("*", factors, 1)
    return Op("*", kept) if len(kept) > 1 else kept[0] if kept else ONE


def negate(expr: Expr) -> Expr:
    """Return -expr."""
    if isinstance(expr, Num):
        return Num(-expr.value)
    return expr.args[0] if isinstance(expr, Op) and expr.name == "-" else Op("-", [expr])


def divide(top: Expr | Number, bottom: Expr | Number) -> Expr:
    """Return top/bottom."""
    return _tree(top) if _is(_tree(bottom), 1) else Op("/", [_tree(top), _tree(bottom)])


def power(base: Expr | Number, exponent: Expr | Number) -> Expr:
    """Return base^exponent."""
    base, exponent = _tree(base), _tree(exponent)
    return ONE if _is(exponent, 0) else base if _is(exponent, 1) else Op("^", [base, exponent])


def call(name: str, *args: Expr | Number) -> Expr:
    """Return a function of the arguments."""
    return Op(name, map(_tree, args))


def scaled(coefficient: Number, *factors: Expr, under: Sequence[Expr] = ()) -> Expr:
    """Return coefficient * factors / under, in the shape of `-5*n^4/12`."""
    value, product = fmpq(coefficient), multiply(*factors)
    if not value or (_is(product, 1) and not under):
        return Num(value)
    unsigned = divide(multiply(abs(value.p), product), multiply(value.q, *under))
    return negate(unsigned) if value < 0 else unsigned


def combination(terms: Iterable[tuple[Number, Expr]]) -> Expr:
    """Return the sum of coefficient * expression, in the order given, leaving out zeros."""
    return add(*(scaled(coefficient, expr) for coefficient, expr in terms))


def polynomial(coefficients: Sequence[Number], variable: Expr) -> Expr:
    """Return the sum of coefficients[k] * variable^k, highest power first."""
    degrees = reversed(range(len(coefficients)))
    return combination((coefficients[k], power(variable, k)) for k in degrees if coefficients[k])
