"""The domain of a formula to the last point, as JSON gives it.

For a sum of rational terms the text names only a part, such as a > 0. Sum and formula are
meromorphic in the letters that move the poles. As they agree on an open set, they agree wherever
both are defined.
"""

from collections.abc import Iterator, Sequence
from itertools import filterfalse

from faulhaber.algebra import polynomials
from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.guards import is_idle, is_possible
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.relations import off_terms
from faulhaber.algebra.scalar import Scalar
from faulhaber.algebra.substitution import call_of
from faulhaber.core.tree import Expr, Num, bound_letters, holds_sum, letters, walk
from faulhaber.solve import values, zero_ratios
from faulhaber.solve.nested import Scope
from faulhaber.solve.solution import Solution

_ARITHMETIC = ("+", "-", "*")


def full_guards(solution: Solution, written: Sequence[Expr]) -> list[tuple[Guard, ...]]:
    """Return the guards under which each case is right and defined, as it is `written`."""
    found, sigma = _widest(solution), solution.sigma
    if not sigma or not isinstance(solution.body, Scalar):
        return found
    integers = bound_letters(sigma).union(solution.count[:1] if solution.count else ())
    bare = any(_is_more_than_powers(node, sigma.index) for node in walk(sigma.args[0]))
    bare |= bool(letters(sigma.args[3])) or sigma.repeat != 1
    full = [_safely_ordered(guards) for guards in found]
    for place, (guards, expr) in enumerate(zip(found, written, strict=True)):
        unsaid = tuple(zero_ratios.unsaid_guards(expr, guards, integers, bare=bare))
        in_guards = any(atom.base for guard in guards for atom in guard.value.atoms)
        # A point that one case gives up must not fall to a later one.
        for later in range(place, len(found)) if unsaid else ():
            if is_possible(guards + found[later], integers) or in_guards:
                full[later] = unsaid + full[later]  # First, since a guard may hold x^h.
    return full


def _is_more_than_powers(node: Expr, index: str) -> bool:
    """Tell whether the node is a function, or may put the index below a fraction bar."""
    if node.label == ("/",):
        return index in letters(node.args[1])
    if node.label == ("^",):
        base, exponent = node.args
        return index in letters(base) and not (isinstance(exponent, Num) and exponent.value >= 0)
    return bool(node.args) and node.label[0] not in _ARITHMETIC


def _safely_ordered(guards: tuple[Guard, ...]) -> tuple[Guard, ...]:
    """Drop the likes of 2^b != 0. Ask x != 0 before x^h != 1, and x^b != 0 last."""
    nonzero = {guard.value for guard in guards if guard.kind == "!="}

    def rank(guard: Guard) -> int:
        bases = [atom.base for atom in guard.value.atoms if atom.base]
        if bases and len(guard.value.top) == 1:
            return 2
        return any(base.numerator in nonzero for base in bases)

    return tuple(sorted(filterfalse(is_idle, guards), key=rank))


def _widest(solution: Solution) -> list[tuple[Guard, ...]]:
    """Return the guards of each case, with a half-line replaced by all but the poles."""
    sigma, cases = solution.sigma, solution.others
    given = [solution.guards, *(case.guards for case in cases)]
    if not sigma or sigma.repeat != 1 or any(map(holds_sum, sigma.args)):
        return given
    if not any(guard.kind == ">" for guards in given for guard in guards):
        return given
    from faulhaber.families import rational

    problems = values.problems(sigma, Scope(bound_letters(sigma)))
    if not all(rational.claims(shape, p) for p in problems for shape in p.terms):
        return given
    return [_widened(case, problems) for case in solution.cases]


def _widened(case: Case, problems: list[Problem]) -> tuple[Guard, ...]:
    integers = frozenset().union(*(problem.span.integers for problem in problems))

    def is_whole(x: Scalar) -> bool:
        return polynomials.is_integer_valued(x, integers)

    places = [
        (-offset / slope, problem.span.length)
        for problem in problems
        for slope, offset in map(problem.span.line, problem.poles)
    ]
    places = [(x, length) for x, length in places if x.letters and not is_whole(x)]
    kept = [
        Guard(kind, value, role)
        for kind, value, role in case.guards
        if kind != ">" or not any(is_whole(value - x) or is_whole(value + x) for x, _ in places)
    ]
    if len(kept) == len(case.guards):
        return case.guards
    for x, length in [*places, *((-a, None) for a in _shifts(case.value) if a.letters)]:
        kept.append(off_terms(x, length))
    divisors = (f for f, _ in polynomials.factors(case.value.denominator)[1] if f.letters)
    return (*kept, *(Guard("!=", factor, "pole") for factor in divisors))


def _shifts(value: Scalar) -> Iterator[Scalar]:
    """Yield what must not be 0, -1, -2, ... for the functions in a formula to be defined."""
    for name, args in map(call_of, value.atoms):
        if name in ("digamma", "lerchphi") or (name == "zeta" and args[1:]):
            yield args[-1]
