"""An asymptotic series for a sum of powers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import acb

from faulhaber.algebra.scalar import Scalar
from faulhaber.algebra.write import tree
from faulhaber.core import build
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.numbers import to_fraction
from faulhaber.core.state import precision
from faulhaber.core.tree import Expr, Op, Sym, fresh, letters, one_term
from faulhaber.digits.certify import certify
from faulhaber.digits.constants import depth
from faulhaber.digits.decimals import combined, rounded
from faulhaber.render.printer import show
from faulhaber.render.rows import Row
from faulhaber.results.approximation import Approximation, in_decimals
from faulhaber.results.base import Result
from faulhaber.results.formula import Formula
from faulhaber.results.wording import Written
from faulhaber.series import values, writing
from faulhaber.series.expansion import Expansion, expand
from faulhaber.solve.solution import Solution
from faulhaber.syntax.arguments import integer

Value = Fraction | Formula | Approximation


@dataclass(frozen=True, repr=False)
class Series(Result):
    """constant + log * log(x) + the sum of coefficient * x^exponent over `terms`, as n grows.

    x is u = n(n + 1) or n, as `variable` says. A rational number in it is a `Fraction`. Any other
    is an exact `Formula`, except that a numeric constant, and a term with an irrational or complex
    exponent, are given as `Approximation`s.
    """

    _expansion: Expansion
    _letter: str
    _digits: int

    @property
    def variable(self) -> str:
        """Return "u" or "n"."""
        return self._expansion.variable

    @cached_property
    def terms(self) -> tuple[tuple[Value, Value], ...]:
        """Return the (coefficient, exponent) pairs, largest term first."""
        return tuple(
            (give(term.coefficient), give(term.exponent))
            for term in self._expansion.terms
            for give in [self._inexact if writing.is_decimal(term) else _exact]
        )

    @cached_property
    def constant(self) -> Value:
        """Return the constant: for k^alpha from 1 on, zeta(-alpha) or Euler's constant."""
        series = self._expansion
        if series.letters:
            return _exact(series.constant)
        return self._inexact(series.constant, lambda: values.constant(series))

    @cached_property
    def log(self) -> Value:
        """Return the coefficient of log(x), which is 0 unless the summand has a term in 1/k."""
        return _exact(self._expansion.log)

    def __call__(self, n: object, digits: object = 30) -> Approximation:
        """Return the value of the truncated series at n >= 1."""
        series, stop = expansion_of(self), integer(n, "n", minimum=1)
        count = integer(digits, "digits", minimum=1)
        return Approximation(*certify(lambda: values.truncated(series, stop), count, series.depth))

    def error(self, n: object) -> Decimal:
        """Return a proved bound on the distance between the truncated series and the sum at n >= 1.

        The distance is enclosed and rounded up to three digits. A call's own rounding comes on top.
        """
        series, stop = expansion_of(self), integer(n, "n", minimum=1)
        if not (series.omitted or series.is_empty_at(stop)):
            return Decimal(0)
        bound = values.distances(series, stop)[-1]
        with precision(64):
            return combined(*rounded(bound, 6))

    def _inexact(self, number: Scalar, enclose: Callable[[], acb] | None = None) -> Value:
        if number.rational is not None:
            return to_fraction(number.rational)
        return self._certified(number, enclose)

    def _certified(self, number: Scalar, enclose: Callable[[], acb] | None = None) -> Approximation:
        return Approximation(*certify(enclose or number.ball, self._digits, lambda: depth(number)))

    def _rows(self) -> list[Row]:
        series, n = self._expansion, Sym(self._letter)
        x = Sym(fresh("u", series.letters | {n.name})) if self.variable == "u" else n
        whole = writing.series(series, x, self._decimal)
        rows: list[Row] = [(whole,)]
        if x != n and x.name in letters(whole):
            rows.append(("where ", Op("=", [x, build.multiply(n, build.add(n, 1))])))
        return rows + [("for ", condition) for condition in writing.conditions(series)]

    def _decimal(self, number: Scalar) -> Expr:
        return in_decimals(self._certified(number))

    def _json(self) -> dict[str, Any]:
        series = self._expansion
        return {
            "kind": "series",
            "text": str(self),
            "variable": self.variable,
            "constant": show(writing.exact(series.constant)),
            "log": show(writing.exact(series.log)),
            "terms": [
                {
                    "coefficient": show(writing.coefficient(term, self._decimal)),
                    "exponent": show(tree(term.exponent)),
                }
                for term in series.terms
            ],
            "order": [show(tree(term.exponent)) for term in series.omitted],
        }


def _exact(number: Scalar) -> Fraction | Formula:
    if number.rational is not None:
        return to_fraction(number.rational)
    expr = writing.exact(number)
    return Formula("factored", Solution(one_term(expr), number), Written("", expr))


def series_of(
    powers: Sequence[tuple[Scalar, Scalar]],
    start: int,
    terms: int,
    variable: str,
    letter: str = "n",
    digits: int = 30,
    empty: bool = False,
) -> Series:
    """Return the series for k = start..letter, where `powers` pairs coefficients and exponents.

    >>> print(series_of([(Scalar.of(1), Scalar.of(-2))], 1, 2, "u"))
    zeta(2) - 1/u^(1/2) + 5/(24*u^(3/2)) + O(1/u^(5/2))
    where u = n*(n + 1)
    """
    return Series(expand(powers, start, terms, variable)._replace(empty=empty), letter, digits)


def expansion_of(series: Series) -> Expansion:
    """Return the exact form of a series, which must have no letter besides its bound."""
    if found := series._expansion.letters:
        raise FaulhaberError(
            f"the series holds the letter {min(found)}. Give it a value with Sum.at or --let."
        )
    return series._expansion
