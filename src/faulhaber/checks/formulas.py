"""Check a formula as it is printed, with its definitions, exceptions and conditions."""

import operator
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import cycle
from typing import Any

from flint import arb

from faulhaber.algebra import write
from faulhaber.algebra.relations import relations
from faulhaber.checks.balls import Balls, settle
from faulhaber.checks.evaluator import Rationals
from faulhaber.checks.points import Point, Points
from faulhaber.checks.residues import Residues
from faulhaber.checks.values import PRIMES, check_value
from faulhaber.checks.verdict import Budget, OutOfReachError, Verdict, verdict
from faulhaber.core.errors import FaulhaberError, UnsupportedError
from faulhaber.core.tree import Expr, Num, Op, Sigma, letters, substitute
from faulhaber.render.printer import excerpt
from faulhaber.results.formula import Formula
from faulhaber.solve.values import only_problem

_SMALL_POINTS = 8
_TRIES = 100
_BITS = 170  # 50 digits.

_RELATIONS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def check_formula(sigma: Sigma, formula: Formula) -> Verdict:
    """Hold the formula against the sum at small points, at each exception, and at a large one."""
    if not letters(sigma) and isinstance(formula._tree, Num):
        return check_value(sigma, formula._tree.value)
    trial = _Trial(sigma, formula)
    try:
        return verdict(True, trial.run())
    except _DiffersError as failure:
        place = ", ".join(f"{x} = {excerpt(value)}" for x, value in failure.args[0].items())
        return Verdict(False, f"the formula differs from the sum{place and ' at '}{place}.")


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
        self.sigma, self.formula, self.solution = sigma, formula, formula._solution
        self.budget, self.primes = Budget(), cycle(PRIMES)
        self.ways: dict[str, None] = {}

    def run(self) -> str:
        """Return what was done."""
        points = Points(self.sigma)
        count = self.tried(points.small(_TRIES if points.letters else 1), _SMALL_POINTS)
        if not count:
            raise OutOfReachError
        if not points.letters:
            return f"comparing it with the sum {next(iter(self.ways))}"
        missed = 0
        for zeros in filter(None, (case.having("exception", "=") for case in self.formula._said)):
            tests = [part for zero in zeros for part in relations(zero)]
            candidates = points.where_zero([write.tree(zero.value) for zero in zeros], _TRIES // 5)
            reached = self.tried(candidates, 2, tests)
            count, missed = count + reached, missed + (not reached)
        large = self.tried(points.large(4), 1)
        places = f"{count + large} points"
        if large or points.whole:
            places += f" ({'one of them' if large else 'none'} far out)"
        untried = f"; {missed} of its exceptions could not be tried" if missed else ""
        return f"comparing the formula with the sum at {places}, {' or '.join(self.ways)}{untried}"

    def tried(self, points: Iterable[Point], most: int, tests: Iterable[Expr] = ()) -> int:
        """Compare at up to `most` of the points that pass the tests, and return at how many."""
        seen: list[Point] = []
        count = 0
        for point in points:
            if count == most:
                break
            if point in seen:
                continue
            seen.append(point)
            with suppress(OutOfReachError):
                scope = self.defined(point)
                if all(self.holds(test, scope) for test in tests):
                    there = self.sigma.at(point)
                    if not self.same(self.printed(scope), scope, there):
                        _require_a_value(there)
                        raise _DiffersError(point)
                    count += 1
        return count

    def defined(self, point: Point) -> Point:
        """Return the point with the `where` letters."""
        scope = dict(point)
        for name, definition in reversed(self.formula._where):
            scope[name] = substitute(definition, scope)
            with suppress(OutOfReachError):
                scope[name] = Num(Rationals(self.budget).value(definition, scope))
        return scope

    def printed(self, scope: Point) -> Expr:
        """Return the expression that the formula gives here, if it claims to give one."""
        for guards, value in self.formula._said:
            if all(self.holds(part, scope) for guard in guards for part in relations(guard)):
                return value
        raise OutOfReachError

    def holds(self, test: Expr, scope: Point) -> bool:
        assert isinstance(test, Op)
        if test.name == "integer":
            return Rationals(self.budget).value(test.args[0], scope).q == 1
        if test.name == "and":
            return all(self.holds(part, scope) for part in test.args)
        gap, compare = Op("+", [test.args[0], Op("-", test.args[1:])]), _RELATIONS[test.name]
        with suppress(OutOfReachError):
            return compare(Rationals(self.budget).value(gap, scope), 0)

        def ask(balls: Balls) -> bool:
            x = balls.value(gap, scope)
            if x.contains(0) or not (x.imag.is_zero() or test.name in ("=", "!=")):
                raise OutOfReachError
            return compare(x.real if x.imag.is_zero() else 1, 0)

        return settle(ask, _BITS, self.budget)

    def same(self, expr: Expr, scope: Point, sigma: Sigma) -> bool:
        """Compare rational numbers modulo a prime, and any others as balls."""
        with suppress(OutOfReachError):
            residues = Residues(self.budget, next(self.primes))
            agrees = residues.total(sigma) == residues.value(expr, scope)
            self.ways["modulo primes of 32 bits"] = None
            return agrees

        def ask(balls: Balls) -> bool | None:
            claimed, true = balls.value(expr, scope), balls.total(sigma)
            size = arb(1) if true.contains(0) and balls.bits > 4 * _BITS else abs(true)
            sharp = (claimed - true).rad() <= size * arb(2) ** -_BITS
            return (sharp or None) if claimed.overlaps(true) else False

        agrees = settle(ask, _BITS, self.budget)
        self.ways["to 50 digits"] = None
        return agrees
