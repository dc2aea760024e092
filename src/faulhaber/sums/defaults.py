"""What to answer when no kind of answer is asked for, and what is worth saying beside it."""

from contextlib import suppress

from faulhaber.algebra import constants
from faulhaber.algebra.rational import has_rational_terms
from faulhaber.closed.nested import Solver, bound_letters
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import letters
from faulhaber.exact.values.choose import value
from faulhaber.results.base import Result
from faulhaber.results.number import Number
from faulhaber.sums.total import Sum, sigma_of


def answer(total: Sum) -> Result:
    """Return the formula, or the series of a fractional power; without letters, the value.

    The value is exact if the terms and their sum are rational, and otherwise has 30 digits.
    """
    sigma = sigma_of(total)
    if letters(sigma):
        shapes = Solver(bound_letters(sigma)).summand(sigma).terms
        if any(not s.exponent.letters and s.exponent.integer is None for s in shapes):
            with suppress(UnsupportedError):
                return total.series()
        return total.formula()
    solver = Solver()
    progression = solver.progression(sigma)
    if has_rational_terms(progression) and (found := solver.rational(sigma, progression)):
        return Number(value(found))
    return total.approx()


def runs_backwards(total: Sum) -> bool:
    """Tell whether the number of terms is a negative number."""
    sigma = sigma_of(total)
    extent = Solver(bound_letters(sigma)).span(sigma).extent
    return extent is not None and constants.sign(extent) == -1
