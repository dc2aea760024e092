"""One sum over one range, in normal form: what rewrites and families are given."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from faulhaber.algebra import constants, powers, write
from faulhaber.algebra.cases import Guard
from faulhaber.algebra.normal import Known, Normaliser, value_of
from faulhaber.algebra.ranges import Range
from faulhaber.algebra.scalar import ONE, ZERO, Scalar, total
from faulhaber.algebra.substitution import substituted
from faulhaber.algebra.terms import Terms
from faulhaber.core import build
from faulhaber.core.tree import Expr, Sym, fold, rebuilt


class Problem(NamedTuple):
    """The sum of `terms` over `span`, with what cancelling them would hide."""

    typed: Expr | None  # The summand as it was written, unless the terms are only a part of it.
    span: Range
    terms: Terms
    guards: tuple[Guard, ...]  # Those in force. Where one holds the index, it selects terms.
    poles: tuple[Scalar, ...]  # Linear values that it divides by.
    divisors: tuple[Guard, ...]  # Values free of the index that it or its ratios divide by.
    zero_powers: tuple[Scalar, ...]  # Each x of a 0^x, which `terms` take to be 0 throughout.

    @property
    def is_power_sum(self) -> bool:
        """Tell whether the kernels take it as it is, whatever its step and repeat."""
        selects = any(self.span.letter in guard.value.letters for guard in self.guards)
        return not selects and all(shape.is_power for shape in self.terms)

    @property
    def expr(self) -> Expr:
        return self.typed or Known(self.summand())

    def at(self, j: Scalar) -> Scalar:
        """Return term number j, from the summand as it was written."""
        return value_of(self.expr, self.span.integers, {self.span.letter: self.span.at(j)})

    def summand(self) -> Scalar:
        """Return the terms as one scalar in the index."""
        span = self.span
        j = (Scalar.letter(span.letter) - span.start) / span.step
        return total(
            poly * powers.raised(shape.ratio, j, span.whole_letters) * shape.power() * shape.rest
            for shape, poly in self.terms.items()
        )

    def with_summand(
        self, summand: Scalar, span: Range | None = None, guards: Iterable[Guard] | None = None
    ) -> "Problem":
        """Return the sum of another summand, by default over this range and with these guards."""
        in_force = self.guards if guards is None else guards
        return problem_of(Known(summand), span or self.span, in_force)

    def with_terms(self, terms: Terms) -> "Problem":
        """Return the sum of some of the terms."""
        if terms is self.terms and not self.zero_powers:
            return self
        return self._replace(typed=None, terms=terms, zero_powers=())

    def vanishes(self, value: Scalar) -> bool:
        """Tell whether the guards in force make the value zero."""
        zeros = (guard.value for guard in self.guards if guard.kind == "=" and guard.value.letters)
        return constants.is_zero(value) or any(divides(zero, value) for zero in zeros)

    def moved(self, index: Scalar, span: Range, factor: Scalar = ONE) -> "Problem":
        """Return the sum over `span` of `factor` times the summand at `index`."""
        given, integers = {self.span.letter: index}, span.whole_letters

        def visit(node: Expr, args: Sequence[Expr]) -> Expr:
            if isinstance(node, Known):
                return Known(substituted(node.value, given, integers))
            return Known(index) if node == Sym(self.span.letter) else rebuilt(node, args)

        guards = (g._replace(value=substituted(g.value, given, integers)) for g in self.guards)
        expr = fold(self.expr, visit)
        return problem_of(
            expr if factor == 1 else build.call("*", Known(factor), expr), span, guards
        )

    def standard(self) -> "Problem":
        """Return the same sum over a standard range."""
        span, k = self.span, Scalar.letter(self.span.letter)
        if span.is_standard:
            return self
        whole = span.step == 1 and span.letter in span.whole_letters
        origin = span.start if whole else ZERO  # The new index of term number 0.
        first, length, sign = origin, span.length, ONE
        if length is not None and span.repeat == 0:
            first, length = origin + length - 1, ONE
        elif length is not None and (length.integer or 0) < 0:
            first, length, sign = origin + length, -length, -ONE
        forwards = span._replace(start=first, step=ONE, length=length, repeat=1, extent=length)
        return self.moved(span.at(k - origin), forwards, sign * span.weight(k - origin))

    def written(self) -> Expr:
        """Return the summand as a tree that can be printed."""
        return fold(
            self.expr,
            lambda node, args: (
                write.tree(node.value) if isinstance(node, Known) else rebuilt(node, args)
            ),
        )


def problem_of(summand: Expr, span: Range, guards: Iterable[Guard] = ()) -> Problem:
    """Return the sum of a tree that holds no further sums."""
    reader = Normaliser(span)
    terms = reader.terms(summand)
    divisors = [Guard("!=", divisor, "pole") for divisor in reader.divisors]
    for base, exponent in reader.inverted.items():
        # x^(n - k) has the ratio 1/x, and yet a value at x = 0.
        slope, offset = span.line(exponent)
        last = -ONE if span.length is None else slope * (span.length - 1) + offset
        natural = all(c > 0 for c in last.top.coeffs()) and all(a.is_letter for a in last.atoms)
        divisors.append(Guard("!=", base, "exception" if natural else "pole"))
    hidden = tuple(reader.poles), tuple(divisors), tuple(reader.zero_powers)
    return Problem(summand, span, terms, tuple(guards), *hidden)


def divides(factor: Scalar, value: Scalar) -> bool:
    """Tell whether a polynomial divides the numerator of `value`."""
    return (value.numerator / factor).is_polynomial
