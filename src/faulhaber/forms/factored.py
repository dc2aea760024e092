"""The `factored` form: a constant times irreducible polynomials with integer coefficients."""

from collections import Counter
from dataclasses import dataclass

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from faulhaber.core import build, limits
from faulhaber.core.numbers import factorial
from faulhaber.core.tree import Expr, Sym
from faulhaber.exact import dense, symmetric
from faulhaber.exact.factoring import Factors, factors, require_factoring
from faulhaber.forms.layout import Layout
from faulhaber.forms.subject import PowerSum, Subject


@dataclass(frozen=True, repr=False)
class Factored(Layout):
    """`constant` times powers of polynomials, each given by its coefficients, lowest first."""

    constant: fmpq
    powers: tuple[tuple[tuple[fmpz, ...], int], ...]

    def tree(self) -> Expr:
        variable = Sym(self.letter)
        parts = (build.power(build.polynomial(c, variable), times) for c, times in self.powers)
        return build.scaled(self.constant, *parts)


def factored(subject: Subject, letter: str) -> Layout:
    """Return the subject as a product, simplest factor first."""
    if isinstance(subject, PowerSum):
        constant, found = _power_sum_factors(subject)
    else:
        constant, found = factors(subject.polynomial())
    powers: Counter[tuple[fmpz, ...]] = Counter()
    for factor, times in found:
        powers[tuple(factor.coeffs())] += times
    order = sorted(+powers, key=lambda c: (len(c), [(abs(a), a) for a in reversed(c)]))
    return Factored(letter, constant, tuple((c, powers[c]) for c in order))


def _power_sum_factors(subject: PowerSum) -> tuple[fmpq, Factors]:
    """Write down the factors of C(n+r, r+1) and (2n+r)/(r+2); only the cofactor needs a search."""
    m, r = subject.exponent, subject.repeat
    if r == 0:
        return fmpq(1), [(fmpz_poly([0, 1]), m)]
    count = r + 1 if m else r
    what, many = dense.formula_of_degree(subject.degree), limits.size(count)
    limits.require(what, seconds=3e-5 * many, memory=1500 * many, way_out="Ask for --form central.")
    require_factoring(m, dense.factorial_bits(m) + limits.size(m) * limits.height(r))
    rest = fmpq_poly([1])
    if m:
        rest = dense.polynomial(symmetric.cofactor(m, r))(fmpq_poly([0, r, 1]))
    if m and m % 2 == 0:
        rest *= fmpq_poly([r, 2], r + 2)
    constant, found = factors(rest)
    return constant / factorial(count), found + [(fmpz_poly([i, 1]), 1) for i in range(count)]
