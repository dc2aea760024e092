"""An asymptotic series for a sum of powers."""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import acb

from faulhaber.algebra.scalar import Scalar
from faulhaber.algebra.write import tree
from faulhaber.core import build
from faulhaber.core.cached import cached_property
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.numbers import to_fraction
from faulhaber.core.pickling import first_release
from faulhaber.core.state import precision
from faulhaber.core.tree import Expr, Op, Sigma, Sym, fresh, letters, one_term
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
from faulhaber.series.expansion import ExactSeries
from faulhaber.series.terms import Power
from faulhaber.solve.solution import Solution
from faulhaber.syntax.arguments import integer

Value = Fraction | Formula | Approximation


@dataclass(frozen=True, repr=False)
class Series(Result):
    """constant + log * log(x) + the sum of coefficient * x^exponent over `terms`, as n grows.

    To that come the `log_terms`, if the summand has logarithms or harmonic numbers.

    x is u = n(n + 1) or n, as `variable` says. A rational number in it is a `Fraction`. Any other
    is an exact `Formula`, except that a numeric constant, and a term with an irrational or complex
    exponent, are given as `Approximation`s.
    """

    _expansion: ExactSeries
    _letter: str
    _digits: int = 30
    _question: tuple[Sigma, int] | None = field(default=None, compare=False)  # And its terms.

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(first_release().series(state))  # No later pickle comes this way.

    @property
    def variable(self) -> str:
        """Return "u" or "n"."""
        return self._expansion.variable

    @cached_property
    def terms(self) -> tuple[tuple[Value, Value], ...]:
        """Return the (coefficient, exponent) pairs, largest term first."""
        return tuple(self._pair(term) for term in self._expansion.terms if not term.logs)

    @cached_property
    def log_terms(self) -> tuple[tuple[Value, Value, int], ...]:
        """Return (c, a, j) for each c * x^a * log(x)^j with j >= 1, but for log(x) itself."""
        return tuple((*self._pair(term), term.logs) for term in self._expansion.terms if term.logs)

    @cached_property
    def constant(self) -> Value:
        """Return the constant: for k^alpha from 1 on, zeta(-alpha) or Euler's constant."""
        series = self._expansion
        if series.letters:
            return _exact(series.constant)
        give = self._certified if self._is_unnamed else self._inexact
        return give(series.constant, lambda: values.constant(series))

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

    @property
    def _is_unnamed(self) -> bool:
        return bool(self._expansion.source and self._expansion.source.unnamed)

    def _constant_in_decimals(self) -> Expr | None:
        constant = self.constant if self._is_unnamed else None
        return in_decimals(constant) if isinstance(constant, Approximation) else None

    def _pair(self, term: Power) -> tuple[Value, Value]:
        give = self._inexact if writing.is_decimal(term) else _exact
        return give(term.coefficient), give(term.exponent)

    def _inexact(self, number: Scalar, enclose: Callable[[], acb] | None = None) -> Value:
        if number.rational is not None:
            return to_fraction(number.rational)
        return self._certified(number, enclose)

    def _certified(self, number: Scalar, enclose: Callable[[], acb] | None = None) -> Approximation:
        return Approximation(*certify(enclose or number.ball, self._digits, lambda: depth(number)))

    def _rows(self) -> list[Row]:
        series, n = self._expansion, Sym(self._letter)
        x = Sym(fresh("u", series.letters | {n.name})) if self.variable == "u" else n
        whole = writing.series(series, x, self._decimal, self._constant_in_decimals())
        rows: list[Row] = [(whole,)]
        if x != n and x.name in letters(whole):
            rows.append(("where ", Op("=", [x, build.multiply(n, build.add(n, 1))])))
        return rows + [("for ", condition) for condition in writing.conditions(series)]

    def _decimal(self, number: Scalar) -> Expr:
        return in_decimals(self._certified(number))

    def _json(self) -> dict[str, Any]:
        def written(term: Power) -> dict[str, Any]:
            coefficient = writing.coefficient(term, self._decimal)
            parts = {"coefficient": show(coefficient), "exponent": show(tree(term.exponent))}
            return parts | {"logs": term.logs} if term.logs else parts

        series = self._expansion
        return {
            "kind": "series",
            "text": str(self),
            "variable": self.variable,
            "constant": show(self._constant_in_decimals() or writing.exact(series.constant)),
            "log": show(writing.exact(series.log)),
            "terms": [written(term) for term in series.terms if not term.logs],
            "log_terms": [written(term) for term in series.terms if term.logs],
            "order": [show(tree(term.exponent)) for term in series.omitted],
            "order_logs": [term.logs for term in series.omitted],
        }


def _exact(number: Scalar) -> Fraction | Formula:
    if number.rational is not None:
        return to_fraction(number.rational)
    expr = writing.exact(number)
    return Formula("factored", Solution(one_term(expr), number), Written("", expr))


def expansion_of(series: Series) -> ExactSeries:
    """Return the exact form of a series, which must have no letter besides its bound."""
    if found := series._expansion.letters:
        raise FaulhaberError(
            f"the series holds the letter {min(found)}. Give it a value with Sum.at or --let."
        )
    return series._expansion
