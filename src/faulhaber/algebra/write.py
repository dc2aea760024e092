"""Write a scalar as a tree, expanded or factored, the way a person would."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, reduce
from itertools import compress, takewhile
from operator import add
from typing import Any, TypeVar

from flint import fmpq, fmpz

from faulhaber.algebra import polynomials
from faulhaber.algebra.scalar import ONE, ZERO, Atom, Monomial, Scalar, quotient
from faulhaber.core import build
from faulhaber.core.long_sum import LongSum, Parts
from faulhaber.core.tree import Expr, Num, Op
from faulhaber.functions import TABLE
from faulhaber.functions.exact import multiplicity

_T = TypeVar("_T")
Factors = Sequence[tuple[Scalar, int]]
_Powers = tuple[int, ...]
_Present = tuple[bool, ...]  # Which of the powers are not 0.
_Columns = Sequence[Sequence[int]]  # For each atom, its power in each term.
_NO_PARTS: Parts = ()
_Sides = tuple[fmpq, list[Expr], list[Expr]]

_MANY_TERMS = 20  # From here on it pays to write each factor only once. At least 3.

_MOST_FLOORS = 8  # In one product. With more, factoring may take minutes and finds nothing.


def _is_special(atom: Atom) -> bool:
    """Tell 2^n and harmonic(n) from what a coefficient is made of: letters and plain constants."""
    name = atom.expr.name if isinstance(atom.expr, Op) else "^"
    plain = name in ("^", "root") or (name in TABLE and TABLE[name].linear)
    return not plain or bool(atom.exponent and atom.exponent.letters)


def opaque(name: str, *args: Scalar) -> Scalar:
    """Return a function's value as an atom."""
    return Scalar.atom(Atom(build.call(name, *map(tree, args)), args=args))


def leads_with_minus(value: Scalar) -> bool:
    """Tell -n and 1 - s, whose terms with atoms are all negative, from n - 1."""
    return all(
        coefficient < 0 for coefficient, powers in value.terms() if powers or not value.atoms
    )


def _power(base: Scalar, exponent: Scalar) -> Expr:
    if exponent == fmpq(1, 2):
        return build.call("root", tree(base), 2)
    return build.power(tree(base), tree(exponent))


def _product(coefficient: fmpq, powers: Monomial, factors: Factors | None = None) -> Expr:
    """Write coefficient * powers * factors, with x * x^n as x^(n + 1) and 2^-n below the line.

    Beside `factors`, even none, 2 * 2^n is 2^(n + 1) too.
    """
    coefficient, above, below = _sides(coefficient, powers, factors)
    return build.scaled(coefficient, *above, under=below)


def _in_order(atom: Atom) -> tuple[bool, bool]:
    return bool(atom.letters), not atom.exponent


def _sides(coefficient: fmpq, powers: Monomial, factors: Factors | None) -> _Sides:
    """Return what is left of the coefficient, and the factors above and below the line."""
    if not factors and all(atom.is_letter and times > 0 for atom, times in powers):
        return coefficient, [build.power(atom.expr, times) for atom, times in powers], []
    exponents: dict[Scalar, Scalar] = defaultdict(lambda: ZERO)
    ordered = sorted(powers, key=lambda pair: _in_order(pair[0]))
    for atom, times in ordered:
        if atom.base and atom.exponent:
            exponents[atom.base] += atom.exponent * times
        elif not _is_special(atom):
            exponents[Scalar.atom(atom)] += times
    for factor, times in factors or ():
        exponents[factor] += times
    above: list[Expr] = []
    below: list[Expr] = []
    for base, exponent in exponents.items():
        grows = (base.integer or 0) > 1 and exponent.letters and not leads_with_minus(exponent)
        if grows and factors is not None:
            times = multiplicity(base.integer or 0, coefficient.p)
            coefficient, exponent = coefficient / fmpz(base.integer or 0) ** times, exponent + times
        if exponent and leads_with_minus(exponent):
            below.append(_power(base, -exponent))
        else:
            above.append(_power(base, exponent))
    for atom, times in ordered:
        if _is_special(atom) and not (atom.base and atom.exponent):
            (above if times > 0 else below).append(build.power(atom.expr, abs(times)))
    return coefficient, above, [part for part in below if part != Num(1)]


def _long_sum(
    atoms: Sequence[Atom], under: Monomial, coefficients: Sequence[fmpq], columns: _Columns
) -> LongSum:
    """Write the many terms of a polynomial over `under` as `_product` does, sharing factors."""
    given = dict(zip(atoms, columns, strict=True))
    net = given | {
        atom: [power - times for power in given.get(atom, [0] * len(coefficients))]
        for atom, times in under
    }
    alike = defaultdict(list)  # The terms that have the same atoms, and lose the same.
    patterns = (map(bool, column) for column in [*columns, *(net[atom] for atom, _ in under)])
    for row, pattern in enumerate(zip(*patterns, strict=True)):
        alike[pattern].append(row)

    @cache
    def sides(group: tuple[Atom, ...], powers: _Powers) -> tuple[Parts, Parts]:
        _, up, down = _sides(fmpq(1), tuple(zip(group, powers, strict=True)), None)
        whole = build.multiply(*up)
        return whole.args if whole.label == ("*",) else (whole,) * (whole != Num(1)), (*down,)

    above, below = [_NO_PARTS] * len(coefficients), [_NO_PARTS] * len(coefficients)
    for pattern, rows in alike.items():
        listed = dict.fromkeys([*compress(atoms, pattern), *dict(under)])
        tops = bottoms = [_NO_PARTS] * len(rows)
        for group in _groups(atom for atom in listed if net[atom][rows[0]]):
            powers = [*zip(*(_picked(net[atom], rows) for atom in group), strict=True)]
            found = {each: sides(group, each) for each in set(powers)}
            up, down = zip(*map(found.__getitem__, powers), strict=True)
            tops, bottoms = [*map(add, tops, up)], [*map(add, bottoms, down)]
        for row, top, bottom in zip(rows, tops, bottoms, strict=True):
            above[row], below[row] = top, bottom
    return LongSum(coefficients, above, below)


def _picked(items: Sequence[_T], places: Iterable[int]) -> list[_T]:
    return [*map(items.__getitem__, places)]


def _groups(atoms: Iterable[Atom]) -> list[tuple[Atom, ...]]:
    """Return the atoms that merge into each factor, in the order of writing."""
    merged: dict[Scalar, list[Atom]] = defaultdict(list)
    alone = []
    for atom in sorted(atoms, key=_in_order):
        if atom.base and atom.exponent:
            merged[atom.base].append(atom)
        elif _is_special(atom):
            alone.append((atom,))
        else:
            merged[Scalar.atom(atom)].append(atom)
    return [*map(tuple, merged.values()), *alone]


def _sum(terms: Iterable[Expr]) -> Expr:
    """Add the terms; of two, a positive one goes first: 1 - n, not -n + 1."""
    kept = list(terms)
    minus = [
        (isinstance(t, Op) and t.name == "-") or (isinstance(t, Num) and t.value < 0)
        for t in kept[:3]
    ]
    return build.add(*(kept[::-1] if minus == [True, False] else kept))


def _over(powers: Monomial, under: Monomial) -> Monomial:
    net = dict(powers)
    for atom, times in under:
        net[atom] = net.get(atom, 0) - times
    return tuple((atom, times) for atom, times in net.items() if times)


def _expanded(value: Scalar, under: Monomial = ()) -> Expr:
    """Write a polynomial, divided term by term by `under`."""
    atoms, coefficients = value.atoms, value.top.coeffs()
    keys = [atom.key if atom.letters and _is_special(atom) else "" for atom in atoms]

    def special(present: _Present) -> tuple[bool, list[str]]:
        found = [*filter(None, compress(keys, present))]
        return not found, found

    def product(coefficient: fmpq, powers: _Powers, present: _Present) -> Expr:
        monomial = tuple(compress(zip(atoms, powers, strict=True), present))
        return _product(coefficient, _over(monomial, under))

    def rows(columns: Iterable[Iterable[Any]]) -> list[Any]:
        return [*zip(*columns, strict=True)] or [()] * len(coefficients)

    # A long polynomial spends its time here, so its powers are handled by columns.
    columns = [[*map(int, column)] for column in zip(*value.top.monoms(), strict=True)]
    presence = rows(map(bool, column) for column in columns)
    degrees = map(sum, rows(compress(columns, (atom.letters for atom in atoms))))
    kinds = {present: special(present) for present in set(presence)}
    ranks = [(kinds[p], -d, not d and True in p) for p, d in zip(presence, degrees, strict=True)]
    order = sorted(range(len(ranks)), key=ranks.__getitem__)
    peers = takewhile(lambda i: ranks[order[i]] == ranks[order[0]], range(len(order)))
    order.insert(0, order.pop(next((i for i in peers if coefficients[order[i]] > 0), 0)))  # b - a
    if len(order) >= _MANY_TERMS:
        ordered = [_picked(column, order) for column in columns]
        return _long_sum(atoms, under, _picked(coefficients, order), ordered)
    return _sum(_picked([*map(product, coefficients, rows(columns), presence)], order))


def _size(value: Scalar) -> fmpq:
    """Return the greatest common divisor of a polynomial's coefficients."""
    return reduce(fmpq.gcd, value.top.coeffs(), fmpq(0))


def _content(value: Scalar) -> tuple[fmpq, Monomial, Scalar]:
    """Split a nonzero polynomial into a rational, a monomial and a primitive polynomial."""
    shared = value.top.term_content()
    common, rest = quotient(value.atoms, shared), quotient(value.atoms, value.top / shared)
    content = _size(value) if value.top.leading_coefficient() > 0 else -_size(value)
    return content, next(common.terms())[1], rest / content


def _factors(value: Scalar) -> tuple[fmpq, Monomial, Factors]:
    """Split a nonzero polynomial into a rational, a monomial and factors, simplest first."""
    content, common, rest = _content(value)
    sign, found = polynomials.factors(rest)

    def rank(pair: tuple[Scalar, int]) -> tuple[object, ...]:
        poly = pair[0].top
        sizes = [abs(c) for c in poly.coeffs()]
        return poly.total_degree(), len(poly), [a.key for a in pair[0].atoms], sizes, poly.coeffs()

    content, found = content * sign, sorted(found, key=rank)
    for i, (factor, times) in enumerate(found):
        if content < 0 and times % 2 and _has_no_sign(factor):
            content, found[i] = -content, (-factor, times)
    return content, common, found


def _has_no_sign(value: Scalar) -> bool:
    """Tell whether the terms of highest degree have both signs, so that -value reads as well."""
    degree = value.top.total_degree()
    return len({c > 0 for powers, c in value.top.terms() if sum(powers) == degree}) == 2


def tree(value: Scalar) -> Expr:
    """Write the value with its numerator expanded."""
    if value.rational is not None:
        return Num(value.rational)
    if value.is_polynomial:
        if len(value.top) == 1 and value.top.total_degree() == 1 == value.top.coefficient(0):
            return value.atoms[0].expr
        return _expanded(value)
    content, under, factors = _factors(value.denominator)
    return _fraction(value.numerator / content, under, factors, factor=False)


def factored(value: Scalar) -> Expr:
    """Write the value factored; where it holds the likes of 2^n, the coefficient of each."""
    if value.rational is not None:
        return Num(value.rational)
    content, under, factors = _factors(value.denominator)
    return _fraction(value.numerator / content, under, factors, factor=True)


def _fraction(top: Scalar, under: Monomial, factors: Factors, *, factor: bool) -> Expr:
    """Write top / (under * factors)."""
    groups = _by_special_atoms(top) if factor else []
    if len(groups) == 1:
        content, common, above = _factors(top)
        if content == -1 and not (common or under or factors) and [k for _, k in above] == [1]:
            return _expanded(top)
        below = [(part, -times) for part, times in factors]
        for i, (part, times) in enumerate(below):  # 1/(1 - x), not -1/(x - 1).
            if (
                content < 0
                and times % 2
                and sorted(c > 0 for c in part.top.coeffs()) == [False, True]
            ):
                content, below[i] = -content, (-part, times)
        return _product(content, _over(common, under), [*above, *below])
    scale = _size(top).q if factors else fmpz(1)
    if factor:
        numerator = _sum(_fraction(part * scale, under, (), factor=True) for part in groups)
    else:
        numerator = _expanded(top * scale, under)
    bottom = build.multiply(scale, *(_power(part, ONE * times) for part, times in factors))
    return build.divide(numerator, bottom)


def _by_special_atoms(value: Scalar) -> list[Scalar]:
    """Split a polynomial into parts that share their special atoms, the plain part last."""
    places = [place for place, atom in enumerate(value.atoms) if _is_special(atom)]
    rounded = [i for i, atom in enumerate(value.atoms) if atom.expr.label[0] in ("floor", "mod")]
    if len(rounded) > _MOST_FLOORS:
        places += rounded
    groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = defaultdict(dict)
    for powers, coefficient in value.top.terms():
        groups[tuple(powers[place] for place in places)][powers] = coefficient
    ring = value.top.context()
    parts = [quotient(value.atoms, ring.from_dict(groups[key])) for key in sorted(groups)[::-1]]
    return sorted(parts, key=lambda part: not any(_is_special(a) and a.letters for a in part.atoms))
