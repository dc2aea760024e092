"""What to answer when no kind of answer is asked for, and what is worth saying beside it."""

from collections.abc import Callable
from contextlib import suppress

from faulhaber.algebra import constants, polynomials
from faulhaber.algebra.cases import Guard
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.ranges import direction
from faulhaber.algebra.rational import has_rational_terms
from faulhaber.algebra.relations import undecided
from faulhaber.algebra.scalar import Scalar
from faulhaber.api.sums import Sum, sigma_of
from faulhaber.core.errors import FaulhaberError, LimitError, UnsupportedError
from faulhaber.core.tree import (
    Limit,
    Num,
    Sigma,
    bound_letters,
    letters,
    outermost_sums,
    size,
    walk,
)
from faulhaber.results.base import Result
from faulhaber.results.formula import written
from faulhaber.results.number import Number
from faulhaber.solve import values
from faulhaber.solve.lifting import is_linear, over_range
from faulhaber.solve.nested import Scope, span_of
from faulhaber.solve.solution import of_nest, solve

Say = Callable[[str], None]

_SHORT_TEXT = 80  # Characters of a closed form that is worth a note.
_SMALL_TREE, _SMALL_BITS = 100, 7  # A sum within these has its closed form at once, if it has one.


def answer(total: Sum, note: Say) -> Result:
    """Return the formula, or the series of a fractional power; without letters, the value.

    The value is exact if the terms and their sum are rational, and otherwise has 30 digits.
    """
    sigma = sigma_of(total)
    if letters(sigma):
        if nest := of_nest(sigma):
            return written(nest, None, {})
        found = values.problems(sigma, Scope(bound_letters(sigma)))
        if len(found) == 1 and _is_fractional_power(found[0]):
            with suppress(UnsupportedError):
                return total.series()
        return written(solve(sigma, problems=found), None, {})
    progression = values.progression(sigma)
    if progression is None or has_rational_terms(progression):
        try:
            return Number(values.exact_value(sigma))
        except UnsupportedError:
            pass
        except LimitError:
            if progression is not None:
                raise
            with suppress(FaulhaberError):
                return digits(total, 30, note)
            raise
    return digits(total, 30, note)


def _is_fractional_power(problem: Problem) -> bool:
    """Tell a sum of powers of the index itself up to a letter, some of them fractional."""
    span, shapes = problem.span, problem.terms
    powers = [shape for shape in shapes if not shape.is_polynomial]
    stop = None if span.length is None else span.at(span.length - 1)
    return (
        any(not shape.exponent.letters and shape.exponent.integer is None for shape in powers)
        and all(shape.ratio == shape.rest == 1 for shape in shapes)
        and not any(polynomials.line(shape.base, span.letter)[1] for shape in powers)
        and any(stop == Scalar.letter(letter) for letter in span.integers)
        and span.step == 1 == span.repeat
    )


def digits(total: Sum, count: object, note: Say) -> Result:
    """Return so many digits, and note the closed form of an infinite sum if that is short."""
    found, sigma = total.approx(count), sigma_of(total)
    nodes = list(walk(sigma))
    bounds = (bound for node in nodes if isinstance(node, Sigma) for bound in node.args[1:3])
    endless = any(map(direction, bounds)) or any(isinstance(node, Limit) for node in nodes)
    exponents = (node.args[1] for node in nodes if node.label == ("^",))
    large = any(
        abs(x.value) > 2**_SMALL_BITS for e in exponents for x in walk(e) if isinstance(x, Num)
    )
    if endless and size(sigma) <= _SMALL_TREE and not large:
        with suppress(FaulhaberError):
            if len(text := str(total.formula())) <= _SHORT_TEXT:
                note(f"the sum is {text}.")
    return found


def note_backward_range(total: Sum, note: Say) -> None:
    """Say what is made of a range that runs backwards, if there is one."""
    if which := _backward_range(sigma_of(total)):
        meaning = "so the terms between its ends are subtracted; --backwards empty gives 0"
        note(f"{which} runs backwards, {'so it is empty' if sigma_of(total).empty else meaning}.")


def _backward_range(sigma: Sigma) -> str | None:
    """Name a range whose number of terms is a negative number, at some term of the outer sums."""
    scope = Scope(bound_letters(sigma))
    with suppress(FaulhaberError):  # The answer will report it, if it matters.
        extent = span_of(sigma, scope)[0].extent
        if extent is not None and constants.sign(extent) == -1:
            return "the range"
        if _forward_guards(sigma, scope) is None:
            return "an inner range"
    return None


def _forward_guards(sigma: Sigma, scope: Scope) -> list[Guard] | None:
    """Return what it takes for no range with linear bounds to run backwards; None if one does."""
    span, inner = span_of(sigma, scope)[0], []
    if span.length == 0:
        return []
    for node in outermost_sums(sigma.args[0]):
        if (found := _forward_guards(node, scope.with_integer(sigma.index))) is None:
            return None
        inner += found
    linear = [g for g in inner if span.letter not in g.value.letters or is_linear(g.value, span)]
    own = [] if span.extent is None else [Guard(">=", span.extent)]
    try:
        return undecided(own + over_range(linear, span._replace(empty=True)))
    except UnsupportedError:
        return None
