"""All that a formula says, before a form is chosen to write it in."""

from dataclasses import dataclass, replace

from flint import fmpq_poly

from faulhaber.algebra import polynomials, write
from faulhaber.algebra.normal import Summand
from faulhaber.algebra.scalar import Scalar, composed
from faulhaber.closed.cases import Case, cases, exceptions, stated
from faulhaber.closed.conditions import Condition, forwards
from faulhaber.closed.nested import Solver, bound_letters
from faulhaber.core import build
from faulhaber.core.tree import Expr, Sigma, fresh, is_floor, letters
from faulhaber.forms.subject import Polynomial, PowerSum, Subject


@dataclass(frozen=True)
class Solution:
    """The value of `sigma`; or, with no `sigma`, a polynomial for its own sake."""

    sigma: Sigma | None
    body: Subject | Scalar
    letter: str = "n"  # The letter of a `Subject`.
    count: tuple[str, Expr] | None = None  # The number of terms, if it needs a floor.
    conditions: tuple[Condition, ...] = ()
    exceptions: tuple[Scalar, ...] = ()  # Where one of these is 0, `cases` apply.
    cases: tuple[Case, ...] = ()
    forwards: Condition | None = None  # Unless this holds, the sum is empty.

    @property
    def letters(self) -> tuple[str, ...]:
        """Return the letters that take values, in alphabetical order."""
        return tuple(sorted(letters(self.sigma))) if self.sigma else (self.letter,)

    @property
    def is_unconditional(self) -> bool:
        return not (self.count or self.conditions or self.exceptions or self.forwards)

    def scalar(self) -> Scalar:
        """Return the body as a scalar."""
        if isinstance(self.body, Scalar):
            return self.body
        return composed(self.body.polynomial(), Scalar.letter(self.letter))


def of_polynomial(poly: fmpq_poly, letter: str) -> Solution:
    """Return a polynomial that is no sum. Its forms take the bases of a single sum."""
    return Solution(None, Polynomial(tuple(poly.coeffs()), 1), letter)


def solve(sigma: Sigma, *, name_count: bool = True) -> Solution:
    """Return the closed form of a sum. A number of terms that needs a floor may get a letter."""
    if not (free := letters(sigma)):
        return _with_body(sigma, Solver().number(sigma))
    solver = Solver(bound_letters(sigma))
    summand = solver.summand(sigma)
    span, count = summand.span, None
    if (
        name_count
        and span.extent
        and span.length
        and any(is_floor(a.expr) for a in span.length.atoms)
    ):
        count = fresh("c", free | {span.letter}), _floor(span.extent)
        span = span._replace(length=Scalar.letter(count[0]))
    forward = next(iter(forwards(span)), None) if span.empty else None
    if not count and not solver.conditions and (found := _power_sum(summand)):
        return Solution(sigma, *found, forwards=forward)
    closed = solver.summed(summand, count and count[0])
    return replace(
        _with_body(sigma, closed.value),
        count=count,
        conditions=tuple(stated(closed)),
        exceptions=tuple(exceptions(closed)),
        cases=tuple(cases(sigma, closed, count and count[0])),
        forwards=forward,
    )


def _floor(extent: Scalar) -> Expr:
    whole = polynomials.is_integer_valued(extent, ())  # The bounds had floors of their own.
    return write.tree(extent) if whole else build.call("floor", write.factored(extent))


def _with_body(sigma: Sigma, value: Scalar) -> Solution:
    letter = min(value.letters or letters(sigma), default="n")
    poly = polynomials.univariate(value, letter)
    body = value if poly is None else Polynomial(tuple(poly.coeffs()), sigma.repeat)
    return Solution(sigma, body, letter)


def _power_sum(summand: Summand) -> tuple[PowerSum, str] | None:
    """Recognise the sum of k^m from 1 to a letter, which each form has a direct method for."""
    span, k = summand.span, Scalar.letter(summand.span.letter)
    if span.length is None or len(span.length.letters) != 1 or len(summand.terms) != 1:
        return None
    [letter], [(shape, poly)] = span.length.letters, summand.terms.items()
    m = polynomials.degree(poly, span.letter)
    plain = shape.is_polynomial and shape.ratio == 1 and shape.base in (1, k)
    from_one = span.start == 1 == span.step and span.length == Scalar.letter(letter)
    if plain and from_one and poly == k**m and not (summand.poles or summand.zero_powers):
        return PowerSum(m + (shape.whole_exponent or 0), span.repeat), letter
    return None
