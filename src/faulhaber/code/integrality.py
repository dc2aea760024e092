"""Prove that a closed form is an integer whenever its letters are natural numbers."""

import itertools
import math
from collections import defaultdict

from flint import fmpq

from faulhaber.algebra import polynomials
from faulhaber.algebra.evaluate import scalar
from faulhaber.algebra.scalar import Atom, Monomial, Scalar, product, quotient, total
from faulhaber.core import limits
from faulhaber.core.tree import is_floor


def is_natural(value: Scalar) -> bool:
    """Tell whether the value is a polynomial in letters and floors with no negative term."""
    signs = (coefficient > 0 for coefficient in value.top.coeffs())
    return value.is_polynomial and all(signs) and all(map(is_variable, value.atoms))


def is_variable(atom: Atom) -> bool:
    """Tell whether the atom is a letter, or the floor of something that is never negative."""
    if not is_floor(atom.expr):
        return atom.is_letter
    return is_natural(scalar(atom.expr.args[0], atom.letters))


def _growth(atom: Atom) -> tuple[Scalar, Atom] | None:
    """Return (b, v) for an atom b^v: an integer polynomial to the power of a variable."""
    base, exponent = atom.base, atom.exponent
    if (
        not base
        or not exponent
        or len(exponent.atoms) != 1
        or exponent != Scalar.atom(exponent.atoms[0])
    ):
        return None
    whole = polynomials.is_integer_valued(base, base.letters)
    return (base, exponent.atoms[0]) if whole and is_variable(exponent.atoms[0]) else None


def is_computable(value: Scalar) -> bool:
    """Tell whether the value needs only variables, powers b^v above the line, and one division."""
    above = all(is_variable(atom) or _growth(atom) for atom in value.atoms)
    return above and all(map(is_variable, value.denominator.atoms))


def is_integer_valued(value: Scalar) -> bool:
    """Tell whether a computable value is surely whole wherever its denominator is not 0.

    In a variable v that is an exponent, the value is a sum of polynomials times powers b^v, so
    it obeys a recurrence with integer coefficients. It is whole if enough of its first values are.
    """
    growths = {atom: found for atom in value.atoms if (found := _growth(atom))}
    variables = list(dict.fromkeys(variable for _, variable in growths.values()))
    groups: dict[Monomial, dict[tuple[int, ...], fmpq]] = defaultdict(dict)
    for powers, coefficient in value.top.terms():
        pairs = list(zip(value.atoms, map(int, powers), strict=True))
        rest = tuple(0 if atom in growths else k for atom, k in pairs)
        groups[tuple(pair for pair in pairs if pair[0] in growths)][rest] = coefficient
    parts = {powers: value.top.context().from_dict(terms) for powers, terms in groups.items()}
    places = [value.atoms.index(v) if v in value.atoms else None for v in variables]
    orders = [
        sum(1 if place is None else int(part.degrees()[place]) + 1 for part in parts.values())
        for place in places
    ]
    if any(
        set(variables) & set(x.atoms)
        for x in (value.denominator, *(b for b, _ in growths.values()))
    ):
        return False
    points = math.prod(map(float, orders))
    limits.require("the C code", seconds=points * (len(value.top) * 1e-5 + len(parts) * 1e-3))
    for point in itertools.product(*map(range, orders)):
        at = dict(zip(variables, point, strict=True))
        fixed: dict[str | int, int] = {
            place: v for place, v in zip(places, point, strict=True) if place is not None
        }
        top = total(
            quotient(value.atoms, part.subs(fixed))
            * product(growths[atom][0] ** (k * at[growths[atom][1]]) for atom, k in powers)
            for powers, part in parts.items()
        )
        if not polynomials.is_integer_valued(top / value.denominator, value.letters):
            return False
    return True
