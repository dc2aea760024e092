"""The way to a formula that one induction does not prove: the simpler sums that it is made of."""

from collections.abc import Iterator
from types import ModuleType
from typing import NamedTuple

from faulhaber.algebra import write
from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.guards import essential
from faulhaber.algebra.problem import Problem
from faulhaber.core import build
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import INFINITY, Expr, Sigma, bound_letters
from faulhaber.explain.lines import equation
from faulhaber.render.rows import Row
from faulhaber.results import clauses
from faulhaber.results.explanation import Section
from faulhaber.solve import nested, single

_MOST_SHOWN = 60


class _Solved(NamedTuple):
    """A sum that one family has a formula for."""

    family: ModuleType
    problem: Problem
    case: Case


def by_parts(sigma: Sigma) -> Section:
    """Return the parts that the solver adds up, each with its range, its method and its value."""

    def ask(family: ModuleType, problem: Problem) -> _Solved | None:
        case = family.formula(problem) if hasattr(family, "formula") else None
        return case and _Solved(family, problem, case)

    integers = bound_letters(sigma)
    problems = nested.problems(sigma, nested.Scope(integers))
    found = [part for problem in problems for part in single.parts(problem, ask)]
    found = [part for part in found if isinstance(part, _Solved) or part.value]
    if len(found) > _MOST_SHOWN:
        raise UnsupportedError(
            f"the formula is made of {len(found)} parts, too many to explain. "
            "Explain its inner sums, or have it confirmed with --check."
        )
    rows = [row for part in found for row in _rows(part, integers)]
    if len(found) > 1:
        rows.insert(
            0, ("The sum is the total of these parts. One with a condition is otherwise 0.",)
        )
    return Section("How it is found", tuple(rows) or (("All its terms are 0.",),))


def _rows(part: _Solved | Case, integers: frozenset[str]) -> Iterator[Row]:
    sides: list[Expr] = []
    if isinstance(part, _Solved):
        guards, value = (*part.problem.guards, *part.case.guards), part.case.value
        method, sides = part.family.METHOD, [_sum_of(part.problem)]
    else:
        (guards, value), method = part, "In closed form"
    said: list[Guard] = [guard for guard in guards if guard.role != "pole"]
    test = clauses.stated(essential(said, integers))
    yield (method, *((", if ", *test) if test else ()), ":")
    yield equation(*sides, write.factored(value))


def _sum_of(problem: Problem) -> Sigma:
    span = problem.span
    summand = write.factored(problem.summand()) if span.is_standard else problem.written()
    endless = build.negate(INFINITY) if write.leads_with_minus(span.step) else INFINITY
    stop = endless if span.length is None else write.tree(span.at(span.length - 1))
    bounds = write.tree(span.start), stop, write.tree(span.step)
    return Sigma(span.letter, span.repeat, False, [summand, *bounds])
