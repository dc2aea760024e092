"""Powers times logarithms, alternating too, as derivatives of Hurwitz's zeta function.

The logarithm of a rational function is split into those of its factors. That leaves terms
c * (±1)^j * x^e * log(x)^i at x = j + a, whose sum from j = 0 on is (-1)^i * zeta(-e, a, i).
"""

import math

from flint import fmpq, fmpq_poly

from faulhaber.algebra import constants, polynomials, write
from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.evaluate import function, opaque
from faulhaber.algebra.powers import IMAGINARY, raised
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.ranges import Range
from faulhaber.algebra.relations import positive
from faulhaber.algebra.scalar import ONE, ZERO, Atom, Scalar, composed, monomial, product, total
from faulhaber.algebra.substitution import replaced
from faulhaber.algebra.terms import Shape
from faulhaber.algebra.textbook import PI, READABLE, hurwitz
from faulhaber.core import limits
from faulhaber.digits.constants import natural
from faulhaber.digits.convergence import EndlessTerm, require_convergence
from faulhaber.exact.bernoulli import table_seconds
from faulhaber.families.lerch import backwards, logarithm, square_root
from faulhaber.functions import PoleError
from faulhaber.render.printer import excerpt

METHOD = "By the derivative of a sum of powers in its exponent"
_TWO = Scalar.of(2)


class _NoFormulaError(Exception):
    """The terms are outside this family after all."""


def claims(shape: Shape, problem: Problem) -> bool:
    """Take plain powers too, which are left only if they diverge: 1/k - log(1 + 1/k)."""
    k, rest = problem.span.letter, shape.rest
    logs = all(atom.expr.label == ("log",) for atom in rest.atoms if k in atom.letters)
    return logs and rest.is_polynomial and shape.ratio in (1, -1) and shape.phase == shape.exponent


def formula(problem: Problem) -> Case | None:
    if all(shape.rest == 1 for shape in problem.terms):
        return None
    span, reader = problem.span, LogReader(problem.span)
    try:
        terms = reader.terms(problem)
        if span.length is None:
            require_convergence(terms)
        value = total(_summed(term, terms, span, reader.mirrored) for term in terms)
    except _NoFormulaError:
        return None
    for term in terms:
        if term.exponent.letters:
            bound = -term.exponent - (term.ratio == 1)
            reader.guards += [Guard("!=", term.exponent + 1)]
            reader.guards += [Guard(">", bound)] * (span.length is None)
    return Case(tuple(reader.guards), _one_logarithm(value))


class LogReader:
    """Writes a summand in the terms above, and gathers the guards that this needs."""

    def __init__(self, span: Range) -> None:
        self.span, self.k = span, Scalar.letter(span.letter)
        self.guards: list[Guard] = []
        self.mirrored: dict[Scalar, Scalar] = {}  # Each complex origin, with its conjugate.

    def terms(self, problem: Problem) -> list[EndlessTerm]:
        found: list[EndlessTerm] = []
        for shape, poly in problem.terms.items():
            spread = replaced(shape.rest, self.split)
            for c, part in spread.terms():
                moving = [(atom, i) for atom, i in part if self.span.letter in atom.letters]
                if len(moving) > 1:
                    raise _NoFormulaError
                fixed = monomial(tuple(pair for pair in part if pair not in moving))
                x, logs = (moving[0][0].args[0], moving[0][1]) if moving else (None, 0)
                found += self.powers(shape, poly * c * fixed / spread.denominator, x, logs)
        return found

    def split(self, atom: Atom) -> Scalar | None:
        """Return a logarithm as a combination of those of ±k + b."""
        if self.span.letter not in atom.letters:
            return None
        if any(self.span.letter in base.letters for base in atom.args[1:]):
            raise _NoFormulaError
        return self.log(atom.args[0]) / product(function("log", base) for base in atom.args[1:])

    def log(self, value: Scalar) -> Scalar:
        (top, above), (bottom, below) = map(polynomials.factors, (value, value.denominator))
        constant, logs = Scalar.of(top / bottom), []
        for factor, times in [*above, *((factor, -times) for factor, times in below)]:
            scale, log = self.factor(factor)
            constant *= scale**times
            logs.append(log * times)
        self.require_positive(constant)
        return logarithm(constant) + total(logs)

    def factor(self, factor: Scalar) -> tuple[Scalar, Scalar]:
        """Return a constant, and the logarithm of the factor over that constant."""
        k, span, atom = self.span.letter, self.span, factor.atoms[0]
        if k not in factor.letters:
            return factor, ZERO
        if factor == Scalar.atom(atom) and atom.base and atom.exponent and atom.exponent.rational:
            return ONE, atom.exponent * self.log(atom.base)
        degree, parts = polynomials.degree(factor, k), polynomials.coefficients(factor, k)
        if degree > 2 or not polynomials.is_polynomial_in(factor, k):
            raise _NoFormulaError
        lead = parts[degree]
        b = parts.get(degree - 1, ZERO) / (lead * degree)
        if degree == 1:
            first = span.start + b
            falls = write.leads_with_minus(first) if first.letters else constants.sign(first) == -1
            sign = -1 if falls and span.length is not None else 1
            if first.integer is not None and span.holds(-first.integer):
                raise PoleError(
                    f"the summand has a pole at {k} = {excerpt(write.tree(-b))}, within the "
                    "range: it takes the logarithm of zero there, or divides by it."
                )
            return lead * sign, opaque("log", sign * (self.k + b))
        square = parts.get(0, ZERO) / lead - b * b
        if constants.sign(square) != 1 or not constants.is_real(b):
            raise _NoFormulaError
        w = IMAGINARY * square_root(square)
        self.mirrored[span.start + b + w] = span.start + b - w
        return lead, opaque("log", self.k + b + w) + opaque("log", self.k + b - w)

    def powers(self, shape: Shape, poly: Scalar, x: Scalar | None, logs: int) -> list[EndlessTerm]:
        """Return poly * base^exponent * log(x)^logs in powers of x."""
        span, k, exponent = self.span, self.span.letter, shape.exponent
        if shape.is_polynomial:
            poly, exponent, scale = poly * shape.base ** (exponent.integer or 0), ZERO, ONE
            x = x or self.k - span.start + 1
        else:
            x = x or shape.base / polynomials.line(shape.base, k)[0]
            if k in (scale := shape.base / x).letters:
                raise _NoFormulaError
            if exponent.integer is None:
                self.require_positive(scale)
        slope, offset = polynomials.line(x, k)
        c, a = raised(scale, exponent, span.integers), span.line(x)[1]
        if slope == -1:
            c, _, a = backwards(c, shape.ratio, -a, span)
        if a in self.mirrored or a in self.mirrored.values():
            if logs > 1 or function("im", poly, integers=span.whole_letters):
                raise _NoFormulaError
        else:
            self.require_positive(a)
            if span.length is not None:
                # A range that runs backwards meets log(0) only if it steps on the integers.
                is_whole = polynomials.is_integer_valued(a, span.integers)
                end = positive(a + span.length, span.integers, "pole" if is_whole else "domain")
                self.guards.append(end)
        in_x = polynomials.coefficients(
            polynomials.substituted(poly, k, slope * (self.k - offset)), k
        )
        return [EndlessTerm(c * p, shape.ratio, a, exponent + i, logs) for i, p in in_x.items()]

    def require_positive(self, value: Scalar) -> None:
        if value.letters:
            self.guards.append(positive(value, self.span.integers))
        elif constants.sign(value) != 1:
            raise _NoFormulaError


def _summed(
    term: EndlessTerm, others: list[EndlessTerm], span: Range, mirrored: dict[Scalar, Scalar]
) -> Scalar:
    """Return the sum of one term, from the lowest origin nearby so that neighbours cancel."""
    c, sign, a, e, logs, _ = term
    if a in mirrored.values():
        return ZERO
    alike = (t.origin for t in others if (t.ratio, t.exponent, t.logs) == (sign, e, logs))
    steps = max(gap for b in alike if 0 <= (gap := (a - b).integer or 0) <= READABLE)

    def onward(x: Scalar) -> Scalar:
        x -= steps
        skipped = (sign**j * raised(x + j, e) * logarithm(x + j) ** logs for j in range(steps))
        return (_tail(sign, e, logs, x) - total(skipped)) * sign**steps

    if span.length is not None:
        value = onward(a) - raised(sign, span.length, span.integers) * onward(a + span.length)
    else:
        value = onward(a) + (_constant_of_growth(e, logs, a) if sign == 1 else 0)
    return 2 * function("re", c * value, integers=span.integers) if a in mirrored else c * value


def _tail(sign: Scalar, e: Scalar, logs: int, a: Scalar) -> Scalar:
    """Return the sum from x = a on, continued analytically in the exponent."""
    if sign == -1:
        halves = (
            (_tail(ONE, e, i, a / 2) - _tail(ONE, e, i, (a + 1) / 2))
            * logarithm(_TWO) ** (logs - i)
            * math.comb(logs, i)
            for i in range(logs + 1)
        )
        return raised(_TWO, e) * total(halves)
    if e == -1 and logs:  # These are Stieltjes' constants, which have no name here.
        raise _NoFormulaError
    if e == -1:
        return hurwitz(1, a)
    if not logs and natural(e) is not None:
        return -_bernoulli(e, a)
    if logs == 1 and not e:
        is_small = (2 * a).integer is not None and (2 * a).integer in range(2 * READABLE)
        return logarithm(2 * PI) / 2 - (
            logarithm(function("gamma", a)) if is_small else function("loggamma", a)
        )
    return function("zeta", -e, a, Scalar.of(logs)) * (-ONE) ** logs


def _constant_of_growth(e: Scalar, logs: int, a: Scalar) -> Scalar:
    """Return the constant term in n of what grows with a + n. The other terms of that cancel."""
    if (m := natural(e)) is None:
        return ZERO
    if logs > 1:
        raise _NoFormulaError
    return _bernoulli(e, a) * (fmpq.harmonic(m) if logs else 1)


def _bernoulli(e: Scalar, a: Scalar) -> Scalar:
    """Return B_(e+1)(a)/(e + 1)."""
    degree = (e.integer or 0) + 1
    limits.require("the Bernoulli polynomial", seconds=10 * table_seconds(degree))
    return composed(fmpq_poly.bernoulli_poly(degree), a) / degree


def _one_logarithm(value: Scalar) -> Scalar:
    """Join the logarithms that have small rational coefficients: log(n + 1/2) + log(2)."""
    found = {
        part[0][0]: c
        for c, part in (value.terms() if value.is_polynomial else ())
        if [(atom.expr.label, len(atom.args), i) for atom, i in part] == [(("log",), 1, 1)]
    }
    unit = fmpq(math.gcd(*(int(c.p) for c in found.values())))
    unit /= math.lcm(*(int(c.q) for c in found.values()))
    if len(found) < 2 or sum(map(abs, found.values())) > 2 * READABLE * unit:
        return value
    joined = product(atom.args[0] ** int(c / unit) for atom, c in found.items())
    return (
        value - total(Scalar.atom(atom) * c for atom, c in found.items()) + logarithm(joined) * unit
    )
