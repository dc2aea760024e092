"""The sums of cos(kx)/k^s and sin(kx)/k^s to infinity, for a real x."""

import math

from flint import fmpq_poly

from faulhaber.algebra import constants, evaluate, polynomials
from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.evaluate import function
from faulhaber.algebra.powers import IMAGINARY, raised
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.scalar import ZERO, Scalar, composed, total
from faulhaber.algebra.terms import Shape
from faulhaber.families.hazards import Hazards
from faulhaber.families.trigonometric.waves import CIRCULAR, angle_of, name_of, waves_in

_PI = Scalar.letter("pi")
_MOST = 64  # Of the order, and of the terms before the start.


def series(shape: Shape, c: Scalar, problem: Problem) -> Case | None:
    """Return the sum of one term over k, or over the odd numbers 2k + 1, if it is such a series."""
    hazards, span, s = Hazards(problem), problem.span, -(shape.whole_exponent or 0)
    waves = waves_in(shape.rest, span.letter)
    plain = len(waves) == 1 and shape.rest == Scalar.atom(waves[0][0]) and shape.ratio in (1, -1)
    if (
        not (plain and 0 < s <= _MOST and name_of(waves[0][0]) in CIRCULAR)
        or span.letter in c.letters
    ):
        return None
    slope, offset = span.line(shape.base)
    x, first = span.line(angle_of(waves[0][0]))
    twice = (2 * offset / slope).integer or 0  # The first base is twice/2, in units of the slope.
    if not 0 < twice <= 2 * _MOST or not (x.letters or constants.is_real(x)):
        return None
    x += _PI if shape.ratio == -1 else 0
    phase = first - x * twice / 2 - (_PI / 2 if name_of(waves[0][0]) == "sin" else 0)
    value = ZERO
    for name, weight in (("cos", function("cos", phase)), ("sin", -function("sin", phase))):
        if weight:
            whole = _from_one(name, s, x, hazards)
            if twice % 2:
                whole = 2**s * _from_one(name, s, x / 2, hazards) - whole
            head = (Scalar.of(i) / 2 for i in range(2 - twice % 2, twice, 2))
            value += weight * (whole - total(function(name, b * x) / b**s for b in head))
    if off_axis := function("im", x, integers=span.integers):
        hazards.guards.append(Guard("=", off_axis))
    return hazards.case(c * value / slope**s)


def _from_one(name: str, s: int, x: Scalar, hazards: Hazards) -> Scalar:
    if s == 1:
        hazards.divides_by(function("sin", x / 2), "jump")
    if (name == "sin") == bool(s % 2):
        turns = x / (2 * _PI) - evaluate.floor(x / (2 * _PI))
        if turns.letters and not polynomials.constant_term(x / _PI):
            turns = function("mod", x, 2 * _PI) / (2 * _PI)
        scale: Scalar = (-1) ** (s // 2 + 1) * (2 * _PI) ** s / (2 * math.factorial(s))
        return scale * composed(fmpq_poly.bernoulli_poly(s), turns)
    if s == 1:
        return -function("log", 2 * function("abs", function("sin", x / 2)))
    circle = raised(Scalar.letter("e"), IMAGINARY * x)
    return function("im" if name == "sin" else "re", function("polylog", Scalar.of(s), circle))
