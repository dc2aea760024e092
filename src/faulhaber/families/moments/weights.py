"""Sums of R(j) w(j) y^j, for the weight w(j) = binomial(N, j) or 1/j!.

Where j steps by m, the m-th roots of unity pick out its residue class.
"""

from flint import fmpq, fmpq_poly

from faulhaber.algebra import constants, evaluate, polynomials, powers, write
from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.evaluate import function
from faulhaber.algebra.growth.expander import formal_parts
from faulhaber.algebra.newton import to_newton
from faulhaber.algebra.powers import IMAGINARY, raised
from faulhaber.algebra.problem import divides
from faulhaber.algebra.scalar import ONE, ZERO, Scalar, monomial, product, total
from faulhaber.core import limits, numbers
from faulhaber.families.hazards import Hazards
from faulhaber.families.hypergeometric.term import (
    FactorialTerm,
    keep_defined,
    keep_stepping,
    step,
)

MOST_MISSING = 64  # Terms that a shifted start or stop may leave out.
_STRIDES = (1, 2, 3, 4, 6)  # Those whose roots of unity need only a square root.


def falling_coefficients(poly: Scalar, letter: str) -> dict[int, Scalar]:
    """Return the coefficient of each falling power that is not 0."""
    return polynomials.coefficients(
        polynomials.transformed(poly, letter, _in_falling_powers), letter
    )


def _in_falling_powers(poly: fmpq_poly) -> fmpq_poly:
    count = limits.size(len(poly))
    limits.require(
        "the moments", seconds=count**3 * 2e-9, memory=count**2 * limits.height(len(poly))
    )
    return fmpq_poly(to_newton(poly.numer(), range(len(poly)))) / poly.denom()


def _root(value: Scalar, order: int) -> Scalar:
    """Return some root, with as much as possible taken out from under its sign."""
    outside = ONE
    for part, sign in ((value.numerator, 1), (value.denominator, -1)):
        outside *= product(f ** (sign * (k // order)) for f, k in polynomials.factors(part)[1])
    inside = value / outside**order
    if order == 2 and inside.letters and write.leads_with_minus(inside):
        return outside * IMAGINARY * raised(-inside, ONE / 2)
    return outside * (
        powers.root(inside, order) if inside.rational else raised(inside, ONE / order)
    )


class Moment:
    """One term. The letter of its index k goes on to stand for j = stride*k + offset."""

    def __init__(self, hazards: Hazards) -> None:
        self.hazards, self.letter, self.j = hazards, hazards.letter, hazards.index
        self.trials: Scalar | None = None  # N, if the weight is binomial.
        self.is_partial = False

    def case(self, term: FactorialTerm) -> Case | None:
        hazards = self.hazards
        if (value := self.of(term)) is None:
            return None
        hazards.divides_by(value.denominator)
        for z in [guard.value for guard in hazards.guards if guard.kind == "small"]:
            hazards.guards = [
                g for g in hazards.guards if g.kind != "!=" or not divides(g.value, z * z - 1)
            ]
        return hazards.case(value, forwards=self.is_partial)

    def of(self, term: FactorialTerm) -> Scalar | None:
        hazards, k = self.hazards, self.j
        above, below = map(product, step(term.powers, self.letter))
        ratio = above / below
        m = polynomials.degree(ratio.denominator, self.letter)
        if m not in _STRIDES:
            return None
        j = m * (k + self._centre(ratio.denominator)) - fmpq(m + 1, 2)
        lead = ratio * product(j + i + 1 for i in range(m))
        if polynomials.degree(ratio, self.letter) == m:
            self.trials = j + fmpq(m - 1, 2) - m * (k + self._centre(ratio.numerator))
            lead /= product(self.trials - j - i for i in range(m))
        lowest = hazards.at(j, hazards.first)
        residue = 0 if m == 1 else (lowest.integer or 0) % m
        if self.letter in lead.letters or not self._starts_early(lowest, m):
            return None
        origin = hazards.first - (lowest - residue) / m  # The k of the least j that is natural.
        keep_defined(term.powers, hazards, origin)
        before_last = None if hazards.last is None else hazards.last - 1
        keep_stepping(below / ratio.denominator, term.powers, hazards, origin, before_last)
        if lowest.letters or (lowest.integer or 0) < 0:  # So that the terms before are 0.
            hazards.nonzero(above, hazards.first, origin - 1)
        z = powers.worked_out(term.ratio * lead)
        missing = self._missing(
            j, m, z, is_bare=m == 1 and self.letter not in term.rational.letters
        )
        if missing is None or not hazards.averted or not (first := self._weight(ONE * residue)):
            return None
        hazards.divides_by(first)
        self.is_partial = bool(missing)
        scale = hazards.at(monomial(term.powers), origin) / first
        scale *= raised(term.ratio, origin - hazards.first, hazards.integers)
        rational = hazards.at(term.rational, (k - j + m * k) / m) * scale
        y, parts = _root(z, m) if m > 1 else z, []
        for turn in range(m):
            angle = 2 * Scalar.letter("pi") * fmpq(turn, m)
            w = y * (function("cos", angle) + IMAGINARY * function("sin", angle))
            if (part := self._complete(rational, w, m)) is None:
                return None
            parts.append(part / (m * w**residue))
        for x, gap in missing:
            if hazards.at(rational.denominator, x):
                growth = self._power(z, (x - residue) / m, rational)
                parts.append(-hazards.at(rational, x) * self._weight(gap) * growth)
        return total(parts)

    def _centre(self, poly: Scalar) -> Scalar:
        """Return minus the mean of the roots."""
        parts = polynomials.coefficients(poly, self.letter)
        degree = max(parts)
        return parts.get(degree - 1, ZERO) / (degree * parts[degree])

    def _weight(self, j: Scalar) -> Scalar:
        if self.trials is None:
            return 1 / function("factorial", j)
        return function("binomial", self.trials, j)

    def _starts_early(self, lowest: Scalar, m: int) -> bool:
        """Tell whether j starts at an integer that is at most a little above 0."""
        if lowest.letters and m == 1 and write.leads_with_minus(lowest):
            self.hazards.require(Guard("natural", -lowest))
            return True
        return lowest.integer is not None and lowest.integer <= MOST_MISSING

    def _missing(
        self, j: Scalar, m: int, z: Scalar, is_bare: bool
    ) -> list[tuple[Scalar, Scalar]] | None:
        """Return each j that the range leaves out, with its distance from the nearer end."""
        hazards, trials = self.hazards, self.trials
        lowest = hazards.at(j, hazards.first).integer or 0
        head = [(ONE * x, ONE * x) for x in range(lowest % m, lowest, m)]
        if trials is None:
            return head if hazards.last is None else None
        if hazards.last is None:
            if z.letters and (trials.integer is None or trials.integer < 0):
                hazards.guards.append(Guard("small", -z if write.leads_with_minus(z) else z))
            elif not (z.letters or constants.is_small(z)):
                hazards.averted &= not (trials.letters and write.leads_with_minus(trials))
                if is_bare and trials.letters and z in (1, -1):  # The terms fall as j^(-N - 1).
                    hazards.require(Guard(">", trials + 1) if z == 1 else Guard(">=", trials))
                else:
                    hazards.require(Guard("natural", trials))
            return head
        if not hazards.is_whole(trials) or write.leads_with_minus(trials):
            return None
        hazards.require(Guard(">=", trials))
        room = trials - hazards.at(j, hazards.last)
        count = evaluate.floor(room / m, hazards.integers).integer
        if count is None and write.leads_with_minus(room):
            hazards.require(Guard(">=", m - 1 - room))
        elif count is None or count > MOST_MISSING:
            return None
        gaps = (room - m * i for i in range(1, (count or 0) + 1))
        return head + [(trials - gap, gap) for gap in gaps]

    def _complete(self, rational: Scalar, y: Scalar, m: int) -> Scalar | None:
        """Return the sum of rational(j) w(j) y^j over all natural j but a pole at 0."""
        trials, j, at = self.trials, self.j, self.hazards.at
        poles = [
            f for f, _ in polynomials.factors(rational.denominator)[1] if self.letter in f.letters
        ]
        if any(polynomials.degree(pole, self.letter) > 1 for pole in poles):
            return None
        places, beta = [self._centre(pole) for pole in poles], ZERO
        if trials is not None and y == -1 and m == 1 and self.hazards.last is not None:
            given = rational
            for x in places:  # Differences of 1/(j + x) are Euler's beta function.
                if not at((given * (j + x)).denominator, -x):
                    return None
                c = at(given * (j + x), -x)
                rational -= c / (j + x)
                self.hazards.nonzero(j + x if x else ONE, ZERO, trials)
                if not self.hazards.averted:
                    return None
                if x:
                    beta += c / (
                        x * function("binomial", x + trials, x if (x.integer or 0) > 0 else trials)
                    )
                else:
                    beta -= c * function("harmonic", trials) + at(given - c / j, 0)
            places = []
        # w(j)/((j + 1)...(j + s)) is a multiple of the weight of j + s in N + s trials.
        shift = max((x.integer or 0 for x in places), default=0)
        if shift > MOST_MISSING:
            return None
        poly = at(rational * product(j + i + 1 for i in range(shift)), j - shift)
        if not polynomials.is_polynomial_in(poly, self.letter):
            return None
        if trials is not None:
            poly /= product(trials + i + 1 for i in range(shift))
            self.trials = trials + shift
        head = total(at(poly, i) * self._weight(ONE * i) * y**i for i in range(shift))
        whole = self._moments(poly, y, m, shift)
        self.trials = trials
        return beta + (whole - head) / y**shift

    def _moments(self, poly: Scalar, y: Scalar, m: int, least: int) -> Scalar:
        """Return the sum of poly(j) w(j) y^j. If N is natural, it is at least `least`."""
        parts = falling_coefficients(poly, self.letter)
        trials, hazards = self.trials, self.hazards
        if trials is None:
            size, phase = formal_parts(y)
            growth = raised(Scalar.letter("e"), size)
            if m == 2:
                growth = function("cosh", size) + function("sinh", size)
            turn = function("cos", phase) + IMAGINARY * function("sin", phase)
            return total(c * y**i for i, c in parts.items()) * growth * turn
        base = 1 + y
        if hazards.problem.vanishes(base):  # Only the power N itself is left.
            chosen = [i for i in parts if i >= least and hazards.problem.vanishes(trials - i)]
            if not chosen:
                hazards.divides_by(product(trials - i for i in parts if i >= least), "jump")
            return total(parts[i] * numbers.factorial(i) * (-1) ** i for i in chosen)
        degree = max(parts, default=0)
        if trials.integer is not None and trials.integer >= 0:
            degree = min(degree, trials.integer)
        value, power = ZERO, ONE
        for i in range(degree, -1, -1):
            value, power = parts.get(i, ZERO) * power + (trials - i) * y * value, power * base
        return value * self._power(base, trials - degree, poly)

    def _power(self, base: Scalar, exponent: Scalar, beside: Scalar) -> Scalar:
        """Return a power that cancels against one beside it: (1 - p)^N (p/(1 - p))^N is p^N."""
        whole = self.hazards.integers
        merges = base.denominator.letters and self.hazards.is_whole(exponent)
        for atom in beside.atoms if merges else ():
            if (
                atom.base
                and atom.letters & exponent.letters
                and divides(base.denominator, atom.base)
            ):
                return raised(base * atom.base, exponent, whole) / raised(
                    atom.base, exponent, whole
                )
        return raised(base, exponent, whole)
