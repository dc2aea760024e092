"""`Sum`: a sum that is stated, and then asked for the kind of answer needed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from faulhaber.algebra import evaluate
from faulhaber.api import stating
from faulhaber.core.errors import FaulhaberError, UnsupportedError
from faulhaber.core.numbers import Exact, to_exact
from faulhaber.core.tree import (
    INFINITY,
    Expr,
    Limit,
    Num,
    Sigma,
    Sym,
    fold,
    letters,
    one_term,
    rebuilt,
    substitute,
    walk,
)
from faulhaber.forms.choose import FORMS
from faulhaber.render.printer import show
from faulhaber.render.rows import Row
from faulhaber.results.base import Result
from faulhaber.results.formula import Formula, written
from faulhaber.solve import values as solved
from faulhaber.solve.solution import solve
from faulhaber.syntax import arguments

if TYPE_CHECKING:
    from faulhaber.results.approximation import Approximation
    from faulhaber.results.explanation import Explanation
    from faulhaber.results.series import Series


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Sum(Result, arguments.Expressible):
    """The sum of `summand` as its index runs from `start` to `stop`, both included.

    The summand and the bounds may be text, numbers, formulas or SymPy expressions. `stop=None`
    means n, and "inf" an infinite sum. The index is k if that occurs, else the one letter that is
    in no bound. `repeat` takes running sums so many times. A range that runs backwards is minus
    the terms between its ends, so that formulas hold for all integers; with `backwards="empty"`
    it is 0, as a loop's is.

    >>> s = Sum("k^2")
    >>> s.formula()
    n*(n + 1)*(2*n + 1)/6
    >>> s.at(n=10**6).exact()
    333333833333500000
    >>> Sum("1/k^2", stop="inf").approx(10)
    1.644934067
    """

    _sigma: Sigma
    _symbols: Mapping[str, Any]  # The caller's SymPy symbols, by name.

    def __init__(
        self,
        summand: object,
        *,
        start: object = 1,
        stop: object = None,
        index: object = None,
        step: object = 1,
        repeat: object = 1,
        backwards: str = "signed",
    ) -> None:
        symbols: dict[str, Any] = {}
        bounds = (
            arguments.expression(start, "start", symbols),
            None if stop is None else arguments.expression(stop, "stop", symbols),
            arguments.expression(step, "step", symbols),
        )
        times = arguments.integer(repeat, "repeat", minimum=0)
        empty = arguments.choice(backwards, "backwards", ("signed", "empty")) == "empty"
        sigma = stating.state(summand, bounds, index, times, empty, symbols)
        self.__dict__.update(_sigma=sigma, _symbols=symbols)

    def at(self, /, **values: object) -> Sum:
        """Return the same sum with letters replaced by numbers, exponents included.

        With the value "inf" it is the limit as that letter grows.

        >>> Sum("k^m").at(m=3, n=10).exact()
        3025
        """
        given = arguments.assignments(values, letters(self._sigma))
        other = object.__new__(Sum)
        other.__dict__.update(
            _sigma=stating.checked(_at(self._sigma, given)), _symbols=self._symbols
        )
        return other

    def formula(self, form: str | None = None) -> Formula:
        """Return the closed form: by default factored up to degree 30, and expanded above.

        The forms are expanded, factored, faulhaber, jacobi, central, stirling and stirling-rising.
        """
        if form is not None:
            arguments.choice(form, "form", FORMS)
        return written(solve(self._sigma), form, self._symbols)

    def exact(self) -> Exact:
        """Return the value: an `int` when it is whole, else a `Fraction`."""
        return to_exact(solved.exact_value(self._numeric("an exact value")))

    def mod(self, modulus: object) -> int:
        """Return the value, in lowest terms, reduced to 0..modulus-1.

        >>> Sum("k^(10^9)", stop=987654321).mod(10**9)
        149498457
        """
        number = arguments.integer(modulus, "the modulus", minimum=1)
        return solved.residue(self._numeric("a residue"), number)

    def approx(self, digits: object = 30) -> Approximation:
        """Return the value to so many significant digits, each of them certified."""
        from faulhaber.results.approximation import Approximation

        count = arguments.integer(digits, "digits", minimum=1)
        return Approximation(*solved.digits(self._numeric("digits"), count))

    def series(self, terms: object = 5, variable: str = "u") -> Series:
        """Return the asymptotic series of a sum of powers up to n, in u = n(n + 1) or in n."""
        from faulhaber.api.asymptotic import series

        count = arguments.integer(terms, "terms", minimum=1)
        return series(self._sigma, count, arguments.choice(variable, "variable", ("u", "n")))

    def explain(self) -> Explanation:
        """Return a derivation of the formula and its proof by induction."""
        from faulhaber.explain.argument import explain

        return explain(self._sigma)

    def _numeric(self, wanted: str) -> Sigma:
        if left := sorted(letters(self._sigma)):
            raise FaulhaberError(
                f"for {wanted}, give a number for {', '.join(left)}: "
                f"with --to or --let {left[0]}=..., or with at({left[0]}=...)."
            )
        return self._sigma

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sum) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[object, ...]:
        """Return the statement, less the name of the index and the spelling of numbers."""
        sigma = self._sigma
        summand = substitute(sigma.args[0], {sigma.index: Sym("#")})
        parts = [fold(part, _with_numbers_folded) for part in (summand, *sigma.args[1:])]
        return sigma.repeat, sigma.empty, *parts

    def _expression(self) -> tuple[Expr, dict[str, Any]]:
        return self._sigma, dict(self._symbols)

    def _rows(self) -> list[Row]:
        summand = self._sigma.args[0]
        return [(summand if self._sigma == one_term(summand) else self._sigma,)]

    def _json(self) -> dict[str, Any]:
        sigma = self._sigma
        parts = zip(("summand", "start", "stop", "step"), map(show, sigma.args), strict=True)
        return {
            "kind": "sum",
            **dict(parts),
            "index": sigma.index,
            "repeat": show(Num(sigma.repeat)),
            "backwards": "empty" if sigma.empty else "signed",
        }

    def _code(self, language: str) -> str:
        return self.formula().render(language)


def _at(sigma: Sigma, given: Mapping[str, Expr]) -> Sigma:
    """Return the sum with numbers for letters. An infinite one that is not just a stop grows."""
    stops = [node.args[2] for node in walk(sigma) if isinstance(node, Sigma)]
    growing = [
        name
        for name, value in given.items()
        if value == INFINITY and sum(x == Sym(name) for x in walk(sigma)) > stops.count(Sym(name))
    ]
    if len(growing) > 1:
        raise UnsupportedError(f"only one letter can grow at a time, not {' and '.join(growing)}.")
    sigma = sigma.at({name: value for name, value in given.items() if name not in growing})
    whole = sigma.args[0] if sigma == one_term(sigma.args[0]) else sigma
    return one_term(Limit(growing[0], [whole])) if growing else sigma


def _with_numbers_folded(node: Expr, args: Sequence[Expr]) -> Expr:
    if args and not isinstance(node, Sigma) and all(isinstance(arg, Num) for arg in args):
        with suppress(FaulhaberError):
            value = evaluate.apply(node, [evaluate.scalar(arg) for arg in args]).rational
            if value is not None:
                return Num(value)
    return rebuilt(node, args)


def sigma_of(total: Sum) -> Sigma:
    """Return the tree of a sum."""
    return total._sigma
