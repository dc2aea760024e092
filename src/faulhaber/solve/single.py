"""One sum over one range: rewrite it, and share its terms among the families."""

from collections.abc import Callable, Iterable
from types import ModuleType
from typing import TypeVar

from faulhaber import families
from faulhaber.algebra import zero_powers
from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.polynomials import is_integer_valued
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.relations import holds, undecided
from faulhaber.algebra.scalar import ZERO, Scalar
from faulhaber.algebra.substitution import call_of, substituted
from faulhaber.algebra.terms import Shape
from faulhaber.core.errors import DivergenceError, FaulhaberError, LimitError, UnsupportedError
from faulhaber.core.tree import fresh
from faulhaber.families import powers
from faulhaber.render.printer import excerpt
from faulhaber.solve import poles

T = TypeVar("T")

# Asks a family for a plan for its terms. With None for an answer, its formula is taken.
Ask = Callable[[ModuleType, Problem], T | None]

FEW = 5  # So many terms read better than their closed form.
MOST_WRITTEN_OUT = 300  # Terms of a sum that has no formula.
_DEEPEST = 40  # Rewrites, one within another.


def pieces(problem: Problem) -> list[Case]:
    """Return the closed form as a total of pieces, each 0 outside its range guards."""
    return parts(problem, lambda family, part: None)


def parts(problem: Problem, ask: Ask[T], depth: int = 0) -> list[T | Case]:
    """Return what adds up to the sum: plans from `ask`, and closed forms where it gives none."""
    span = problem.span
    if (span.length == 0 and span.repeat) or _is_void(problem.guards):
        return []
    guards = list(problem.guards)
    if not poles.selects_terms(problem):
        poles.require_none(problem)
        guards += poles.guards_against(problem)
    found: list[T | Case] = []
    if problem.zero_powers and not (span.repeat == 0 and (span.length or ZERO).letters):
        if span.length is not None and span.length.letters:
            guards.append(Guard(">=", span.length - 1))
        found += _guarded(Case((), zero_powers.contribution(problem)), guards)
        problem = problem.with_terms(problem.terms)
    problem = problem._replace(guards=tuple(undecided(guards)))
    if not problem.terms:
        return found + _guarded(Case((), ZERO), _outer(problem))
    if depth > _DEEPEST:
        raise no_formula(problem)
    return found + _shared_out(problem, ask, depth)


def _shared_out(problem: Problem, ask: Ask[T], depth: int) -> list[T | Case]:
    found: list[T | Case] = []
    failure: FaulhaberError | None = None
    diverging: dict[frozenset[Shape], DivergenceError] = {}
    for module in _in_turn(problem):
        if module is not powers and not problem.span.is_standard:
            problem = problem.standard()
        if module is not powers and _count(problem) <= FEW and not poles.selects_terms(problem):
            return found + _written_out(problem)
        claimed = problem
        try:
            if hasattr(module, "rewrite") and (simpler := module.rewrite(problem)) is not None:
                return found + _rewritten(simpler, problem, ask, depth)
            claimed = _claimed(module, problem)
            if claimed.terms and (done := _answered(module, claimed, ask)) is not None:
                found += done
                left = {s: poly for s, poly in problem.terms.items() if s not in claimed.terms}
                problem = problem.with_terms(left)
        except DivergenceError as error:
            diverging[frozenset(claimed.terms)] = error
        except (UnsupportedError, LimitError) as error:
            failure = failure or error
            if isinstance(error, LimitError) and problem.is_power_sum:
                raise
        if not problem.terms:
            return found
        if frozenset(problem.terms) in diverging:  # The other terms have a sum.
            raise diverging[frozenset(problem.terms)]
    if problem.span.length is None:
        return found + _as_limit(problem, failure)
    if _count(problem) <= MOST_WRITTEN_OUT:
        return found + _written_out(problem)
    raise failure or no_formula(problem)


def _in_turn(problem: Problem) -> Iterable[ModuleType]:
    """Yield the modules to try. A sum of powers seldom needs the others to be loaded."""
    if problem.is_power_sum:
        yield powers
    yield from (m for m in families.in_order() if m is not powers or not problem.is_power_sum)


def _count(problem: Problem) -> float:
    count = None if problem.span.length is None else problem.span.length.integer
    return float("inf") if count is None else count


def _claimed(family: ModuleType, problem: Problem) -> Problem:
    selects = any(problem.span.letter in guard.value.letters for guard in problem.guards)
    if selects or not hasattr(family, "claims"):
        return problem.with_terms({})
    terms = {s: poly for s, poly in problem.terms.items() if family.claims(s, problem)}
    return problem if len(terms) == len(problem.terms) else problem.with_terms(terms)


def _answered(family: ModuleType, problem: Problem, ask: Ask[T]) -> list[T | Case] | None:
    if (plan := ask(family, problem)) is not None:
        return [plan]
    case = family.formula(problem) if hasattr(family, "formula") else None
    return None if case is None else [*_guarded(case, problem.guards)]


def _rewritten(
    simpler: Iterable[Problem | Case], whole: Problem, ask: Ask[T], depth: int
) -> list[T | Case]:
    """Solve the parts of a rewrite. If several diverge, their total may yet converge."""
    found: list[T | Case] = []
    diverging = []
    outer = _outer(whole)
    for part in simpler:
        try:
            found += (
                _guarded(part, outer) if isinstance(part, Case) else parts(part, ask, depth + 1)
            )
        except DivergenceError as error:
            diverging.append(error)
    if len(diverging) == 1:
        raise diverging[0]
    return [*_as_limit(whole, None)] if diverging else found


def _outer(problem: Problem) -> list[Guard]:
    """Return the guards that do not select terms."""
    return [guard for guard in problem.guards if problem.span.letter not in guard.value.letters]


def _is_void(guards: Iterable[Guard]) -> bool:
    return any(guard.role == "range" and holds(guard) is False for guard in guards)


def _guarded(case: Case, outer: Iterable[Guard]) -> list[Case]:
    guards = (*outer, *case.guards)
    return [] if _is_void(guards) else [Case(tuple(undecided(guards)), case.value)]


def _written_out(problem: Problem) -> list[Case]:
    """Return the terms of a short sum over a standard range, one by one."""
    span, found = problem.span, []
    for j in range(int(_count(problem))):
        at = {span.letter: span.at(j)}
        guards = [g._replace(value=substituted(g.value, at, span.integers)) for g in problem.guards]
        if not _is_void(guards):
            guards = undecided(guards)  # First, since an inner formula may have poles beyond them.
            value = problem.at(Scalar.of(j))
            guards += [
                Guard(">=", args[0], "pole")
                for name, args in map(call_of, value.atoms)
                if name in ("factorial", "harmonic") and args[0].letters
                if is_integer_valued(args[0], span.integers)
            ]
            found += _guarded(Case((), value), guards)
    return found


def _as_limit(problem: Problem, failure: FaulhaberError | None) -> list[Case]:
    """Return an infinite sum as the limit of its partial sums."""
    from faulhaber.solve.growing import limit_of

    span = problem.span
    taken = problem.summand().letters.union(span.start.letters, span.integers, [span.letter])
    n = fresh("n", taken.union(*(guard.value.letters for guard in problem.guards)))
    count, integers = Scalar.letter(n), span.integers | {n}
    partial = problem._replace(span=span._replace(length=count, extent=count, integers=integers))
    try:
        return limit_of(pieces(partial), n, integers)
    except UnsupportedError:
        raise failure or no_formula(problem) from None


class NoFormulaError(UnsupportedError):
    """A summand that no family takes. The message says what can be had instead."""

    summand = ""


def no_formula(problem: Problem) -> NoFormulaError:
    instead = "with numbers for the letters (--to, --let or at()) its terms are added one by one"
    if problem.span.length is None:
        instead = "it may have digits (--digits or approx()); with a finite stop it has a value"
    summand = excerpt(problem.written())
    error = NoFormulaError(f"no formula is known for the sum of {summand}, but {instead}.")
    error.summand = summand
    return error
