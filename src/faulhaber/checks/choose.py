"""Pick the check for a kind of answer, and a weaker one where that is out of reach."""

from contextlib import AbstractContextManager, suppress
from typing import cast

from flint import fmpq

from faulhaber.checks.balls import DoubtError, MisreadError
from faulhaber.checks.digits import check_digits
from faulhaber.checks.evaluator import Rationals
from faulhaber.checks.formulas import check_formula, printed
from faulhaber.checks.points import Point
from faulhaber.checks.values import check_residue, check_value
from faulhaber.checks.verdict import Budget, Outcome, OutOfReachError, Verdict, verdict
from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.tree import (
    Expr,
    Num,
    Sigma,
    Sym,
    fold,
    fresh,
    letters,
    one_term,
    rebuilt,
    substitute,
    walk,
)
from faulhaber.render.printer import excerpt
from faulhaber.results.approximation import Approximation
from faulhaber.results.base import Result
from faulhaber.results.formula import Formula, written
from faulhaber.results.number import Number
from faulhaber.results.series import Series
from faulhaber.solve import values
from faulhaber.solve.solution import solve

_SHORT = 20  # Terms.
_LARGE = 100  # A number in a bound above this is what puts the plain loop out of reach.
_SECONDS_TO_ASK_AGAIN = 10
_NOT_CONFIRMED = "the answer is not confirmed"
_NO_METHOD = f"{_NOT_CONFIRMED}: no independent method is within reach"

# A tree may nest deeper than Python's stack, and the normal form may refuse a part of it.
_GIVING_UP = (OutOfReachError, FaulhaberError, RecursionError, ArithmeticError)


def check(sigma: Sigma, result: Result) -> Verdict:
    """Tell whether `result` is the answer to the sum, and how that was found."""
    try:
        with suppress(*_GIVING_UP):
            return _in_full(sigma, result)
        for weaker in () if letters(sigma) else (_through_the_formula, _cut_short):
            with suppress(*_GIVING_UP):
                return weaker(sigma, result)
    except MisreadError:
        how = "the terms that were summed differ from those of the summand."
        return Verdict(Outcome.REFUTED, how)
    except DoubtError:
        how = "the first partial sums point to another value, though that proves nothing"
        return Verdict(Outcome.NOT_CONFIRMED, f"{_NOT_CONFIRMED}: {how}.")
    return Verdict(Outcome.NOT_CONFIRMED, f"{_NO_METHOD}.")


def _in_full(sigma: Sigma, result: Result) -> Verdict:
    match result:
        case Number(value, None):
            return check_value(sigma, value)
        case Number(value, int(modulus)):
            return check_residue(sigma, value, modulus)
        case Approximation():
            return check_digits(sigma, result)
        case Formula():
            return check_formula(sigma, result)
        case Series():
            from faulhaber.checks.series import check_series

            return check_series(sigma, result)
    raise OutOfReachError


def _through_the_formula(sigma: Sigma, result: Result) -> Verdict:
    """Put letters for large bounds. Check that formula by the plain loop, and the answer by it."""
    general, point = _with_letters(sigma)
    with _quickly():
        formula = written(solve(general), None, {})
    _, expr, scope = printed(formula, point, Budget())
    found = check_formula(general, formula)
    if not found.agrees:
        return found._replace(how=f"for {excerpt(general)}, {found.how}")
    if not _in_full(one_term(substitute(expr, scope)), result).agrees:
        return verdict(False, "the formula for any bounds")
    return found._replace(how=f"it is the value of the formula for any bounds, {found.how}")


def _with_letters(sigma: Sigma) -> tuple[Sigma, Point]:
    """Return the sum with a letter wherever a large number of its bounds stands, and those."""
    rationals, names, point = Rationals(Budget()), dict[Expr, Sym](), Point()
    sums = [node for node in walk(sigma) if isinstance(node, Sigma)]
    for part in (part for node in sums for bound in node.args[1:3] for part in walk(bound)):
        number = rationals.folded(part)
        is_large = isinstance(number, Num) and number.value.q == 1 and abs(number.value) > _LARGE
        if is_large and not any(node in names for node in walk(part)):
            name = fresh("n", [*point, *(node.index for node in sums)])
            names[part], point[name] = Sym(name), number
    if not point:
        raise OutOfReachError
    general = fold(sigma, lambda node, args: names.get(node) or rebuilt(node, args))
    return cast(Sigma, general), point


def _quickly() -> AbstractContextManager[None]:
    return limits.at_most(seconds=_SECONDS_TO_ASK_AGAIN, memory=limits.MAX_BYTES, way_past="")


def _cut_short(sigma: Sigma, result: Result) -> Verdict:
    """Ask for the same kind of answer to the first terms, and check that."""
    terms = Rationals(Budget()).walk(sigma)
    if terms.length is not None and terms.length <= _SHORT:
        raise OutOfReachError
    bounds = terms.first, terms.at(_SHORT - 1), terms.step
    short = Sigma(sigma.index, sigma.repeat, sigma.empty, [sigma.args[0], *bounds])
    with _quickly():
        if not isinstance(result, Number):
            result = Approximation(*values.digits(short, 30))
        elif result.modulus is None:
            result = Number(values.exact_value(short))
        else:
            result = Number(fmpq(values.residue(short, result.modulus)), result.modulus)
    found, subject = _in_full(short, result), f"the same sum cut to {_SHORT} terms"
    if not found.agrees:
        return found._replace(how=f"for {subject}, {found.how}")
    return Verdict(Outcome.NOT_CONFIRMED, f"{_NO_METHOD}; {subject} was {found.how}")
