"""The `expanded` form: powers of the letter, each with its own fraction."""

from collections.abc import Mapping
from dataclasses import dataclass

from flint import fmpq

from faulhaber.core.tree import Expr, Sym
from faulhaber.exact.polynomials import power_sum_coefficients
from faulhaber.forms.layout import Layout, Terms, in_powers, nonzero
from faulhaber.forms.subject import Polynomial, Subject


@dataclass(frozen=True)
class Expanded(Layout):
    """The sum of coefficient * letter^k."""

    terms: Terms

    @property
    def coefficients(self) -> Mapping[int, fmpq]:
        return dict(self.terms)

    def tree(self) -> Expr:
        return in_powers(self.terms, Sym(self.letter))


def expanded(subject: Subject, letter: str) -> Layout:
    """Return the subject in powers of `letter`."""
    if isinstance(subject, Polynomial):
        return Expanded(letter, nonzero(subject.coefficients))
    if subject.repeat == 0:
        return Expanded(letter, ((subject.exponent, fmpq(1)),))
    return Expanded(letter, nonzero(power_sum_coefficients(subject.exponent, subject.repeat)))
