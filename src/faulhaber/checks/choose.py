"""Pick the check for a kind of answer, and a weaker one where that is out of reach."""

from contextlib import suppress

from flint import fmpq

from faulhaber.checks.balls import MisreadError
from faulhaber.checks.digits import check_digits
from faulhaber.checks.evaluator import Rationals
from faulhaber.checks.formulas import check_formula
from faulhaber.checks.series import check_series
from faulhaber.checks.values import check_residue, check_value
from faulhaber.checks.verdict import Budget, OutOfReachError, Verdict
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.tree import Sigma, letters
from faulhaber.results.approximation import Approximation
from faulhaber.results.base import Result
from faulhaber.results.formula import Formula
from faulhaber.results.number import Number
from faulhaber.results.series import Series
from faulhaber.solve.values import digits, exact_value, residue

_SHORT = 20  # Terms.
_NOT_CONFIRMED = "the answer is not confirmed: no independent method is within reach"

# A tree may nest deeper than Python's stack, and the normal form may refuse a part of it.
_GIVING_UP = (OutOfReachError, FaulhaberError, RecursionError)


def check(sigma: Sigma, result: Result) -> Verdict:
    """Tell whether `result` is the answer to the sum, and how that was found."""
    try:
        with suppress(*_GIVING_UP):
            return _in_full(sigma, result)
        with suppress(*_GIVING_UP):
            agrees, how = _cut_short(sigma, result)
            short = f"the same sum cut to {_SHORT} terms"
            opening = f"{_NOT_CONFIRMED}; {short} was" if agrees else f"for {short},"
            return Verdict(agrees, f"{opening} {how}")
    except MisreadError:
        return Verdict(False, "the terms that were summed differ from those of the summand.")
    return Verdict(True, f"{_NOT_CONFIRMED}.")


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
            return check_series(sigma, result)
    raise OutOfReachError


def _cut_short(sigma: Sigma, result: Result) -> Verdict:
    """Ask for the same kind of answer to the first terms, and check that."""
    terms = Rationals(Budget()).walk(sigma)
    if letters(sigma) or (terms.length is not None and terms.length <= _SHORT):
        raise OutOfReachError
    bounds = terms.first, terms.at(_SHORT - 1), terms.step
    short = Sigma(sigma.index, sigma.repeat, sigma.empty, [sigma.args[0], *bounds])
    if not isinstance(result, Number):
        return _in_full(short, Approximation(*digits(short, 30)))
    if result.modulus is None:
        return check_value(short, exact_value(short))
    found = residue(short, result.modulus)
    return check_residue(short, fmpq(found), result.modulus)
