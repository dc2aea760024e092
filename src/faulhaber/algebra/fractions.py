"""Partial fractions in one letter, over the field of all the other atoms."""

from typing import NamedTuple

from faulhaber.algebra import polynomials
from faulhaber.algebra.scalar import ONE, ZERO, Scalar, product, total
from faulhaber.core import limits
from faulhaber.core.errors import UnsupportedError

_STEP_SECONDS = 1e-4  # For each pair of coefficients.


class Fractions(NamedTuple):
    """The sum of numerators[e]/factor^e, for an irreducible monic factor in `letter`."""

    letter: str
    factor: Scalar
    numerators: dict[int, Scalar]

    @property
    def degree(self) -> int:
        return polynomials.degree(self.factor, self.letter)

    @property
    def centre(self) -> Scalar:
        """Return minus the mean of the roots: a for k + a, and b for (k + b)^2 + d."""
        second = polynomials.coefficients(self.factor, self.letter).get(self.degree - 1, ZERO)
        return second / self.degree

    def value(self) -> Scalar:
        return total(numerator / self.factor**e for e, numerator in self.numerators.items())


def is_rational_in(value: Scalar, letter: str) -> bool:
    return all(atom.is_letter or letter not in atom.letters for atom in value.atoms)


def at(function: Scalar, letter: str, x: Scalar) -> Scalar:
    """Return a rational function of the letter at x."""
    top, bottom = function.numerator, function.denominator
    return polynomials.substituted(top, letter, x) / polynomials.substituted(bottom, letter, x)


def degrees(function: Scalar, letter: str) -> tuple[int, int]:
    """Return the degrees of the numerator and the denominator."""
    return polynomials.degree(function, letter), polynomials.degree(function.denominator, letter)


def partial_fractions(function: Scalar, letter: str) -> tuple[Scalar, list[Fractions]]:
    """Return the polynomial part, and the fractions at each factor of the denominator.

    >>> k = Scalar.letter("k")
    >>> polynomial, [part] = partial_fractions(k**3 / (k**2 + 1), "k")
    >>> polynomial == k, part.numerators == {1: -k}
    (True, True)
    """
    size = limits.size(sum(degrees(function, letter)))
    limits.require("the partial fractions", seconds=size**2 * (1 + size / 100) * _STEP_SECONDS)
    top, bottom, found = function.numerator, function.denominator, []
    polynomial, top = divided(top, bottom, letter)
    for factor, times in polynomials.factors(bottom)[1]:
        if letter not in factor.letters:
            continue
        factor /= leading(factor, letter)
        others, left, numerators = bottom / factor**times, top, {}
        inverse = _inverse(others, factor, letter)
        for e in range(times, 0, -1):
            reduced = divided(left, factor, letter)[1]
            numerators[e] = divided(reduced * inverse, factor, letter)[1]
            left = divided(left - numerators[e] * others, factor, letter)[0] if e > 1 else left
        found.append(Fractions(letter, factor, {e: x for e, x in numerators.items() if x}))
    return polynomial, found


def divided(top: Scalar, bottom: Scalar, letter: str) -> tuple[Scalar, Scalar]:
    """Return the quotient and the remainder of two polynomials in the letter."""
    x, degree = Scalar.letter(letter), polynomials.degree(bottom, letter)
    lead, quotient = leading(bottom, letter), []
    while top and (gap := polynomials.degree(top, letter) - degree) >= 0:
        unit = leading(top, letter) / lead * x**gap
        top -= unit * bottom
        quotient.append(unit)
    return total(quotient), top


def leading(poly: Scalar, letter: str) -> Scalar:
    return polynomials.coefficients(poly, letter)[polynomials.degree(poly, letter)]


def hides_double_root(poly: Scalar, letter: str) -> bool:
    """Tell a repeated root that factoring over the rationals misses, as that of (k + I)^2."""
    if not any(atom.cycle for atom in poly.atoms):
        return False
    a, x = product(f for f, _ in polynomials.factors(poly)[1]), Scalar.letter(letter)
    b = total(i * c * x ** (i - 1) for i, c in polynomials.coefficients(a, letter).items() if i)
    while b:
        a, b = b, divided(a, b, letter)[1]
    return letter in a.letters


def _inverse(value: Scalar, modulus: Scalar, letter: str) -> Scalar:
    """Return the inverse modulo an irreducible polynomial, by Euclid's algorithm."""
    (a, u), (b, v) = (modulus, ZERO), (divided(value, modulus, letter)[1], ONE)
    while polynomials.degree(b, letter):
        quotient, remainder = divided(a, b, letter)
        (a, u), (b, v) = (b, v), (remainder, u - quotient * v)
    if not b:
        raise UnsupportedError("two factors of the denominator share a root; multiply them out.")
    return v / b
