"""All that a formula says, before a form is chosen to write it in."""

from contextlib import suppress
from dataclasses import dataclass

from flint import fmpq_poly

from faulhaber.algebra import polynomials, write
from faulhaber.algebra.cases import Case, Cases, Guard
from faulhaber.algebra.guards import implies
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.relations import forwards
from faulhaber.algebra.scalar import ZERO, Scalar, composed
from faulhaber.algebra.substitution import call_of
from faulhaber.core import build
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.tree import (
    Expr,
    Sigma,
    bound_letters,
    fresh,
    holds_sum,
    is_floor,
    letters,
    walk,
)
from faulhaber.forms.subject import Polynomial, PowerSum, Subject
from faulhaber.solve import single, values
from faulhaber.solve.exceptions import cases
from faulhaber.solve.nested import Scope
from faulhaber.solve.polyhedral import counted
from faulhaber.solve.regions import range_guards


@dataclass(frozen=True)
class Solution:
    """The cases of `sigma`; or, with no `sigma`, a polynomial for its own sake.

    The first case is `body` under `guards`. It stands apart because a form may write a sum of
    powers without ever holding it as a scalar.
    """

    sigma: Sigma | None
    body: Subject | Scalar
    letter: str = "n"  # The letter of a `Subject`.
    count: tuple[str, Expr] | None = None  # The number of terms, if it needs a floor.
    guards: tuple[Guard, ...] = ()
    others: Cases = ()

    @property
    def letters(self) -> tuple[str, ...]:
        """Return the letters that take values, in alphabetical order."""
        return tuple(sorted(letters(self.sigma))) if self.sigma else (self.letter,)

    @property
    def is_unconditional(self) -> bool:
        """Tell whether the body is all that is printed."""
        return not (self.count or self.others or any(g.role != "pole" for g in self.guards))

    @property
    def cases(self) -> Cases:
        return Case(self.guards, self.scalar()), *self.others

    def scalar(self) -> Scalar:
        """Return the body as a scalar."""
        if isinstance(self.body, Scalar):
            return self.body
        return composed(self.body.polynomial(), Scalar.letter(self.letter))


def of_polynomial(poly: fmpq_poly, letter: str) -> Solution:
    """Return a polynomial that is no sum. Its forms take the bases of a single sum."""
    return Solution(None, Polynomial(tuple(poly.coeffs()), 1), letter)


def of_nest(sigma: Sigma) -> Solution | None:
    """Return the closed form of a sum that is best taken whole, and not read as problems."""
    found = counted(sigma, bound_letters(sigma))
    return _solution(sigma, found) if found else None


def solve(
    sigma: Sigma, *, name_count: bool = True, problems: list[Problem] | None = None
) -> Solution:
    """Return the closed form of a sum, from its `problems` if the caller has read them already.

    A number of terms that needs a floor may get a letter.
    """
    if not letters(sigma):
        return _solution(sigma, (_as_in_a_textbook(Case((), values.number(sigma)), None),))
    scope = Scope(bound_letters(sigma))
    if problems is None and (nest := of_nest(sigma)):
        return nest
    found = values.problems(sigma, scope) if problems is None else problems
    if sigma.empty and len(found) == 1 and holds_sum(sigma.args[0]):
        found = [_with_inner_conditions(found[0], sigma, scope)]
    count = _count(sigma, found) if name_count else None
    if len(found) == 1 and not count and (plain := _power_sum(found[0])):
        guards = found[0].guards
        others = (Case((Guard(">=", -guards[0].value - 1, "range"),), ZERO),) if guards else ()
        return Solution(sigma, *plain, guards=guards, others=others)

    def pieces(problems: list[Problem]) -> list[Case]:
        named = [_counted(problem, count[0]) for problem in problems] if count else problems
        return [piece for problem in named for piece in single.pieces(problem)]

    def again(special: Sigma, where: Scope) -> list[Case]:
        return pieces(values.problems(special, where))

    length = Scalar.letter(count[0]) if count else found[0].span.length if found else None
    listed = cases(sigma, pieces(found), again)
    if not all(problem.is_power_sum for problem in found):
        listed = tuple(Case(guards, _with_fewer_floors(x, scope.integers)) for guards, x in listed)
    return _solution(sigma, tuple(_as_in_a_textbook(case, length) for case in listed), count)


def _with_inner_conditions(problem: Problem, sigma: Sigma, scope: Scope) -> Problem:
    """State that the inner ranges run forwards, where that leaves out no point."""
    with suppress(FaulhaberError):
        for stated in values.problems(sigma, scope._replace(assumes_ranges=True)):
            own = {*range_guards(problem.guards)} <= {*forwards(problem.span, "range")}
            if own and all(
                implies(problem.guards, g, problem.span.integers) for g in stated.guards
            ):
                return stated if stated.terms == problem.terms else problem
    return problem


def _with_fewer_floors(value: Scalar, integers: frozenset[str]) -> Scalar:
    """Return a total over residue classes, which has a floor for each, as one short expression."""
    if not any(is_floor(node) for atom in value.atoms for node in walk(atom.expr)):
        return value
    from faulhaber.families.piecewise.writing import shortened

    return shortened(value, integers)


def _as_in_a_textbook(case: Case, length: Scalar | None) -> Case:
    if all(atom.is_letter for atom in case.value.atoms):
        return case
    from faulhaber.algebra.textbook import simplified

    value = simplified(case.value, length)
    new = (call_of(atom) for atom in value.atoms if atom not in case.value.atoms and atom.letters)
    defined = (Guard(">=", args[0], "pole") for name, args in new if name == "harmonic")
    return Case((*case.guards, *defined), value)


def _count(sigma: Sigma, problems: list[Problem]) -> tuple[str, Expr] | None:
    """Return a letter for the number of terms and its definition, if that number needs a floor."""
    if len(problems) != 1 or not problems[0].is_power_sum:
        return None
    span = problems[0].span
    if not {*range_guards(problems[0].guards)} <= {*forwards(span, "range")}:
        return None
    if not (span.extent and span.length and any(is_floor(a.expr) for a in span.length.atoms)):
        return None
    whole = polynomials.is_integer_valued(span.extent, ())  # The bounds had floors of their own.
    floor = write.tree(span.extent) if whole else build.call("floor", write.factored(span.extent))
    return fresh("c", letters(sigma) | {span.letter}), floor


def _counted(problem: Problem, name: str) -> Problem:
    """Return the problem with a letter for its number of terms."""
    before = problem.span
    span = before._replace(length=Scalar.letter(name), integers=before.integers | {name})
    guards = [guard for guard in problem.guards if guard not in forwards(before, "range")]
    return problem._replace(span=span, guards=(*guards, *forwards(span, "range")[: span.empty]))


def _solution(sigma: Sigma, found: Cases, count: tuple[str, Expr] | None = None) -> Solution:
    (guards, value), *others = found
    letter = min(value.letters or letters(sigma), default="n")
    poly = polynomials.univariate(value, letter)
    body = value if poly is None else Polynomial(tuple(poly.coeffs()), sigma.repeat)
    return Solution(sigma, body, letter, count, guards, tuple(others))


def _power_sum(problem: Problem) -> tuple[PowerSum, str] | None:
    """Recognise the sum of k^m from 1 to a letter, which each form has a direct method for."""
    span, k = problem.span, Scalar.letter(problem.span.letter)
    if span.length is None or len(span.length.letters) != 1 or len(problem.terms) != 1:
        return None
    [letter], [(shape, poly)] = span.length.letters, problem.terms.items()
    m = polynomials.degree(poly, span.letter)
    plain = shape.is_polynomial and shape.ratio == shape.rest == 1 and shape.base in (1, k)
    from_one = span.start == 1 == span.step and span.length == Scalar.letter(letter)
    own = problem.guards == tuple(forwards(span, "range")[: span.empty])
    if plain and from_one and own and poly == k**m and not (problem.poles or problem.zero_powers):
        return PowerSum(m + (shape.whole_exponent or 0), span.repeat), letter
    return None
