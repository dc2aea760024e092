"""Take one sum apart: by the branches of its summand, and by the guards on its index."""

from collections.abc import Iterator
from contextlib import suppress

from faulhaber.algebra import linear, polynomials
from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.linear import Rows, support
from faulhaber.algebra.problem import Problem, problem_of
from faulhaber.algebra.scalar import ONE, ZERO, Scalar
from faulhaber.algebra.space import Space
from faulhaber.algebra.substitution import substituted
from faulhaber.core import tree
from faulhaber.core.tree import Expr, letters, walk
from faulhaber.families.piecewise import regions
from faulhaber.families.piecewise.branches import NotLinearError, Splitter
from faulhaber.families.piecewise.kinds import BRANCHING, PIECEWISE
from faulhaber.families.piecewise.periodic import between, by_residues, is_defined_everywhere


def simpler(problem: Problem) -> list[Problem | Case] | None:
    """Return parts that are one step simpler, or None if no step applies."""
    whole = _Sum(problem)
    with suppress(NotLinearError):
        if (parts := whole.by_regions()) is not None:
            return parts
    return by_residues(problem, whole.space)


class _Sum:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.span, self.index = problem, problem.span, problem.span.letter
        self.space = Space(self.span.whole_letters)
        self.splitter = Splitter(self.space, self._branches)
        self.place = self.space.place_of(self.index)
        moving = [guard for guard in problem.guards if self.index in guard.value.letters]
        self.fixed = [guard for guard in problem.guards if guard not in moving]
        self.selecting = [guard for guard in moving if guard.role == "range"]
        self.assumed = [guard for guard in moving if guard.role != "range"]
        self.is_entire = is_defined_everywhere(problem) and not self.assumed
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
        if self.space.floors_of(self.index, support(*rows)):
            return by_residues(self.problem._replace(guards=guards), self.space, rows)
        return list(self._between_bounds(rows)) if self.selecting or self.assumed else None

    def _guards(self, rows: Rows) -> tuple[Guard, ...]:
        """Return the guards of a part, whose rows begin with those given."""
        self.splitter.require_linear(support(*rows), self.index)
        return *self.fixed, *self.assumed, *map(self.space.guard, rows[len(self.given) :])

    def _between_bounds(self, rows: Rows) -> Iterator[Problem | Case]:
        """Yield a sum for each choice of the greatest lower and the least upper bound."""
        space, span, k = self.space, self.span, Scalar.letter(self.index)
        ahead = [space.inequality(k - span.start)]
        if span.length is None:
            yield from self._cut((*ahead, *rows), ONE)
            return
        ahead.append(space.inequality(span.at(span.length - 1) - k))
        if span.length.letters and not span.empty:
            if self.is_entire:
                yield from self._cut((*map(linear.opposite, ahead), *rows), -ONE)
            else:
                yield Case((Guard(">=", span.length),), ZERO)
        yield from self._cut((*ahead, *rows), ONE)

    def _cut(self, rows: Rows, sign: Scalar) -> Iterator[Problem]:
        space, place = self.space, self.place
        lower, upper, others = linear.sides(space.essential(rows, self.given) or (), place)
        uppers = list(regions.tightest(upper, place))
        for low, is_greatest in regions.tightest(lower, place):
            for high, is_least in uppers or [((), ())]:
                ends = [regions.rounded(bound, place, space) for bound in (low, high) if bound]
                filled = [linear.combined(1, ends[1], -1, ends[0])] if high else []
                if high and self.is_entire:
                    filled = [regions.in_order(low, high, place)]
                region = space.essential([*others, *is_greatest, *is_least, *filled], self.given)
                if region is not None:
                    first, last = space.scalar(ends[0]), space.scalar(ends[1]) if high else None
                    guards = [*self.fixed, *map(space.guard, region), *self._at_ends(first, last)]
                    part = self.problem._replace(guards=tuple(guards))
                    yield part.moved(
                        Scalar.letter(self.index), between(self.span, first, last), sign
                    )

    def _at_ends(self, first: Scalar, last: Scalar | None) -> Iterator[Guard]:
        """Yield guards under which those assumed, which are linear, hold for every term."""
        for guard in self.assumed:
            for end in (first, last):
                slope = polynomials.line(guard.value, self.index)[0]
                if end is None:
                    yield Guard(">=", slope, guard.role)
                else:
                    yield guard._replace(
                        value=substituted(guard.value, {self.index: end}, self.space.integers)
                    )
