"""A scalar seen as a polynomial in one of its letters."""

from collections import defaultdict
from collections.abc import Callable, Collection

from flint import fmpq, fmpq_poly

from faulhaber.algebra import sparse
from faulhaber.algebra.newton import differences
from faulhaber.algebra.scalar import (
    ONE,
    ZERO,
    Atom,
    Monomial,
    Scalar,
    composed,
    monomial,
    product,
    quotient,
    total,
)
from faulhaber.core import limits, numbers
from faulhaber.core.tree import Op
from faulhaber.functions import TABLE


def _place(value: Scalar, letter: str) -> int | None:
    return next((i for i, atom in enumerate(value.atoms) if atom.key == letter), None)


def is_polynomial_in(value: Scalar, letter: str) -> bool:
    """Tell whether the letter stays out of the denominator and of every other atom."""
    hidden = any(letter in atom.letters and not atom.is_letter for atom in value.atoms)
    place = _place(value, letter)
    return not hidden and (place is None or not value.bottom.degrees()[place])


def degree(value: Scalar, letter: str) -> int:
    """Return the degree in the letter; 0 if it does not occur."""
    place = _place(value, letter)
    return 0 if place is None else int(value.top.degrees()[place])


def coefficients(value: Scalar, letter: str) -> dict[int, Scalar]:
    """Return the nonzero coefficient of each power of the letter."""
    place = _place(value, letter)
    if place is None:
        return {0: value} if value else {}
    parts = sparse.by_power(value.top, place)
    return {power: quotient(value.atoms, part, value.bottom) for power, part in parts.items()}


def line(value: Scalar, letter: str) -> tuple[Scalar, Scalar]:
    """Return (a, b) for a value a*letter + b."""
    if value == Scalar.letter(letter):
        return ONE, ZERO
    parts = coefficients(value, letter)
    return parts.get(1, ZERO), parts.get(0, ZERO)


def rational_parts(value: Scalar, letter: str) -> list[tuple[Scalar, fmpq_poly]]:
    """Return pairs (c, p), c free of the letter and p rational, whose c*p(letter) add to value."""
    groups: dict[Monomial, dict[int, fmpq]] = defaultdict(dict)
    for coefficient, powers in value.terms():
        others = tuple(pair for pair in powers if pair[0].key != letter)
        groups[others][sum(power for atom, power in powers if atom.key == letter)] = coefficient
    scale = value.denominator**-1
    return [(monomial(others) * scale, sparse.dense(part)) for others, part in groups.items()]


def univariate(value: Scalar, letter: str) -> fmpq_poly | None:
    """Return the value as a rational polynomial in the letter, if it is one."""
    if not value.is_polynomial or any(atom.key != letter for atom in value.atoms):
        return None
    return sparse.dense({int(sum(powers)): c for powers, c in value.top.terms()})


def factors(value: Scalar) -> tuple[fmpq, list[tuple[Scalar, int]]]:
    """Return the content and irreducible factors of the numerator."""
    if value.rational is not None:
        return value.rational, []
    content, found = sparse.factors(value.top)
    return content, [(quotient(value.atoms, factor), int(times)) for factor, times in found]


def constant_term(value: Scalar) -> fmpq:
    """Return the term of a polynomial that has no atom; 0 for any other quotient."""
    return value.top[(0,) * len(value.atoms)] if value.is_polynomial else fmpq(0)


def binomial_coefficients(value: Scalar) -> dict[tuple[int, ...], fmpq]:
    """Write a polynomial in products of C(atom, i): the key lists each atom's i."""
    terms = {tuple(map(int, powers)): c for powers, c in value.top.terms()}
    for place, top in enumerate(value.top.degrees()):
        steps, bits = limits.size(top), limits.size(top) * limits.height(top)
        seconds = steps * (steps + len(terms)) * (5e-7 + bits * 1e-10)
        limits.require("the binomial coefficients", seconds=seconds)
        rows: dict[tuple[int, ...], dict[int, fmpq]] = defaultdict(dict)
        for powers, c in terms.items():
            rows[powers[:place] + powers[place + 1 :]][powers[place]] = c
        terms = {
            (*others[:place], i, *others[place:]): c
            for others, row in rows.items()
            for i, c in enumerate(differences(sparse.dense(row), range(max(row) + 1)))
            if c
        }
    return terms


def _is_whole(atom: Atom, integers: Collection[str]) -> bool:
    name = atom.expr.name if isinstance(atom.expr, Op) else ""
    # As a bound, a binomial coefficient of two letters is shown with its floor.
    whole = TABLE[name].whole if name in TABLE and name != "binomial" else ""
    if atom.key in integers or whole == "always":
        return True
    return bool(whole) and all(is_integer_valued(arg, integers) for arg in atom.args)


def has_whole_atoms(value: Scalar, integers: Collection[str]) -> bool:
    """Tell whether the value is a rational polynomial in `integers`, floors and the like."""
    return value.is_polynomial and all(_is_whole(atom, integers) for atom in value.atoms)


def is_integer_valued(value: Scalar, integers: Collection[str]) -> bool:
    """Tell whether the value is surely whole when the letters `integers` are.

    >>> n = Scalar.letter("n")
    >>> is_integer_valued(n * (n + 1) / 2, "n"), is_integer_valued(n / 2, "n")
    (True, False)
    """
    if not has_whole_atoms(value, integers):
        return False
    if all(c.q == 1 for c in value.top.coeffs()):
        return True
    return all(c.q == 1 for c in binomial_coefficients(value).values())


def binomial(top: Scalar, k: int) -> Scalar:
    """Return C(top, k), a polynomial in `top`."""
    if top.integer is not None:
        return Scalar.of(numbers.binomial(top.integer, k))
    if k < 0:
        return ZERO
    terms, bits = sparse.power_size(top.top + 1 or top.top, k)
    bits += limits.size(k) * limits.height(k)
    limits.require("the binomial coefficient", seconds=limits.size(k) * 1e-4, memory=terms * bits)
    return product(top - i for i in range(k)) / numbers.factorial(k)


def substituted(value: Scalar, letter: str, x: Scalar) -> Scalar:
    """Return a polynomial in the letter at letter = x."""
    top = degree(value, letter)
    if not top:
        return value
    if len(value.top) <= 2 * top + 2:
        parts = rational_parts(value.numerator, letter)
        return total(c * composed(poly, x) for c, poly in parts) / value.denominator
    # With many other letters, Horner's rule on whole coefficients takes fewer steps.
    by_power, result, scale = coefficients(value.numerator, letter), ZERO, ONE
    above, below = x.numerator, x.denominator
    for power in range(top, -1, -1):
        result, scale = result * above + by_power.get(power, ZERO) * scale, scale * below
    return result * below / (scale * value.denominator)


def transformed(value: Scalar, letter: str, rule: Callable[[fmpq_poly], fmpq_poly]) -> Scalar:
    """Apply a linear map of rational polynomials to a polynomial in the letter."""
    x, parts = Scalar.letter(letter), rational_parts(value.numerator, letter)
    limits.require("the formula", seconds=sum(1e-4 + 3e-7 * len(poly) ** 2 for _, poly in parts))
    return total(c * composed(rule(poly), x) for c, poly in parts) / value.denominator
