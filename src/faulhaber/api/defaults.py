"""What to answer when no kind of answer is asked for, and what is worth saying beside it."""

from collections.abc import Callable
from contextlib import suppress

from faulhaber.algebra import constants
from faulhaber.algebra.rational import has_rational_terms
from faulhaber.api.sums import Sum, sigma_of
from faulhaber.closed.conditions import Condition, IrregularError, is_linear, open_ones, over_range
from faulhaber.closed.nested import Solver, bound_letters
from faulhaber.core.errors import FaulhaberError, UnsupportedError
from faulhaber.core.tree import Sigma, letters, outermost_sums
from faulhaber.exact.values.choose import value
from faulhaber.results.base import Result
from faulhaber.results.number import Number


def answer(total: Sum, note: Callable[[str], None]) -> Result:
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
    return digits(total, 30, note)


def digits(total: Sum, count: object, note: Callable[[str], None]) -> Result:
    """Return so many digits."""
    return total.approx(count)


def note_backward_range(total: Sum, note: Callable[[str], None]) -> None:
    """Say what is made of a range that runs backwards, if there is one."""
    if which := backward_range(total):
        meaning = "so the terms between its ends are subtracted; --backwards empty gives 0"
        note(f"{which} runs backwards, {'so it is empty' if sigma_of(total).empty else meaning}.")


def backward_range(total: Sum) -> str | None:
    """Name a range whose number of terms is a negative number, at some term of the outer sums."""
    sigma = sigma_of(total)
    integers = bound_letters(sigma)
    extent = Solver(integers).span(sigma).extent
    if extent is not None and constants.sign(extent) == -1:
        return "the range"
    try:
        _all_forwards(sigma, integers)
    except IrregularError:
        return "an inner range"
    except FaulhaberError:
        pass  # The answer will report it, if it matters.
    return None


def _all_forwards(sigma: Sigma, integers: frozenset[str]) -> list[Condition]:
    """Return what it takes for no range to run backwards, as far as their bounds are linear."""
    span, inner = Solver(integers).span(sigma), []
    if span.length == 0:
        return []
    for node in outermost_sums(sigma.args[0]):
        inner += _all_forwards(node, integers | {sigma.index})
    linear = [c for c in inner if span.letter not in c.value.letters or is_linear(c.value, span)]
    own = [] if span.extent is None else [Condition(">=", span.extent)]
    return open_ones(own + over_range(linear, span._replace(empty=True)))
