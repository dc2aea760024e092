"""A polynomial as one form arranges it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from flint import fmpq

from faulhaber.core import build
from faulhaber.core.tree import Expr, Sym

Terms = tuple[tuple[int, fmpq], ...]  # Pairs (k, coefficient), k rising, zeros left out.


@dataclass(frozen=True, repr=False)
class Layout(ABC):
    """The numbers of a formula in `letter`. Its tree is built only when asked for."""

    letter: str

    @property
    def coefficients(self) -> Mapping[int, fmpq] | None:
        """Map k to its coefficient, or give None if the formula is not one such polynomial."""
        return None

    @property
    def where(self) -> tuple[tuple[str, Expr], ...]:
        """Return the letters that the tree introduces, with their definitions."""
        return ()

    @abstractmethod
    def tree(self) -> Expr:
        """Return the formula."""

    def _plus(self, shift: int) -> Expr:
        return build.add(Sym(self.letter), shift)


def nonzero(coefficients: Iterable[fmpq], first: int = 0) -> Terms:
    """Number the coefficients from `first`, and leave out the zeros."""
    return tuple((k, c) for k, c in enumerate(coefficients, first) if c)


def in_powers(terms: Terms, variable: Expr) -> Expr:
    """Return the sum of coefficient * variable^k, highest power first."""
    return build.combination((c, build.power(variable, k)) for k, c in reversed(terms))
