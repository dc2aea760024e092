"""Explain a sum: its formula, Faulhaber's way to it if there is one, and a proof by induction."""

from collections.abc import Iterator

from faulhaber.algebra import polynomials, write
from faulhaber.algebra.ranges import Range, direction
from faulhaber.algebra.scalar import ZERO, Scalar
from faulhaber.core import build
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import (
    Expr,
    Op,
    Sigma,
    Sym,
    bound_letters,
    fresh,
    holds_sum,
    letters,
    one_term,
    walk,
)
from faulhaber.explain import induction
from faulhaber.explain.derivation import derivation
from faulhaber.explain.induction import Claim
from faulhaber.explain.lines import difference, equation
from faulhaber.explain.parts import by_parts
from faulhaber.forms.subject import PowerSum
from faulhaber.render.rows import Row
from faulhaber.results import clauses
from faulhaber.results.explanation import Explanation, Section
from faulhaber.results.formula import written
from faulhaber.solve.nested import Scope, span_of
from faulhaber.solve.solution import Solution, solve
from faulhaber.solve.values import problems


def explain(sigma: Sigma) -> Explanation:
    """Return the explanation of a sum that has a formula."""
    summand = sigma.args[0]
    taken = frozenset(node.name for node in walk(sigma) if isinstance(node, Sym))
    joined = holds_sum(summand) and sigma == one_term(summand)  # Sums joined by arithmetic.
    own = [] if joined else list(_argument(sigma, taken, derive=True))
    answer = _stated(solve(sigma), summand if joined else sigma)
    opening = Section("The formula" if letters(sigma) else "The value", answer)
    return Explanation((opening, *_inner(sigma, taken), *own))


def _stated(solution: Solution, *sides: Expr) -> tuple[Row, ...]:
    """Return `sides` = the formula, with its definitions and conditions."""
    (formula,), *remarks = written(solution, None, {})._rows()
    assert isinstance(formula, Expr)
    return equation(*sides, formula), *remarks


def _inner(sigma: Sigma, taken: frozenset[str]) -> Iterator[Section]:
    """Yield the proofs of the sums within a sum, innermost first."""
    sums = (node for node in walk(sigma) if isinstance(node, Sigma) and node is not sigma)
    for inner in dict.fromkeys(sums):
        for title, rows in _argument(inner, taken, derive=False):
            yield Section(f"{title} (inner, over {inner.index})", rows)


def _argument(sigma: Sigma, taken: frozenset[str], *, derive: bool) -> Iterator[Section]:
    """Yield what leads to the formula. New letters avoid those that are `taken`."""
    if sigma.repeat == 0:
        rows = (
            ("With repeat 0 nothing is added: this is the last term.",),
            *_stated(solve(sigma), sigma),
        )
        yield Section("No proof is needed", rows)
        return
    if (found := _by_induction(sigma, taken)) is None:
        yield by_parts(sigma)
        return
    claim, end, general = found
    solution = general if claim.sigma == sigma else solve(sigma)
    proofs = list(induction.proofs(claim, general, with_cases=end is not None))
    body = general.body
    if derive and isinstance(body, PowerSum) and body.repeat == 1 and body.exponent:
        yield derivation(body.exponent, claim.letter)
    yield from proofs
    if end is None:
        yield _limit(claim, general.scalar(), sigma, solution)
    elif claim.sigma != sigma:
        yield _substitution(claim, end, sigma, solution)


def _generalised(sigma: Sigma, span: Range, taken: frozenset[str]) -> tuple[Claim, Scalar | None]:
    """Return the sum with a letter of its own for its end, and that letter's value if finite.

    The letter is the stop where the index runs through the integers, and else the number of terms.
    """
    summand, start, stop, step = sigma.args
    if span.step == 1 and polynomials.is_integer_valued(span.start, span.integers):
        others = letters(summand, start, step) | {sigma.index, "pi", "e", "inf"}
        own = isinstance(stop, Sym) and stop.name not in others
        letter = min(letters(stop)) if own else fresh("p" if "n" in taken else "n", taken)
        origin, stop = span.start - 1, Sym(letter)
    else:
        letter, origin = fresh("c", taken), ZERO
        stop = write.tree(span.at(Scalar.letter(letter) - 1))
    general = Sigma(sigma.index, sigma.repeat, False, [summand, start, stop, step])
    return Claim(general, letter, origin), None if span.length is None else origin + span.length


def _by_induction(
    sigma: Sigma, taken: frozenset[str]
) -> tuple[Claim, Scalar | None, Solution] | None:
    """Return a claim that an induction proves, the sum's own end, and the claim's formula."""
    if direction(sigma.args[1]):
        return None
    span = span_of(sigma, Scope(bound_letters(sigma)))[0]
    claim, end = _generalised(sigma, span, taken | {sigma.index})
    try:
        general, parts = solve(claim.sigma), problems(claim.sigma, Scope(claim.integers))
    except UnsupportedError:
        return None
    induction.require_room(general, sigma.repeat)
    of_powers = len(parts) == 1 and parts[0].is_power_sum
    one_region = clauses.one_region(written(general, None, {})._said) if general.others else True
    if not one_region or not (of_powers or induction.step_is_plain(claim, general)):
        return None
    return (claim, end, general) if end is None or induction.holds_at(claim, general, end) else None


def _substitution(claim: Claim, end: Scalar, sigma: Sigma, solution: Solution) -> Section:
    rows: list[Row] = []
    count = end - claim.origin
    if solution.count and solution.count[0] == claim.letter:  # It is defined under the formula.
        end = Scalar.letter(claim.letter)
    conditional = any(guard.role == "domain" for guard in solution.guards)
    if (count.letters and (sigma.empty or not conditional)) or (count.integer or 0) < 0:
        rows.append(
            ("A range that runs backwards is empty, and its sum is 0.",)
            if sigma.empty
            else ("The same step, read downwards, covers a range that runs backwards.",)
        )
    if end != Scalar.letter(claim.letter):
        rows.append(("Put ", build.call("=", Sym(claim.letter), write.tree(end)), ":"))
    return Section("The sum itself", (*rows, *_stated(solution, sigma, claim.formula_at(end))))


def _limit(claim: Claim, partial: Scalar, sigma: Sigma, solution: Solution) -> Section:
    limit, n = solution.scalar(), Scalar.letter(claim.letter)
    rest = partial - limit
    moving = [atom for atom in rest.atoms if claim.letter in atom.letters and not atom.is_letter]
    if any(isinstance(atom.expr, Op) and not atom.base for atom in moving):
        reason = "by Euler-Maclaurin's series for its special functions"
    elif any(atom.exponent and claim.letter in atom.exponent.letters for atom in moving):
        reason = "since powers of a ratio below 1 in magnitude outweigh any polynomial"
    else:
        reason = "as its powers show"
    rows = (
        ("What is left of the formula beside its limit is",),
        equation(difference(claim.formula_at(n), write.tree(limit)), write.tree(rest)),
        ("This tends to 0 as ", Sym(claim.letter), f" grows, {reason}. So"),
        *_stated(solution, sigma),
    )
    return Section("The limit", rows)
