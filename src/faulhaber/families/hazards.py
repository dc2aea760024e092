"""The guards that keep an antidifference defined along a range of integers."""

from collections import defaultdict
from collections.abc import Callable

from faulhaber.algebra import constants, evaluate, polynomials, write
from faulhaber.algebra.cases import Case, Guard, Role
from faulhaber.algebra.guards import essential, implies
from faulhaber.algebra.problem import Problem, divides
from faulhaber.algebra.relations import off_terms
from faulhaber.algebra.scalar import ONE, Atom, Monomial, Operand, Scalar, monomial, total
from faulhaber.algebra.substitution import call_of, replaced, substituted
from faulhaber.algebra.terms import Shape, collect
from faulhaber.functions import PoleError
from faulhaber.render.printer import excerpt


class Hazards:
    """Gathers guards for one sum. Once it meets a hazard that none averts, it gives no case."""

    def __init__(self, problem: Problem) -> None:
        span = problem.span
        self.problem, self.letter, self.integers = problem, span.letter, span.whole_letters
        self.index, self.first = Scalar.letter(span.letter), span.start
        self.last = None if span.length is None else span.start + span.length - 1
        self.guards: list[Guard] = []
        self.averted = True

    def at(self, value: Scalar, index: Operand) -> Scalar:
        return substituted(value, {self.letter: Scalar.of(index)}, self.integers)

    def is_whole(self, value: Scalar) -> bool:
        return polynomials.is_integer_valued(value, self.integers)

    def case(self, value: Scalar, *, forwards: bool = False) -> Case | None:
        """Return the value with its guards. `forwards` adds that the length is not negative."""
        length = self.problem.span.length
        if forwards and length is not None:
            self.require(Guard(">=", length))
        try:
            value = replaced(value, self._without_trivial)
        except PoleError:
            return None
        if not self.averted:
            return None
        once = list(dict.fromkeys(self.guards))
        bounds = [g for g in once if g.kind == ">=" and g.role != "pole" and self.is_whole(g.value)]
        kept = essential(bounds, self.integers) if len(bounds) > 1 else bounds

        def is_needed(guard: Guard) -> bool:
            sides = (Guard(">", x) for x in (guard.value, -guard.value))
            if guard.kind == "!=" and kept and self.is_whole(guard.value):
                return not any(implies(kept, side, self.integers) for side in sides)
            if guard.kind == ">=" and Guard("natural", guard.value) in once:
                return False
            return guard in kept or guard not in bounds

        return Case(tuple(filter(is_needed, once)), value)

    def _without_trivial(self, atom: Atom) -> Scalar | None:
        """Return binomial(x, x - 1) as x, and an atom as a number if guards fix its letter."""
        match call_of(atom):
            case "binomial", (top, bottom) if top.letters and (top - bottom).integer is not None:
                self.off_poles(top, "domain")
                return evaluate.function("binomial", top, top - bottom)
        for kind, zero, _ in self.problem.guards:
            if kind == "=" and len(atom.letters) == 1:
                [letter] = atom.letters
                if (line := polynomials.univariate(zero, letter)) and line.degree() == 1:
                    root = {letter: Scalar.of(-line[0] / line[1])}
                    return substituted(Scalar.atom(atom), root, self.integers)
        return None

    def require(self, guard: Guard) -> None:
        """Assume that a value is at least 0, or natural."""
        if guard.value.letters:
            self.guards.append(guard)
            if guard.kind == "natural" and guard.value == Scalar.letter(min(guard.value.letters)):
                self.integers |= guard.value.letters
        elif guard.value.integer is None or guard.value.integer < 0:
            self.averted = False

    def divides_by(self, value: Scalar, role: Role = "exception") -> None:
        """Make an exception of the zeros of a value that is free of the index."""
        self.averted &= bool(value)
        for factor, _ in polynomials.factors(value)[1]:
            if not factor.letters:
                self.averted &= constants.is_nonzero(factor)
            elif len(factor.top) == 1 and call_of(factor.atoms[0])[0] == "binomial":
                self._divides_by_binomial(factor)
            elif len(factor.top) == 1 and (base := factor.atoms[0].base):
                self.divides_by(base, role)
            elif not _never_vanishes(factor):
                self.averted &= not self.problem.vanishes(factor)
                poles = (guard.value for guard in self.problem.divisors if guard.role == "pole")
                if not any(divides(factor, pole) for pole in poles):
                    self.guards.append(Guard("!=", factor, role))

    def _divides_by_binomial(self, factor: Scalar) -> None:
        """Its zeros go unsaid only if they are poles of the sum, or if it plainly has none."""
        top, bottom = call_of(factor.atoms[0])[1]
        gap, is_natural = (top - bottom).integer, top.integer is not None and top.integer >= 0
        self.averted &= not is_natural and (gap or 0) >= 0  # Such a one is 0 nearly everywhere.
        is_safe = gap is not None or not top.letters
        is_pole = any(divides(factor, guard.value) for guard in self.problem.divisors)
        self.guards.append(Guard("!=", factor, "pole" if is_safe or is_pole else "domain"))

    def nonzero(self, value: Scalar, first: Scalar, last: Scalar | None) -> None:
        """Keep the zeros of a polynomial in the index out of first..last."""
        for factor, _ in polynomials.factors(value)[1]:
            if self.letter not in factor.letters:
                self.divides_by(factor, "jump")  # It may cancel, and leave a wrong value.
            elif not polynomials.is_polynomial_in(factor, self.letter):
                inner = self._zeros_within(factor)
                self.averted &= inner is not None
                self.nonzero(ONE if inner is None else inner, first, last)
            elif polynomials.degree(factor, self.letter) > 1:  # Irreducible, so with no whole root.
                self.averted &= factor.letters == {self.letter}
            else:
                slope, offset = polynomials.line(factor, self.letter)
                self.divides_by(slope)
                self._outside(-offset / slope, first, last)

    def _zeros_within(self, factor: Scalar) -> Scalar | None:
        """Return a simpler value that vanishes wherever a function of the index does."""
        name, args = call_of(factor.atoms[0])
        if len(factor.top) > 1 or not args:
            return None
        if name in ("^", "root", "atan", "log") or (name == "fibonacci" and self.is_whole(args[0])):
            return args[0] - (name == "log")
        return ONE if _never_vanishes(factor) else None

    def _outside(self, root: Scalar, first: Scalar, last: Scalar | None) -> None:
        if not self.is_whole(root):
            if last is None or self.is_whole(root - polynomials.constant_term(root)):
                self.off_poles(first - root - 1)
            else:
                self.guards.append(off_terms(root - first, last - first + 1))
            return
        gaps = [first - root - 1, *([] if last is None else [root - last - 1])]
        if last is not None and (last - first + 1).integer == 0:
            return
        if not any(gap.integer is not None and gap.integer >= 0 for gap in gaps):
            likely = [gap for gap in gaps if gap.letters and not write.leads_with_minus(gap)]
            self.averted &= bool(likely)
            self.guards += [Guard(">=", gap) for gap in likely[:1]]

    def off_poles(self, x: Scalar, role: Role = "pole") -> None:
        """Keep x from being a negative integer, where x! and harmonic(x) have their poles."""
        if (x.integer or 0) < 0:
            self.averted = False
        elif x.letters and self.is_whole(x):
            self.guards.append(Guard(">=", x, role))
        elif x.letters and not self.is_whole(x - polynomials.constant_term(x)):
            nearest = evaluate.floor(evaluate.function("re", x, integers=self.integers))
            self.guards.append(Guard("!=", x - evaluate.function("min", nearest, -ONE), "pole"))

    def defined(self, x: Scalar, name: str, first: Scalar | None = None) -> None:
        """Keep a linear x off the negative integers, from `first` to the end of the range.

        A `name` is that of the summand's function which has a pole wherever x is one.
        """
        slope = polynomials.line(x, self.letter)[0].integer or 0
        end = self.last if slope < 0 else self.first if first is None else first
        if end is None:
            self.averted &= not x.letters - {self.letter} and not self.is_whole(x)
        elif ((lowest := self.at(x, end)).integer or 0) < 0 and name and first is None:
            raise PoleError(
                f"the summand has a pole at {self.letter} = {excerpt(write.tree(end))}, within "
                f"the range: {name} is not defined there."
            )
        else:
            self.off_poles(lowest)
            if first is not None and slope < 0:  # It may lie beyond the end.
                self.off_poles(self.at(x, first))


def parted(problem: Problem, takes: Callable[[Shape], bool]) -> tuple[Problem, Problem]:
    """Return the sum of the terms that a rewrite takes, and that of the others."""
    selects = any(problem.span.letter in guard.value.letters for guard in problem.guards)
    taken = {shape: poly for shape, poly in problem.terms.items() if not selects and takes(shape)}
    left = {shape: poly for shape, poly in problem.terms.items() if shape not in taken}
    return problem.with_terms(taken), problem.with_terms(left)


def recast(problem: Problem, *summands: Scalar) -> Problem:
    """Return the sum of other terms, whose new divisors the caller has guarded."""
    letter = problem.span.letter
    groups = (by_monomial(x, lambda a: letter in a.letters and not a.is_letter) for x in summands)
    parts = (
        problem.with_summand(c * monomial(key)) for group in groups for key, c in group.items()
    )
    return problem.with_terms({}).with_terms(collect(x for p in parts for x in p.terms.items()))


def by_monomial(value: Scalar, is_variable: Callable[[Atom], bool]) -> dict[Monomial, Scalar]:
    """Return the coefficient of each product of some atoms in the numerator."""
    chosen, groups = set(filter(is_variable, value.atoms)), defaultdict(list)
    for c, part in value.terms():
        others = tuple(pair for pair in part if pair[0] not in chosen)
        groups[tuple(pair for pair in part if pair[0] in chosen)].append(c * monomial(others))
    return {key: total(parts) / value.denominator for key, parts in groups.items()}


def _never_vanishes(factor: Scalar) -> bool:
    """Tell a factorial."""
    return len(factor.top) == 1 and call_of(factor.atoms[0])[0] in ("factorial", "gamma")
