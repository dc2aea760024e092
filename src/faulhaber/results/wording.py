"""Write a solution in a form: its first line, its other cases and its definitions."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import compress

from faulhaber.algebra import write
from faulhaber.algebra.scalar import Scalar
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import Expr, substitute
from faulhaber.forms import choose
from faulhaber.forms.layout import Layout
from faulhaber.results.clauses import Clause
from faulhaber.solve.solution import Solution

_HIGHEST_FACTORED = 30  # The degree above which factors no longer make a formula clearer.

_WRITERS: dict[str, Callable[[Scalar], Expr]] = {"expanded": write.tree, "factored": write.factored}


@dataclass(frozen=True, repr=False)
class Written(Layout):
    """A formula that is not a rational polynomial in one letter."""

    expr: Expr

    def tree(self) -> Expr:
        return self.expr


def default_form(solution: Solution) -> str:
    body = solution.body
    if isinstance(body, Scalar):
        are_letters = [atom.is_letter for atom in body.atoms]
        monomials = map(body.top.monomial, range(len(body.top)))
        is_high = any(sum(compress(m, are_letters)) > _HIGHEST_FACTORED for m in monomials)
    else:
        is_high = body.degree > _HIGHEST_FACTORED
    return "expanded" if is_high else "factored"


def layout(solution: Solution, form: str) -> Layout:
    """Return the body of the solution in one of the forms."""
    if not isinstance(solution.body, Scalar):
        return choose.write(form, solution.body, solution.letter)
    if form not in _WRITERS:
        raise UnsupportedError(
            f"the form {form} is for a polynomial in one letter with rational coefficients; "
            "this formula can be expanded or factored."
        )
    return Written("", _WRITERS[form](solution.body))


def written_cases(solution: Solution, form: str, first: Expr) -> list[Clause]:
    """Return every case with all its guards. `first` is the first value, as its form writes it."""
    writer = _WRITERS.get(form, write.factored)
    others = (Clause(guards, writer(value)) for guards, value in solution.others)
    return [Clause(solution.guards, first), *others]


def said(cases: Iterable[Clause]) -> list[Clause]:
    """Return the cases without the guards that only keep clear of the sum's own poles."""
    return [Clause(tuple(g for g in guards if g.role != "pole"), value) for guards, value in cases]


def definitions(solution: Solution, written: Layout) -> list[tuple[str, Expr]]:
    """Return the `where` letters. Each may use those after it."""
    return [*written.where, *([solution.count] if solution.count else [])]


def spelled_out(expr: Expr, where: Iterable[tuple[str, Expr]]) -> Expr:
    """Return `expr` with the `where` letters substituted."""
    for name, definition in where:
        expr = substitute(expr, {name: definition})
    return expr
