"""Check a formula as it is printed, with its definitions and its cases."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import chain, cycle

from faulhaber.algebra import write
from faulhaber.algebra.cases import Guard
from faulhaber.algebra.relations import relations
from faulhaber.checks.balls import compared, same
from faulhaber.checks.evaluator import Rationals
from faulhaber.checks.points import Point, Points
from faulhaber.checks.values import PRIMES, check_value, residues_modulo
from faulhaber.checks.verdict import Budget, Outcome, OutOfReachError, Verdict, verdict
from faulhaber.core.errors import FaulhaberError, UnsupportedError
from faulhaber.core.tree import Expr, Num, Sigma, letters, substitute
from faulhaber.render.printer import excerpt
from faulhaber.results.formula import Formula
from faulhaber.solve.values import only_problem

_SMALL_POINTS = 8
_TRIES = 100
_SECONDS_MIDWAY = 1.0
_BITS = 170  # 50 digits.


def check_formula(sigma: Sigma, formula: Formula) -> Verdict:
    """Hold the formula against the sum at small points, in each case, and at a large point."""
    if not letters(sigma) and isinstance(formula._tree, Num):
        return check_value(sigma, formula._tree.value)
    try:
        return _Trial(sigma, formula).run()
    except _DiffersError as failure:
        return Verdict(Outcome.REFUTED, f"the formula differs from the sum{_at(failure.args[0])}.")


def printed(formula: Formula, point: Point, budget: Budget) -> tuple[int, Expr, Point]:
    """Return the number of the case that applies, its expression, and the letters' values."""
    rationals, scope = Rationals(budget), dict(point)
    for name, definition in reversed(formula._where):
        scope[name] = rationals.folded(substitute(definition, scope))
    for number, (guards, value) in enumerate(formula._said):
        if _hold(guards, scope, budget):
            return number, value, scope
    raise OutOfReachError


def _hold(guards: Iterable[Guard], scope: Point, budget: Budget) -> bool:
    rationals = Rationals(budget)
    return all(rationals.value(test, scope) for guard in guards for test in relations(guard))


def _at(point: Point) -> str:
    return " at " * bool(point) + ", ".join(f"{x} = {excerpt(v)}" for x, v in point.items())


class _DiffersError(Exception):
    """The formula is wrong at the point in `args`."""


def _require_a_value(sigma: Sigma) -> None:
    """A backward range with a pole has no sum, even if its repeats give that term no weight."""
    try:
        only_problem(sigma)
    except UnsupportedError:
        pass
    except FaulhaberError:
        raise OutOfReachError from None


class _Trial:
    def __init__(self, sigma: Sigma, formula: Formula) -> None:
        self.sigma, self.formula = sigma, formula
        self.budget, self.primes = Budget(), cycle(PRIMES)
        self.ways: dict[str, None] = {}
        self.seen: list[Point] = []
        self.outside: Point = {}  # Where it differs, past a guard that only JSON states.
        self.reached: list[int] = []  # The case at each point that was compared.

    def run(self) -> Verdict:
        points, cases = Points(self.sigma), self.formula._said
        self.tried(points.small(_TRIES if points.letters else 1), _SMALL_POINTS)
        for number, case in enumerate(cases if points.letters else ()):
            zeros = [write.tree(guard.value) for guard in case.guards if guard.kind == "="]
            found = chain(points.where_zero(zeros, _TRIES // 5), points.scattered(2 * _TRIES))
            self.tried(found, 2 - self.reached.count(number), number)
        if not self.reached:
            raise OutOfReachError
        if not points.letters:
            return verdict(True, f"comparing it with the sum {next(iter(self.ways))}")
        large = self.tried(points.large(4, 10**12), 1)
        if not large:  # Then as far out as the plain loop quickly gets.
            self.budget = Budget(_SECONDS_MIDWAY)
            self.tried(chain(points.large(1, 300), points.large(1, 40)), 1)
        places = f"{len(self.reached)} points"
        if large or points.whole:
            places += f" ({'one of them' if large else 'none'} far out)"
        method = f"comparing the formula with the sum at {places}, {' or '.join(self.ways)}"
        if self.outside:
            return verdict(True, method, f"it does not hold{_at(self.outside)}: see its JSON cases")
        missed = len(cases) - len(set(self.reached))
        return verdict(True, method, f"{missed} of its cases could not be tried" * bool(missed))

    def tried(self, points: Iterable[Point], most: int, case: int | None = None) -> int:
        """Compare at up to `most` new points, in this case if one is named. Return at how many."""
        count = 0
        for point in points:
            if count >= most:
                break
            with suppress(OutOfReachError):
                number, expr, scope = printed(self.formula, point, self.budget)
                if case in (None, number) and point not in self.seen:
                    self.seen.append(point)
                    if not self.agree(expr, scope, there := self.sigma.at(point)):
                        _require_a_value(there)
                        if not _hold(self.formula._cases[number].guards, scope, self.budget):
                            self.outside = self.outside or point
                            raise OutOfReachError
                        raise _DiffersError(point)
                    self.reached.append(number)
                    count += 1
        return count

    def agree(self, expr: Expr, scope: Point, sigma: Sigma) -> bool:
        """Compare rational numbers modulo a prime, and any others as balls."""
        with suppress(OutOfReachError):
            residues = residues_modulo(self.budget, next(self.primes))
            agrees = residues.total(sigma) == residues.value(expr, scope)
            self.ways["modulo primes of 32 bits"] = None
            return agrees
        agrees, method = compared(
            sigma, lambda true, at: same(at.value(expr, scope), true, _BITS, at), _BITS, self.budget
        )
        self.ways[f"to 50 digits by {method}" if "extrapol" in method else "to 50 digits"] = None
        return agrees
