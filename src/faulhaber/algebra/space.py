"""Number the integer quantities in some scalars, so that reasoning about them runs on rows."""

import math
from collections.abc import Collection, Iterable, Mapping

from flint import fmpq

from faulhaber.algebra import evaluate, linear, polynomials, write
from faulhaber.algebra.cases import Guard
from faulhaber.algebra.linear import Row, Rows
from faulhaber.algebra.scalar import ONE, Atom, Monomial, Scalar, monomial, total
from faulhaber.algebra.substitution import call_of
from faulhaber.core import build
from faulhaber.core.tree import Op

Quotient = tuple[Row, int]  # A form over a positive number.


def _inverted(value: Scalar) -> Scalar:
    """Return x - b^c for floor(log(x, b)) - c, as both or neither are below 0; so too a root."""
    level = -polynomials.constant_term(value)
    name, args = _as_call(value + level)
    if name == "floor" and level.q == 1 and abs(level) < 100:
        name, args = _as_call(args[0])
        if name == "log" and args[1:] and (args[1].integer or 0) > 1:
            return args[0] - args[1] ** int(level)
        if name == "^" and args[1] == fmpq(1, 2) and level > 0:
            return args[0] - level**2
    return value


def _as_call(value: Scalar) -> tuple[str, tuple[Scalar, ...]]:
    is_atom = len(value.atoms) == 1 and value == Scalar.atom(value.atoms[0])
    return call_of(value.atoms[0]) if is_atom else ("", ())


class Space:
    """The unknowns of rows, each at its place; place 0 holds 1.

    An unknown is a letter, the floor of a form in earlier unknowns over a number, or something
    that is not looked into, such as n*m or floor(sqrt(n)).

    >>> space, n = Space({"n"}), Scalar.letter("n")
    >>> space.inequality(evaluate.floor(n / 2, "n") - 3)
    (-6, 1)
    """

    def __init__(self, integers: Collection[str]) -> None:
        self.integers = integers
        self.work = 0  # The coefficients in all the systems tested so far.
        self.floors: dict[int, Quotient] = {}
        self.letters: list[frozenset[str]] = [frozenset()]  # Those that each unknown holds.
        self._scalars: dict[int, Scalar] = {0: ONE}
        self._places: dict[Monomial | Quotient, int] = {(): 0}
        self._roundings: dict[tuple[str, Row, int], Scalar] = {}
        self._atoms: dict[Atom, Quotient | None] = {}
        self._least: dict[int, int] = {}  # Of the unknowns that are squares or whole powers.
        for letter in sorted(name for name in integers if not name.startswith("~")):
            self.place_of(letter)

    def place(self, powers: Monomial) -> int:
        """Return the place of a product of atoms that is not looked into."""
        if powers not in self._places:
            self._places[powers] = place = len(self.letters)
            self._scalars[place] = monomial(powers)
            self.letters.append(self._scalars[place].letters)
            if all(atom.exponent and atom.key in self.integers for atom, _ in powers):
                self._least[place] = 1
            elif all(k % 2 == 0 for _, k in powers):
                self._least[place] = 0
        return self._places[powers]

    def place_of(self, letter: str) -> int:
        return self.place(((Scalar.letter(letter).atoms[0], 1),))

    def unknown(self, place: int) -> Scalar:
        return self._scalars.get(place) or self.rounding("floor", *self.floors[place])

    def rounding(self, name: str, row: Row, divisor: int) -> Scalar:
        """Return floor(row/divisor) or mod(row, divisor) as one atom, with nothing taken out."""
        if (key := (name, row, divisor)) not in self._roundings:
            if name == "floor":
                row, scale = self.unnested(row)
                common = math.gcd(divisor * scale, *row[1:])
                row, divisor = tuple(a // common for a in row), divisor * scale // common
            top = self.scalar(row)
            expr = write.tree(top)
            atom = (
                Atom(build.call(name, expr, divisor), args=(top, Scalar.of(divisor)))
                if name == "mod"
                else Atom(build.call(name, build.divide(expr, divisor)), args=(top / divisor,))
            )
            self._roundings[key] = Scalar.atom(atom)
        return self._roundings[key]

    def scalar(self, row: Row) -> Scalar:
        return total(self.unknown(place) * a for place, a in enumerate(row) if a)

    def form(self, value: Scalar) -> Quotient | None:
        """Return a rational polynomial in integers as a form over a number."""
        if not value.is_polynomial or not all(map(self.form_of_atom, value.atoms)):
            return None
        row: Row = (0,)
        scale = 1
        for c, powers in value.terms():
            alone = len(powers) == 1 and powers[0][1] == 1 and self._atoms[powers[0][0]]
            part, under = alone or (linear.unit(self.place(powers)), 1)
            if not alone and any(self._is_fraction(atom) for atom, _ in powers):
                return None
            under *= int(c.q)
            common = math.lcm(scale, under)
            row = linear.combined(common // scale, row, common // under * int(c.p), part)
            scale = common
        return row, scale

    def _is_fraction(self, atom: Atom) -> bool:
        found = self._atoms[atom]
        return found is None or found[1] > 1

    def form_of_atom(self, atom: Atom) -> Quotient | None:
        if atom not in self._atoms:
            self._atoms[atom] = self._read(atom)
        return self._atoms[atom]

    def _read(self, atom: Atom) -> Quotient | None:
        if isinstance(atom.expr, Op) and atom.expr.name in ("floor", "ceil", "mod"):
            name, args = call_of(atom)
            by = args[1].rational if name == "mod" else fmpq(1 if name == "floor" else -1)
            if by and (inside := (self.form if name == "mod" else self._rounded)(args[0] / by)):
                whole = self.floor(*inside)
                if name != "mod":
                    return linear.combined(int(by), whole), 1
                rest = linear.combined(int(by.p), inside[0], -int(by.p) * inside[1], whole)
                common = math.gcd(*rest, under := int(by.q) * inside[1])
                return tuple(a // common for a in rest), under // common
        if polynomials.has_whole_atoms(Scalar.atom(atom), self.integers):
            return linear.unit(self.place(((atom, 1),))), 1
        return None

    def floor(self, row: Row, divisor: int) -> Row:
        """Return floor(row/divisor) as a form, with as little as can be inside the floor."""
        if divisor > 1:
            row, scale = self.unnested(row)
            common = math.gcd(divisor * scale, *row[1:])
            row, divisor = tuple(a // common for a in row), divisor * scale // common
        if divisor == 1:
            return row
        rest = linear.centred(row, divisor)
        if next(a for a in rest[1:] if a) < 0:
            return linear.combined(
                -1, self.floor(linear.shifted(linear.opposite(row), divisor), divisor)
            )
        if (inside := (rest, divisor)) not in self._places:
            self._places[inside] = len(self.letters)
            self.floors[len(self.letters)] = inside
            self.letters.append(self.letters_of(rest))
        outside = tuple(a // divisor for a in linear.combined(1, row, -1, rest))
        return linear.combined(1, outside, 1, linear.unit(self._places[inside]))

    def unnested(self, row: Row) -> Quotient:
        """Return a quotient whose floor is the form; a lone floor in it loses its brackets."""
        scale = 1
        while len(inner := self.floors_in(row)) == 1 and abs(sign := row[inner[0]]) == 1:
            top, under = self.floors[inner[0]]
            top = top if sign > 0 else linear.shifted(linear.opposite(top), under)
            row, scale = (
                linear.combined(under, linear.without(row, inner[0]), 1, top),
                scale * under,
            )
        return row, scale

    def plain(self, row: Row) -> Row:
        """Return the same inequality, tightened, and without its floor if that can be."""
        row = linear.tightened(row)
        while self.floors and (simpler := linear.tightened(self.unnested(row)[0])) != row:
            row = simpler
        return row

    def floors_in(self, row: Row) -> list[int]:
        return [place for place, a in enumerate(row) if a and place in self.floors]

    def floors_below(self, places: Iterable[int]) -> list[int]:
        """Return the floors among these unknowns and within them, the inner ones first."""
        found, waiting = set(), [place for place in places if place in self.floors]
        while waiting:
            if (place := waiting.pop()) not in found:
                found.add(place)
                waiting += self.floors_in(self.floors[place][0])
        return sorted(found)

    def floors_of(self, letter: str, places: Iterable[int]) -> list[int]:
        """Return those of the floors below that hold a letter."""
        return [place for place in self.floors_below(places) if letter in self.letters[place]]

    def images(self, given: Mapping[int, Row], places: Iterable[int]) -> dict[int, Row]:
        """Return forms for some unknowns, with what they make of the floors at these places."""
        found = dict(given)
        for place in self.floors_below(places):
            top, divisor = self.floors[place]
            if place not in found and (moved := linear.mapped(top, found)) != top:
                found[place] = self.floor(moved, divisor)
        return found

    def letters_of(self, row: Row) -> frozenset[str]:
        return frozenset().union(*(self.letters[place] for place, a in enumerate(row) if a))

    def inequality(self, value: Scalar, *, strict: bool = False) -> Row:
        """Return value >= 0, or value > 0, for a real value. What is no integer gets a floor."""
        if value.atoms and (content := math.gcd(*(int(c.p) for c in value.top.coeffs()))) > 1:
            value /= content
        if strict:
            return linear.opposite(self.inequality(-value))
        if found := self._rounded(value := _inverted(value)):
            return self.plain(found[0])
        shift = polynomials.constant_term(value).floor()
        return self.inequality(self._floor_of_real(value - shift) + shift)

    def _floor_of_real(self, value: Scalar) -> Scalar:
        if write.leads_with_minus(value):
            return -evaluate.function("ceil", -value, integers=self.integers)
        return evaluate.floor(value, self.integers)

    def _rounded(self, value: Scalar) -> Quotient | None:
        """Return a quotient with the same floor: (k + floor(x))/2 for (k + x)/2, if x is real."""
        if (found := self.form(value)) or not value.is_polynomial:
            return found
        terms = (c * monomial(powers) for c, powers in value.terms() if powers)
        if not (whole := total(term for term in terms if self.form(term))):
            return None
        scale, shift = (self.form(whole) or ((), 1))[1], polynomials.constant_term(value)
        whole += fmpq((shift * scale).floor(), scale)
        return self.form(whole + self._floor_of_real((value - whole) * scale) / scale)

    def guard(self, row: Row) -> Guard:
        """Return an inequality as a range guard; x >= 0 in place of floor(x) >= 0."""
        value = self.scalar(row)
        name, args = call_of(value.atoms[0]) if len(value.atoms) == 1 else ("", ())
        if name in ("floor", "ceil") and abs(row[-1]) == 1 and value.top.total_degree() == 1:
            inside, sign = args[0], row[-1]
            if not self.floors_in(row) and all(a.is_letter or not a.letters for a in inside.atoms):
                closed = (name == "floor") == (sign > 0)
                return Guard(
                    ">=" if closed else ">", sign * inside + row[0] + (not closed), "range"
                )
        return Guard(">=", value, "range")

    def defined(self, rows: Rows) -> Rows:
        """Return the rows with the inequalities that define their floors, or that always hold."""
        for place in self._least.keys() & linear.support(*rows) if self._least else ():
            rows += (linear.shifted(linear.unit(place), -self._least[place]),)
        if not self.floors:
            return rows
        for place in self.floors_below(p for row in rows for p, a in enumerate(row) if a):
            top, divisor = self.floors[place]
            rest = linear.combined(1, top, -divisor, linear.unit(place))
            rows += rest, linear.shifted(linear.opposite(rest), divisor)
        return rows

    def is_possible(self, rows: Rows) -> bool:
        self.work += sum(map(len, rows))
        return linear.is_solvable(self.defined(rows))

    def implies(self, rows: Rows, row: Row) -> bool:
        return row in rows or not self.is_possible((*rows, linear.opposite(row)))

    def essential(self, rows: Iterable[Row], given: Rows = ()) -> Rows | None:
        """Return the rows less those that follow from the others; None if they cannot all hold."""
        kept = linear.strongest(map(self.plain, rows))
        if kept is None or not self.is_possible(given + kept):
            return None
        for row in reversed(kept):
            if self.implies(given + (others := tuple(r for r in kept if r != row)), row):
                kept = others
        return kept
