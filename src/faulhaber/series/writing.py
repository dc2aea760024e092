"""Write a series as a tree: growing terms, the logarithm, the constant, shrinking terms, O(...)."""

from collections.abc import Callable

from faulhaber.algebra import write
from faulhaber.algebra.constants import real_sign
from faulhaber.algebra.polynomials import constant_term
from faulhaber.algebra.relations import relations
from faulhaber.algebra.scalar import Scalar
from faulhaber.core import build
from faulhaber.core.tree import ONE, Expr, Num, Op
from faulhaber.series.expansion import ExactSeries
from faulhaber.series.terms import Power

Decimals = Callable[[Scalar], Expr]

_MOST_FACTORED = 120  # Monomials. Factoring more of them, in several letters, takes seconds.


def series(
    expansion: ExactSeries, x: Expr, decimals: Decimals, constant: Expr | None = None
) -> Expr:
    """Return the series in x. `decimals` writes a coefficient that is not to be shown exactly."""
    growing: list[Expr] = []
    shrinking: list[Expr] = []
    for term in expansion.terms:
        written = _times_power(coefficient(term, decimals), x, term)
        (growing if not term.exponent or real_sign(term.exponent) == 1 else shrinking).append(
            written
        )
    log = [_times(exact(expansion.log), build.call("log", x), ONE)] if expansion.log else []
    rest = [build.call("O", _times_power(ONE, x, term)) for term in expansion.omitted]
    return build.add(*growing, *log, constant or write.tree(expansion.constant), *shrinking, *rest)


def is_decimal(term: Power) -> bool:
    """Tell a term that is given in decimals: one without letters, whose exponent is irrational."""
    return bool(term.exponent.atoms) and not (term.coefficient.letters or term.exponent.letters)


def coefficient(term: Power, decimals: Decimals) -> Expr:
    """Return the term's coefficient, in decimals or exactly."""
    number = term.coefficient
    return decimals(number) if number.atoms and is_decimal(term) else exact(number)


def exact(number: Scalar) -> Expr:
    """Return the number, factored if that is quick."""
    return write.factored(number) if len(number.top) <= _MOST_FACTORED else write.tree(number)


def conditions(expansion: ExactSeries) -> list[Expr]:
    """Return `alpha != -1` for each exponent with letters, numbers on the right, or the guards."""
    guards = dict.fromkeys(expansion.source.guards if expansion.source else ())
    found = [part for guard in guards for part in relations(guard)]
    for _, alpha in expansion.powers:
        if alpha.letters:
            shift, scale = constant_term(alpha), alpha.top.leading_coefficient()
            found.append(Op("!=", [write.tree((alpha - shift) / scale), Num((-1 - shift) / scale)]))
    return found


def _times_power(factor: Expr, x: Expr, term: Power) -> Expr:
    exponent, logs = (
        term.exponent,
        build.power(build.call("log", x), term.logs) if term.logs else ONE,
    )
    if exponent.rational is not None and exponent.rational < 0:
        return _times(factor, logs, build.power(x, -exponent.rational))
    return _times(factor, build.multiply(build.power(x, write.tree(exponent)), logs), ONE)


def _times(factor: Expr, above: Expr, below: Expr) -> Expr:
    """Return factor * above/below as one fraction, with its sign in front."""
    match factor:
        case Num(value):
            return build.scaled(value, above, under=[] if below == ONE else [below])
        case Op("-", [inner]):
            return build.negate(_times(inner, above, below))
        case Op("/", [top, bottom]):
            return _times(top, above, build.multiply(bottom, below))
    return build.divide(build.multiply(factor, above), below)
