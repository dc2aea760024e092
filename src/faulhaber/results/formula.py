"""A sum in closed form."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_poly

from faulhaber.algebra import polynomials
from faulhaber.algebra.evaluate import scalar
from faulhaber.algebra.relations import as_tree, relations
from faulhaber.core import arrays, build, limits
from faulhaber.core.cached import cached_property
from faulhaber.core.errors import FaulhaberError, UnsupportedError
from faulhaber.core.numbers import Exact, to_exact, to_fraction
from faulhaber.core.pickling import first_release
from faulhaber.core.state import sweep_after_this_thread
from faulhaber.core.tree import Expr, Num, Sym, bound_letters, letters, one_term
from faulhaber.exact.values.choose import power_sum
from faulhaber.forms.choose import FORMS
from faulhaber.forms.layout import Layout
from faulhaber.forms.subject import Polynomial, PowerSum
from faulhaber.render.printer import show
from faulhaber.render.rows import Row, show_row, show_rows
from faulhaber.render.to_sympy import to_sympy
from faulhaber.results import clauses, wording
from faulhaber.results.base import Result
from faulhaber.results.clauses import Clause
from faulhaber.solve.domain import full_guards
from faulhaber.solve.solution import Solution, of_polynomial
from faulhaber.solve.values import exact_value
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

    def __call__(self, /, *args: object, **values: object) -> Any:
        """Return the exact value. Values without names go to the letters in alphabetical order.

        Arrays and lists broadcast, and give an array of exact values.
        """
        sweep_after_this_thread()
        names = self._letters
        if values and not args and len(values) == len(names) and values.keys() == set(names):
            args, values = tuple(map(values.__getitem__, names)), {}
        if not values and len(args) == len(names) and all(type(x) is int for x in args):
            return self._value(*args)
        if any(map(arrays.is_array, (*args, *values.values()))):

            def one(*items: object) -> object:
                return self(
                    *items[: len(args)], **dict(zip(values, items[len(args) :], strict=True))
                )

            return arrays.elementwise(one, *args, *values.values())
        if len(args) > len(names) or values.keys() & set(names[: len(args)]):
            raise TypeError(f"too many values for a formula in {', '.join(names) or 'no letter'}.")
        given = arguments.assignments(dict(zip(names, args, strict=False)) | values, names)
        if missing := [name for name in names if name not in given]:
            raise FaulhaberError(f"the formula needs a value for {', '.join(missing)}.")
        for name in sorted(self._integers):
            given[name] = Num(arguments.integer(given[name], f"{name}, a letter of the bounds,"))
        if self._solution.sigma is None:
            given = {name: Num(arguments.rational(x, name)) for name, x in given.items()}
        numbers = [x.value for x in map(given.__getitem__, names) if isinstance(x, Num)]
        return self._value(*numbers) if len(numbers) == len(names) else self._by_sum(given)

    @cached_property
    def _value(self) -> Callable[..., Exact]:
        """The function of rational values for the letters: the formula where a case applies."""
        solution, body = self._solution, self._solution.body
        if not solution.guards and not solution.count and len(self._letters) == 1:
            if isinstance(body, PowerSum):
                return lambda n: power_sum(int(n), body.exponent, body.repeat)
            if isinstance(body, Polynomial):
                return _polynomial_function(body.polynomial())
        from faulhaber.algebra import compiled

        try:
            tree = wording.spelled_out(as_tree(self._cases), self._where)
            by_formula = compiled.exact(tree, self._letters)
        except FaulhaberError:
            by_formula = None

        def value(*numbers: int | fmpq) -> Exact:
            try:
                if by_formula:
                    found = by_formula(*numbers)
                    return found if isinstance(found, int) else to_exact(found)
            except FaulhaberError:
                pass  # No case applies, or its irrational or vast parts have yet to cancel.
            return self._by_sum(dict(zip(self._letters, map(Num, numbers), strict=True)))

        return value

    def _by_sum(self, given: Mapping[str, Expr]) -> Exact:
        assert self._solution.sigma is not None
        return to_exact(exact_value(self._solution.sigma.at(given)))

    def to_sympy(self) -> Any:
        """Return the formula in SymPy, with your own symbols and no `where` letters.

        A formula with cases or conditions is a `Piecewise`.
        """
        expr = as_tree(clauses.tests(self._said))
        return to_sympy(wording.spelled_out(expr, self._where), self._symbols)

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formula) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __post_init__(self) -> None:
        if not isinstance(self._solution, Solution):  # A pickle of the first release.
            vars(self).update(first_release().formula(*vars(self).values()))

    def _identity(self) -> tuple[object, ...]:
        return self.form, *self._rows()

    @cached_property
    def _tree(self) -> Expr:
        return self._layout.tree()

    @cached_property
    def _cases(self) -> list[Clause]:
        """The one list that text, JSON, SymPy, code and calls all come from."""
        return wording.written_cases(self._solution, self.form, self._tree)

    @property
    def _said(self) -> list[Clause]:
        return wording.said(self._cases)

    @cached_property
    def _letters(self) -> tuple[str, ...]:
        return self._solution.letters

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
        return [(self._tree,), *self._where_rows(), *clauses.lines(self._said)]

    def _where_rows(self) -> list[Row]:
        return [("where ", build.call("=", Sym(name), expr)) for name, expr in self._where]

    def _printed(self, style: str) -> str:
        if style == "latex" and clauses.one_region(self._said) is None:
            return show_rows([(as_tree(self._said),), *self._where_rows()], style)
        return super()._printed(style)

    def _json(self) -> dict[str, Any]:
        found, first = self._coefficients, show(self._tree)
        domains = full_guards(self._solution, [value for _, value in self._cases])
        return {
            "kind": "formula",
            "form": self.form,
            "letters": list(self._solution.letters),
            "expression": first,
            "where": {name: show(expr) for name, expr in self._where},
            "conditions": [show_row(r, "text") for r in clauses.lines(self._said)],
            "coefficients": None
            if found is None
            else {show(Num(k)): str(c) for k, c in found.items()},
            "cases": [
                {
                    "when": [*dict.fromkeys(_in_json(x) for g in guards for x in relations(g))],
                    "expression": first if value is self._tree else show(value),
                }
                for guards, (_, value) in zip(domains, self._cases, strict=True)
            ],
        }

    def _code(self, language: str) -> str:
        from faulhaber.code import c, python

        if language == "c":
            return c.source(self._solution)
        return python.source(self._solution, self._where, clauses.tests(self._said))


def _in_json(relation: Expr) -> str:
    return f"integer {show(relation.args[0])}" if relation.label == ("integer",) else show(relation)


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


def _polynomial_function(poly: fmpq_poly) -> Callable[[int | fmpq], Exact]:
    def value(x: int | fmpq) -> Exact:
        limits.require_integer(
            "the value", poly.degree() * limits.height(x), limits.RESIDUE_OR_DIGITS
        )
        return to_exact(poly(x))

    return value
