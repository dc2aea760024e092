"""Asymptotic expansions in an integer n that grows, each with the order of what it leaves out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from faulhaber.algebra import constants, polynomials
from faulhaber.algebra.powers import raised
from faulhaber.algebra.scalar import ONE, ZERO, Operand, Scalar, total

PI = Scalar.letter("pi")


class UndecidedError(Exception):
    """The expansions do not show how a value behaves."""


class TooShortError(UndecidedError):
    """What an expansion leaves out is as large as what matters, so more terms may decide."""


class Scale(NamedTuple):
    """n^(tower*n) * ratio^n * n^power * log(n)^logs * exp(I*angle*n), for a real angle."""

    tower: Scalar = ZERO
    ratio: Scalar = ONE
    power: Scalar = ZERO
    logs: int = 0
    angle: Scalar = ZERO

    def times(self, other: Scale) -> Scale:
        angle = self.angle + other.angle
        if angle:
            angle -= 2 * PI * polynomials.constant_term(angle / (2 * PI)).floor()
        tower, ratio = self.tower + other.tower, self.ratio * other.ratio
        return Scale(tower, ratio, self.power + other.power, self.logs + other.logs, angle)

    def to(self, exponent: int) -> Scale:
        tower, ratio, power, logs, angle = self
        parts = tower * exponent, raised(ratio, ONE * exponent), power * exponent, logs * exponent
        return Scale(*parts, angle * exponent).times(UNIT)

    @property
    def size(self) -> Scale:
        """Return the scale without its oscillation."""
        return self._replace(angle=ZERO)


UNIT, LINEAR, LOGARITHM = Scale(), Scale(power=ONE), Scale(logs=1)


@lru_cache(maxsize=4096)
def compare(a: Scale, b: Scale = UNIT) -> int | None:
    """Return 1 if a outgrows b, -1 if b outgrows a, 0 if they have one size, or else None."""
    if a.tower != b.tower:
        return constants.real_sign(a.tower - b.tower) or None
    if a.ratio != b.ratio:
        ratio = a.ratio / b.ratio
        return -1 if constants.is_small(ratio) else 1 if constants.is_small(1 / ratio) else None
    if a.power != b.power:
        return constants.real_sign(a.power - b.power) or None
    return (a.logs > b.logs) - (a.logs < b.logs)


def greatest(scales: Iterable[Scale]) -> list[Scale]:
    """Return the scales that no other is known to outgrow."""
    kept: list[Scale] = []
    for scale in dict.fromkeys(scales):
        if not any(compare(other, scale) == 1 for other in kept):
            kept = [*(other for other in kept if compare(scale, other) != 1), scale]
    return kept


class Asymptotic:
    """The sum of coefficient * scale over `terms`, plus O(scale) for each of the `errors`."""

    def __init__(self, terms: Iterable[tuple[Scale, Scalar]], errors: Iterable[Scale] = ()) -> None:
        self.errors = greatest(error.size for error in errors)
        groups: dict[Scale, list[Scalar]] = defaultdict(list)
        for scale, coefficient in terms:
            if not any(compare(error, scale) in (0, 1) for error in self.errors):
                groups[scale].append(coefficient)
        self.terms = {scale: c for scale, parts in groups.items() if (c := total(parts))}

    @staticmethod
    def of(value: Asymptotic | Operand, scale: Scale = UNIT) -> Asymptotic:
        return value if isinstance(value, Asymptotic) else Asymptotic([(scale, Scalar.of(value))])

    @property
    def scales(self) -> list[Scale]:
        return [*self.terms, *self.errors]

    def __add__(self, other: Asymptotic | Operand) -> Asymptotic:
        other = Asymptotic.of(other)
        return Asymptotic([*self.terms.items(), *other.terms.items()], self.errors + other.errors)

    def __sub__(self, other: Asymptotic | Operand) -> Asymptotic:
        return self + Asymptotic.of(other) * -1

    def __mul__(self, other: Asymptotic | Operand) -> Asymptotic:
        other = Asymptotic.of(other)
        sides = (self.errors, other), (other.errors, self)
        errors = [a.times(b) for left, right in sides for a in left for b in greatest(right.scales)]
        pairs = ((a.times(b), c * d) for a, c in self.terms.items() for b, d in other.terms.items())
        return Asymptotic(pairs, errors)

    def __pow__(self, exponent: int) -> Asymptotic:
        if exponent < 2:
            return self if exponent else Asymptotic.of(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def leading(self) -> tuple[Scale, Scalar]:
        """Return the one term that outgrows all else."""
        top = greatest(self.scales)
        if len(top) != 1 or top[0] not in self.terms:
            raise TooShortError if top and set(top) <= set(self.errors) else UndecidedError
        return top[0], self.terms[top[0]]

    def into(self, coefficients: Sequence[Operand]) -> Asymptotic:
        """Return a power series, known to these coefficients, at this value, which tends to 0."""
        if large := {scale for scale in self.scales if compare(scale) != -1}:
            raise TooShortError if large <= set(self.errors) else UndecidedError
        result = Asymptotic([], [UNIT])
        for coefficient in reversed(coefficients):
            result = result * self + coefficient
        return result
