"""Fractions over powers of (j + b)^2 - w^2, as values of Lerch's function at b + w and b - w.

With F(a) = Phi(q, s, a), they are combinations of F(b + w) + F(b - w) and F(b + w) - F(b - w). For
q = 1 or -1 and an integer 2b, one of the two is a sum over all integers, and so elementary. For
real q and b and an imaginary w, they are twice the real and the imaginary part of one value.
"""

from collections.abc import Iterator

from faulhaber.algebra import constants, polynomials, write
from faulhaber.algebra.cases import Case, Guard, Role
from faulhaber.algebra.evaluate import function
from faulhaber.algebra.fractions import Fractions
from faulhaber.algebra.powers import IMAGINARY, raised
from faulhaber.algebra.ranges import Range
from faulhaber.algebra.scalar import ONE, ZERO, Scalar, composed, total
from faulhaber.algebra.textbook import PI, READABLE, cotangent_derivative
from faulhaber.core import numbers
from faulhaber.families.lerch import square_root, tail


def summed(part: Fractions, q: Scalar, span: Range) -> Case:
    """Return the sum of q^j times the fractions."""
    roots = _Roots(part, q, span)
    weight = ZERO if span.length is None else raised(q, span.length, span.integers)
    parts = []
    for s, sign, c in roots.coefficients():
        parts.append(c * roots.combination(s, sign, roots.centre))
        if span.length is not None:
            parts.append(-c * weight * roots.combination(s, sign, roots.centre + span.length))
    return Case(tuple(roots.guards()), total(parts))


class _Roots:
    """The roots -b - w and -b + w. If they look complex, w is I times the `height`."""

    def __init__(self, part: Fractions, q: Scalar, span: Range) -> None:
        self.part, self.q, self.span, self.centre = part, q, span, part.centre
        last = polynomials.coefficients(part.factor, part.letter).get(0, ZERO)
        square = self.square = self.centre**2 - last
        is_complex = (
            write.leads_with_minus(square) if square.letters else constants.sign(square) == -1
        )
        self.height = square_root(-square) if is_complex else None
        self.w = square_root(square) if self.height is None else IMAGINARY * self.height

    def coefficients(self) -> Iterator[tuple[int, int, Scalar]]:
        """Yield (s, sign, c): the fractions are the sum of c*((x + w)^-s + sign*(x - w)^-s)."""
        for s in range(1, max(self.part.numerators, default=0) + 1):
            plus, minus = (self._coefficient(s, w) for w in (self.w, -self.w))
            pairs = (1, (plus + minus) / 2), (-1, (plus - minus) / 2)
            yield from ((s, sign, c) for sign, c in pairs if c)

    def _coefficient(self, s: int, w: Scalar) -> Scalar:
        """Return that of t^-s, where t = x + w and the factor is t*(t - 2w)."""
        inverse, parts = -w / (2 * self.square), []
        for e, numerator in self.part.numerators.items():
            slope, offset = polynomials.line(numerator, self.part.letter)
            for m, c in ((e - s, offset - slope * (self.centre + w)), (e - s - 1, slope)):
                if m >= 0:
                    parts.append(c * inverse ** (e + m) * numbers.binomial(-e, m))
        return total(parts)

    def combination(self, s: int, sign: int, b: Scalar) -> Scalar:
        """Return F(b + w) + sign * F(b - w)."""
        q, w, steps = self.q, self.w, (1 - 2 * b).integer
        is_near = steps is not None and abs(steps) * s <= 2 * READABLE
        if is_near and q in (1, -1) and steps is not None and (-1) ** s * q ** (steps + 1) == sign:
            between = (
                q**j * ((b + j + w) / ((b + j) ** 2 - self.square)) ** s
                for j in range(min(steps, 0), max(steps, 0))
            )
            return self._both_ways(s, b) + total(between) * (sign if steps > 0 else -sign)
        upper, integers = tail(q, ONE * s, b + w), self.span.integers
        if self.height and not any(
            function("im", x, integers=integers) for x in (q, b, self.height)
        ):
            return 2 * (function("re", upper) if sign > 0 else IMAGINARY * function("im", upper))
        return upper + sign * tail(q, ONE * s, b - w)

    def _both_ways(self, s: int, b: Scalar) -> Scalar:
        """Return the sum of q^j * (j + b + w)^-s over all integers j."""
        poly = cotangent_derivative(s, alternating=self.q == -1)
        if self.height is None:
            cotangent = function("cot", PI * (b + self.w))
        else:
            name = "tanh" if b.integer is None else "coth"
            cotangent = -IMAGINARY * function(name, PI * self.height)
        value = PI**s * composed(poly, cotangent)
        return value if self.q == 1 else value / self._sine(b, self.w)

    def _sine(self, b: Scalar, w: Scalar) -> Scalar:
        """Return sin(pi*(b + w))."""
        if self.height is None or (2 * b).integer is None:
            return function("sin", PI * (b + w), integers=self.span.integers)
        y = PI * w / IMAGINARY
        real, imaginary = function("sin", PI * b), IMAGINARY * function("cos", PI * b)
        return real * function("cosh", y) + imaginary * function("sinh", y)

    def guards(self) -> Iterator[Guard]:
        """Yield that the roots differ, and are no integers. For real letters that may be plain."""
        if self.square.letters and self.part.numerators:
            yield from (Guard("!=", f) for f, _ in polynomials.factors(self.square)[1] if f.letters)
        if self.part.factor.letters != {self.part.letter}:
            is_plain = self.height and not any(a.cycle and a.letters for a in self.height.atoms)
            role: Role = "pole" if is_plain or not self.part.numerators else "domain"
            sines = (self._sine(self.centre, w) for w in (self.w, -self.w))
            for sine in dict.fromkeys(x / x.top.leading_coefficient() for x in sines):
                yield Guard(
                    "!=", sine / IMAGINARY if IMAGINARY.atoms[0] in sine.atoms else sine, role
                )
