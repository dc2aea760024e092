"""R(k) * q^k for any rational function R, by partial fractions.

Fractions whose denominators are shifts of one another are moved together, which leaves a rational
function where the sum telescopes. What remains has a formula if its denominators have degree 1 or
2, and digits at any degree.
"""

from collections import Counter, defaultdict

from flint import acb

from faulhaber.algebra import polynomials, write
from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.fractions import (
    Fractions,
    at,
    degrees,
    divided,
    hides_double_root,
    is_rational_in,
    partial_fractions,
)
from faulhaber.algebra.powers import raised
from faulhaber.algebra.problem import Problem, divides
from faulhaber.algebra.ranges import Range
from faulhaber.algebra.relations import positive
from faulhaber.algebra.scalar import ONE, ZERO, Scalar, total
from faulhaber.algebra.terms import Shape
from faulhaber.algebra.textbook import READABLE
from faulhaber.core.plan import Plan
from faulhaber.digits.convergence import divergence, is_summable
from faulhaber.digits.rational import rational_sum
from faulhaber.families import lerch, powers, smooth
from faulhaber.families.rational import quadratic

METHOD = "By partial fractions"
_BALL_SECONDS = 2e-3  # The kernel meters its own work, which does not grow with n.
_MOST_ROOTS = 16  # With more, one expansion at infinity is cheaper than a sum for each root.
_FARTHEST = 200  # Denominators this many steps apart are moved together, if they have no letters.


def claims(shape: Shape, problem: Problem) -> bool:
    return shape.whole_exponent is not None and is_rational_in(shape.rest, problem.span.letter)


def formula(problem: Problem) -> Case | None:
    span, parts = problem.span, []
    for q, function in _by_ratio(problem).items():
        factors = [factor for factor, _ in polynomials.factors(function.denominator)[1]]
        sizes = Counter(polynomials.degree(factor, span.letter) for factor in factors)
        if any(degree > 2 and count == 1 for degree, count in sizes.items()):
            return None  # That factor has no partner to telescope with.
        if any(
            polynomials.degree(f, span.letter) > 2 and f.letters != {span.letter} for f in factors
        ):
            return None  # No guard says that it has no root within the range.
        polynomial, fractions = partial_fractions(function, span.letter)
        if polynomial:
            in_index = at(polynomial, span.letter, Scalar.letter(span.letter) - span.start)
            parts.append(powers.formula(problem.with_terms({Shape(q): in_index})))
        sums = [_class_sum(members, q, span) for members in _classes(fractions, span.letter)]
        found = [case for case in sums if case is not None]
        if len(found) < len(sums):
            return None
        case = lerch.joined(found)
        guards = _divisors(case.value, fractions, function.denominator)
        case = Case((*case.guards, *guards), case.value)
        parts.append(lerch.weighted(case, q, problem, falls=not polynomial))
    return lerch.joined(parts)


def ball(problem: Problem) -> Plan[acb]:
    if all(shape.rest == 1 for shape in problem.terms):
        return lerch.ball(problem)
    span, functions = problem.span, _by_ratio(problem)
    k, start = span.letter, span.start.integer or 0
    is_high = any(degrees(f, k)[1] > _MOST_ROOTS for f in functions.values())
    is_hard = is_high or any(hides_double_root(f.denominator, k) for f in functions.values())
    if is_hard and (plan := smooth.ball(problem)):
        return plan
    count = None if span.length is None else span.length.integer
    # In the index itself, the roots of a range that starts far out are no cluster.
    in_index = {q: at(function, k, Scalar.letter(k) - start) for q, function in functions.items()}

    def run() -> acb:
        return sum((rational_sum(f, k, q, start, count) for q, f in in_index.items()), acb(0))

    return Plan(_BALL_SECONDS, 0, run)


def _by_ratio(problem: Problem) -> dict[Scalar, Scalar]:
    """Return the rational function beside each ratio, with the index's letter numbering from 0."""
    span, k, found = problem.span, problem.span.letter, defaultdict(list)
    for shape, poly in problem.terms.items():
        ratio = ONE if problem.vanishes(shape.ratio - 1) else shape.ratio
        found[ratio].append(poly * shape.base ** (shape.whole_exponent or 0) * shape.rest)
    functions = {q: at(total(parts), k, span.at(Scalar.letter(k))) for q, parts in found.items()}
    for q, function in functions.items() if span.length is None else ():
        top, bottom = degrees(function, k)
        if function and not q.letters and not is_summable(q, Scalar.of(top - bottom)):
            raise divergence(q, Scalar.of(top - bottom))
    return functions


def _classes(fractions: list[Fractions], k: str) -> list[list[tuple[int, Fractions]]]:
    """Group the denominators that are shifts of one another, each with its shift from the first."""
    classes: list[list[tuple[int, Fractions]]] = []
    for part in fractions:
        for members in classes:
            if (shift := _shift(members[0][1], part, k)) is not None:
                members.append((shift, part))
                break
        else:
            classes.append([(0, part)])
    return [sorted(members, key=lambda pair: pair[0]) for members in classes]


def _shift(first: Fractions, second: Fractions, k: str) -> int | None:
    """Return the h with first(k + h) = second(k), unless that is far or leads across a pole."""
    shift = (second.centre - first.centre).integer
    if shift is None or abs(shift) > (_FARTHEST if first.factor.letters == {k} else READABLE):
        return None
    sides = {(part.centre.integer or 0) > 0 for part in (first, second) if part.degree == 1}
    is_shift = at(first.factor, k, Scalar.letter(k) + shift) == second.factor
    return shift if is_shift and len(sides) < 2 else None


def _class_sum(members: list[tuple[int, Fractions]], q: Scalar, span: Range) -> Case | None:
    """Move each member back to the first, and sum what does not cancel there."""
    (lowest, first), k, ends = members[0], span.letter, []
    numerators: dict[int, Scalar] = defaultdict(lambda: ZERO)
    for shift, part in members:
        steps = shift - lowest
        moved = {
            e: at(x, k, Scalar.letter(k) - steps) / q**steps for e, x in part.numerators.items()
        }
        for e, numerator in moved.items():
            numerators[e] += numerator
        term = first._replace(numerators=moved).value()
        for j in range(steps):
            ends.append(-(q**j) * at(term, k, Scalar.of(j)))
            if span.length is not None:
                weight = raised(q, span.length + j, span.integers)
                ends.append(weight * at(term, k, span.length + j))
    left = first._replace(numerators={e: x for e, x in numerators.items() if x})
    if left.degree == 2 and left.factor == (root := Scalar.letter(k) + left.centre) ** 2:
        left = _over_root(left, root)  # (k + I)^2 looks irreducible once I^2 is -1.
    if left.degree == 2:
        case = quadratic.summed(left, q, span)
    elif left.degree == 1 and left.numerators:
        case = _linear_sum(left, q, span)
    elif left.numerators:
        return None
    else:
        case = Case((), ZERO)
    return Case(case.guards, case.value + total(ends))


def _over_root(part: Fractions, root: Scalar) -> Fractions:
    """Return fractions over powers of a square as fractions over those of its root."""
    numerators: dict[int, Scalar] = {}
    for e, numerator in part.numerators.items():
        numerators[2 * e - 1], numerators[2 * e] = divided(numerator, root, part.letter)
    return Fractions(part.letter, root, {e: x for e, x in numerators.items() if x})


def _linear_sum(part: Fractions, q: Scalar, span: Range) -> Case:
    c, a, sign = ONE, part.centre, 1
    may_vanish = a.letters or a.integer is not None
    end = None if span.length is None else (a + span.length).integer
    is_below = write.leads_with_minus(a) or (end is not None and end <= 0)
    if span.length is not None and may_vanish and is_below:
        (c, q, a), sign = lerch.backwards(c, q, a, span), -1
    guards = lerch.clear_of_zero(a, span)
    if a.integer is not None:
        guards.append(positive(a, span.integers))
    sums = (x * sign**e * lerch.between(q, ONE * e, a, span) for e, x in part.numerators.items())
    return Case(tuple(guards), c * total(sums))


def _divisors(value: Scalar, fractions: list[Fractions], given: Scalar) -> list[Guard]:
    """Return guards against what the fractions and the value divide by, but `given` does not."""
    is_rational = not any(atom.args for atom in value.atoms)
    bottoms = {
        x.denominator for part in fractions for x in (part.factor, *part.numerators.values())
    }
    stated = [
        factor
        for factor in dict.fromkeys(f for x in bottoms for f, _ in polynomials.factors(x)[1])
        if factor.letters and not divides(factor, given)
        if not is_rational or divides(factor, value.denominator)
    ]
    guards = [Guard("!=", factor) for factor in sorted(stated, key=repr)]
    return guards + [Guard("!=", value.denominator, "pole")] * bool(value.denominator.letters)
