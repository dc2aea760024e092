"""A proof by induction on the number of terms."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from faulhaber.algebra import sparse, write
from faulhaber.algebra.relations import relation, undecided
from faulhaber.algebra.scalar import Scalar
from faulhaber.algebra.shifts import unshifted
from faulhaber.algebra.substitution import substituted
from faulhaber.core import build, costs, limits, progress
from faulhaber.core.errors import FaulhaberError, LimitError, UnsupportedError
from faulhaber.core.tree import (
    Expr,
    Sigma,
    Sym,
    bound_letters,
    fresh,
    is_floor,
    letters,
    substitute,
    walk,
)
from faulhaber.explain import shifts
from faulhaber.explain.lines import difference, equation
from faulhaber.render.rows import Row
from faulhaber.results import clauses, wording
from faulhaber.results.explanation import Section
from faulhaber.solve.solution import Solution, solve
from faulhaber.solve.values import closed

_LATEST_BASE = 100  # Terms. A formula may hold only once its range has passed zero.
_SECONDS_PER_MONOMIAL = 5e-4  # To shift, write and print it in each line where it stands.
_LONGEST_FACTORED = 31  # Monomials.


class Claim(NamedTuple):
    """A sum that gains one term when `letter` grows by 1, and has none at `letter` = `origin`."""

    sigma: Sigma
    letter: str
    origin: Scalar

    @property
    def integers(self) -> frozenset[str]:
        return bound_letters(self.sigma)

    def formula_at(self, x: Scalar) -> Expr:
        """Return the name of the formula, applied to x."""
        return build.call(fresh("F", letters(self.sigma) | {self.sigma.index}), write.tree(x))

    def sum_at(self, x: Scalar) -> Sigma:
        return self.sigma.at({self.letter: write.tree(x)})

    def repeated(self, repeat: int) -> "Claim":
        return self._replace(sigma=Sigma(self.sigma.index, repeat, False, self.sigma.args))


def holds_at(claim: Claim, solution: Solution, x: Scalar) -> bool:
    """Tell whether the formula has a value at x, and no condition of it plainly fails there."""

    value = solution.scalar()

    def at(part: Scalar) -> Scalar:
        return substituted(part, {claim.letter: x}, claim.integers | x.letters)

    try:
        undecided(g._replace(value=at(g.value)) for g in solution.guards if g.role == "domain")
        for atom in value.atoms:
            at(Scalar.atom(atom))
        return bool(at(value.denominator))
    except LimitError:
        raise
    except FaulhaberError:
        return False


def step_is_plain(claim: Claim, solution: Solution) -> bool:
    """Tell whether algebra and recurrences show that the formula grows as the sum does."""
    if any(guard.role == "range" for guard in solution.guards) or claim.sigma.repeat != 1:
        return False
    n, value = Scalar.letter(claim.letter), solution.scalar()
    floors = any(claim.letter in atom.letters and _holds_floor(atom.expr) for atom in value.atoms)
    try:
        for x in (2 * n, 2 * n + 1) if floors else (n,):
            now, before = (
                substituted(value, {claim.letter: y}, claim.integers) for y in (x, x - 1)
            )
            term = closed(_added(claim, x), claim.integers).value
            if unshifted(now - before - term, claim.integers):
                return False
        _first(claim, solution)
    except UnsupportedError:
        return False
    return True


def proofs(claim: Claim, solution: Solution, *, with_cases: bool) -> Iterator[Section]:
    """Yield a proof for each repeat up to the claim's own, and for each exception to them."""
    repeat = claim.sigma.repeat
    for r in range(1, repeat + 1):
        progress.report(r - 1, repeat)
        level = claim.repeated(r)
        found = solution if r == repeat else solve(level.sigma)
        title = "Proof by induction" + (f", repeat {r}" if repeat > 1 else "")
        remarks = clauses.lines(wording.said([clauses.Clause(found.guards, Sym("F"))]))
        yield Section(title, tuple(_proof(level, found, remarks)))
        for guards, value in found.others if with_cases else ():
            if not (zeros := [guard.value for guard in guards if guard.kind == "="]):
                continue
            given = [piece for zero in zeros for piece in (" and ", relation("=", zero))]
            rows = _proof(level, replace(found, body=value), [("if ", *given[1:])])
            yield Section(f"{title}, an exception", tuple(rows))


def require_room(solution: Solution, repeat: int) -> None:
    """Refuse proofs that would be too long to write."""
    body, height = solution.body, 0.0
    if isinstance(body, Scalar):
        height = sparse.height(body.top)
        monomials, degree = limits.size(len(body.top)), limits.size(body.top.total_degree())
    else:
        monomials = degree = limits.size(body.degree)
    count = max(monomials, 1) * limits.size(repeat) * (1 + len(solution.others))
    bits = count * min(degree, monomials) * limits.height(int(degree))
    limits.require(
        "the explanation",
        seconds=count * _SECONDS_PER_MONOMIAL + bits * 2e-8 + 30 * count * costs.gcd(height),
        memory=4000 * count + 2 * bits,
        way_out="Ask for the formula alone.",
    )


def _written(value: Scalar) -> Expr:
    return write.factored(value) if len(value.top) <= _LONGEST_FACTORED else write.tree(value)


def _spellings(value: Scalar) -> list[Expr]:
    """Return the value factored; a polynomial also expanded, so that it is easy to subtract."""
    plain = value.is_polynomial and all(atom.is_letter for atom in value.atoms)
    return [_written(value), *([write.tree(value)] if plain else [])]


def _proof(claim: Claim, solution: Solution, remarks: list[Row]) -> Iterator[Row]:
    n, value = Scalar.letter(claim.letter), solution.scalar()
    yield "The claim is that ", claim.sigma, " equals"
    yield equation(claim.formula_at(n), *_spellings(value))
    yield from remarks
    first = _first(claim, solution)
    if first == claim.origin:
        yield ("Base. With no terms the sum is 0, and so is the formula:",)
        yield equation(claim.formula_at(first), write.tree(_base(claim, value, first)))
    else:
        yield ("Base. Where the formula first holds, add up the terms:",)
        there = substituted(value, {claim.letter: first}, claim.integers)
        yield equation(claim.formula_at(first), write.tree(there), claim.sum_at(first))
    added = "the last term" if claim.sigma.repeat == 1 else "the sum with one repeat less"
    yield "Step. From ", write.tree(n - 1), " to ", Sym(claim.letter), f" the sum grows by {added}."
    if any(claim.letter in atom.letters and _holds_floor(atom.expr) for atom in value.atoms):
        half = Scalar.letter(fresh("t", letters(claim.sigma) | {claim.sigma.index}))
        for word, x in (("even", 2 * half), ("odd", 2 * half + 1)):
            yield f"So does the formula at an {word} ", _is(claim.letter, x), ":"
            yield from _step(claim, value, x)
    else:
        yield ("So does the formula:",)
        yield from _step(claim, value, n)
    yield (
        "They start equal and grow alike, so they are equal from ",
        _is(claim.letter, first),
        " on.",
    )


def _is(letter: str, x: Scalar) -> Expr:
    return build.call("=", Sym(letter), write.tree(x))


def _holds_floor(expr: Expr) -> bool:
    return any(map(is_floor, walk(expr)))


def _first(claim: Claim, solution: Solution) -> Scalar:
    for count in range(_LATEST_BASE):
        if holds_at(claim, solution, claim.origin + count):
            return claim.origin + count
    raise UnsupportedError(
        "the formula holds only far from the start of the range, so an induction has no base. "
        "Split the sum where its base is zero, and explain the parts."
    )


def _base(claim: Claim, value: Scalar, x: Scalar) -> Scalar:
    there = substituted(value, {claim.letter: x}, claim.integers)
    return shifts.rewritten(there, list(shifts.recurrences(there, claim.integers)))


def _step(claim: Claim, value: Scalar, x: Scalar) -> Iterator[Row]:
    integers = claim.integers | x.letters
    now, before = (substituted(value, {claim.letter: y}, integers) for y in (x, x - 1))
    if now != value:
        yield equation(claim.formula_at(x), *_spellings(now))
    yield equation(claim.formula_at(x - 1), *_spellings(before))
    rules = list(shifts.recurrences(now - before, integers))
    for atom, neighbour, factor, increment in rules:
        scaled = build.multiply(_written(factor), neighbour.expr)
        yield equation(atom.expr, build.add(scaled, _written(increment)))
    gained = _written(shifts.rewritten(now - before, rules))
    growth = difference(claim.formula_at(x), claim.formula_at(x - 1))
    yield equation(growth, gained, _added(claim, x))


def _added(claim: Claim, x: Scalar) -> Expr:
    """Return what the sum gains at x, as the user wrote it."""
    sigma = claim.sum_at(x)
    if sigma.repeat > 1:
        return claim.repeated(sigma.repeat - 1).sum_at(x)
    return substitute(sigma.args[0], {sigma.index: sigma.args[2]})
