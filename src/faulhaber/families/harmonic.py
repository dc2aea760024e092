"""Summation by parts, for polynomials in harmonic numbers with coefficients R(k) q^k.

Digamma and Hurwitz's zeta, which inner sums give, count as harmonic numbers: all have a difference
that is a sum of powers. The terms of highest degree in them are removed by subtracting the
difference of some G(k), until a sum without them is left.
"""

from collections import defaultdict

from faulhaber.algebra import polynomials, shifts
from faulhaber.algebra.cases import Case
from faulhaber.algebra.evaluate import function
from faulhaber.algebra.fractions import is_rational_in
from faulhaber.algebra.powers import raised
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.scalar import ONE, ZERO, Atom, Monomial, Scalar, monomial, total
from faulhaber.algebra.substitution import call_of, replaced
from faulhaber.algebra.terms import Shape, expand
from faulhaber.core import limits
from faulhaber.core.errors import DivergenceError, UnsupportedError
from faulhaber.families.hazards import Hazards, by_monomial, parted, recast
from faulhaber.families.hypergeometric.term import slope_of
from faulhaber.families.powers import geometric

_PLACES = {"harmonic": 0, "digamma": 0, "zeta": 1, "bernoulli": 1, "loggamma": 0}
_FARTHEST = 64  # A pole or an argument is moved by at most this many steps.
_STEEPEST = 16  # The sum of harmonic(a*k) holds a values of digamma.


def _argument(atom: Atom, letter: str) -> Scalar | None:
    """Return the linear x of harmonic(x), or what corresponds to it in one of its kin."""
    name, args = call_of(atom)
    if [i for i, arg in enumerate(args) if letter in arg.letters] != [_PLACES.get(name)]:
        return None
    x = args[_PLACES[name]] - (name != "harmonic")
    return x if 0 < abs(slope_of(x, letter) or 0) <= _STEEPEST else None


def _is_ours(shape: Shape, letter: str) -> bool:
    ours = [atom for atom in shape.rest.atoms if _argument(atom, letter) is not None]
    others = replaced(shape.rest.numerator, lambda atom: ONE if atom in ours else None)
    plain = is_rational_in(others, letter) and is_rational_in(shape.rest.denominator, letter)
    return (
        bool(ours)
        and plain
        and abs(shape.whole_exponent or 0) <= 1000
        and shape.whole_exponent is not None
    )


def rewrite(problem: Problem) -> list[Problem | Case] | None:
    """Return the terms at the ends, and the sum that is left."""
    span, letter = problem.span, problem.span.letter
    problem, others = parted(problem, lambda shape: _is_ours(shape, letter))
    if not (ours := problem.terms):
        return None
    hazards = Hazards(problem)
    arguments = {
        a: x for s in ours for a in s.rest.atoms if (x := _argument(a, letter)) is not None
    }
    if hazards.last is not None and all((slope_of(x, letter) or 0) < 0 for x in arguments.values()):
        mirrored = problem.with_summand(
            hazards.at(problem.summand(), hazards.first + hazards.last - hazards.index)
        )
        return [mirrored, others]
    by_ratio: dict[Scalar, Scalar] = defaultdict(lambda: ZERO)
    for shape, poly in ours.items():
        by_ratio[shape.ratio] += expand(shape, poly)[1] * shape.rest
    parts = _Parts(hazards, arguments)
    ends, left = ZERO, ZERO
    for ratio, summand in by_ratio.items():
        if (found := parts.reduced(summand, ratio)) is None:
            return None
        end, rest = parts.between_ends(*found, ratio)
        ends += end
        left += rest * raised(ratio, hazards.index - span.start, hazards.integers)
    if (case := hazards.case(ends, forwards=True)) is None:
        return None
    return [case, recast(problem, left), others]


class _Parts:
    def __init__(self, hazards: Hazards, arguments: dict[Atom, Scalar]) -> None:
        self.hazards, self.letter, self.k = hazards, hazards.letter, hazards.index
        for atom, x in arguments.items():
            name = call_of(atom)[0]
            if name != "bernoulli":
                hazards.defined(x, name)
                if hazards.last is not None and (slope_of(x, self.letter) or 0) < 0:
                    hazards.off_poles(hazards.at(x, hazards.last + 1))
        self.atoms = list(arguments)
        self.arguments = sorted(arguments.values(), key=polynomials.constant_term)

    def moved(self, atom: Atom, steps: int) -> Scalar:
        """Return the atom at an argument greater by `steps`, in terms of itself."""
        name, args = call_of(atom)
        return (
            Scalar.atom(atom)
            + shifts.shifted(name, args, _PLACES[name], steps, self.hazards.integers)[1]
        )

    def lowered(self, atom: Atom) -> Scalar | None:
        """Return the atom in terms of its lowest neighbour in the summand."""
        if (x := _argument(atom, self.letter)) is None:
            return None
        gaps = ((x - low).integer for low in self.arguments)
        steps = next(gap for gap in gaps if gap is not None and gap <= _FARTHEST)
        name, args = call_of(atom)
        low = function(name, *(arg - steps * (i == _PLACES[name]) for i, arg in enumerate(args)))
        return self.moved(low.atoms[0], steps)

    def later(self, value: Scalar) -> Scalar:
        """Return the value at k + 1, in terms of the same harmonic numbers."""

        def rule(atom: Atom) -> Scalar | None:
            if (x := _argument(atom, self.letter)) is not None:
                return self.moved(atom, slope_of(x, self.letter) or 0)
            return self.k + 1 if atom.key == self.letter else None

        return replaced(value, rule)

    def by_monomial(self, value: Scalar) -> dict[Monomial, Scalar]:
        return by_monomial(value, lambda atom: _argument(atom, self.letter) is not None)

    def reduced(self, summand: Scalar, ratio: Scalar) -> tuple[Scalar, Scalar] | None:
        """Return G and r, with ratio*G(k + 1) - G(k) + r(k) the summand, and r not harmonic."""
        left, found = replaced(summand, self.lowered), ZERO
        degrees = (sum(times for _, times in key) for key in self.by_monomial(left))
        top = max(degrees, default=0)
        limits.require("summation by parts", seconds=1e-4 * limits.size(top) ** 6)
        for degree in range(top, -1, -1):
            steps = []
            for key, c in self.by_monomial(left).items():
                if sum(times for _, times in key) == degree and is_rational_in(c, self.letter):
                    steps.append(self.integral(c, ratio, degree) * monomial(key))
            found += (step := total(steps))
            left -= ratio * self.later(step) - step
            if degree and any(sum(t for _, t in key) >= degree for key in self.by_monomial(left)):
                return None
        for value in (found, self.later(found), left):
            self.hazards.nonzero(value.denominator, self.hazards.first, self.hazards.last)
        return found, left

    def integral(self, c: Scalar, ratio: Scalar, degree: int) -> Scalar:
        """Return what a rational coefficient is the difference of, as far as it is one.

        Poles are moved to that of a harmonic number's difference. There 1/(x + 1)^s is the
        differential of harmonic(x, s), and a form of this degree is integrated as in calculus.
        """
        hazards, found, anchors = self.hazards, ZERO, list(self.arguments)
        for factor, times in polynomials.factors(c.denominator)[1]:
            if polynomials.degree(factor, self.letter) > 1:
                return ZERO
            if self.letter not in factor.letters:
                continue
            slope, offset = polynomials.line(factor, self.letter)
            base = self.k + offset / slope
            anchors.append(base - 1)  # A pole that is near no other stays where it is.
            gaps = ((x, (base - x - 1).integer) for x in anchors)
            x, gap = next((x, gap) for x, gap in gaps if gap is not None and abs(gap) <= _FARTHEST)
            for s in range(times, 0, -1):
                weight = hazards.at(c * base**s, -offset / slope)
                c -= weight / base**s
                steps = range(min(gap, 0), max(gap, 0))
                moved = total(ratio ** (i - gap) / (base - gap + i) ** s for i in steps)
                found += weight * moved * (1 if gap > 0 else -1)
                if x in self.arguments and ratio == 1:
                    found += weight * self.primitive(x, s) / (degree + 1)
        return found + self.polynomial_integral(c, ratio)

    def primitive(self, x: Scalar, s: int) -> Scalar:
        """Return harmonic(x, s), or what differs from it by a constant and is in the summand."""
        kin = function("digamma", x + 1) if s == 1 else -function("zeta", ONE * s, x + 1)
        return kin if kin.atoms[0] in self.atoms else function("harmonic", x, ONE * s)

    def polynomial_integral(self, poly: Scalar, ratio: Scalar) -> Scalar:
        span, hazards = self.hazards.problem.span, self.hazards
        if not poly:
            return poly
        upto = span._replace(start=ZERO, length=self.k, extent=self.k)
        if hazards.problem.vanishes(ratio - 1):
            return geometric.polynomial_sum(poly, upto)
        hazards.divides_by(ratio - 1)
        top, bottom = geometric.antidifference(poly, self.letter, ratio)
        return hazards.at(top, self.k - 1) / bottom

    def between_ends(self, g: Scalar, r: Scalar, ratio: Scalar) -> tuple[Scalar, Scalar]:
        """Return ratio^length G(last + 1) - G(first), or its limit, and the r that goes with it."""
        hazards, span = self.hazards, self.hazards.problem.span
        if not hazards.averted:
            return ZERO, r
        # If the term before the first is defined, all is moved down to end at the last one.
        before = [hazards.at(x, hazards.first - 1) for x in self.arguments]
        lower = self.later(g) + r / ratio
        if (
            not hazards.first.letters
            and all(c >= 0 for x in before for c, _ in x.terms())
            and all(hazards.at(x.denominator, hazards.first - 1) for x in (lower, r))
        ):
            for x in before:
                hazards.off_poles(x)
            for x in (lower, r):
                hazards.nonzero(x.denominator, hazards.first - 1, hazards.first - 1)
            g, r = (hazards.at(x, self.k - 1) for x in (lower, r / ratio))
            hazards.nonzero(r.denominator, hazards.first, hazards.last)
        start = hazards.at(g, hazards.first)
        if span.length is not None:
            end = hazards.at(g, span.at(span.length)) * raised(ratio, span.length, span.integers)
            return end - start, r
        from faulhaber.algebra.growth import limit

        try:
            growth = raised(ratio, self.k - span.start, hazards.integers)
            guards, end = limit(g * growth, self.letter, span.integers)
        except (DivergenceError, UnsupportedError):
            hazards.averted = False
            return ZERO, r
        hazards.guards += guards
        return end - start, r
