"""The terms of a sum modulo one number, many at a time."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from faulhaber.checks.evaluator import SECONDS_PER_NODE, Evaluator, Scope, brackets
from faulhaber.checks.verdict import Budget, OutOfReachError
from faulhaber.core import limits
from faulhaber.core.tree import ONE, ZERO, Expr, Num, Op, Sigma, Sym, letters, size, substitute
from faulhaber.functions import residues

Array = Any  # One residue as an `int`, or a NumPy array of them.

COUNTER = Sym("#")  # The number of a term, from 0.
_LARGEST_SCALE = 2000  # Bits.
_power = np.frompyfunc(pow, 3, 1)


def lanes(values: Any, modulus: int) -> Array:
    """Return residues in an array whose products do not overflow."""
    return np.asarray(values, dtype=np.uint64 if modulus <= 2**32 else object)


def product_seconds(modulus: int) -> float:
    """Estimate a product and its reduction, in one lane."""
    return 4e-9 if modulus <= 2**32 else 3e-8 + 2e-9 * (modulus.bit_length() / 30 + 3) ** 2


def raised(x: Array, exponent: int, modulus: int) -> Array:
    """Return x^exponent for any integer exponent."""
    try:
        if isinstance(x, int):
            return pow(x, exponent, modulus)
        if x.dtype == object or exponent < 0:
            return lanes(_power(x.astype(object), exponent, modulus), modulus)
    except ValueError:  # There is no inverse.
        raise OutOfReachError from None
    result = np.ones_like(x)
    for bit in bin(exponent)[2:]:
        result = result * result % modulus
        result = result * x % modulus if bit == "1" else result
    return result


class OverScale(NamedTuple):
    """top/scale, where `scale` is the part of a denominator that has no inverse."""

    top: Array
    scale: int = 1


class Lanes(Evaluator[OverScale]):
    """Arithmetic modulo `modulus`, where `COUNTER` stands for each of the `places`.

    `summed` gives the residue of a sum within the tree. High powers repeat with `period`, if known.
    """

    def __init__(
        self,
        budget: Budget,
        modulus: int,
        summed: Callable[[Sigma], int],
        places: range,
        period: int | None,
    ) -> None:
        super().__init__(budget)
        self.modulus, self.summed, self.places = modulus, summed, places
        self.period = period
        self.products = 0.0  # Done in each lane so far.

    def value(self, expr: Expr, scope: Scope) -> OverScale:
        if scope or is_arithmetic(expr) or not letters(expr):
            return super().value(expr, scope)
        self.products += 3 * size(expr) * SECONDS_PER_NODE / product_seconds(self.modulus)
        each: list[OverScale] = []
        for j in reversed(self.places):  # The rest is worked out one place at a time.
            before = self.budget.spent
            each.append(super().value(expr, {COUNTER.name: Num(j)}))
            if len(each) == 2:
                self.budget.foresee((self.budget.spent - before) * len(self.places) / 4)
        if any(scale != 1 for _, scale in each):
            raise OutOfReachError
        return OverScale(lanes([top for top, _ in reversed(each)], self.modulus))

    def function(self, name: str, args: Sequence[Expr], scope: Scope) -> OverScale:
        if name == "fibonacci" and (n := self.integer(args[0], scope)) >= 0:
            self.budget.spend(n.bit_length() * (3e-7 + 4 * product_seconds(self.modulus)))
            return OverScale(residues.fibonacci(self.modulus, n))
        return super().function(name, args, scope)

    def number(self, value: fmpq) -> OverScale:
        unit, scale = value.q, 1
        while (shared := unit.gcd(self.modulus)) != 1:
            unit, scale = unit // shared, _small(scale * int(shared))
        top, bottom = int(value.p % self.modulus), int(unit % self.modulus)
        return OverScale(top * pow(bottom, -1, self.modulus) % self.modulus, scale)

    def symbol(self, name: str) -> OverScale:
        if name != COUNTER.name:
            raise OutOfReachError
        counters = np.arange(self.places.start, self.places.stop, dtype=np.int64)
        return OverScale(lanes(counters, self.modulus) % self.modulus)

    def add(self, left: OverScale, right: OverScale) -> OverScale:
        self.products += 1
        scale, modulus = math.lcm(left.scale, right.scale), self.modulus
        a, b = (
            top if own == scale else top * (scale // own % modulus) % modulus
            for top, own in (left, right)
        )
        return OverScale((a + b) % modulus, scale)

    def multiply(self, left: OverScale, right: OverScale) -> OverScale:
        self.products += 1
        return OverScale(left.top * right.top % self.modulus, _small(left.scale * right.scale))

    def power(self, base: Expr, exponent: Expr, scope: Scope) -> OverScale:
        if not scope and letters(exponent):
            return self._geometric(base, exponent)
        times = self.integer(exponent, scope)
        x = self._reciprocal(base, scope) if times < 0 else self.value(base, scope)
        if limits.height(x.scale) * limits.size(times) > _LARGEST_SCALE:
            raise OutOfReachError
        scale, times, settled = x.scale ** abs(times), abs(times), self.modulus.bit_length()
        if self.period and times > settled:
            times = settled + (times - settled) % self.period
        self.products += 1.5 * times.bit_length()
        return OverScale(raised(x.top, times, self.modulus), scale)

    def _reciprocal(self, expr: Expr, scope: Scope) -> OverScale:
        try:
            return self.number(1 / self.rational(expr, scope))
        except (OutOfReachError, ZeroDivisionError):
            top, scale = self.value(expr, scope)
        self.products += 2e-6 / product_seconds(self.modulus) + self.modulus.bit_length() / 4
        return OverScale(raised(top, -1, self.modulus) * (scale % self.modulus) % self.modulus)

    def ratio(self, base: Expr, exponent: Expr) -> int:
        """Return the factor from one term of base^exponent to the next."""
        at_0, at_1 = (self.integer(exponent, {COUNTER.name: j}) for j in (ZERO, ONE))
        top, scale = self.power(base, Num(at_1 - at_0), {})
        if scale != 1 or letters(base):
            raise OutOfReachError
        return int(top)

    def _geometric(self, base: Expr, exponent: Expr) -> OverScale:
        ratio, modulus = self.ratio(base, exponent), self.modulus
        powers = lanes([pow(ratio, self.places.start, modulus)], modulus)
        while len(powers) < len(self.places):
            powers = np.concatenate([powers, powers * pow(ratio, len(powers), modulus) % modulus])
        first = self.power(base, substitute(exponent, {COUNTER.name: ZERO}), {})
        return self.multiply(first, OverScale(powers[: len(self.places)]))

    def total(self, sigma: Sigma) -> OverScale:
        return OverScale(self.summed(sigma))


def is_arithmetic(node: Expr) -> bool:
    """Tell whether a node is a step of a polynomial, a quotient or a geometric sequence."""
    match node:
        case Op("^", [base, exponent]):
            return not letters(exponent) or (not letters(base) and _is_linear(exponent))
        case Op("binomial", [_, k]):
            return not letters(k)
        case Op(name):
            return name in ("+", "-", "*", "/") and not letters(*brackets(node))
    return not node.args


def _is_linear(expr: Expr) -> bool:
    moving = [arg for arg in expr.args if letters(arg)]
    match expr:
        case Op("+" | "-" | "*" as name) if name != "*" or len(moving) < 2:
            return all(map(_is_linear, moving))
        case Op("/", [top, bottom]):
            return _is_linear(top) and not letters(bottom)
    return not moving


def _small(scale: int) -> int:
    if scale.bit_length() > _LARGEST_SCALE:
        raise OutOfReachError
    return scale
