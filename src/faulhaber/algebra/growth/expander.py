"""The asymptotic expansion of a scalar, atom by atom."""

import math
from collections.abc import Collection
from functools import reduce

from flint import fmpq

from faulhaber.algebra import constants, polynomials
from faulhaber.algebra.cases import Guard
from faulhaber.algebra.evaluate import function
from faulhaber.algebra.growth.scales import (
    LINEAR,
    LOGARITHM,
    PI,
    UNIT,
    Asymptotic,
    Scale,
    UndecidedError,
    compare,
)
from faulhaber.algebra.powers import IMAGINARY, raised
from faulhaber.algebra.scalar import ONE, ZERO, Atom, Scalar, monomial, product
from faulhaber.algebra.substitution import call_of, replaced

HALF = fmpq(1, 2)
_TOWER = LINEAR.times(LOGARITHM)


def formal_parts(value: Scalar) -> tuple[Scalar, Scalar]:
    """Return A and B with value = A + I*B. They are its real parts if no atom but I is complex."""
    if IMAGINARY.atoms[0] in value.denominator.atoms:
        return value, ZERO
    real = replaced(value, lambda atom: ZERO if atom == IMAGINARY.atoms[0] else None)
    return real, (value - real) / IMAGINARY


def _exp(value: Scalar) -> Scalar:
    """Return e^value, with each e^(c*log(x)) as x^c."""
    factors, rest = [], value
    for c, part in value.terms():
        logs = [(atom, call_of(atom)[1]) for atom, _ in part if call_of(atom)[0] == "log"]
        if len(logs) == 1 and len(logs[0][1]) == 1 and (logs[0][0], 1) in part:
            term = c * monomial(part) / value.denominator
            factors.append(raised(logs[0][1][0], term / Scalar.atom(logs[0][0])))
            rest -= term
    return product(factors) * raised(Scalar.letter("e"), rest)


def _is_real(scale: Scale) -> bool:
    powers = all(map(constants.is_real, (scale.tower, scale.power)))
    return powers and not scale.angle and constants.sign(scale.ratio) == 1


class Expander:
    """Expands elementary functions to `order` terms, and gathers what it assumes of letters."""

    def __init__(self, letter: str, integers: Collection[str], order: int) -> None:
        self.letter, self.integers, self.order = letter, integers, order
        self.guards: list[Guard] = []
        self.known: dict[Atom, Asymptotic] = {}

    def expand(self, value: Scalar) -> Asymptotic:
        if self.letter not in value.letters:
            return Asymptotic.of(value)
        if not value.is_polynomial:
            content, factors = polynomials.factors(value.denominator)
            below = (self.reciprocal(factor) ** times for factor, times in factors)
            return reduce(Asymptotic.__mul__, below, self.expand(value.numerator / content))
        terms: list[tuple[Scale, Scalar]] = []
        errors: list[Scale] = []
        for c, part in value.terms():
            fixed = tuple((a, k) for a, k in part if self.letter not in a.letters)
            moving = (self.atom(a) ** k for a, k in part if self.letter in a.letters)
            term = reduce(Asymptotic.__mul__, moving, Asymptotic.of(c * monomial(fixed)))
            terms += term.terms.items()
            errors += term.errors
        return Asymptotic(terms, errors)

    def reciprocal(self, factor: Scalar) -> Asymptotic:
        if self.letter not in factor.letters:
            return Asymptotic.of(1 / factor)
        match call_of(factor.atoms[0]):
            case "^", (base, exponent) if len(factor.top) == 1:
                return self.power(self.expand(base), self.expand(-exponent))
        return self.inverse(self.expand(factor))

    def atom(self, atom: Atom) -> Asymptotic:
        if atom.is_letter:
            return Asymptotic.of(1, LINEAR)
        if atom not in self.known:
            self.known[atom] = self.call(*call_of(atom))
        return self.known[atom]

    def call(self, name: str, args: tuple[Scalar, ...]) -> Asymptotic:
        x = self.expand(args[0])
        match name, args:
            case "^", (base, exponent) if not base and self.sign(self.expand(exponent)) == 1:
                return x
            case "^", (_, exponent):
                return self.power(x, self.expand(exponent))
            case "root", (_, order):
                return self.power(x * self.sign(x), Asymptotic.of(1 / order)) * self.sign(x)
            case "log", (_,):
                return self.log(x)
            case "log", (_, base):
                return self.log(x) * self.inverse(self.log(self.expand(base)))
            case "sin" | "cos" | "tan" | "cot" | "sinh" | "cosh" | "tanh" | "coth", _:
                unit = ONE if name.endswith("h") else IMAGINARY
                up, down = self.exp(x * unit), self.exp(x * -unit)
                sine, cosine = (up - down) * (HALF / unit), (up + down) * HALF
                if name[:3] in ("sin", "cos"):
                    return sine if name[:3] == "sin" else cosine
                return (
                    sine * self.inverse(cosine) if name[0] == "t" else cosine * self.inverse(sine)
                )
            case "atan", _:
                return self.atan(x)
            case "atanh", _:
                return (self.log(x + 1) - self.log(x * -1 + 1)) * HALF
            case "floor" | "ceil", _:
                return x + Asymptotic([], [UNIT])
            case "mod", (_, divisor):
                return self.expand(divisor) * Asymptotic([], [UNIT])
            case "re" | "im", _ if all(_is_real(scale) for scale in x.terms):
                return Asymptotic(((s, function(name, c)) for s, c in x.terms.items()), x.errors)
            case "abs", _:
                return x * self.sign(x)
            case "min" | "max", (first, *others):
                for other in others:
                    if (self.sign(self.expand(other - first)) == 1) == (name == "max"):
                        first = other
                return self.expand(first)
        raise UndecidedError

    def assume(self, guard: Guard, holds: bool) -> None:
        """Note a guard on letters. One on numbers has to hold."""
        if guard.value.letters:
            self.guards.append(guard)
        elif not holds:
            raise UndecidedError

    def assume_real(self, value: Scalar) -> None:
        if not value.letters.issubset(self.integers):
            unit = value.numerator / value.top.leading_coefficient() / value.denominator
            self.guards.append(Guard("=", function("im", unit, integers=self.integers)))
        elif not all(
            a.key in self.integers or constants.is_real(Scalar.atom(a)) for a in value.atoms
        ):
            raise UndecidedError

    def sign(self, x: Asymptotic) -> int:
        """Return the sign that a real value ends up with."""
        _, c = x.leading()
        if not all(_is_real(s) and (y.letters or constants.is_real(y)) for s, y in x.terms.items()):
            raise UndecidedError
        self.assume(Guard(">", c), bool(constants.sign(c)))
        return constants.sign(c) or 1

    def relative(self, x: Asymptotic) -> tuple[Scale, Scalar, Asymptotic]:
        """Write x as scale * c * (1 + small)."""
        scale, c = x.leading()
        self.assume(Guard("!=", c.numerator), constants.is_nonzero(c))
        return scale, c, x * Asymptotic.of(1 / c, scale.to(-1)) - 1

    def inverse(self, x: Asymptotic) -> Asymptotic:
        scale, c, small = self.relative(x)
        return (small * -1).into([1] * self.order) * Asymptotic.of(1 / c, scale.to(-1))

    def log(self, x: Asymptotic) -> Asymptotic:
        scale, c, small = self.relative(x)
        if scale.angle or scale.logs:
            raise UndecidedError
        self.assume(Guard(">", scale.ratio), constants.sign(scale.ratio) == 1)
        self.assume_real(scale.power + scale.tower)
        if x.terms.keys() != {UNIT} or x.errors:  # A value that moves must stay off the cut.
            off_axis = not c.letters and constants.is_nonzero(function("im", c))
            self.assume(Guard(">", c), off_axis or constants.sign(c) == 1)
        large = [(_TOWER, scale.tower), (LOGARITHM, scale.power)]
        large += [(LINEAR, function("log", scale.ratio)), (UNIT, function("log", c))]
        series = [fmpq(-((-1) ** i), i) if i else fmpq(0) for i in range(self.order + 1)]
        return small.into(series) + Asymptotic(large)

    def exp(self, x: Asymptotic) -> Asymptotic:
        large = {s: c for s, c in x.terms.items() if compare(s) != -1}
        if not large.keys() <= {_TOWER, LINEAR, LOGARITHM, UNIT}:
            scale, _ = x.leading()
            if compare(scale, LOGARITHM) == 1 and self.sign(x) == -1:
                return Asymptotic([], [LINEAR.to(-self.order)])
            raise UndecidedError
        rate, angle = formal_parts(large.get(LINEAR, ZERO))
        self.assume_real(angle)
        ratio = _exp(rate)
        for quarters in (2, 1, 3):
            if constants.sign(ratio / IMAGINARY**quarters) == 1:
                ratio, angle = ratio / IMAGINARY**quarters, angle + quarters * PI / 2
        scale = Scale(large.get(_TOWER, ZERO), ratio, large.get(LOGARITHM, ZERO), 0, angle)
        size, phase = formal_parts(large.get(UNIT, ZERO))
        c = _exp(size) * (function("cos", phase) + IMAGINARY * function("sin", phase))
        series = [fmpq(1, math.factorial(i)) for i in range(self.order + 1)]
        return (x - Asymptotic(large.items())).into(series) * Asymptotic.of(c, scale.times(UNIT))

    def power(self, base: Asymptotic, exponent: Asymptotic) -> Asymptotic:
        if base.terms.keys() == {UNIT} and not base.errors:  # Its logarithm needs no guard.
            return self.exp(exponent * function("log", base.terms[UNIT]))
        return self.exp(self.log(base) * exponent)

    def atan(self, x: Asymptotic) -> Asymptotic:
        if x.terms and compare(x.leading()[0]) == 1:
            return self.atan(self.inverse(x)) * -1 + PI / 2 * self.sign(x)
        c = x.terms.get(UNIT, ZERO)
        self.assume_real(c)
        series = [fmpq((-1) ** (i // 2), i) if i % 2 else 0 for i in range(self.order + 1)]
        return ((x - c) * self.inverse(x * c + 1)).into(series) + function("atan", c)
