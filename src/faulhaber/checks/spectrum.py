"""Read from the tree of a summand which linear recurrence its terms obey."""

import math
from collections.abc import Sequence

from flint import fmpq

from faulhaber.checks.evaluator import Evaluator, Scope
from faulhaber.checks.lanes import Lanes, is_arithmetic
from faulhaber.checks.verdict import OutOfReachError
from faulhaber.core import limits
from faulhaber.core.tree import Expr, Num, Op, Sigma, Sym, letters, walk

# Each ratio q, as a residue, with a bound on the degree of the P in P(j) * q^j. A quotient of
# polynomials has an infinite degree.
Spectrum = dict[int, float]

_MOST_RATIOS = 300


class Spectra(Evaluator[Spectrum]):
    """An arithmetic that keeps only ratios and degrees. Every letter has degree 1."""

    def __init__(self, residues: Lanes) -> None:
        super().__init__(residues.budget)
        self.residues, self.modulus = residues, residues.modulus

    def value(self, expr: Expr, scope: Scope) -> Spectrum:
        if not letters(expr):
            return {1: 0}
        if not (is_arithmetic(expr) or isinstance(expr, Sigma)):
            raise OutOfReachError
        return super().value(expr, scope)

    def number(self, value: fmpq) -> Spectrum:
        return {1: 0}

    def symbol(self, name: str) -> Spectrum:
        return {1: 1}

    def add(self, left: Spectrum, right: Spectrum) -> Spectrum:
        return {q: max(left.get(q, 0), right.get(q, 0)) for q in left | right}

    def multiply(self, left: Spectrum, right: Spectrum) -> Spectrum:
        product: Spectrum = {}
        for p, a in left.items():
            for q, b in right.items():
                ratio = p * q % self.modulus
                product[ratio] = max(product.get(ratio, 0), a + b)
        if len(product) > _MOST_RATIOS:
            raise OutOfReachError
        return product

    def power(self, base: Expr, exponent: Expr, scope: Scope) -> Spectrum:
        if letters(exponent):
            return {self.residues.ratio(base, exponent): 0}
        times, x = self.integer(exponent, scope), self.value(base, scope)
        if times < 0:
            (q, degree), *others = x.items()
            if others or math.gcd(q, self.modulus) != 1:
                raise OutOfReachError
            x = {pow(q, -1, self.modulus): math.inf if degree else 0}
        self.budget.spend(times.bit_length() * (2e-6 + 1e-10 * times.bit_length()))
        result: Spectrum = {1: 0}
        for bit in bin(abs(times))[2:]:
            result = self.multiply(result, result)
            result = self.multiply(result, x) if bit == "1" else result
        return {q: degree if degree < 1e60 else math.inf for q, degree in result.items()}

    def function(self, name: str, args: Sequence[Expr], scope: Scope) -> Spectrum:
        """Only a binomial coefficient gets here."""
        return {1: self._degree(args[0]) * limits.size(self.integer(args[1], scope))}

    def total(self, sigma: Sigma) -> Spectrum:
        """An inner sum of a polynomial, between integer polynomials, is a polynomial."""
        summand, start, stop, step = sigma.args
        if sigma.empty or abs(self.integer(step, {})) != 1 or not all(map(_whole, (start, stop))):
            raise OutOfReachError
        ends = max(1, self._degree(start), self._degree(stop))
        return {1: (self._degree(summand) + limits.size(sigma.repeat)) * ends}

    def _degree(self, expr: Expr) -> float:
        spectrum = self.value(expr, {})
        if spectrum.keys() != {1} or spectrum[1] == math.inf:
            raise OutOfReachError
        return spectrum[1]


def _whole(bound: Expr) -> bool:
    """Tell whether a bound is plainly an integer when its letters are."""

    def keeps_whole(node: Expr) -> bool:
        match node:
            case Num(value):
                return value.q == 1
            case Op("^", [_, Num(exponent)]):
                return exponent >= 0
            case Op(name):
                return name in ("+", "-", "*")
        return isinstance(node, Sym)

    return all(map(keeps_whole, walk(bound)))
