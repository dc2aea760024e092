"""Sums within sums: replace the inner ones by their closed forms, from the inside out."""

import math
from collections.abc import Collection
from contextlib import suppress

from faulhaber.algebra import evaluate, numbering, polynomials, sparse, write
from faulhaber.algebra.normal import Summand, normalise
from faulhaber.algebra.progression import Progression, RationalProgression
from faulhaber.algebra.ranges import Range, range_of
from faulhaber.algebra.rational import rational
from faulhaber.algebra.scalar import ONE, ZERO, Atom, Scalar, total
from faulhaber.closed.conditions import Condition, IrregularError, forwards, over_range
from faulhaber.closed.single import Closed, closed_form
from faulhaber.core import limits, progress
from faulhaber.core.errors import FaulhaberError, LimitError, UnsupportedError
from faulhaber.core.tree import (
    Expr,
    Sigma,
    Sym,
    fresh,
    holds_sum,
    letters,
    one_term,
    outermost_sums,
    replace_sums,
    size,
    substitute,
    walk,
)
from faulhaber.exact.values.choose import value

_SECONDS_PER_NODE = 1e-4  # To work out one term of a loop, for each node of its tree.
_FEW = 5  # So many terms read better than their closed form.
_LONG = 1000  # From this many terms on, it pays to look whether a sum telescopes.
_LONG_BITS = 10_000  # A term this long costs more than its tree says.
_MOST_ATOMS = 300  # In a sum that is added up term by term.


def bound_letters(expr: Expr) -> frozenset[str]:
    """Return the free letters that occur in a start or a stop, and so stand for integers."""
    bounds = (bound for node in walk(expr) if isinstance(node, Sigma) for bound in node.args[1:3])
    return letters(*bounds) & letters(expr)


def _may_telescope(progression: RationalProgression) -> bool:
    reciprocals = sum(term.exponent < 0 for term in progression.terms)
    return reciprocals > 1 and abs(progression.length or 0) > _LONG


class Solver:
    """Works out the sums in a tree. `integers` are whole; the polynomials `zeros` vanish."""

    def __init__(
        self,
        integers: frozenset[str] = frozenset(),
        zeros: Collection[Scalar] = (),
        passes: float = 1,
    ) -> None:
        self.integers, self.zeros = integers, zeros
        self.passes = passes  # How often the loops around it will do such work.
        self.conditions: list[Condition] = []

    def flatten(self, expr: Expr) -> Expr:
        """Return the tree with each sum replaced by its value, and note what that assumes."""
        values = []
        for sigma in outermost_sums(expr):
            if not letters(sigma):
                values.append(write.tree(self.number(sigma)))
                continue
            summand = self.summand(sigma)
            closed = closed_form(summand, self.zeros)
            self.conditions += closed.conditions + (forwards(summand.span) if sigma.empty else [])
            values.append(write.tree(closed.value))
        return replace_sums(expr, values) if values else expr

    def span(self, sigma: Sigma) -> Range:
        bounds = [self.flatten(bound) for bound in sigma.args[1:]]
        return range_of(
            Sigma(sigma.index, sigma.repeat, sigma.empty, [sigma.args[0], *bounds]), self.integers
        )

    def count(self, sigma: Sigma) -> float:
        """Return roughly the number of terms of a sum with no letters."""
        length = self.span(sigma).length
        return math.inf if length is None else limits.size(length.integer or 0)

    def summand(self, sigma: Sigma) -> Summand:
        """Return the normal form of a sum, its inner sums worked out."""
        body, span = sigma.args[0], self.span(sigma)
        if span.letter in (
            outside := letters(*sigma.args[1:]).union(*(z.letters for z in self.zeros))
        ):
            span = span._replace(letter=fresh(span.letter, outside | letters(body)))
            body = substitute(body, {sigma.index: Sym(span.letter)})
        if span.length == 0 and (span.repeat or span.empty):
            return normalise(write.tree(ZERO), span)  # No term is looked at, as in a loop.
        for atom in span.extent.atoms if span.extent else ():
            if atom.exponent and atom.key in span.integers:
                self.conditions.append(Condition(">=", atom.exponent))
        if not holds_sum(body):
            return normalise(body, span)
        if span.step not in (1, -1) or not polynomials.is_integer_valued(span.start, self.integers):
            # Count in steps, so that the index is an integer to the inner sums.
            body = substitute(body, {span.letter: write.tree(span.at(Scalar.letter(span.letter)))})
            span = span._replace(start=ZERO, step=ONE)
        inner = Solver(self.integers | {span.letter}, self.zeros, self.passes)
        body = inner.flatten(body)
        self.conditions += over_range(inner.conditions, span)
        return normalise(body, span)

    def closed(self, sigma: Sigma, count: str | None = None) -> Closed:
        """Return the closed form of a sum. The letter `count`, if given, is its number of terms."""
        return self.summed(self.summand(sigma), count)

    def summed(self, summand: Summand, count: str | None = None) -> Closed:
        """Return the closed form of what `summand` gave, with the conditions of its inner sums."""
        if count:
            integers = summand.span.integers | {count}
            span = summand.span._replace(length=Scalar.letter(count), integers=integers)
            summand = summand._replace(span=span)
        closed = closed_form(summand, self.zeros)
        return Closed(closed.value, list(dict.fromkeys(self.conditions + closed.conditions)))

    def progression(self, sigma: Sigma) -> Progression:
        """Return a sum with no letters as a progression."""
        if affine := self.affine(sigma):
            return affine
        try:
            return numbering.plain_power(sigma) or numbering.progression(self.summand(sigma))
        except LimitError:  # A few terms may cost far less than expanding the summand.
            if self.count(sigma) > _MOST_ATOMS:
                raise
        except FaulhaberError:  # A pole too: an inner range that is empty never meets it.
            if not holds_sum(sigma.args[0]) or self.count(sigma) == math.inf:
                raise
        return numbering.constant(self.term_by_term(sigma))

    def affine(self, sigma: Sigma) -> Progression | None:
        """Return a lone term c * (a sum) + d without working that sum out exactly."""
        body = sigma.args[0]
        sums = outermost_sums(body)
        if len(sums) != 1 or sigma != one_term(body):
            return None
        outline = evaluate.scalar(replace_sums(body, [Sym("S")]))
        if not polynomials.is_polynomial_in(outline, "S") or polynomials.degree(outline, "S") != 1:
            return None
        return numbering.affine(self.progression(sums[0]), *polynomials.line(outline, "S"))

    def rational(self, sigma: Sigma, progression: Progression) -> RationalProgression | None:
        """Return a finite rational sum with the value of `progression`, if one can be found."""
        try:
            found = self.simplest(sigma, progression)
        except UnsupportedError:
            return None
        return None if isinstance(found, Scalar) else found

    def number(self, sigma: Sigma) -> Scalar:
        """Return the value of a sum with no letters: a rational number, or its closed form."""
        found = self.simplest(sigma, self.progression(sigma))
        try:
            return found if isinstance(found, Scalar) else Scalar.of(value(found))
        except LimitError:  # harmonic(10^18) can be named, though not worked out.
            with suppress(FaulhaberError):
                return self.closed(sigma).value
            raise

    def simplest(self, sigma: Sigma, progression: Progression) -> RationalProgression | Scalar:
        """Return the sum as a rational one if that can be done, and otherwise as a constant."""
        direct = rational(progression)
        if direct and not _may_telescope(direct):
            return direct
        try:
            constant = numbering.constant_of(progression) or self.constant(sigma)
        except (UnsupportedError, LimitError):
            if direct:
                return direct
            raise
        return rational(numbering.constant(constant)) or direct or constant

    def constant(self, sigma: Sigma) -> Scalar:
        """Return the closed form of a sum with no letters, or its terms if they are few."""
        count = self.count(sigma)
        try:
            return self.term_by_term(sigma) if count <= _FEW else self.closed(sigma).value
        except UnsupportedError:
            if not _FEW < count <= _MOST_ATOMS:
                raise
        return self.term_by_term(sigma)

    def term_by_term(self, sigma: Sigma) -> Scalar:
        """Add up a finite sum that has no letters, and no formula that would help."""
        span = self.span(sigma)
        ends = [end.integer or 0 for end in span.ends()]
        count = ends[-1] - ends[0] + 1 if ends and (span.length or not span.empty) else 0
        passes = self.passes * limits.size(count)
        what = "adding the terms one by one, as the sum has no one formula,"
        limits.require(what, seconds=passes * size(sigma.args[0]) * _SECONDS_PER_NODE)
        terms: list[Scalar] = []
        atoms: set[Atom] = set()
        for done in range(count):
            progress.report(done, count)
            j = Scalar.of(ends[-1] - done)
            term = substitute(sigma.args[0], {span.letter: write.tree(span.at(j))})
            terms.append(span.weight(j) * evaluate.scalar(Solver(passes=passes).flatten(term)))
            if (bits := sparse.height(terms[-1].top)) > _LONG_BITS:
                limits.require(what, seconds=passes * 5 * limits.gcd_seconds(bits))
            atoms.update(terms[-1].atoms)
            if len(atoms) > _MOST_ATOMS:
                raise IrregularError(
                    "the sum has no formula, and too many irrational terms to add."
                )
        return -total(terms) if count and ends[0] < 0 and span.repeat else total(terms)
