"""The fields that each kind of result is pickled as, and how it is rebuilt from them."""

from collections.abc import Callable, Mapping
from dataclasses import astuple, dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from flint import fmpq

from faulhaber.algebra.evaluate import scalar
from faulhaber.api import asymptotic
from faulhaber.api.sums import Sum
from faulhaber.core.tree import Expr, one_term
from faulhaber.exact import dense
from faulhaber.forms.layout import Layout
from faulhaber.forms.subject import Polynomial, PowerSum
from faulhaber.pickles.trees import Plain, pair, plain, tree
from faulhaber.results.approximation import Approximation
from faulhaber.results.explanation import Explanation, Section
from faulhaber.results.formula import Formula, written
from faulhaber.solve.solution import Solution, of_polynomial, solve
from faulhaber.theory import decomposition, reading
from faulhaber.theory.puzzle import Riddle
from faulhaber.theory.reflection import Symmetry

_KEPT_FROM_DEGREE = 300  # Below this, a sum of powers is worked out as quickly as it is read.


class PickledKind(NamedTuple):
    fields: Callable[[Any], tuple[Any, ...]]
    rebuild: Callable[..., Any]


@dataclass(frozen=True)
class _Kept(Layout):
    """A formula as it was written when it was pickled."""

    expr: Expr
    coefficients: Mapping[int, fmpq] | None = None
    where: tuple[tuple[str, Expr], ...] = ()

    def tree(self) -> Expr:
        return self.expr


def _sum(sigma: Plain, symbols: dict[str, Any]) -> Sum:
    total = object.__new__(Sum)
    vars(total).update(_sigma=tree(sigma), _symbols=symbols)
    return total


def formula_fields(form: str, solution: Any, layout: Any, symbols: Any) -> tuple[Any, ...]:
    """Return the form, the subject, the writing if that is kept, and SymPy's symbols."""
    sigma, body, expr = solution.sigma, solution.body, vars(layout).get("expr")
    subject: tuple[Any, ...]
    if sigma is None:
        subject = "polynomial", solution.letter, tuple(map(pair, body.coefficients))
    elif expr and sigma == one_term(expr):  # A `where` letter, or a number in a series.
        subject = ("expression",)
    else:
        subject = "sum", plain(sigma)
        if not (isinstance(body, PowerSum | Polynomial) and body.degree >= _KEPT_FROM_DEGREE):
            return form, subject, None, dict(symbols)
        expr = layout.tree()
    if expr is None:
        return form, subject, None, dict(symbols)
    found = layout.coefficients
    numbers = None if found is None else {k: pair(c) for k, c in found.items()}
    where = tuple((name, plain(definition)) for name, definition in layout.where)
    return form, subject, (plain(expr), numbers, where), dict(symbols)


def _formula(form: str, subject: Any, writing: Any, symbols: dict[str, Any]) -> Formula:
    match subject:
        case "polynomial", letter, pairs:
            solution = of_polynomial(dense.polynomial([fmpq(*c) for c in pairs]), letter)
        case "sum", sigma:
            solution = solve(tree(sigma))
        case _:
            solution = Solution(one_term(expr := tree(writing[0])), scalar(expr))
    if writing is None:
        return written(solution, form, symbols)
    expr, numbers, where = writing
    found = None if numbers is None else {k: fmpq(*c) for k, c in numbers.items()}
    layout = _Kept(solution.letter, tree(expr), found, tuple((x, tree(f)) for x, f in where))
    return Formula(form, solution, layout, symbols)


def _with_trees(sections: Any, convert: Callable[[Any], Any]) -> tuple[Any, ...]:
    """Convert the mathematics in the sections of an explanation, and leave the prose."""
    return tuple(
        (title, tuple(tuple(x if isinstance(x, str) else convert(x) for x in row) for row in rows))
        for title, rows in sections
    )


def _part_fields(part: decomposition.Part) -> tuple[Any, ...]:
    f, r, s, free = (getattr(part._split, name) for name in ("f", "r", "s", "free"))
    source = plain(f.source) if isinstance(f.source, Expr) else f.source
    return source, r, s, free, part._is_reflective


def _part(source: Any, r: int, s: int, free: Any, is_reflective: bool) -> decomposition.Part:
    f = reading.function(tree(source) if type(source) is tuple else source)
    return decomposition.parts(f, r, s, free)[not is_reflective]


KINDS = {
    "faulhaber.Sum": PickledKind(lambda x: (plain(x._sigma), dict(x._symbols)), _sum),
    "faulhaber.Formula": PickledKind(
        lambda x: formula_fields(x.form, x._solution, x._layout, x._symbols), _formula
    ),
    "faulhaber.Approximation": PickledKind(
        lambda x: tuple(map(str, (x.real, x.imag, x.error))),
        lambda *parts: Approximation(*map(Decimal, parts)),
    ),
    "faulhaber.Series": PickledKind(
        lambda x: (plain(x._question[0]), x._question[1], x.variable),
        lambda sigma, terms, variable: asymptotic.series(tree(sigma), terms, variable),
    ),
    "faulhaber.Explanation": PickledKind(
        lambda x: _with_trees(x._sections, plain),
        lambda *sections: Explanation(tuple(map(Section._make, _with_trees(sections, tree)))),
    ),
    "faulhaber.Riddle": PickledKind(astuple, Riddle),
    "faulhaber.Symmetry": PickledKind(tuple, Symmetry),
    "faulhaber.Part": PickledKind(_part_fields, _part),
}
