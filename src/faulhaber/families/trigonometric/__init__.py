"""P(k) q^k times sines, cosines, their hyperbolic kin and Fibonacci numbers, in those functions.

Beside any other factor, such a wave is rewritten as two geometric terms.
"""

from collections import defaultdict

from faulhaber.algebra import constants, polynomials
from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.evaluate import function
from faulhaber.algebra.powers import raised
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.scalar import ONE, ZERO, Atom, Monomial, Scalar, monomial, product, total
from faulhaber.algebra.substitution import replaced
from faulhaber.algebra.terms import Shape, collect, expand
from faulhaber.families.hazards import Hazards, parted, recast
from faulhaber.families.trigonometric import fourier, recurrence
from faulhaber.families.trigonometric.waves import (
    CIRCULAR,
    HYPERBOLIC,
    ROOT_FIVE,
    angle_of,
    as_powers,
    as_sum,
    name_of,
    waves_in,
)

METHOD = "By the addition theorems"
_NEAR = 64  # Fibonacci numbers this far apart are written in terms of two neighbours.
_LONGEST = 50  # A formula with more terms is not worth shortening.


def claims(shape: Shape, problem: Problem) -> bool:
    waves = waves_in(shape.rest, problem.span.letter)
    return bool(waves) and shape.is_polynomial and shape.rest == monomial(waves)


def rewrite(problem: Problem) -> list[Problem | Case] | None:
    """Turn products of waves into sums; then take the waves beside other factors apart."""
    letter = problem.span.letter
    ours = parted(problem, lambda shape: bool(waves_in(shape.rest, letter)))[0]
    waves = {shape: waves_in(shape.rest, letter) for shape in ours.terms}
    single = {shape: _singly(found, problem) for shape, found in waves.items()}
    if changed := {s: x for s, x in single.items() if x != monomial(waves[s])}:
        return [_replacing(problem, {s: x / monomial(waves[s]) for s, x in changed.items()})]
    beside = [shape for shape in waves if not claims(shape, problem)]
    if problem.span.length is None:
        cases = {s: x for s in beside if (x := fourier.series(s, problem.terms[s], problem))}
        if cases:
            return [*cases.values(), parted(problem, cases.__contains__)[1]]
        # With a letter in the angle, a ratio on the unit circle would be taken to lie within it.
        beside = [s for s in beside if not _is_open_circle(s, waves[s], problem)]
    factors = {
        shape: product((as_powers(a, problem) / Scalar.atom(a)) ** k for a, k in waves[shape])
        for shape in beside
    }
    return [_replacing(problem, factors)] if factors else None


def _is_open_circle(shape: Shape, waves: Monomial, problem: Problem) -> bool:
    slopes = (problem.span.line(angle_of(a))[0] for a, _ in waves if name_of(a) in CIRCULAR)
    falls = any(name_of(a) in ("factorial", "gamma") for a in shape.rest.atoms)
    may_be_small = bool(shape.ratio.letters) or constants.is_small(shape.ratio)
    return any(slope.letters for slope in slopes) and not (falls or may_be_small)


def _singly(waves: Monomial, problem: Problem) -> Scalar:
    numbers = tuple(pair for pair in waves if name_of(pair[0]) == "fibonacci")
    return as_sum(waves, CIRCULAR, problem) * as_sum(waves, HYPERBOLIC, problem) * monomial(numbers)


def _replacing(problem: Problem, factors: dict[Shape, Scalar]) -> Problem:
    """Return the sum with some of its terms multiplied by these factors."""
    changed = (problem.with_terms({s: problem.terms[s]}).summand() * x for s, x in factors.items())
    kept = parted(problem, factors.__contains__)[1]
    return kept.with_terms({}).with_terms(
        collect([*kept.terms.items(), *recast(problem, *changed).terms.items()])
    )


def formula(problem: Problem) -> Case | None:
    """Return the sum of terms that hold at most one circular and one hyperbolic wave."""
    hazards, span = Hazards(problem), problem.span
    values = []
    for shape, poly in (expand(*pair) for pair in problem.terms.items()):
        waves, ratio = waves_in(shape.rest, span.letter), shape.ratio
        if span.length is None and not _fades(waves, ratio, hazards):
            return None
        if span.length is not None and (short := _by_half_steps(shape, poly, hazards)):
            values += short
            continue
        a = recurrence.of_product(waves, ratio, span.letter)
        # The exceptions of unlike waves are too many, and too long, to be of use.
        is_mixed = len({name_of(atom)[3:] for atom, _ in waves}) > 1
        q = recurrence.adjoint_solution(a, poly, hazards, "domain" if is_mixed else "jump")
        values.append(-recurrence.antidifference(a, q, shape.rest, ratio, span.start, hazards))
        if span.length is not None:
            end = recurrence.antidifference(a, q, shape.rest, ratio, span.at(span.length), hazards)
            values.append(end * raised(ratio, span.length, span.integers))
    if span.length is None:  # No root of a recurrence is 1, since all are small.
        hazards.guards = [guard for guard in hazards.guards if guard.kind != "!="]
    return hazards.case(_shortest(total(values)))


def _by_half_steps(shape: Shape, poly: Scalar, hazards: Hazards) -> list[Scalar]:
    """Return the sum of one bare wave, with or without alternating signs, in half angles."""
    span, atom = hazards.problem.span, shape.rest.atoms[0]
    bare = (
        shape.rest == Scalar.atom(atom)
        and shape.ratio in (1, -1)
        and span.letter not in poly.letters
    )
    if not bare or name_of(atom) == "fibonacci" or span.length is None:
        return []
    slope, first = span.line(angle_of(atom))
    sine, cosine = CIRCULAR if name_of(atom) in CIRCULAR else HYPERBOLIC
    if shape.ratio == -1:
        hazards.divides_by(bottom := 2 * function(cosine, slope / 2), "jump")
        return [
            sign
            * poly
            * raised(-ONE, j, span.integers)
            * hazards.at(shape.rest, span.at(j) - ONE / 2)
            / bottom
            for sign, j in ((1, ZERO), (-1, span.length))
        ]
    top, bottom = (function(sine, slope * n / 2, integers=span.integers) for n in (span.length, 1))
    hazards.divides_by(bottom, "jump")
    middle = function(name_of(atom), first + slope * (span.length - 1) / 2, integers=span.integers)
    return [poly * middle * top / bottom]


def _fades(waves: Monomial, ratio: Scalar, hazards: Hazards) -> bool:
    """Tell whether the terms fall geometrically, or guard their letters so that they do."""
    ratios, span = [ratio], hazards.problem.span
    for atom, times in waves:
        slope = span.line(angle_of(atom))[0]
        if name_of(atom) == "fibonacci":
            ratios = [
                r * raised((1 + ROOT_FIVE) / 2, ONE * abs(slope.integer or 0) * times)
                for r in ratios
            ]
        elif name_of(atom) in HYPERBOLIC:
            ratios = [r * raised(Scalar.letter("e"), x) for r in ratios for x in (slope, -slope)]
        elif (off_axis := function("im", slope, integers=span.integers)).letters:
            hazards.guards.append(Guard("=", off_axis))
        elif off_axis:
            ratios = [
                r * raised(Scalar.letter("e"), x) for r in ratios for x in (off_axis, -off_axis)
            ]
    hazards.guards += [Guard("small", r) for r in ratios if r.letters]
    return all(r.letters or constants.is_small(r) for r in ratios)


def _shortest(value: Scalar) -> Scalar:
    """Write nearby Fibonacci numbers in the two neighbours that give the fewest terms."""
    if len(value.top) > _LONGEST:
        return value
    places: dict[Scalar, dict[Atom, int]] = defaultdict(dict)
    for atom in value.atoms:
        if name_of(atom) == "fibonacci" and atom.letters:
            offset = int(polynomials.constant_term(angle_of(atom)).floor())
            if abs(offset) <= _NEAR:
                places[angle_of(atom) - offset][atom] = offset

    def rebased(x: Scalar, origin: int) -> Scalar:
        def rule(atom: Atom) -> Scalar | None:
            if (offset := places[x].get(atom)) is None:
                return None
            return total(
                function("fibonacci", x + origin + i)
                * function("fibonacci", ONE * (offset - origin - 1 + i))
                for i in (0, 1)
            )

        return replaced(value, rule)

    for x, offsets in places.items():
        origins = sorted(range(min(offsets.values()) - 3, max(offsets.values()) + 4), key=abs)
        value = min((rebased(x, origin) for origin in origins), key=lambda found: len(found.top))
    return value
