"""Enclose a tree in a ball, at rising precision."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import accumulate
from typing import TypeVar

from flint import acb, arb, fmpq

from faulhaber.algebra.balls import CONSTANTS
from faulhaber.checks import extrapolation, long_sums
from faulhaber.checks.evaluator import MINUS_ONE, SECONDS_PER_NODE, Evaluator, Indices, Scope
from faulhaber.checks.powers import ImpreciseError, power_seconds, rational_power
from faulhaber.checks.verdict import Budget, OutOfReachError, counted
from faulhaber.core import build, costs
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.state import precision
from faulhaber.core.tree import (
    INFINITY,
    ONE,
    Expr,
    Limit,
    Num,
    Op,
    Sigma,
    Sym,
    holds_sum,
    letters,
    rebuilt,
    size,
)
from faulhaber.functions import TABLE, enclosures

T = TypeVar("T")

_MOST_ADDED = 2000  # Terms. More of them go to Euler and Maclaurin.
_MOST_ADDED_NESTED = 40
_FARTHEST_SAMPLE = 10**6  # Of an infinite sum.
_HIGHEST_EXTRA = 2**16  # Bits.
_SURELY_A_POLE = 2**12  # What has no bound at this precision is not tried at a higher one.

# Arb adds about one term for each bit to work these out, each of so many powers.
_SERIES = {"zeta": 1, "bernoulli": 0.2, "harmonic": 1, "digamma": 0.2, "polylog": 2, "lerchphi": 20}


class MisreadError(Exception):
    """The normal form of a summand differs from the summand."""


class DoubtError(Exception):
    """An estimate that proves nothing differs from the answer."""


class Balls(Evaluator[acb]):
    """Ball arithmetic, for use within `precision(bits)`. `method` names how the last sum went."""

    def __init__(self, budget: Budget, bits: int) -> None:
        super().__init__(budget)
        self.bits, self.method, self.has_estimated = bits, "", False

    def number(self, value: fmpq) -> acb:
        return acb(value)

    def symbol(self, name: str) -> acb:
        return CONSTANTS[name]() if name in ("pi", "e", "I") else super().symbol(name)

    def add(self, left: acb, right: acb) -> acb:
        return left + right

    def multiply(self, left: acb, right: acb) -> acb:
        return left * right

    def power(self, base: Expr, exponent: Expr, scope: Scope) -> acb:
        x, times = self._sharp(base, scope), self._sharp(exponent, scope)
        if x.is_zero() and not (times.is_zero() or times.real > 0):
            raise OutOfReachError
        self.budget.spend(power_seconds(self.bits, times))
        if exponent == MINUS_ONE:
            return self._bounded(1 / x)
        if times.imag.is_zero():
            with suppress(OutOfReachError):
                return self._bounded(rational_power(x, self.rational(exponent, scope)))
        return self._bounded(enclosures.power(x, times))

    def _sharp(self, expr: Expr, scope: Scope) -> acb:
        """Return a value, which is exactly an integer if rational arithmetic says so."""
        x = self.value(expr, scope)
        if not x.is_exact() and x.contains_integer() and x.rad() < 0.25:
            with suppress(OutOfReachError):
                return acb(self.rational(expr, scope))
        return x

    def _bounded(self, x: acb) -> acb:
        if not x.is_finite():
            raise ImpreciseError if self.bits < _SURELY_A_POLE else OutOfReachError
        return x

    def function(self, name: str, args: Sequence[Expr], scope: Scope) -> acb:
        if name not in TABLE:
            raise OutOfReachError
        if TABLE[name].linear or name in ("binomial", "iverson"):  # They jump, or have seams.
            with suppress(OutOfReachError):
                return super().function(name, args, scope)
        values = [self._sharp(arg, scope) for arg in args]
        powers = 1.0
        if name in _SERIES:  # A large argument costs terms too, unless it is a number of terms.
            others = values[name in ("harmonic", "digamma") :]
            shift = max([0.0, *(-float(x.real) for x in values[1:])])
            terms = self.bits + (float(abs(others[0]).upper()) + shift if others else 0)
            powers = min(terms, 1e60) * _SERIES[name]
        self.budget.spend(powers * power_seconds(self.bits, acb(fmpq(1, 2))))
        try:
            return self._bounded(TABLE[name].ball(*values))
        except FaulhaberError:
            raise OutOfReachError from None

    def total(self, sigma: Sigma) -> acb:
        if sigma.args[1] == build.negate(INFINITY):
            return sum(map(self.total, _halves(sigma)), acb(0))
        terms = self.walk(sigma)
        most = _MOST_ADDED_NESTED if holds_sum(sigma.args[0]) else _MOST_ADDED
        if terms.length is None or terms.length > most:
            with suppress(OutOfReachError, FaulhaberError):
                return self._by_euler(sigma, terms)
        if terms.length is None and terms.repeat == 1:

            def partial_sums(balls: Balls, count: int) -> Sequence[acb]:
                scopes = ({sigma.index: terms.at(j)} for j in range(count))
                return list(accumulate(balls.value(sigma.args[0], scope) for scope in scopes))

            return self._estimated(sigma, partial_sums)
        found = super().total(sigma)
        if not self.has_estimated:
            self.method = f"adding {counted(terms.length or 0)} in ball arithmetic"
        return found

    def limit(self, node: Limit) -> acb:
        inner = node.args[0]
        if isinstance(inner, Sigma) and inner.args[2] == Sym(node.index):
            endless = rebuilt(inner, [*inner.args[:2], INFINITY, inner.args[3]])
            if not letters(endless):
                return self.value(endless, {})

        def sequence(balls: Balls, count: int) -> Sequence[acb]:
            """Every other place, lest one part alternate while another does not."""
            return [balls.value(inner, {node.index: Num(2 * j + 2)}) for j in range(count)]

        return self._estimated(node, sequence)

    def _estimated(self, node: Expr, terms: Callable[["Balls", int], Sequence[acb]]) -> acb:
        def first_terms(count: int, bits: int) -> Sequence[acb]:
            self.budget.spend(count * (4 + size(node)) * (SECONDS_PER_NODE + costs.product(bits)))
            return terms(Balls(self.budget, bits), count)

        found = extrapolation.limit(first_terms, self.bits)
        self.method, self.has_estimated = "extrapolating the partial sums", True
        return found

    def _by_euler(self, sigma: Sigma, terms: Indices) -> acb:
        """Sum the normal form, once it has been held against the summand at some terms."""
        progression = long_sums.normal_form(sigma, terms)
        found = long_sums.total(progression, self.bits, self.budget)
        last = _FARTHEST_SAMPLE if terms.length is None else terms.length - 1
        for j in {0, 1, 2, 7, last // 3, last - 1, last}:
            term = self.value(sigma.args[0], {sigma.index: terms.at(j)})
            place = -1 - j if (progression.length or 0) < 0 else j
            if not term.overlaps(long_sums.term(progression, place)):
                if self.has_estimated:
                    raise OutOfReachError
                raise MisreadError
        self.method = "Euler's summation formulas in ball arithmetic"
        return found


def _halves(sigma: Sigma) -> list[Sigma]:
    """Return a sum from -inf as one that runs down from its stop, or as two that part at 0."""
    summand, start, stop, step = sigma.args
    if step != ONE or sigma.repeat != 1:
        raise OutOfReachError
    top = Num(0) if stop == INFINITY else Op("floor", [stop])
    ranges = [(top, start, Num(-1)), (ONE, stop, ONE)][: 1 + (stop == INFINITY)]
    return [Sigma(sigma.index, 1, False, [summand, *bounds]) for bounds in ranges]


def settle(ask: Callable[[Balls], T | None], bits: int, budget: Budget) -> T:
    """Return the first answer other than None, with ever more bits to spare for cancellation."""
    extra = 64
    while extra <= _HIGHEST_EXTRA:
        budget.spend(10 * costs.power(bits + extra), memory=10 * bits)
        with precision(bits + extra), suppress(ImpreciseError):
            if (answer := ask(Balls(budget, bits + extra))) is not None:
                return answer
        extra *= 4
    raise OutOfReachError


def compared(
    sigma: Sigma, matches: Callable[[acb, Balls], bool | None], bits: int, budget: Budget
) -> tuple[bool, str]:
    """Return whether a ball around the sum `matches` the answer, and how the ball was found."""

    def ask(balls: Balls) -> tuple[bool, str] | None:
        true = balls.total(sigma)
        method, agrees = balls.method, matches(true, balls)
        if agrees is False and balls.has_estimated:
            raise DoubtError
        return None if agrees is None else (agrees, method)

    return settle(ask, bits, budget)


def same(claimed: acb, true: acb, bits: int, balls: Balls) -> bool | None:
    """Tell whether two numbers agree to so many bits; None if the balls are too wide for that."""
    is_zero = claimed.is_zero() or (true.contains(0) and balls.bits > 4 * bits)
    sharp = (claimed - true).rad() <= (arb(1) if is_zero else abs(true)) * arb(2) ** -bits
    return (sharp or None) if claimed.overlaps(true) else False
