"""The layout that the `central` and Stirling forms share: a combination of binomials."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpq

from faulhaber.core import build
from faulhaber.core.tree import Expr, Num
from faulhaber.forms.layout import Layout


class Element(NamedTuple):
    """Number k of a basis: C(n + shift, degree), plus C(n + shift - 1, degree) if `paired`."""

    k: int
    shift: int
    degree: int
    paired: bool = False


@dataclass(frozen=True)
class Binomials(Layout):
    """The sum of coefficient * element, over terms of rising degree with no zeros."""

    terms: tuple[tuple[Element, fmpq], ...]
    one_basis: bool = True  # Whether k alone tells which element a coefficient belongs to.

    @property
    def coefficients(self) -> Mapping[int, fmpq] | None:
        return {element.k: c for element, c in self.terms} if self.one_basis else None

    def tree(self) -> Expr:
        return build.add(*(self._term(element, c) for element, c in reversed(self.terms)))

    def _term(self, element: Element, coefficient: fmpq) -> Expr:
        shifts = [element.shift, element.shift - 1][: 1 + element.paired]
        if element.degree == 0:
            return Num(coefficient * len(shifts))
        binomials = (build.call("binomial", self._plus(shift), element.degree) for shift in shifts)
        return build.scaled(coefficient, build.add(*binomials))
