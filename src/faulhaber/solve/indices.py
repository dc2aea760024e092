"""What the range of an index settles about the guards of the sums inside it."""

from collections.abc import Sequence
from typing import NamedTuple

from faulhaber.algebra import evaluate, polynomials
from faulhaber.algebra.cases import Guard
from faulhaber.algebra.guards import implies
from faulhaber.algebra.powers import raised
from faulhaber.algebra.ranges import Range
from faulhaber.algebra.scalar import ONE, ZERO, Scalar, product
from faulhaber.algebra.substitution import replaced
from faulhaber.core.tree import Expr, Num, letters, walk
from faulhaber.solve.lifting import is_linear, over_range


def within(span: Range) -> list[Guard]:
    """Return what is known of the index at every term."""
    j = (Scalar.letter(span.letter) - span.start) / span.step
    if span.length is None:
        return [Guard(">=", j, "range")]
    ahead = span.empty or (span.length.integer or 0) > 0
    known = [Guard(">=", j, "range"), Guard(">=", span.length - 1 - j, "range")]
    return known if ahead and span.repeat else []


def whole_powers(body: Expr, span: Range) -> set[str]:
    """Return the keys of the atoms such as 2^k that are integers, as the index is never below 0."""
    k = Scalar.letter(span.letter)
    if not within(span) or span.step != 1 or (span.start.integer or 0) < 0 or span.start.atoms:
        return set()
    powers = (node for node in walk(body) if node.label == ("^",) and span.letter in letters(node))
    bases = (base.value for base, _ in (node.args for node in powers) if isinstance(base, Num))
    values = (raised(Scalar.of(b), k, span.whole_letters) for b in bases if b > 1 and b.q == 1)
    return {atom.key for value in values for atom in value.atoms} if span.is_standard else set()


def _radicand(guard: Guard) -> list[Scalar]:
    """Return x for floor(sqrt(x)) + c >= 0 with c >= 0, which follows from x >= 0."""
    constant, atoms = polynomials.constant_term(guard.value), guard.value.atoms
    if guard.kind != ">=" or constant < 0 or len(atoms) != 1 or atoms[0].expr.label != ("floor",):
        return []
    radicands = (root.base for root in atoms[0].args[0].atoms if root.base)
    floors = ((x, evaluate.floor(raised(x, ONE / 2))) for x in radicands)
    return [x for x, floor in floors if floor + constant == guard.value]


class KnownIndex(NamedTuple):
    """The index of `span`, at the terms where the guards `given` hold."""

    span: Range
    given: Sequence[Guard]

    def implies(self, guard: Guard) -> bool:
        """Tell whether a guard surely holds at each such term."""
        values = (guard.value, *self._lower_bounds(guard), *_radicand(guard))
        candidates = (guard._replace(value=x) for x in values)
        return any(implies(self.given, x, self.span.whole_letters) for x in candidates)

    def _lower_bounds(self, guard: Guard) -> list[Scalar]:
        """Return values free of the index that a polynomial in it, or in b^index, stays above."""
        span, value, k = self.span, guard.value, Scalar.letter(self.span.letter)
        if ">" not in guard.kind or span.step != 1 or not within(span):
            return []
        if polynomials.univariate(value, span.letter) is not None:
            rising = polynomials.substituted(value, span.letter, k + span.start)
            parts = polynomials.coefficients(rising, span.letter)
            grows = all((c.rational or 0) > 0 for power, c in parts.items() if power)
            return [parts.get(0, ZERO)] if grows else []
        power = next((a for a in value.atoms if a.exponent == k), None)
        if not power or not (base := power.base) or (base.integer or 0) < 2:
            return []
        rest = replaced(value, lambda atom: ZERO if atom == power else None)
        if not (slope := ((value - rest) / Scalar.atom(power)).rational):
            return []
        if slope > 0 or span.length is None:
            return [rest + slope * raised(base, span.start)] * (slope > 0)
        # The last power is at most x, if the last index is floor(log(x, b)).
        last = span.at(span.length - 1)
        logs = (atom for floor in last.atoms for arg in floor.args for atom in arg.atoms)
        return [
            rest + slope * log.args[0]
            for log in logs
            if log.expr.label == ("log",) and log.args[1:] == (base,)
            if last == evaluate.floor(Scalar.atom(log), span.integers)
        ]

    def reduced(self, guard: Guard) -> Guard | None:
        """Return a range guard without its positive factors, or None if it always holds.

        Where its slope still has a letter, as in i*m >= n, it is assumed and does not select.
        """
        if self.implies(guard):
            return None
        value, letter = guard.value, self.span.letter
        if ">" not in guard.kind or not value.is_polynomial or value.top.total_degree() < 2:
            return guard
        content, factors = polynomials.factors(value)
        unsure = [(x, k) for x, k in factors if not self.implies(Guard(">", x))]
        signs = (k % 2 == 0 or self.implies(Guard(">=", x)) for x, k in unsure)
        if guard.kind == ">=" and content > 0 and all(signs):
            return None
        guard = guard._replace(value=product(x**k for x, k in unsure) * content)
        if is_linear(guard.value, self.span) and polynomials.line(guard.value, letter)[0].letters:
            return guard._replace(role="domain")
        return guard

    def lifted(self, assumed: Sequence[Guard], *, all_count: bool) -> list[Guard]:
        """Return guards under which these hold at each such term.

        If only some terms count, a linear guard keeps its index until their ends are known.
        """
        span = self.span
        left = [
            guard
            for guard in assumed
            if (
                all_count
                and (is_linear(guard.value, span) or span.letter not in guard.value.letters)
            )
            or not self.implies(guard)
        ]
        later = [g for g in left if not all_count and ">" in g.kind and is_linear(g.value, span)]
        return over_range([guard for guard in left if guard not in later], span) + later
