"""The `faulhaber` form, in N = n(n + r)/2, and the `jacobi` form, in u = n(n + r).

Faulhaber clears fractions, as in (4N^3 - N^2)/3. Jacobi makes the leading coefficient 1, as in
(u^3 - u^2/2)/6, which shows the A_k^(m).
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

from flint import fmpq, fmpq_poly

from faulhaber.core import build
from faulhaber.core.tree import ZERO, Expr, Sym, fresh
from faulhaber.exact import symmetric
from faulhaber.forms.layout import Layout, Terms, in_powers, nonzero
from faulhaber.forms.subject import PowerSum, Subject, convertible


@dataclass(frozen=True)
class Triangular(Layout):
    """A formula in N if `halved`, else in u."""

    repeat: int
    halved: bool

    @property
    def _variable(self) -> Sym:
        return Sym(fresh("N" if self.halved else "u", [self.letter]))

    @property
    def _definition(self) -> tuple[tuple[str, Expr], ...]:
        n, r = Sym(self.letter), self.repeat
        u = build.multiply(n, self._plus(r)) if r else build.power(n, 2)
        return ((self._variable.name, build.divide(u, 1 + self.halved)),)

    def _centre(self) -> tuple[int, Expr]:
        """Return 2n + r as a number times a primitive factor."""
        if self.repeat % 2:
            return 1, build.polynomial([self.repeat, 2], Sym(self.letter))
        return 2, self._plus(self.repeat // 2)

    def _polynomial(self, terms: Terms) -> tuple[fmpq, Expr]:
        """Return the polynomial as a constant times what stands in the brackets."""
        if not terms:
            return fmpq(0), ZERO
        constant = leading = terms[-1][1]
        if self.halved:
            content = reduce(fmpq.gcd, (c for _, c in terms), fmpq(0))
            constant = content if leading > 0 else -content
        return constant, in_powers(tuple((k, c / constant) for k, c in terms), self._variable)


@dataclass(frozen=True)
class Split(Triangular):
    """E + (2n + r) O, for polynomials E and O."""

    even: Terms
    odd: Terms

    @property
    def coefficients(self) -> Mapping[int, fmpq] | None:
        return None if self.odd else dict(self.even)

    @property
    def where(self) -> tuple[tuple[str, Expr], ...]:
        return self._definition if any(k for k, _ in self.even + self.odd) else ()

    def tree(self) -> Expr:
        if not self.where:  # Of degree at most 1, so n is not written as (2n + 1)/2 - 1/2.
            constant, slope = (part[0][1] if part else fmpq(0) for part in (self.even, self.odd))
            return build.polynomial([constant + self.repeat * slope, 2 * slope], Sym(self.letter))
        outer, inner = self._polynomial(self.even)
        even = in_powers(self.even, self._variable) if outer.q == 1 else build.scaled(outer, inner)
        (constant, odd), (multiple, centre) = self._polynomial(self.odd), self._centre()
        return build.add(even, build.scaled(constant * multiple, centre, odd))


@dataclass(frozen=True)
class Multiple(Triangular):
    """A polynomial times the r-fold sum of k, C(n+r, r+1), or of k^2, (2n+r)/(r+2) times that."""

    terms: Terms
    of_squares: bool

    @property
    def coefficients(self) -> Mapping[int, fmpq]:
        return dict(self.terms)

    @property
    def where(self) -> tuple[tuple[str, Expr], ...]:
        return self._definition if self.terms[-1][0] or self.repeat == 1 else ()

    def tree(self) -> Expr:
        r, (constant, polynomial) = self.repeat, self._polynomial(self.terms)
        if r == 0:
            base = build.power(Sym(self.letter), 1 + self.of_squares)
            return build.scaled(constant, polynomial, base)
        base = build.call("binomial", self._plus(r), r + 1)
        if r == 1:
            constant, base = constant / (1 if self.halved else 2), self._variable
        if not self.of_squares:
            return build.scaled(constant, polynomial, base)
        multiple, centre = self._centre()
        return build.scaled(constant * multiple / (r + 2), polynomial, centre, base)


def triangular(subject: Subject, letter: str, *, halved: bool) -> Layout:
    """Return the subject in N if `halved`, else in u."""

    def rescaled(in_u: list[fmpq]) -> Terms:
        return nonzero((c * (1 << k) for k, c in enumerate(in_u)) if halved else in_u)

    r = subject.repeat
    if isinstance(subject, PowerSum) and (m := subject.exponent):
        cofactor = symmetric.cofactor(m, r)
        if r == 1 and m % 2:  # The sum of k is u/2, so the whole is one polynomial.
            return Split(letter, r, halved, rescaled([fmpq(0), *(c / 2 for c in cofactor)]), ())
        return Multiple(letter, r, halved, rescaled(cofactor), m % 2 == 0)
    parts = symmetric.even_and_odd(convertible(subject, 1), r)
    even, odd = (rescaled(part(fmpq_poly([r * r, 4])).coeffs()) for part in parts)
    return Split(letter, r, halved, even, odd)
