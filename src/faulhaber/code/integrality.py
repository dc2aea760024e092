"""Prove that a closed form is an integer whenever its letters are natural numbers."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from flint import fmpq

from faulhaber.algebra import guards, polynomials
from faulhaber.algebra.cases import Guard
from faulhaber.algebra.evaluate import scalar
from faulhaber.algebra.scalar import Atom, Monomial, Scalar, product, quotient, total
from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.tree import Expr, Num, Op, Sigma, Sym, fresh, holds_sum, letters, substitute
from faulhaber.functions import TABLE


def naturals(names: Iterable[str]) -> list[Guard]:
    return [Guard(">=", Scalar.letter(name)) for name in names]


def is_natural(value: Scalar, known: Sequence[Guard] = ()) -> bool:
    """Tell whether the value is surely not negative where `known` holds and no letter is."""
    signs = (coefficient > 0 for coefficient in value.top.coeffs())
    if value.is_polynomial and all(signs) and all(_is_natural_atom(a, known) for a in value.atoms):
        return True
    names = value.letters.union(*(guard.value.letters for guard in known))
    return guards.implies([*naturals(names), *known], Guard(">=", value), names)


def _is_natural_atom(atom: Atom, known: Sequence[Guard] = ()) -> bool:
    natural = (is_natural(arg, known) for arg in atom.args)
    match atom.expr:
        case _ if atom.base is not None:
            return is_natural(atom.base, known)
        case Op("abs" | "iverson"):
            return True
        case Op("max"):
            return any(natural)
        case Op("log", (_, Num(base))):
            return base > 1 and is_natural(atom.args[0] - 1, known)
        case Op("floor" | "ceil" | "min" | "mod" | "fibonacci" | "factorial"):
            return all(natural)
    return atom.is_letter


def adds_integers(sigma: Sigma) -> bool:
    """Tell whether every term that the sum takes in is plainly an integer."""
    try:
        return _is_whole(sigma, naturals(letters(sigma)), letters(sigma))
    except FaulhaberError:
        return False


def _is_whole(node: Expr, known: list[Guard], names: frozenset[str]) -> bool:
    def whole(part: Expr) -> bool:
        return _is_whole(part, known, names)

    match node:
        case Sigma():
            return _has_whole_terms(node, known, names)
        case Op("^", (base, exponent)) if whole(base) and whole(exponent):
            power = Guard(">=", scalar(exponent, names))
            if guards.implies(known, power, names) or scalar(base, names) == -1:
                return True
        case Op(name, args) if name in ("+", "*", "-") or (name in TABLE and TABLE[name].whole):
            if (name in TABLE and TABLE[name].whole == "always") or all(map(whole, args)):
                return True
    return not holds_sum(node) and polynomials.is_integer_valued(scalar(node, names), names)


def _has_whole_terms(sigma: Sigma, known: list[Guard], names: frozenset[str]) -> bool:
    start, stop, step = (scalar(bound, names) for bound in sigma.args[1:])
    if step.integer is None or not polynomials.is_integer_valued(start, names):
        return False
    index = fresh(sigma.index, names)
    k, way = Scalar.letter(index), 1 if step.integer > 0 else -1
    regions = [[Guard(">=", (k - start) * way), Guard(">=", (stop - k) * way)]]
    if not sigma.empty:
        regions.append([Guard(">", (start - k) * way), Guard(">", (k - stop) * way)])
    summand, inside = substitute(sigma.args[0], {sigma.index: Sym(index)}), names | {index}
    if not sigma.repeat and not sigma.empty:  # The last term may lie just outside both regions.
        regions = [[]]
    return all(
        _is_whole(summand, known + region, inside)
        for region in regions
        if guards.is_possible(known + region, inside)
    )


def _is_variable(atom: Atom) -> bool:
    """Tell whether the atom takes only natural values."""
    return polynomials.has_whole_atoms(Scalar.atom(atom), atom.letters) and _is_natural_atom(atom)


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
    return (base, exponent.atoms[0]) if whole and _is_variable(exponent.atoms[0]) else None


def is_integer_valued(value: Scalar) -> bool:
    """Tell whether a value is surely whole wherever its denominator is not 0.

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
