"""Write a solution in a form: its first line, and the lines that say where it holds."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from faulhaber.algebra import write
from faulhaber.algebra.scalar import Scalar
from faulhaber.closed.conditions import Condition, relation, statement
from faulhaber.closed.solution import Solution
from faulhaber.core import build
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import Expr, substitute
from faulhaber.forms import choose
from faulhaber.forms.layout import Layout
from faulhaber.render.rows import Row

_HIGHEST_FACTORED = 30  # The degree above which factors no longer make a formula clearer.

_WRITERS: dict[str, Callable[[Scalar], Expr]] = {"expanded": write.tree, "factored": write.factored}


@dataclass(frozen=True)
class Written(Layout):
    """A formula that is not a rational polynomial in one letter."""

    expr: Expr

    def tree(self) -> Expr:
        return self.expr


def default_form(solution: Solution) -> str:
    body = solution.body
    if isinstance(body, Scalar):
        degree = max(
            (sum(k for atom, k in powers if atom.is_letter) for _, powers in body.terms()),
            default=0,
        )
    else:
        degree = body.degree
    return "factored" if degree <= _HIGHEST_FACTORED else "expanded"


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


def _joined(parts: Iterable[Row], word: str) -> Row:
    return tuple(piece for part in parts for piece in (word, *part))[1:]


def _assumption(condition: Condition) -> Row:
    return ("integer " if condition.kind == "natural" else "", statement(condition))


def remarks(solution: Solution, form: str) -> list[Row]:
    """Return the lines that state the exceptions and conditions."""
    rows: list[Row] = []
    if solution.exceptions:
        unequal = _joined([(relation("!=", zero),) for zero in solution.exceptions], " and ")
        clauses = [("for ", *unequal)]
        for zeros, value in solution.cases:
            equal = _joined([(relation("=", zero),) for zero in zeros], " and ")
            word = "if " if len(clauses) == 1 else "else if "
            clauses.append((word, *equal, " it is ", _case(value, form)))
        rows.append(_joined(clauses, "; "))
    if solution.conditions:
        rows.append(("for ", *_joined(map(_assumption, solution.conditions), " and ")))
    if solution.forwards:
        rows.append(("for ", statement(solution.forwards), "; otherwise 0"))
    return rows


def _case(value: Scalar, form: str) -> Expr:
    return _WRITERS.get(form, write.factored)(value)


def branches(solution: Solution, form: str) -> list[tuple[Expr, Expr]]:
    """Return pairs (test, value): the first test that holds gives the sum, in place of line 1."""
    found: list[tuple[Expr, Expr]] = []
    if solution.forwards:  # The number of terms is an integer.
        found.append((relation(">=", -solution.forwards.value - 1), build.add()))
    for zeros, value in solution.cases:
        found.append((build.call("and", *(relation("=", z) for z in zeros)), _case(value, form)))
    return found


def definitions(solution: Solution, written: Layout) -> list[tuple[str, Expr]]:
    """Return the `where` letters. Each may use those after it."""
    return [*written.where, *([solution.count] if solution.count else [])]


def spelled_out(expr: Expr, where: Iterable[tuple[str, Expr]]) -> Expr:
    """Return `expr` with the `where` letters substituted."""
    for name, definition in where:
        expr = substitute(expr, {name: definition})
    return expr
