"""Sums of P(k) v(k), where v satisfies a linear recurrence with constant coefficients.

Let the sum of a_e v(k + e) be 0, for e from -1 up. If the sum of a_e Q(k - e) is P(k), then
P(k) v(k) is the sum of a_e (Q(k - e) v(k) - Q(k) v(k + e)), and each bracket telescopes.
"""

import math
from collections.abc import Sequence
from functools import reduce

from faulhaber.algebra import polynomials
from faulhaber.algebra.cases import Role
from faulhaber.algebra.evaluate import function
from faulhaber.algebra.scalar import ONE, ZERO, Monomial, Scalar, total
from faulhaber.core import limits
from faulhaber.families.hazards import Hazards
from faulhaber.families.trigonometric.waves import CIRCULAR, angle_of, name_of

Recurrence = Sequence[Scalar]


def _times(a: Recurrence, b: Recurrence) -> Recurrence:
    return [
        total(x * b[i - j] for j, x in enumerate(a) if 0 <= i - j < len(b))
        for i in range(len(a) + len(b) - 1)
    ]


def of_product(waves: Monomial, ratio: Scalar, letter: str) -> Recurrence:
    """Return the recurrence of ratio^k times Fibonacci numbers and single waves."""
    roots = {(1, 0)}  # Each is a sign times a power of the golden ratio.
    slopes = {atom: polynomials.line(angle_of(atom), letter)[0] for atom, _ in waves}
    for atom, times in waves:
        limits.require("the formula", seconds=1e-4 * limits.size(times * len(roots)) ** 3)
        for a in [slopes[atom].integer or 0] * times if name_of(atom) == "fibonacci" else ():
            moves = ((1, a), (-1 if a % 2 else 1, -a))
            roots = {(sign * s, m + d) for sign, m in roots for s, d in moves}
    factors: list[Recurrence] = []
    for sign, m in sorted(root for root in roots if root[1] >= 0):
        lucas = total(function("fibonacci", Scalar.of(m + i)) for i in (-1, 1))
        pair = [(-1) ** (m % 2) * ratio**2, -sign * ratio * lucas, ONE]
        factors.append(pair if m else [-sign * ratio, ONE])
    found = reduce(_times, factors)
    for atom in (atom for atom, _ in waves if name_of(atom) != "fibonacci"):
        found = _turned(
            found, slopes[atom], "" if name_of(atom) in CIRCULAR else "h", len(waves) == 1
        )
    return found


def _turned(a: Recurrence, x: Scalar, h: str, alone: bool) -> Recurrence:
    """Return the recurrence whose roots are those of `a` times exp(±Ix), or with `h` exp(±x)."""
    cosines = [function("cos" + h, x * i) for i in range(len(a))]
    if alone and list(a) == [-1, 1]:  # In half angles, the denominator is a square.
        cosines[1] = 1 + (2 if h else -2) * function("sin" + h, x / 2) ** 2
    elif alone and list(a) == [1, 1]:
        cosines[1] = 2 * function("cos" + h, x / 2) ** 2 - 1
    pairs = [(i, j) for i in range(len(a)) for j in range(len(a))]
    return [
        total(a[i] * a[j] * cosines[abs(i - j)] for i, j in pairs if i + j == place)
        for place in range(2 * len(a) - 1)
    ]


def adjoint_solution(a: Recurrence, poly: Scalar, hazards: Hazards, role: Role) -> Scalar:
    """Return Q, term by term from the top. A root 1 of the recurrence raises its degree."""
    letter, k = hazards.letter, hazards.index
    degree = polynomials.degree(poly, letter)
    size, atoms = limits.size(degree), len(frozenset().union(*(c.atoms for c in a)))
    limits.require(
        "the formula", seconds=size**2 * 2e-5 + size ** (3 + atoms) * 1e-8, memory=size**3
    )
    moments = [total(c * (1 - place) ** i for place, c in enumerate(a)) for i in range(len(a))]
    order = next((i for i, moment in enumerate(moments) if not hazards.problem.vanishes(moment)), 0)
    hazards.divides_by(moments[order], role)
    parts = []
    for i in range(degree, -1, -1) if hazards.averted else ():
        plain = polynomials.univariate(poly, letter)  # Far quicker, where it applies.
        top = polynomials.coefficients(poly, letter).get(i, ZERO) if plain is None else plain[i]
        c = top / (moments[order] * math.comb(i + order, order))
        poly -= c * total(x * (k + 1 - place) ** (i + order) for place, x in enumerate(a))
        parts.append(c * k ** (i + order))
    return total(parts)


def antidifference(
    a: Recurrence, q: Scalar, v: Scalar, ratio: Scalar, k: Scalar, hazards: Hazards
) -> Scalar:
    """Return S(k)/ratio^k, where S has the forward difference P(k) ratio^k v(k)."""
    parts = [a[0] / ratio * hazards.at(q, k) * hazards.at(v, k - 1)]
    for j in range(len(a) - 2):
        weight = total(a[e + 1] * hazards.at(q, k - e + j) for e in range(j + 1, len(a) - 1))
        parts.append(-weight * ratio**j * hazards.at(v, k + j))
    return total(parts) if v else ZERO
