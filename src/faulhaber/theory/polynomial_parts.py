"""The split of a polynomial into two polynomials, which exists for all r and s and is unique."""

from dataclasses import dataclass
from typing import Any

from faulhaber.algebra import polynomials, write
from faulhaber.algebra.scalar import Scalar, composed, total
from faulhaber.core import build
from faulhaber.core.tree import Expr, Num, Sym
from faulhaber.render.printer import show
from faulhaber.render.rows import Row
from faulhaber.results.base import Result
from faulhaber.results.formula import polynomial_formula
from faulhaber.syntax.arguments import expression
from faulhaber.theory.reflection import anti_reflective_part


@dataclass(frozen=True, repr=False)
class PolynomialParts(Result):
    """An r-reflective g and an anti-s-reflective h, both polynomials in `letter`."""

    letter: str
    r: int
    s: int
    g: Expr
    h: Expr

    def _rows(self) -> list[Row]:
        parts, x = {"g": self.g, "h": self.h}, Sym(self.letter)
        return [(build.call("=", build.call(name, x), part),) for name, part in parts.items()]

    def _json(self) -> dict[str, Any]:
        fields = {"r": Num(self.r), "s": Num(self.s), "g": self.g, "h": self.h}
        shown = {name: show(field) for name, field in fields.items()}
        return {"kind": "decomposition", "letter": self.letter, **shown}


def split(f: Scalar, letter: str, r: int, s: int) -> PolynomialParts:
    """Return the parts of a polynomial, whose coefficients may hold other letters.

    >>> split(Scalar.letter("n") ** 2, "n", 1, 0)
    g(n) = n*(n + 1)
    h(n) = -n
    """
    h = total(
        scale * composed(anti_reflective_part(poly, r, s), Scalar.letter(letter))
        for scale, poly in polynomials.rational_parts(f, letter)
    )
    return PolynomialParts(letter, r, s, _written(f - h, letter), _written(h, letter))


def _written(value: Scalar, letter: str) -> Expr:
    poly = polynomials.univariate(value, letter)
    return write.tree(value) if poly is None else expression(polynomial_formula(poly, letter), "f")
