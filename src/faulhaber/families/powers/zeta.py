"""Sums of powers that are not polynomials: harmonic numbers, zeta and Bernoulli polynomials.

Every such term is c * (±1)^j * (j + a)^e. Its sum is a difference of two values of
T(x) = 1^e + ... + x^e, which for a fractional x is minus Hurwitz's zeta, up to a constant.
"""

from collections import defaultdict
from typing import NamedTuple

from faulhaber.algebra import constants, evaluate, polynomials, write
from faulhaber.algebra.cases import Case, Guard, Role
from faulhaber.algebra.evaluate import function
from faulhaber.algebra.normal import may_be_negative
from faulhaber.algebra.powers import raised
from faulhaber.algebra.ranges import Range
from faulhaber.algebra.relations import positive
from faulhaber.algebra.scalar import ONE, Scalar, total
from faulhaber.algebra.terms import Shape, Terms
from faulhaber.core.errors import UnsupportedError

_READABLE = 30  # A formula writes out powers of this total degree, so that its sums telescope.
_FARTHEST = 1000  # It writes out this many terms below zero.
_TWO = Scalar.of(2)


class Shifted(NamedTuple):
    """c * sign^j * (j + a)^e."""

    c: Scalar
    sign: int
    a: Scalar
    e: Scalar


class Partial(NamedTuple):
    """c * T(x) for the exponent e; `whole` says that x is an integer."""

    c: Scalar
    e: Scalar
    x: Scalar
    whole: bool


def power_sums(terms: Terms, span: Range) -> Case:
    """Return the single sum of terms that are constant multiples of their shapes."""
    summer = _Summer(span)
    runs = [summer.run(shape, c) for shape, c in terms.items()]
    if span.length is None:
        from faulhaber.digits.convergence import EndlessTerm, require_convergence

        require_convergence([EndlessTerm(c, Scalar.of(sign), a, e) for c, sign, a, e in runs])
    for run in runs:
        summer.add(run)
    return Case(tuple(summer.guards), summer.value())


class _Summer:
    def __init__(self, span: Range) -> None:
        self.span = span
        is_number = not (span.start.letters or (span.length and span.length.letters))
        self.near = evaluate.SHORT_HARMONIC if is_number else _READABLE
        self.guards: list[Guard] = []
        self.partials: list[Partial] = []
        self.rest: list[Scalar] = []

    def is_whole(self, value: Scalar) -> bool:
        return polynomials.is_integer_valued(value, self.span.integers)

    def is_natural(self, e: Scalar) -> bool:
        """Tell an exponent like m or 2m - 1, which reads as a natural number, from -s or m/2."""
        plain = all(c.q == 1 and (c > 0 or not powers) for c, powers in e.terms())
        finite = self.span.length is not None
        return finite and plain and bool(e.letters) and polynomials.has_whole_atoms(e, e.letters)

    def run(self, shape: Shape, c: Scalar) -> Shifted:
        """Scale the base to j + a; where that needs it, take the terms in the opposite order."""
        slope, offset = self.span.line(shape.base)
        sign, length = shape.ratio.integer or 1, self.span.length
        whole = shape.whole_exponent is not None or self.is_natural(shape.exponent)
        whole = whole and shape.phase == shape.exponent
        a, falls = offset / slope, constants.sign(slope) == -1
        if falls and not whole and constants.sign(a) in (0, 1):  # The base is never positive.
            c, slope, falls = c * raised(-ONE, shape.phase), -slope, False
            self.guards += [Guard(">=", j + a) for j in self.span.ends()]
        elif shape.phase != shape.exponent:
            self.guards += [Guard(">=", slope * j + offset) for j in self.span.ends()]
        if shape.whole_exponent is not None:  # Keep a positive, where T is defined.
            falls = bool(a.letters or self.is_whole(a)) and write.leads_with_minus(a)
        if falls and length is not None:
            c *= raised(Scalar.of(sign), length - 1, self.span.integers)
            slope, a = -slope, 1 - a - length
        if slope.letters:
            self.guards.append(Guard("!=", slope.numerator) if whole else Guard(">", slope))
        elif not whole and constants.sign(slope) != 1:
            raise UnsupportedError(
                "a base that is complex or falls for ever has no formula here; ask for digits."
            )
        return Shifted(
            c * raised(slope, shape.exponent, self.span.integers), sign, a, shape.exponent
        )

    def add(self, run: Shifted) -> None:
        c, sign, a, e = run
        length = self.span.length
        if self.is_natural(e):
            self.guards.append(Guard("natural", e))
        elif e.letters and length is None:
            self.guards.append(Guard(">", -e - (sign == 1)))
        if (
            e.letters
            and not self.is_natural(e)
            and not (self.is_whole(a) and (length is not None or sign == 1))
        ):
            self.guards.append(Guard("!=", e + 1))
        shift = polynomials.constant_term(a)
        never_whole = shift.q != 1 and self.is_whole(a - shift)
        if not (never_whole or self.is_natural(e)) and (a.letters or self.is_whole(a)):
            if a.letters:
                self.guards.append(positive(a, self.span.integers))
            if length is not None and length.letters:
                below_zero = (a.integer or 0) < 0 and not may_be_negative(e)  # And yet no pole.
                role: Role = "domain" if below_zero else "pole"
                self.guards.append(positive(a + length, self.span.integers, role))
        self.head(-c, sign, e, a - 1)
        if length is not None:
            self.head(
                c * raised(Scalar.of(sign), length, self.span.integers), sign, e, a - 1 + length
            )
        elif self.is_whole(a):
            self.rest.append(
                c
                * _limit(sign, e)
                * (ONE if sign == 1 else raised(-ONE, a - 1, self.span.integers))
            )

    def head(self, c: Scalar, sign: int, e: Scalar, x: Scalar) -> None:
        """Add c * F(x), where sign * F(x) - F(x - 1) = x^e."""
        whole = self.is_whole(x)
        if sign == 1:
            self.partials.append(Partial(c, e, x, whole))
        elif whole:  # All the terms, less twice the even ones.
            c *= raised(-ONE, x, self.span.integers)
            half = evaluate.floor(x / 2, self.span.integers)
            self.partials += [
                Partial(c, e, x, True),
                Partial(-c * raised(_TWO, e + 1), e, half, True),
            ]
        else:
            c *= raised(_TWO, e)
            self.partials += [Partial(-c, e, x / 2, False), Partial(c, e, (x - 1) / 2, False)]

    def value(self) -> Scalar:
        groups: dict[tuple[Scalar, Scalar], list[Partial]] = defaultdict(list)
        for partial in self.partials:
            groups[partial.e, partial.x - polynomials.constant_term(partial.x).floor()].append(
                partial
            )
        for group in groups.values():
            group.sort(key=lambda partial: polynomials.constant_term(partial.x))
            anchor = group[0]
            for partial in group:
                c, e, x, _ = partial
                distance = (x - anchor.x).integer or 0
                if e.integer is None or distance * abs(e.integer) > self.near:
                    anchor, distance = partial, 0
                self.rest.append(c * (self.partial_sum(anchor) + _powers(anchor.x, distance, e)))
        return total(self.rest)

    def partial_sum(self, partial: Partial) -> Scalar:
        _, e, x, whole = partial
        if self.is_natural(e):
            return function("bernoulli", e + 1, x + 1) / (e + 1)
        if not whole:
            return function("digamma", x + 1) if e == -1 else -function("zeta", -e, x + 1)
        if x.integer is not None and x.integer > max(1, self.near // abs(e.integer or 1)):
            return evaluate.opaque("harmonic", x, *([] if e == -1 else [-e]))
        if x.integer is None or x.integer >= 0:
            return function("harmonic", x, -e)
        if -x.integer > _FARTHEST or may_be_negative(e):
            raise UnsupportedError("there is no formula from this far below zero; split the sum.")
        return -_powers(x, -x.integer, e)


def _powers(x: Scalar, count: int, e: Scalar) -> Scalar:
    """Return (x + 1)^e + ... + (x + count)^e."""
    return total(raised(x + i, e) for i in range(1, count + 1))


def _limit(sign: int, e: Scalar) -> Scalar:
    """Return the sum of sign^(k-1) * k^e over k >= 1, less the logarithm if it grows like one."""
    if e == -1:
        return -function("digamma", ONE) if sign == 1 else function("log", _TWO)
    return function("zeta", -e) * (ONE if sign == 1 else 1 - raised(_TWO, e + 1))
