"""The rational value of a sum with no letters, or the reason that it has none."""

from flint import fmpq

from faulhaber.algebra.progression import RationalProgression
from faulhaber.closed.nested import Solver
from faulhaber.core.errors import LimitError, UnsupportedError
from faulhaber.core.tree import Sigma
from faulhaber.exact.values.choose import value


def rational_sum(sigma: Sigma, wanted: str) -> RationalProgression:
    """Return a finite sum of rational terms with the same value. `wanted` names its use."""
    solver = Solver()
    progression = solver.progression(sigma)
    try:
        found = solver.rational(sigma, progression)
    except LimitError as error:
        raise LimitError(f"{error}\nOr ask for digits, with --digits or approx().") from None
    if found is None:
        raise UnsupportedError(
            f"the sum has no {wanted}: its value is not plainly a rational number. "
            "Ask for digits, with --digits or approx()."
        )
    return found


def exact_value(sigma: Sigma) -> fmpq:
    """Return the value of a sum with no letters."""
    return value(rational_sum(sigma, "exact rational value"))
