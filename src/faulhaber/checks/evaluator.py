"""Work out a tree as it is written, in any arithmetic, and its sums by their definition.

This is a second evaluator on purpose: the compiled loop gives answers, and so cannot check them.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from itertools import zip_longest
from typing import Generic, NamedTuple, TypeVar, cast

from flint import fmpq, fmpz

from faulhaber.algebra import compiled
from faulhaber.checks.verdict import Budget, OutOfReachError
from faulhaber.core import build, costs, limits, numbers, progress
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.tree import INFINITY, Expr, Limit, Num, Op, Sigma, Sym, size, substitute
from faulhaber.functions import TABLE

T = TypeVar("T")
Scope = Mapping[str, Expr]  # The values of letters; these hold no letters of the scope themselves.

SECONDS_PER_NODE = 4e-6
_LARGEST_EXACT = 2**24  # Bits.
MINUS_ONE = Num(-1)


class Indices(NamedTuple):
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
        self.rationals: Rationals = self if isinstance(self, Rationals) else Rationals(budget)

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
            case Op("+", args):
                return reduce(self.add, [self.value(arg, scope) for arg in args])
            case Op("*" | "/"):
                return self._product(expr, scope)
            case Op("-", [arg]):
                return self.multiply(self.number(fmpq(-1)), self.value(arg, scope))
            case Op("^", [base, exponent]):
                return self.power(base, exponent, scope)
            case Op("cases", args):
                for test, chosen in zip_longest(args[::2], args[1::2]):
                    if chosen is None or self.rational(test, scope):
                        return self.value(chosen or test, scope)
            case Op(name, args):
                return self.function(name, args, scope)
            case Sigma():
                return self.inner(expr.at(scope))
            case Limit():
                return self.limit(cast(Limit, substitute(expr, scope)))
        raise OutOfReachError

    def _product(self, expr: Op, scope: Scope) -> T:
        """A false bracket makes it 0, even if another factor is undefined."""
        if not all(self.rational(bracket, scope) for bracket in brackets(expr)):
            return self.number(fmpq(0))
        if expr.name == "*":
            return reduce(self.multiply, [self.value(arg, scope) for arg in expr.args])
        top, bottom = expr.args
        return self.multiply(self.value(top, scope), self.power(bottom, MINUS_ONE, scope))

    def function(self, name: str, args: Sequence[Expr], scope: Scope) -> T:
        """Return the value of a function of the table, if that is rational."""
        if name == "binomial":
            return self.binomial(args[0], self.integer(args[1], scope), scope)
        return self.number(self.rational(Op(name, args), scope))

    def limit(self, node: Limit) -> T:
        raise OutOfReachError

    def binomial(self, top: Expr, k: int, scope: Scope) -> T:
        with suppress(OutOfReachError):
            return self.number(self.rational(Op("binomial", [top, Num(k)]), scope))
        if k < 0:
            raise OutOfReachError
        self.budget.spend(limits.size(k) * 3 * SECONDS_PER_NODE)
        x = self.value(top, scope)
        factors = (self.add(x, self.number(fmpq(-i))) for i in range(k))
        return reduce(self.multiply, factors, self.number(fmpq(1, numbers.factorial(k))))

    def rational(self, expr: Expr, scope: Scope) -> fmpq:
        """Return the exact value of an exponent or a bound."""
        return expr.value if isinstance(expr, Num) else self.rationals.value(expr, scope)

    def integer(self, expr: Expr, scope: Scope) -> int:
        value = self.rational(expr, scope)
        if value.q != 1:
            raise OutOfReachError
        return int(value.p)

    def walk(self, sigma: Sigma) -> Indices:
        """Return the terms of a sum with no letters. A backward range is turned round."""
        _, start, stop, step = sigma.args
        first, step, r = self.folded(start), self.folded(step), sigma.repeat
        forwards = Indices(first, step, None, r)
        if stop in (INFINITY, build.negate(INFINITY)):
            if not self.rational(build.call(">" if stop == INFINITY else "<", step, 0), {}):
                raise OutOfReachError
            return forwards
        extent = build.divide(build.add(stop, build.negate(first)), step)
        count = self.integer(Op("floor", [extent]), {}) + 1
        if sigma.empty and count <= 0:
            return Indices(first, step, 0, 1)
        if r == 0:
            return Indices(forwards.at(count - 1), step, 1, 1)
        if count >= 0:
            return forwards._replace(length=count)
        length = max(0, 1 - r - count)
        return Indices(forwards.at(-1), build.negate(step), length, r, -1 if r % 2 else 1)

    def folded(self, expr: Expr) -> Expr:
        """Return a tree as one number, if it is rational."""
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
            before = self.budget.spent
            term = self.value(summand, {sigma.index: terms.at(terms.length - 1 - i)})
            if i == 1:  # Give up now, if the rest will cost too much.
                self.budget.foresee((self.budget.spent - before) * length / 4)
            total = self.add(total, self.multiply(self.number(fmpq(weight)), term))
            weight = weight * (i + terms.repeat) // (i + 1)
        return total


class Rationals(Evaluator[fmpq]):
    """Exact arithmetic."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self._compiled: dict[object, tuple[Op, Callable[..., int | fmpq]]] = {}

    def number(self, value: fmpq) -> fmpq:
        return value

    def add(self, left: fmpq, right: fmpq) -> fmpq:
        if (bits := min(left.q.bit_length(), right.q.bit_length())) > 64:
            self.budget.spend(costs.gcd(bits))
        return left + right

    def multiply(self, left: fmpq, right: fmpq) -> fmpq:
        return left * right

    def power(self, base: Expr, exponent: Expr, scope: Scope) -> fmpq:
        x, times = self.value(base, scope), self.value(exponent, scope)
        bits = limits.height(x) * limits.size(times.ceil())
        if times.q != 1 or bits > _LARGEST_EXACT or (times < 0 and not x):
            raise OutOfReachError
        if bits > 1000:
            self.budget.spend(2 * costs.power(bits))
        return numbers.power(x, int(times.p))

    def function(self, name: str, args: Sequence[Expr], scope: Scope) -> fmpq:
        """The table defines each function."""
        if (row := TABLE.get(name)) is None:
            raise OutOfReachError
        try:
            with suppress(OutOfReachError):
                values = [self.value(arg, scope) for arg in args]
                if (bits := row.bits(*values) if row.bits else 0) > _LARGEST_EXACT:
                    raise OutOfReachError
                self.budget.spend(
                    SECONDS_PER_NODE + (bits and 2e-7 * bits + 30 * costs.power(bits))
                )
                if (found := row.exact(*values)) is not None:
                    return fmpq(found)
            if row.whole == "always":
                return self._decided(Op(name, args), scope)
        except FaulhaberError:
            pass
        raise OutOfReachError

    def _decided(self, node: Op, scope: Scope) -> fmpq:
        """Round or compare irrational numbers. Only the compiler can, so this is left to it."""
        self.budget.spend(10 * SECONDS_PER_NODE)
        given = {x: value.value for x, value in scope.items() if isinstance(value, Num)}
        if len(given) < len(scope):
            return fmpq(compiled.exact(substitute(node, scope))())
        if (key := (node.name, id(node.args), *given)) not in self._compiled:
            self._compiled[key] = node, compiled.exact(node, list(given))  # The node keeps its id.
        return fmpq(self._compiled[key][1](*given.values()))


def brackets(product: Expr) -> list[Expr]:
    """Return the Iverson brackets among the factors."""
    if not isinstance(product, Op):
        return []
    if product.name == "iverson":
        return [product]
    factors = product.args if product.name == "*" else product.args[: product.name in ("/", "-")]
    return [bracket for factor in factors for bracket in brackets(factor)]
