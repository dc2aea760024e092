"""Terms R(k) * ratio^(k - start) * t(k), where t is a product of factorials and binomials.

Their recurrences are kept with no factor cancelled. So written, they hold wherever both sides are
defined, even where a binomial coefficient passes to zero.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from faulhaber.algebra import polynomials
from faulhaber.algebra.fractions import is_rational_in
from faulhaber.algebra.powers import raised
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.scalar import ONE, Atom, Monomial, Scalar, monomial, product
from faulhaber.algebra.substitution import call_of
from faulhaber.algebra.terms import Shape, expand
from faulhaber.families.hazards import Hazards, parted

STEEPEST = 100  # An argument moves by at most this much in one step.
_HIGHEST = 2000  # A power of the index that is multiplied out.

Sides = tuple[list[Scalar], list[Scalar]]  # The linear factors above and below the line.


class FactorialTerm(NamedTuple):
    rational: Scalar
    ratio: Scalar
    powers: Monomial

    def written(self, hazards: Hazards) -> Scalar:
        growth = raised(self.ratio, hazards.index - hazards.first, hazards.integers)
        return self.rational * growth * monomial(self.powers)


def factorials_of(atom: Atom) -> list[tuple[Scalar, int]]:
    """Return each x, with the power 1 or -1 of x! that makes up the atom; none for other atoms."""
    match call_of(atom):
        case "factorial", (x,):
            return [(x, 1)]
        case "gamma", (x,):
            return [(x - 1, 1)]
        case "binomial", (top, bottom):
            return [(top, 1), (bottom, -1), (top - bottom, -1)]
    return []


def slope_of(x: Scalar, letter: str) -> int | None:
    """Return the slope of a linear form, if that is a small integer."""
    if not polynomials.is_polynomial_in(x, letter) or polynomials.degree(x, letter) > 1:
        return None
    slope = polynomials.line(x, letter)[0].integer
    return slope if abs(slope or 0) <= STEEPEST else None


def powers_in(value: Scalar, letter: str) -> Monomial:
    """Return the factorials and binomials of linear forms in a product, with their powers."""
    places = zip(value.atoms, value.top.degrees(), value.bottom.degrees(), strict=True)
    return tuple(
        (atom, int(above - below))
        for atom, above, below in places
        if letter in atom.letters and (parts := factorials_of(atom))
        if all(slope_of(x, letter) is not None for x, _ in parts)
    )


def is_hypergeometric(shape: Shape, letter: str) -> bool:
    found = powers_in(shape.rest, letter)
    factors = sum(
        abs(times * (slope_of(x, letter) or 0)) for a, times in found for x, _ in factorials_of(a)
    )
    plain = shape.whole_exponent is not None and -STEEPEST <= shape.whole_exponent <= _HIGHEST
    rational = is_rational_in(shape.rest / monomial(found), letter)
    return 0 < factors <= 4 * STEEPEST and plain and rational


def divided(problem: Problem) -> tuple[Problem, Problem]:
    """Return the sum of the hypergeometric terms, and that of the others."""
    return parted(problem, lambda shape: is_hypergeometric(shape, problem.span.letter))


def sides(moves: Sequence[tuple[Scalar, int, int]]) -> Sides:
    """Return A and B with B*new = A*old, where each (x, power, steps) takes x! to (x + steps)!."""
    above: list[Scalar] = []
    below: list[Scalar] = []
    for x, power, steps in moves:
        factors = [x + i for i in range(min(steps, 0) + 1, max(steps, 0) + 1)]
        (above if power * steps > 0 else below).extend(factors * abs(power))
    return above, below


def step(powers: Monomial, letter: str) -> Sides:
    """Return A and B with B(k) t(k + 1) = A(k) t(k)."""
    parts = ((x, sign * times) for atom, times in powers for x, sign in factorials_of(atom))
    return sides([(x, power, slope_of(x, letter) or 0) for x, power in parts])


def between(old: Atom, new: Atom, power: int = 1) -> Sides | None:
    """Return A and B with B*new^power = A*old^power, if the arguments differ by small integers."""
    before, after = factorials_of(old), factorials_of(new)
    moves = [
        (x, sign * power, (y - x).integer) for (x, sign), (y, _) in zip(before, after, strict=False)
    ]
    near = [(x, p, steps) for x, p, steps in moves if steps is not None and abs(steps) <= STEEPEST]
    return sides(near) if len(before) == len(after) == len(near) else None


def terms_of(problem: Problem) -> Iterator[FactorialTerm]:
    """Yield the terms, with neighbouring factorials as multiples of the lowest."""
    letter = problem.span.letter
    groups: dict[tuple[Scalar, Monomial], Scalar] = defaultdict(lambda: Scalar.of(0))
    found = {shape: powers_in(shape.rest, letter) for shape in problem.terms}
    plain = {a for part in found.values() for a, _ in part if len(factorials_of(a)) == 1}
    ordered = sorted(
        plain, key=lambda a: (polynomials.constant_term(factorials_of(a)[0][0]), a.key)
    )
    for shape, poly in problem.terms.items():
        rational = expand(shape, poly)[1] * shape.rest / monomial(found[shape])
        lowered = ONE
        for atom, times in found[shape]:
            low = next((a for a in ordered if between(a, atom)), atom)
            rational *= product((between(low, atom) or ([], []))[0]) ** times
            lowered *= Scalar.atom(low) ** times
        groups[shape.ratio, powers_in(lowered, letter)] += rational
    return (FactorialTerm(rational, *key) for key, rational in groups.items() if rational)


def keep_defined(powers: Monomial, hazards: Hazards, first: Scalar | None = None) -> None:
    """Guard the factorials against poles, and binomials below the line against zeros."""
    for atom, times in powers:
        parts = factorials_of(atom)
        if len(parts) > 1 and hazards.is_whole(parts[1][0]):  # A polynomial in its top.
            parts = parts[1:] if times < 0 else []
        elif times > 0:
            parts = parts[:1]
        name = call_of(atom)[0]
        for x, _ in parts:
            hazards.defined(x, "" if name == "binomial" else name, first)


def keep_stepping(
    value: Scalar, powers: Monomial, hazards: Hazards, first: Scalar, last: Scalar | None
) -> None:
    """Guard against the zeros of a factor of the recurrence, unless continuity bridges them.

    It does where they move with a letter in which the terms of a finite sum are smooth.
    """
    bottoms = [x for atom, _ in powers for x, _ in factorials_of(atom)[1:2]]
    tied = (g.value for g in (*hazards.guards, *hazards.problem.guards) if g.kind != "!=")
    fixed = hazards.integers.union([hazards.letter], *(x.letters for x in tied))
    is_smooth = hazards.last is not None and all(map(hazards.is_whole, bottoms))
    for factor, _ in polynomials.factors(value)[1]:
        if not (is_smooth and factor.letters - fixed and all(a.is_letter for a in factor.atoms)):
            hazards.nonzero(factor, first, last)


def guarded(problem: Problem) -> Hazards:
    """Return the guards under which every term is defined."""
    hazards = Hazards(problem)
    for shape in problem.terms:
        powers = powers_in(shape.rest, hazards.letter)
        keep_defined(powers, hazards)
        hazards.nonzero((shape.rest / monomial(powers)).denominator, hazards.first, hazards.last)
    return hazards
