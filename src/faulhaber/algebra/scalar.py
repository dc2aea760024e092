"""Exact rational functions of letters and of constants such as pi, sqrt(2) and 2^n."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from flint import acb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz

from faulhaber.algebra import balls, sparse
from faulhaber.core import numbers
from faulhaber.core.pairing import balanced
from faulhaber.core.tree import Expr, Sym, letters
from faulhaber.functions import PoleError

Monomial = tuple[tuple["Atom", int], ...]


class Atom:
    """Something that arithmetic does not look into: a letter, pi, floor(n/2), x^n.

    An atom that is a power remembers its `base` and `exponent`. One whose `order`-th power is
    known, as sqrt(2)^2 is, has that as `cycle` = (order, value). A function's value has `args`.
    """

    args: tuple[Scalar, ...] = ()

    def __init__(
        self,
        expr: Expr,
        base: Scalar | None = None,
        exponent: Scalar | None = None,
        cycle: tuple[int, Scalar] | None = None,
        args: tuple[Scalar, ...] = (),
    ) -> None:
        self.expr, self.base, self.exponent, self.cycle = expr, base, exponent, cycle
        self.args, self.letters = args, letters(expr)
        # Letters come first, in alphabetical order.
        self.key = expr.name if isinstance(expr, Sym) and self.letters else f"~{expr!r}"

    @property
    def is_letter(self) -> bool:
        return not self.key.startswith("~")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Atom) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)


class Scalar:
    """A quotient `top`/`bottom` of coprime polynomials in `atoms`; `bottom` is monic.

    Immutable. Equal scalars are equal numbers, though equal numbers may hide behind different
    atoms. `rational` is the value if there are no atoms, else None.

    >>> x = Scalar.letter("x")
    >>> (x**2 - 1) / (x - 1) == x + 1
    True
    """

    __slots__ = ("_hash", "atoms", "bottom", "letters", "rational", "top")

    def __init__(self, atoms: tuple[Atom, ...], top: fmpq_mpoly, bottom: fmpq_mpoly) -> None:
        """Wrap parts that are already in normal form; `quotient` makes them so."""
        self.atoms, self.top, self.bottom = atoms, top, bottom
        self.rational = None if atoms else top.leading_coefficient()
        self.letters = _NO_LETTERS.union(*[a.letters for a in atoms]) if atoms else _NO_LETTERS
        self._hash: int | None = None

    @staticmethod
    def of(value: Operand) -> Scalar:
        """Return a rational number as a scalar."""
        if isinstance(value, Scalar):
            return value
        return Scalar((), _NO_ATOMS.constant(value), _UNIT)

    @staticmethod
    def atom(atom: Atom) -> Scalar:
        ring = sparse.ring(1)
        return Scalar((atom,), ring.gen(0), ring.constant(1))

    @staticmethod
    @lru_cache(maxsize=256)
    def letter(name: str) -> Scalar:
        return Scalar.atom(Atom(Sym(name)))

    @property
    def integer(self) -> int | None:
        """Return the value if it is a whole number."""
        return int(self.rational.p) if self.rational is not None and self.rational.q == 1 else None

    @property
    def is_polynomial(self) -> bool:
        return self.bottom.is_one()

    @property
    def numerator(self) -> Scalar:
        return self if self.is_polynomial else quotient(self.atoms, self.top)

    @property
    def denominator(self) -> Scalar:
        return quotient(self.atoms, self.bottom)

    def terms(self) -> Iterator[tuple[fmpq, Monomial]]:
        """Yield the numerator's terms, in lexicographic order."""
        for powers, coefficient in zip(self.top.monoms(), self.top.coeffs(), strict=True):
            pairs = zip(self.atoms, powers, strict=True)
            yield coefficient, tuple((atom, int(power)) for atom, power in pairs if power)

    def ball(self) -> acb:
        """Return a ball around a scalar with no letters, at the current precision."""
        if self.rational is not None:
            return acb(self.rational)
        values = {atom: balls.ball(atom.expr) for atom in self.atoms}
        top = acb(0)
        for coefficient, monomial in self.terms():
            top += math.prod((values[a] ** power for a, power in monomial), start=acb(coefficient))
        return top if self.is_polynomial else top / self.denominator.ball()

    def _over(self, atoms: tuple[Atom, ...]) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        if len(atoms) == len(self.atoms):
            return self.top, self.bottom
        places = {old: atoms.index(atom) for old, atom in enumerate(self.atoms)}
        return sparse.moved(self.top, len(atoms), places), sparse.moved(
            self.bottom, len(atoms), places
        )

    def _union(self, other: Scalar) -> tuple[Atom, ...]:
        if not other.atoms or self.atoms == other.atoms:
            return self.atoms
        return tuple(sorted({*self.atoms, *other.atoms}, key=lambda atom: atom.key))

    def __add__(self, other: Operand) -> Scalar:
        other = Scalar.of(other)
        if other.rational is not None:
            return Scalar(self.atoms, self.top + self.bottom * other.rational, self.bottom)
        if self.rational is not None:
            return other + self
        atoms = self._union(other)
        (a, b), (c, d) = self._over(atoms), other._over(atoms)
        if b == d:
            return quotient(atoms, a + c, b)
        common = sparse.gcd(b, d)
        b, d, whole = b / common, d / common, d
        return quotient(atoms, sparse.times(a, d) + sparse.times(c, b), sparse.times(b, whole))

    def __mul__(self, other: Operand) -> Scalar:
        other = Scalar.of(other)
        if (factor := other.rational) is not None:
            return Scalar(self.atoms, self.top * factor, self.bottom) if factor else ZERO
        if self.rational is not None:
            return other * self
        atoms = self._union(other)
        (a, b), (c, d) = self._over(atoms), other._over(atoms)
        return quotient(atoms, sparse.times(a, c), sparse.times(b, d))

    def __neg__(self) -> Scalar:
        return Scalar(self.atoms, -self.top, self.bottom)

    def __sub__(self, other: Operand) -> Scalar:
        return self + -other

    def __rsub__(self, other: Operand) -> Scalar:
        return -self + other

    def __truediv__(self, other: Operand) -> Scalar:
        return self * Scalar.of(other) ** -1

    def __rtruediv__(self, other: Operand) -> Scalar:
        return self**-1 * other

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, exponent: int) -> Scalar:
        if exponent < 0 and not self:
            raise PoleError("division by zero.")
        if exponent == 1 or self.rational == 1:
            return self
        if self.rational is not None:
            return Scalar.of(numbers.power(self.rational, exponent))
        top, bottom = (self.top, self.bottom) if exponent >= 0 else (self.bottom, self.top)
        times = abs(exponent)
        return quotient(self.atoms, sparse.power(top, times), sparse.power(bottom, times))

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Scalar):
            return self.rational is not None and self.rational == other
        return self.atoms == other.atoms and self.top == other.top and self.bottom == other.bottom

    def __hash__(self) -> int:
        if self._hash is None:
            last = self.top.coefficient(len(self.top) - 1) if self else fmpq(0)
            key = last.p if last.q == 1 else (last.p, last.q)
            self._hash = hash((self.atoms, len(self.top), key) if self.atoms else key)
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_terms, (self.atoms, self.top.to_dict(), self.bottom.to_dict())

    def __repr__(self) -> str:
        return f"<({self.top})/({self.bottom}) in {[atom.key for atom in self.atoms]}>"


Operand = Scalar | int | fmpz | fmpq

_NO_LETTERS: frozenset[str] = frozenset()
_NO_ATOMS: fmpq_mpoly_ctx = sparse.ring(0)
_UNIT = _NO_ATOMS.constant(1)
ZERO, ONE = Scalar.of(0), Scalar.of(1)


def _from_terms(atoms: tuple[Atom, ...], *parts: dict[tuple[int, ...], fmpq]) -> Scalar:
    return Scalar(atoms, *map(sparse.ring(len(atoms)).from_dict, parts))


def quotient(atoms: tuple[Atom, ...], top: fmpq_mpoly, bottom: fmpq_mpoly | None = None) -> Scalar:
    """Return top/bottom in normal form: in lowest terms, without unused atoms or full cycles."""
    if bottom is None:
        bottom = top.context().constant(1)
    elif not bottom.is_one():
        common = sparse.gcd(top, bottom) * bottom.leading_coefficient()
        if not common.is_one():
            top, bottom = top / common, bottom / common
    degrees = list(map(max, top.degrees(), bottom.degrees()))
    for place, atom in enumerate(atoms):
        if atom.cycle and degrees[place] >= atom.cycle[0]:
            above, below = (_cycled(atoms, part, place, *atom.cycle) for part in (top, bottom))
            return above / below
        if (
            atom.cycle
            and atom.cycle[0] == 2
            and bottom.degrees()[place]
            and _is_number(atoms, bottom)
            and not _has_other_nested_root(atoms, bottom, atom)
        ):
            conjugate = sparse.mirrored(bottom, place)  # So that 1/I is -I.
            if norm := quotient(atoms, sparse.times(bottom, conjugate)):
                return quotient(atoms, sparse.times(top, conjugate)) / norm
    used = [place for place, degree in enumerate(degrees) if degree > 0]
    if len(used) < len(atoms):
        places = {old: new for new, old in enumerate(used)}
        top, bottom = (sparse.moved(part, len(used), places) for part in (top, bottom))
    return Scalar(tuple(atoms[place] for place in used), top, bottom)


def _is_number(atoms: tuple[Atom, ...], poly: fmpq_mpoly) -> bool:
    return not any(atom.letters and k for atom, k in zip(atoms, poly.degrees(), strict=True))


def _has_other_nested_root(atoms: tuple[Atom, ...], poly: fmpq_mpoly, root: Atom) -> bool:
    """Tell whether a power of another atom could bring `root` back, once a conjugate clears it."""
    others = (a for a, k in zip(atoms, poly.degrees(), strict=True) if k and a != root)
    return any(atom.cycle and atom.cycle[1].atoms for atom in others)


def _cycled(
    atoms: tuple[Atom, ...], poly: fmpq_mpoly, place: int, order: int, value: Scalar
) -> Scalar:
    """Return `poly` with each `order` factors of one atom replaced by `value`."""
    parts = sparse.by_power(poly, place, order)
    return total(quotient(atoms, part) * value**turns for turns, part in parts.items())


def total(terms: Iterable[Scalar]) -> Scalar:
    """Return the sum, pairing terms so that long sums stay fast."""
    return balanced(Scalar.__add__, list(terms) or [ZERO])


def product(factors: Iterable[Scalar]) -> Scalar:
    """Return the product, pairing factors so that long products stay fast."""
    return balanced(Scalar.__mul__, list(factors) or [ONE])


def monomial(powers: Monomial) -> Scalar:
    """Return the product of these powers of atoms."""
    return product(Scalar.atom(atom) ** power for atom, power in powers)


def composed(poly: fmpq_poly, x: Scalar) -> Scalar:
    """Return poly(x)."""
    if poly.degree() < 1:
        return Scalar.of(poly[0])
    return quotient(x.atoms, *sparse.composed(poly, x.top, x.bottom))
