"""Enclose a tree in a ball, at rising precision."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

from flint import acb, arb, fmpq

from faulhaber.checks import far
from faulhaber.checks.evaluator import Evaluator, Scope, Walk
from faulhaber.checks.powers import ImpreciseError, power_seconds, rational_power
from faulhaber.checks.verdict import Budget, OutOfReachError, counted
from faulhaber.core import build, limits
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.state import precision
from faulhaber.core.tree import Expr, Sigma, holds_sum
from faulhaber.families.powers import numbering
from faulhaber.solve.values import only_problem

T = TypeVar("T")

_MOST_ADDED = 2000  # Terms. More of them go to Euler and Maclaurin.
_MOST_ADDED_NESTED = 40
_FARTHEST_SAMPLE = 10**6  # Of an infinite sum.
_HIGHEST_EXTRA = 2**16  # Bits.

_CONSTANTS: dict[str, Callable[[], acb]] = {
    "pi": acb.pi,
    "e": lambda: acb(1).exp(),
    "I": lambda: acb(0, 1),
}
_FUNCTIONS: dict[str, Callable[..., acb]] = {
    "zeta": acb.zeta,
    "digamma": acb.digamma,
    "log": acb.log,
    "abs": lambda x: acb(abs(x)),
}


class MisreadError(Exception):
    """The normal form of a summand differs from the summand."""


class Balls(Evaluator[acb]):
    """Ball arithmetic, for use within `precision(bits)`. `method` names how the last sum went."""

    def __init__(self, budget: Budget, bits: int) -> None:
        super().__init__(budget)
        self.bits, self.method = bits, ""

    def number(self, value: fmpq) -> acb:
        return acb(value)

    def symbol(self, name: str) -> acb:
        return _CONSTANTS[name]() if name in _CONSTANTS else super().symbol(name)

    def add(self, left: acb, right: acb) -> acb:
        return left + right

    def multiply(self, left: acb, right: acb) -> acb:
        return left * right

    def power(self, base: Expr, exponent: Expr, scope: Scope) -> acb:
        x, times = self._sharp(base, scope), self._sharp(exponent, scope)
        if x.is_zero() and not (times.is_zero() or times.real > 0):
            raise OutOfReachError
        self.budget.spend(power_seconds(self.bits, times))
        with suppress(OutOfReachError):
            return rational_power(x, self.rational(exponent, scope))
        return x if x.is_zero() else x**times

    def _sharp(self, expr: Expr, scope: Scope) -> acb:
        """Return a value, which is exactly an integer if rational arithmetic says so."""
        x = self.value(expr, scope)
        if not x.is_exact() and x.contains_integer():
            with suppress(OutOfReachError):
                return acb(self.rational(expr, scope))
        return x

    def function(self, name: str, args: Sequence[Expr], scope: Scope) -> acb:
        if name in ("floor", "binomial"):
            return super().function(name, args, scope)
        first, *others = values = [self._sharp(arg, scope) for arg in args]
        if name == "root":
            unit = build.divide(1, args[1])
            if self.integer(args[1], scope) % 2 and first.imag.is_zero() and first.real < 0:
                return -self.power(build.negate(args[0]), unit, scope)
            return self.power(args[0], unit, scope)
        s = others[0] if name == "harmonic" and others else first if name == "zeta" else acb(1)
        shift = max(0, -float(others[0].real)) if name == "zeta" and others else 0
        work = min(self.bits + float(abs(s).upper()) + shift, 1e60)  # Arb adds so many terms.
        self.budget.spend(work * power_seconds(self.bits, acb(fmpq(1, 2))) * (name != "log"))
        if name == "bernoulli" and (degree := self.integer(args[0], scope)) >= 0:
            self.budget.spend(limits.size(degree) * 1e-5)
            return others[0].bernoulli_poly(degree)
        if name == "harmonic" and self.integer(args[0], scope) >= 0:
            if s == 1:
                return (first + 1).digamma() + arb.const_euler()
            return s.zeta() - s.zeta(first + 1)
        if name not in _FUNCTIONS:
            raise OutOfReachError
        result = _FUNCTIONS[name](*values)
        if not result.is_finite() and values[-1].is_exact():
            raise OutOfReachError
        return result

    def floor(self, expr: Expr) -> int:
        with suppress(OutOfReachError):
            return super().floor(expr)

        def ask(balls: Balls) -> int | None:
            x = balls.value(expr, {}).real
            if not (x.rad() < 1 and abs(x) < arb(2) ** _HIGHEST_EXTRA):
                return None
            if x.rad() < arb(2) ** (-_HIGHEST_EXTRA // 2):  # So near an integer, it is that one.
                x = x.upper()
            whole = x.floor().unique_fmpz()
            return None if whole is None else int(whole)

        return settle(ask, 0, self.budget)

    def total(self, sigma: Sigma) -> acb:
        terms = self.walk(sigma)
        most = _MOST_ADDED_NESTED if holds_sum(sigma.args[0]) else _MOST_ADDED
        if terms.length is None or terms.length > most:
            with suppress(OutOfReachError, FaulhaberError):
                return self._from_afar(sigma, terms)
        found = super().total(sigma)
        self.method = f"adding {counted(terms.length or 0)} in ball arithmetic"
        return found

    def _from_afar(self, sigma: Sigma, terms: Walk) -> acb:
        """Sum the normal form, once it has been held against the summand at some terms."""
        problem = only_problem(sigma)
        if not problem.is_power_sum or problem.zero_powers:
            raise OutOfReachError
        progression = numbering.progression(problem)
        found = far.total(progression, self.bits, self.budget)
        last = _FARTHEST_SAMPLE if terms.length is None else terms.length - 1
        for j in {0, 1, 2, 7, last // 3, last - 1, last}:
            term = self.value(sigma.args[0], {sigma.index: terms.at(j)})
            place = -1 - j if (progression.length or 0) < 0 else j
            if not term.overlaps(far.term(progression, place)):
                raise MisreadError
        self.method = "Euler's summation formulas in ball arithmetic"
        return found


def settle(ask: Callable[[Balls], T | None], bits: int, budget: Budget) -> T:
    """Return the first answer other than None, with ever more bits to spare for cancellation."""
    extra = 64
    while extra <= _HIGHEST_EXTRA:
        budget.spend(10 * limits.product_seconds(bits + extra), memory=10 * bits)
        with precision(bits + extra), suppress(ImpreciseError):
            if (answer := ask(Balls(budget, bits + extra))) is not None:
                return answer
        extra *= 4
    raise OutOfReachError
