"""Work out a tree as it is written, in any arithmetic, and its sums by their definition."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Generic, NamedTuple, TypeVar

from flint import fmpq, fmpz

from faulhaber.checks.verdict import Budget, OutOfReachError
from faulhaber.core import build, limits, numbers, progress
from faulhaber.core.tree import INFINITY, ONE, Expr, Num, Op, Sigma, Sym, size, substitute

T = TypeVar("T")
Scope = Mapping[str, Expr]  # The values of letters; these hold no letters of the scope themselves.

SECONDS_PER_NODE = 4e-6
_LARGEST_EXACT = 2**24  # Bits.
_MINUS_ONE = Num(-1)


class Walk(NamedTuple):
    """A sum as `sign` times the `repeat`-fold sum of `length` >= 0 terms, from `first` on."""

    first: Expr
    step: Expr
    length: int | None
    repeat: int
    sign: int = 1

    def at(self, j: Expr | int) -> Expr:
        """Return the index of term number j."""
        if isinstance(self.first, Num) and isinstance(self.step, Num) and isinstance(j, int):
            return Num(self.first.value + self.step.value * j)
        return build.add(self.first, build.multiply(self.step, j))


class Evaluator(ABC, Generic[T]):
    """A subclass gives the arithmetic. What it cannot do raises `OutOfReachError`."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self._totals: dict[Sigma, T] = {}

    @abstractmethod
    def number(self, value: fmpq) -> T: ...

    @abstractmethod
    def add(self, left: T, right: T) -> T: ...

    @abstractmethod
    def multiply(self, left: T, right: T) -> T: ...

    @abstractmethod
    def power(self, base: Expr, exponent: Expr, scope: Scope) -> T: ...

    def symbol(self, name: str) -> T:
        raise OutOfReachError

    def value(self, expr: Expr, scope: Scope) -> T:
        """Return the value of a tree."""
        match expr:
            case Num(number):
                return self.number(number)
            case Sym(name):
                return self.value(scope[name], {}) if name in scope else self.symbol(name)
            case Op("+" | "*" as name, args):
                parts = [self.value(arg, scope) for arg in args]
                return reduce(self.add if name == "+" else self.multiply, parts)
            case Op("-", [arg]):
                return self.multiply(self.number(fmpq(-1)), self.value(arg, scope))
            case Op("/", [top, bottom]):
                return self.multiply(self.value(top, scope), self.power(bottom, _MINUS_ONE, scope))
            case Op("^", [base, exponent]):
                return self.power(base, exponent, scope)
            case Op(name, args):
                return self.function(name, args, scope)
            case Sigma():
                return self.inner(expr.at(scope))
        raise OutOfReachError

    def function(self, name: str, args: Sequence[Expr], scope: Scope) -> T:
        """Return a floor, a binomial coefficient or a harmonic number, by its definition."""
        if name == "floor":
            return self.number(fmpq(self.floor(substitute(args[0], scope))))
        if name == "binomial":
            return self.binomial(args[0], self.integer(args[1], scope), scope)
        if name == "harmonic" and (n := self.integer(args[0], scope)) >= 0:
            order = substitute(args[1], scope) if args[1:] else ONE
            term = build.call("^", Sym("k"), build.negate(order))
            return self.inner(Sigma("k", 1, False, [term, ONE, Num(n), ONE]))
        raise OutOfReachError

    def binomial(self, top: Expr, k: int, scope: Scope) -> T:
        if k < 0:
            return self.number(fmpq(0))
        try:
            whole = self.integer(top, scope)
        except OutOfReachError:
            self.budget.spend(limits.size(k) * 3 * SECONDS_PER_NODE)
            x = self.value(top, scope)
            factors = (self.add(x, self.number(fmpq(-i))) for i in range(k))
            return reduce(self.multiply, factors, self.number(fmpq(1, numbers.factorial(k))))
        bits = limits.size(min(k, whole - k) if whole >= k else k) * limits.height(whole)
        self.budget.spend(3 * limits.product_seconds(bits), memory=bits)
        return self.number(fmpq(numbers.binomial(whole, k)))

    def rational(self, expr: Expr, scope: Scope) -> fmpq:
        """Return the exact value of an exponent or a bound."""
        return expr.value if isinstance(expr, Num) else Rationals(self.budget).value(expr, scope)

    def integer(self, expr: Expr, scope: Scope) -> int:
        value = self.rational(expr, scope)
        if value.q != 1:
            raise OutOfReachError
        return int(value.p)

    def floor(self, expr: Expr) -> int:
        return int(self.rational(expr, {}).floor())

    def walk(self, sigma: Sigma) -> Walk:
        """Return the terms of a sum with no letters. A backward range is turned round."""
        _, start, stop, step = sigma.args
        first, step, r = self._folded(start), self._folded(step), sigma.repeat
        forwards = Walk(first, step, None, r)
        if stop in (INFINITY, build.negate(INFINITY)):
            return forwards
        count = self.floor(build.divide(build.add(stop, build.negate(first)), step)) + 1
        if sigma.empty and count <= 0:
            return Walk(first, step, 0, 1)
        if r == 0:
            return Walk(forwards.at(count - 1), step, 1, 1)
        if count >= 0:
            return forwards._replace(length=count)
        length = max(0, 1 - r - count)
        return Walk(forwards.at(-1), build.negate(step), length, r, -1 if r % 2 else 1)

    def _folded(self, expr: Expr) -> Expr:
        try:
            return Num(self.rational(expr, {}))
        except OutOfReachError:
            return expr

    def inner(self, sigma: Sigma) -> T:
        """Return a sum within a tree. Nested loops meet the same one again and again."""
        self.budget.spend(2 * size(sigma) * SECONDS_PER_NODE)
        if (known := self._totals.get(sigma)) is None:
            known = self._totals[sigma] = self.total(sigma)
        return known

    def total(self, sigma: Sigma) -> T:
        """Add the terms one by one; the i-th from the end counts C(i + r - 1, i) times."""
        terms, summand = self.walk(sigma), sigma.args[0]
        if terms.length is None:
            raise OutOfReachError
        length, r = limits.size(terms.length), limits.size(terms.repeat)
        weighing = 1e-10 * min(length, r) * limits.height(terms.length + terms.repeat)
        self.budget.spend(length * ((2 + size(summand)) * SECONDS_PER_NODE + weighing))
        total, weight = self.number(fmpq(0)), fmpz(terms.sign)
        for i in range(terms.length):
            if i % 1000 == 999:
                progress.report(i, terms.length)
            term = self.value(summand, {sigma.index: terms.at(terms.length - 1 - i)})
            total = self.add(total, self.multiply(self.number(fmpq(weight)), term))
            weight = weight * (i + terms.repeat) // (i + 1)
        return total


class Rationals(Evaluator[fmpq]):
    """Exact arithmetic."""

    def number(self, value: fmpq) -> fmpq:
        return value

    def add(self, left: fmpq, right: fmpq) -> fmpq:
        if (bits := min(left.q.bit_length(), right.q.bit_length())) > 64:
            self.budget.spend(limits.gcd_seconds(bits))
        return left + right

    def multiply(self, left: fmpq, right: fmpq) -> fmpq:
        return left * right

    def power(self, base: Expr, exponent: Expr, scope: Scope) -> fmpq:
        x, times = self.value(base, scope), self.integer(exponent, scope)
        bits = limits.height(x) * limits.size(times)
        if bits > _LARGEST_EXACT or (times < 0 and not x):
            raise OutOfReachError
        if bits > 1000:
            self.budget.spend(2 * limits.product_seconds(bits))
        return numbers.power(x, times)
