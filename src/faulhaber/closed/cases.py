"""A closed form with its exceptions: what the sum is where a ratio is 1."""

from collections.abc import Iterator
from typing import NamedTuple

from faulhaber.algebra import polynomials, write
from faulhaber.algebra.scalar import Scalar
from faulhaber.closed.conditions import Condition
from faulhaber.closed.nested import Solver, bound_letters
from faulhaber.closed.single import Closed, divides
from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError, LimitError
from faulhaber.core.tree import Sigma

_SECONDS_PER_CASE = 0.5  # Generous: a formula with thousands of cases is of no use to anybody.


class Case(NamedTuple):
    """The value of the sum where all the polynomials `zeros` vanish."""

    zeros: tuple[Scalar, ...]
    value: Scalar


def exceptions(closed: Closed) -> list[Scalar]:
    """Return the irreducible polynomials whose vanishing makes a ratio 1 and the formula 0/0."""
    ratios = [c.value for c in closed.conditions if c.kind == "ratio"]
    factors = (factor for ratio in ratios for factor, _ in polynomials.factors(ratio - 1)[1])
    bottom = closed.value.denominator
    has_roots = any(atom.cycle for atom in bottom.atoms)  # sqrt(x)^2 = x hides its factors.
    return [f for f in dict.fromkeys(factors) if f.letters and (has_roots or divides(f, bottom))]


def stated(closed: Closed) -> list[Condition]:
    """Return the conditions to print beside the formula, apart from its exceptions."""
    shown = [c for c in closed.conditions if c.kind != "ratio" and not c.quiet]
    return [c for c in shown if not any(_implies(other, c) for other in shown)]


def _implies(stronger: Condition, weaker: Condition) -> bool:
    """Tell that m >= 0 makes m + 1 >= 0 needless."""
    alike = stronger.kind == weaker.kind and weaker.kind in (">", ">=", "natural")
    return alike and ((weaker.value - stronger.value).integer or 0) > 0


def cases(sigma: Sigma, closed: Closed, count: str | None = None) -> list[Case]:
    """Return the exceptional cases. The first that applies gives the sum."""
    found = exceptions(closed)
    independent = min(len(found), len(frozenset().union(*(f.letters for f in found))), 200)
    limits.require(
        "listing the cases where a ratio is 1", seconds=2**independent * _SECONDS_PER_CASE
    )
    integers = bound_letters(sigma)

    def below(
        total: Sigma, factors: list[Scalar], zeros: tuple[Scalar, ...], ruled_out: set[Scalar]
    ) -> Iterator[Case]:
        for factor in factors:
            # Two irreducible polynomials in the same one letter have no common root.
            rivals = (zero.atoms == factor.atoms and len(zero.atoms) == 1 for zero in zeros)
            if factor in ruled_out or factor in zeros or any(rivals):
                continue
            special, now = _on(total, factor), (*zeros, factor)
            try:
                there = Solver(integers, now).closed(special, count)
            except LimitError:
                raise
            except FaulhaberError:
                pass  # The sum has no value there.
            else:
                yield from below(special, exceptions(there), now, set(ruled_out))
                yield Case(now, there.value)
            ruled_out.add(factor)

    return list(below(sigma, found, (), set()))


def _on(sigma: Sigma, factor: Scalar) -> Sigma:
    """Return the sum with one letter replaced, if factor = 0 is easily solved for it."""
    for letter in sorted(factor.letters - bound_letters(sigma), reverse=True):
        if polynomials.is_polynomial_in(factor, letter) and polynomials.degree(factor, letter) == 1:
            slope, offset = polynomials.line(factor, letter)
            if slope.rational is not None:
                return sigma.at({letter: write.tree(-offset / slope)})
    return sigma
