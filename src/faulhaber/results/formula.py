"""A sum in closed form."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq, fmpq_poly

from faulhaber.algebra import polynomials
from faulhaber.algebra.evaluate import scalar
from faulhaber.algebra.scalar import Scalar, composed
from faulhaber.closed.nested import bound_letters
from faulhaber.closed.solution import Solution, of_polynomial
from faulhaber.closed.values import exact_value
from faulhaber.core import build
from faulhaber.core.errors import FaulhaberError, UnsupportedError
from faulhaber.core.numbers import Exact, to_exact, to_fraction
from faulhaber.core.tree import Expr, Num, Sym, letters, one_term
from faulhaber.exact.values.choose import power_sum
from faulhaber.forms.choose import FORMS
from faulhaber.forms.layout import Layout
from faulhaber.forms.subject import Polynomial, PowerSum
from faulhaber.render.printer import show
from faulhaber.render.rows import Row, show_row
from faulhaber.render.to_sympy import to_sympy
from faulhaber.results import wording
from faulhaber.results.base import Result
from faulhaber.syntax import arguments


@dataclass(frozen=True, repr=False, eq=False)
class Formula(Result, arguments.Expressible):
    """A closed form, written in one `form`. `Sum.formula` makes one.

    >>> import faulhaber
    >>> f = faulhaber.Sum("k^5").formula()
    >>> f
    n^2*(n + 1)^2*(2*n^2 + 2*n - 1)/12
    >>> f(10)
    220825
    >>> f.to("faulhaber")
    (4*N^3 - N^2)/3
    where N = n*(n + 1)/2
    """

    form: str
    _solution: Solution
    _layout: Layout
    _symbols: Mapping[str, Any] = field(default_factory=dict)

    def to(self, form: str | None) -> Formula:
        """Return the same formula in another form; `None` is the default one."""
        return self if form == self.form else written(self._solution, form, self._symbols)

    @property
    def coefficients(self) -> dict[int, Fraction]:
        """Map k, a power of n, N or u or the k of the basis, to its coefficient; no zeros."""
        found = self._coefficients
        if found is None:
            raise UnsupportedError(
                f"this {self.form} formula is not one polynomial with rational coefficients in "
                'one basis. A polynomial in one letter has them in the form "expanded".'
            )
        return {k: to_fraction(coefficient) for k, coefficient in found.items()}

    @property
    def where(self) -> dict[str, Formula]:
        """Map each letter that the formula introduces to its definition."""
        return {name: _definition(definition, self._symbols) for name, definition in self._where}

    def __call__(self, /, *args: object, **values: object) -> Exact:
        """Return the exact value. Values without names go to the letters in alphabetical order."""
        solution, names = self._solution, self._solution.letters
        if len(args) > len(names) or values.keys() & set(names[: len(args)]):
            raise TypeError(f"too many values for a formula in {', '.join(names) or 'no letter'}.")
        given = arguments.assignments(dict(zip(names, args, strict=False)) | values, names)
        if missing := [name for name in names if name not in given]:
            raise FaulhaberError(f"the formula needs a value for {', '.join(missing)}.")
        for name in sorted(self._integers):
            given[name] = Num(arguments.integer(given[name], f"{name}, a letter of the bounds,"))
        return _value(solution, given)

    def to_sympy(self) -> Any:
        """Return the formula in SymPy, with your own symbols and no `where` letters.

        A formula with exceptions is a `Piecewise`.
        """
        tests = [part for pair in wording.branches(self._solution, self.form) for part in pair]
        expr = build.call("cases", *tests, self._tree) if tests else self._tree
        return to_sympy(wording.spelled_out(expr, self._where), self._symbols)

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formula) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula, (self.form, self._solution, self._layout, self._symbols)

    def _identity(self) -> tuple[object, ...]:
        return self.form, *self._rows()

    @cached_property
    def _tree(self) -> Expr:
        return self._layout.tree()

    @cached_property
    def _integers(self) -> frozenset[str]:
        return bound_letters(self._solution.sigma) if self._solution.sigma else frozenset()

    @property
    def _coefficients(self) -> Mapping[int, fmpq] | None:
        """A polynomial in the number of terms has none: that letter is ours, not the user's."""
        return None if self._solution.count else self._layout.coefficients

    @property
    def _where(self) -> list[tuple[str, Expr]]:
        return wording.definitions(self._solution, self._layout)

    def _expression(self) -> tuple[Expr, dict[str, Any]]:
        sigma, plain = self._solution.sigma, self._solution.is_unconditional
        expr = sigma if sigma and not plain else wording.spelled_out(self._tree, self._where)
        return expr, dict(self._symbols)

    def _rows(self) -> list[Row]:
        where = [("where ", build.call("=", Sym(name), expr)) for name, expr in self._where]
        return [(self._tree,), *where, *wording.remarks(self._solution, self.form)]

    def _json(self) -> dict[str, Any]:
        found = self._coefficients
        return {
            "kind": "formula",
            "form": self.form,
            "letters": list(self._solution.letters),
            "expression": show(self._tree),
            "where": {name: show(expr) for name, expr in self._where},
            "conditions": [show_row(r, "text") for r in wording.remarks(self._solution, self.form)],
            "coefficients": None
            if found is None
            else {show(Num(k)): str(c) for k, c in found.items()},
        }

    def _code(self, language: str) -> str:
        from faulhaber.code import c, python

        if language == "c":
            return c.source(self._solution)
        branches = wording.branches(self._solution, self.form)
        return python.source(self._solution, self._where, branches, self._tree)


def written(solution: Solution, form: str | None, symbols: Mapping[str, Any]) -> Formula:
    """Return the solution as a formula in `form`, or in the default form."""
    form = wording.default_form(solution) if form is None else arguments.choice(form, "form", FORMS)
    return Formula(form, solution, wording.layout(solution, form), symbols)


def polynomial_formula(poly: fmpq_poly, letter: str, form: str | None = None) -> Formula:
    """Return a polynomial that is no sum as a formula."""
    return written(of_polynomial(poly, letter), form, {})


def _definition(expr: Expr, symbols: Mapping[str, Any]) -> Formula:
    """Return the definition of a `where` letter as a formula that reads just as `expr` does."""
    value = scalar(expr)
    letter = min(letters(expr))
    poly = polynomials.univariate(value, letter)
    solution = Solution(one_term(expr), value) if poly is None else of_polynomial(poly, letter)
    return Formula("factored", solution, wording.Written("", expr), symbols)


def _value(solution: Solution, given: Mapping[str, Expr]) -> Exact:
    body, x = solution.body, given.get(solution.letter)
    if solution.sigma is None:
        x = Num(arguments.rational(x, solution.letter))
    if solution.is_unconditional and isinstance(x, Num) and len(given) == 1:
        if isinstance(body, PowerSum):
            return power_sum(int(x.value), body.exponent, body.repeat)
        if isinstance(body, Polynomial):
            return to_exact(composed(body.polynomial(), Scalar.of(x.value)).rational or fmpq(0))
    # The sum itself knows every exception, pole and empty range.
    assert solution.sigma is not None
    return to_exact(exact_value(solution.sigma.at(given)))
