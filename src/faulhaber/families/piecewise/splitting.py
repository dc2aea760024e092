"""Take one sum apart: by the branches of its summand, by its bounds, and by residue classes."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

from faulhaber.algebra import evaluate, linear, polynomials, write
from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.linear import Rows, support
from faulhaber.algebra.problem import Problem, problem_of
from faulhaber.algebra.ranges import Range
from faulhaber.algebra.scalar import ONE, ZERO, Scalar
from faulhaber.algebra.space import Space
from faulhaber.algebra.substitution import call_of, substituted
from faulhaber.core import tree
from faulhaber.core.tree import Expr, Op, fold, letters, rebuilt, walk
from faulhaber.families.floors import linear as euclid
from faulhaber.families.piecewise import regions
from faulhaber.families.piecewise.branches import NotLinearError, Splitter
from faulhaber.families.piecewise.kinds import BRANCHING, PIECEWISE, ROUNDING

_CHEAPER_THAN_EUCLID = 4  # Classes.
_MOST_CLASSES = 360  # Each is a sum of its own.


def simpler(problem: Problem) -> list[Problem | Case] | None:
    """Return parts that are one step simpler, or None if no step applies."""
    whole = _Sum(problem)
    with suppress(NotLinearError):
        if (parts := whole.by_regions()) is not None:
            return parts
    return whole.by_residues(problem, ())


def _is_for_euclid(problem: Problem) -> bool:
    return all(euclid.claims(shape, problem) for shape in problem.terms)


class _Sum:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.span, self.index = problem, problem.span, problem.span.letter
        self.space = Space(self.span.whole_letters)
        self.splitter, self.place = (
            Splitter(self.space, self._branches),
            self.space.place_of(self.index),
        )
        moving = [guard for guard in problem.guards if self.index in guard.value.letters]
        self.fixed = [guard for guard in problem.guards if guard not in moving]
        self.selecting = [guard for guard in moving if guard.role == "range"]
        self.assumed = [guard for guard in moving if guard.role != "range"]
        ranges = (guard for guard in self.fixed if guard.role == "range")
        self.given = tuple(
            self.space.inequality(g.value, strict=g.kind == ">") for g in ranges if ">" in g.kind
        )

    def _branches(self, node: Expr) -> bool:
        if node.label[0] not in PIECEWISE or self.index not in letters(node):
            return False
        return node.label[0] in BRANCHING or self._has_real_offset(node)

    def _has_real_offset(self, node: Expr) -> bool:
        """Tell floor((k + x)/2), whose period shows only when it is floor((k + floor(x))/2)."""
        if letters(node).issubset(self.space.integers) or any(map(letters, node.args[1:])):
            return False
        inside = self.splitter.scalar(node.args[0])
        if not polynomials.is_polynomial_in(inside, self.index) or self.space.form(inside):
            return False
        parts = polynomials.coefficients(inside, self.index)
        return inside.is_polynomial and max(parts, default=0) == 1 and not parts[1].atoms

    def by_regions(self) -> list[Problem | Case] | None:
        """Split the branches of the summand, or else take the guards on the index away."""
        chosen = self.splitter.regions(self.selecting, self.given)
        atoms = (atom for shape in self.problem.terms for atom in shape.rest.atoms)
        if len(chosen) != 1 or any(self._branches(x) for atom in atoms for x in walk(atom.expr)):
            return [
                problem_of(branch, self.span, self._guards(rows))
                for addend in self.splitter.addends(self.problem.written())
                for region in chosen
                for rows, branch in self.splitter.branches(addend, region)
                if branch is not tree.ZERO
            ]
        guards, rows = self._guards(chosen[0]), chosen[0][len(self.given) :]
        if self._floors(rows):
            return self.by_residues(self.problem._replace(guards=guards), rows)
        return list(self._between_bounds(rows)) if self.selecting or self.assumed else None

    def _floors(self, rows: Rows) -> list[int]:
        floors = self.space.floors_below(support(*rows))
        return [place for place in floors if self.index in self.space.letters[place]]

    def _guards(self, rows: Rows) -> tuple[Guard, ...]:
        """Return the guards of a part, whose rows begin with those given."""
        self.splitter.require_linear(support(*rows), self.index)
        return *self.fixed, *self.assumed, *map(self.space.guard, rows[len(self.given) :])

    def _span(self, first: Scalar, last: Scalar | None) -> Range:
        length = None if last is None else last - first + 1
        return self.span._replace(start=first, length=length, extent=length)

    def _periods(self, value: Scalar) -> Iterator[int]:
        """Yield the period of each floor, ceiling or remainder of a polynomial in the index."""
        for atom in value.atoms:
            name, args = call_of(atom) if self.index in atom.letters else ("", ())
            inside = (args[0] / args[1] if args[1:] else args[0]) if name in ROUNDING else None
            if not inside or not polynomials.is_polynomial_in(inside, self.index):
                yield from (period for arg in args for period in self._periods(arg))
            elif polynomials.has_whole_atoms(inside, self.space.integers):
                moving = inside - polynomials.coefficients(inside, self.index).get(0, ZERO)
                yield math.lcm(*(int(c.q) for c in moving.top.coeffs()))

    def by_residues(self, problem: Problem, rows: Rows) -> list[Problem | Case] | None:
        """Put period*k + r for the index, for each r. Signed ranges split just as others do."""
        span, k = self.span, Scalar.letter(self.index)
        rests = [] if rows else [shape.rest for shape in problem.terms]
        values = [*rests, *(guard.value for guard in problem.guards)]
        period = math.lcm(*(period for value in values for period in self._periods(value)))
        residues = self._allowed(rows, period) or range(period)
        if period == 1 or residues[_MOST_CLASSES:]:
            return None
        if not rows and period > _CHEAPER_THAN_EUCLID and _is_for_euclid(problem):
            return None

        if not rows and (blocks := self._by_blocks(period)):
            return blocks

        def last(end: Scalar, r: int) -> Scalar:
            return evaluate.floor((end - r) / period, span.integers)

        stop = None if span.length is None else span.at(span.length - 1)
        spans = {
            r: self._span(last(span.start - 1, r) + 1, None if stop is None else last(stop, r))
            for r in residues
        }
        return [problem.moved(period * k + r, part) for r, part in spans.items()]

    def _by_blocks(self, period: int) -> list[Problem | Case] | None:
        """Sum whole blocks on which the one floor is constant, and the broken ones at either end.

        All classes then have one length, and so the formula has one floor.
        """
        space, span, k = self.space, self.span, Scalar.letter(self.index)
        summand = write.tree(self.problem.summand())
        nodes = (x for x in walk(summand) if x.label[0] in ROUNDING and self.index in letters(x))
        forms = {x: space.form(self.splitter.scalar(x)) for x in nodes}
        known = {x: form for x, form in forms.items() if form}
        floors = self._floors(tuple(row for row, _ in known.values()))
        if not (span.length and span.length.letters and self._is_entire()) or len(floors) != 1:
            return None
        top, divisor = space.floors[floors[0]]
        offset = space.scalar(linear.without(top, self.place))
        if (
            forms != known
            or divisor != period
            or space.scalar(top) != k + offset
            or self.index in offset.letters
        ):
            return None

        def block(end: Scalar, sign: Scalar) -> tuple[Scalar, Problem]:
            level = evaluate.floor((end + offset) / period, span.integers)

            def visit(node: Expr, args: Sequence[Expr]) -> Expr:
                if node not in known:
                    return rebuilt(node, args)
                row, under = known[node]
                rest = space.scalar(linear.without(row, floors[0]))
                return write.tree((rest + linear.entry(row, floors[0]) * level) / under)

            terms = Op("*", [write.tree(sign), fold(summand, visit)])
            return level, problem_of(terms, self._span(period * level - offset, end), self.fixed)

        (first, before), (last, after) = (
            block(span.start - 1, -ONE),
            block(span.at(span.length - 1), ONE),
        )
        whole = self._span(first, last - 1)
        return [
            before,
            after,
            *(self.problem.moved(period * k + r - offset, whole) for r in range(period)),
        ]

    def _allowed(self, rows: Rows, period: int) -> list[int] | None:
        """Return the residues of the index that one congruence leaves, if they are few."""
        if len(floors := self._floors(rows)) != 1 or self.space.floors[floors[0]][1] != period:
            return None
        top, divisor = self.space.floors[floors[0]]
        remainder = linear.combined(1, top, -divisor, linear.unit(floors[0]))
        low, high = linear.interval(self.space.defined(rows), remainder)
        if (
            support(top) - {0, self.place}
            or low is None
            or high is None
            or high - low >= _MOST_CLASSES
        ):
            return None
        return [
            (r - top[0]) * pow(top[self.place], -1, divisor) % divisor for r in range(low, high + 1)
        ]

    def _between_bounds(self, rows: Rows) -> Iterator[Problem | Case]:
        """Yield a sum for each choice of the greatest lower and the least upper bound."""
        space, span, k = self.space, self.span, Scalar.letter(self.index)
        ahead = [space.inequality(k - span.start)]
        if span.length is None:
            yield from self._cut((*ahead, *rows), ONE)
            return
        ahead.append(space.inequality(span.at(span.length - 1) - k))
        if span.length.letters and not span.empty:
            if self._is_entire():
                yield from self._cut((*map(linear.opposite, ahead), *rows), -ONE)
            else:
                yield Case((Guard(">=", span.length),), ZERO)
        yield from self._cut((*ahead, *rows), ONE)

    def _is_entire(self) -> bool:
        """Tell whether the terms are surely defined before the start too."""
        shapes = self.problem.terms
        rests = all(
            x.is_polynomial and all(map(regions.is_entire, x.atoms))
            for x in (s.rest for s in shapes)
        )
        return (
            rests
            and all(s.is_polynomial for s in shapes)
            and not (self.problem.poles or self.assumed)
        )

    def _cut(self, rows: Rows, sign: Scalar) -> Iterator[Problem]:
        space, place = self.space, self.place
        lower, upper, others = linear.sides(space.essential(rows, self.given) or (), place)
        uppers = list(regions.tightest(upper, place))
        for low, is_greatest in regions.tightest(lower, place):
            for high, is_least in uppers or [((), ())]:
                ends = [regions.rounded(bound, place, space) for bound in (low, high) if bound]
                filled = [linear.combined(1, ends[1], -1, ends[0])] if high else []
                if high and self._is_entire():
                    filled = [regions.in_order(low, high, place)]
                region = space.essential([*others, *is_greatest, *is_least, *filled], self.given)
                if region is not None:
                    first, last = space.scalar(ends[0]), space.scalar(ends[1]) if high else None
                    guards = [*self.fixed, *map(space.guard, region), *self._at_ends(first, last)]
                    part = self.problem._replace(guards=tuple(guards))
                    yield part.moved(Scalar.letter(self.index), self._span(first, last), sign)

    def _at_ends(self, first: Scalar, last: Scalar | None) -> Iterator[Guard]:
        """Yield guards under which those assumed, which are linear, hold for every term."""
        for guard in self.assumed:
            for end in (first, last):
                slope = polynomials.line(guard.value, self.index)[0]
                if end is None:
                    yield Guard(">=", slope, guard.role)
                else:
                    yield guard._replace(value=substituted(guard.value, {self.index: end}))
