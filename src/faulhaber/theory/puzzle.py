"""Faulhaber's riddle: five letters hidden in the coefficients of sums that he never published."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from flint import fmpq_poly

from faulhaber.core import build
from faulhaber.core.numbers import Exact, to_fmpq
from faulhaber.core.tree import Expr, Num, Sym, letters, substitute
from faulhaber.exact.polynomials import power_sum_coefficients
from faulhaber.exact.symmetric import cofactor
from faulhaber.render.rows import Row
from faulhaber.results.base import Result
from faulhaber.syntax.arguments import rational
from faulhaber.theory.values import plain

Vector = tuple[int, ...]

_ALPHABET = "ABCDEFGHIKLMNOPQRSTUWXYZ"  # With no J and no V.
_SUMS = {
    "a": "the 9-fold sum of 8th powers, in n",
    "A": "the sum of 25th powers, in n, with the denominator D",
    "b": "the sum of 22nd powers over that of squares, in N = n(n + 1)/2",
    "c": "the sum of 23rd powers over that of cubes, in N",
    "d": "the sum of 24th powers over that of squares, in N",
    "e": "the sum of 25th powers over that of cubes, in N",
}


def _formulas() -> list[Expr]:
    """Return x_1..x_5 as Faulhaber states them."""
    a, A, b, c, d, e = ([Sym(f"{name}_{k}") for k in range(27)] for name in _SUMS)
    add, minus, over = build.add, build.negate, build.divide
    return [
        over(add(c[3], minus(a[12])), 7924252),
        over(add(b[5], a[10]), 112499648),
        over(add(a[11], minus(b[9]), minus(c[1])), 2945002),
        over(add(a[14], c[7]), 120964),
        over(add(build.multiply(A[26], a[11]), minus(Sym("D")), a[13], d[11], e[11]), 199444),
    ]


@dataclass(frozen=True, repr=False)
class Riddle(Result):
    """The riddle's coefficients, each vector indexed by the power, and what follows from them.

    `a` and `A` are the coprime numerators of the 9-fold sum of k^8 and of the sum of k^25, in n.
    `b`, `c`, `d` and `e` belong to the sums of k^22..k^25 over that of k^2 or k^3, in
    N = n(n + 1)/2. They are the least integers of which the k-th is a multiple of 2^k, and are
    given without their alternating signs.
    """

    a: Vector
    A: Vector
    b: Vector
    c: Vector
    d: Vector
    e: Vector

    @property
    def D(self) -> int:
        """Return the denominator of the sum of k^25."""
        return sum(self.A)

    @property
    def stated(self) -> tuple[Exact, ...]:
        """Return x_1..x_5 as Faulhaber states them. Only x_2 is whole."""
        return tuple(map(self._value, _formulas()))

    @property
    def repaired(self) -> tuple[Exact, ...]:
        """Return x_1..x_5 with Knuth's c_k/4 in place of c_k. x_5 still fails."""
        return replace(self, c=tuple(c // 4 for c in self.c)).stated

    @property
    def letters(self) -> str:
        """Return the letters that the whole numbers among `repaired` stand for."""
        return "".join(_ALPHABET[x - 1] for x in self.repaired if isinstance(x, int))

    def _number(self, name: str) -> int:
        vector, _, power = name.partition("_")
        return int(getattr(self, vector)[int(power)]) if power else self.D

    def _value(self, formula: Expr) -> Exact:
        numbers = {name: Num(self._number(name)) for name in letters(formula)}
        value: Exact = plain(rational(substitute(formula, numbers), "x"))
        return value

    def _search(self) -> dict[str, int]:
        """Return each a_k that makes x_5 whole when it stands for a_11, with that x_5."""
        fifth, names = _formulas()[4], (f"a_{k}" for k in range(1, len(self.a)))
        tried = {name: self._value(substitute(fifth, {"a_11": Sym(name)})) for name in names}
        return {name: x for name, x in tried.items() if isinstance(x, int)}

    def _rows(self) -> list[Row]:
        unknowns = [Sym(f"x_{i}") for i in range(1, 6)]
        stated = zip(unknowns, _formulas(), self.stated, strict=True)
        repaired = zip(unknowns, self.repaired, strict=True)
        fifth = unknowns[4]
        [(found, x)] = self._search().items()
        letter = _ALPHABET[x - 1]
        return [
            *self._coefficient_rows(),
            ("As Faulhaber states them:",),
            *(("  ", _equal(_equal(name, formula), x)) for name, formula, x in stated),
            ("With Knuth's repair, which divides every c by 4:",),
            ("  ", *_listed([_equal(name, x) for name, x in repaired])),
            (f"In an alphabet without J and V, four letters: {self.letters}. Knuth infers IESUS.",),
            (fifth, f" fails: it is about {float(self.repaired[4]):.2f}, which is no letter."),
            ("With ", Sym(found), " in place of ", Sym("a_11"), f" it is exactly {x}: {letter}."),
            ("That was found by search, and is no evidence of what Faulhaber meant.",),
        ]

    def _coefficient_rows(self) -> list[Row]:
        used = sorted(letters(*_formulas()) - {"D"}, key=lambda name: (len(name), name))
        rows: list[Row] = []
        for vector, source in _SUMS.items():
            names = [name for name in used if name[0] == vector] + ["D"] * (vector == "A")
            values = [_equal(Sym(name), self._number(name)) for name in names]
            rows.append((f"From {source}:",))
            rows += [("  ", *_listed(values[i : i + 3])) for i in range(0, len(values), 3)]
        return rows

    def _json(self) -> dict[str, Any]:
        return {
            "kind": "riddle",
            **{
                name: list(map(str, getattr(self, name))) for name in (*_SUMS, "stated", "repaired")
            },
            "D": str(self.D),
            "letters": self.letters,
            "x_5_with_a_11_replaced": {name: str(x) for name, x in self._search().items()},
        }


def _equal(left: Expr, right: Expr | Exact) -> Expr:
    return build.call("=", left, to_fmpq(right) if isinstance(right, int | Fraction) else right)


def _listed(items: Sequence[Expr]) -> Row:
    return tuple(piece for item in items for piece in (", ", item))[1:]


def solve() -> Riddle:
    """Return the riddle's coefficients, from the sums."""
    return Riddle(_in_n(8, 9), _in_n(25, 1), *map(_in_triangular_numbers, (22, 23, 24, 25)))


def _coprime(poly: fmpq_poly) -> Vector:
    return tuple(int(c // poly.numer().content()) for c in poly.numer().coeffs())


def _in_n(m: int, repeat: int) -> Vector:
    return _coprime(fmpq_poly(power_sum_coefficients(m, repeat)))


def _in_triangular_numbers(m: int) -> Vector:
    # The cofactor is over the sum of k^2 or k; the sum of k^3 is a further factor N.
    coprime = _coprime(fmpq_poly(cofactor(m, 1)[m % 2 :])(fmpq_poly([0, 2])))
    scale = max(2**k // math.gcd(2**k, c) for k, c in enumerate(coprime))
    return tuple(abs(c) * scale for c in coprime)
