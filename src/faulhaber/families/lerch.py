"""q^k * (a*k + b)^alpha for any ratio and exponent: differences of two values of Lerch's function.

Phi(q, s, a) is the sum of q^j * (j + a)^-s over j >= 0, so that the first N of those terms add up
to Phi(q, s, a) - q^N * Phi(q, s, a + N). That holds for |q| > 1 too.
"""

from flint import acb, fmpq

from faulhaber.algebra import constants, polynomials, write
from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.evaluate import function
from faulhaber.algebra.powers import IMAGINARY, only_turns, raised, root
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.ranges import Range
from faulhaber.algebra.relations import positive
from faulhaber.algebra.scalar import ONE, ZERO, Scalar, product, total
from faulhaber.algebra.terms import Shape, collect, separated
from faulhaber.algebra.textbook import HALF, READABLE, hurwitz
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.plan import Plan
from faulhaber.digits.convergence import EndlessTerm, divergence, growth, require_convergence
from faulhaber.families import powers

METHOD = "By the series that defines Lerch's function"
_FACTORED_BITS = 64  # Squares are looked for in numbers of this length.


def claims(shape: Shape, problem: Problem) -> bool:
    return shape.rest == 1 and not shape.is_power


def ball(problem: Problem) -> Plan[acb]:
    return powers.ball(problem)


def formula(problem: Problem) -> Case:
    span, parts, endless = problem.span, [], []
    for shape, c in separated(problem.terms, span.letter).items():
        if shape.is_power or problem.vanishes(shape.ratio - 1):
            ratio = shape.ratio if shape.is_power else ONE
            plain = collect([(shape._replace(ratio=ratio), c)])
            parts.append(powers.formula(problem.with_terms(plain)))
            continue
        q, exponent, (slope, offset) = shape.ratio, shape.exponent, span.line(shape.base)
        a, guards = offset / slope, []
        if shape.phase != exponent:
            guards += [Guard(">=", slope * end + offset) for end in span.ends()]
        if span.length is not None and write.leads_with_minus(slope):
            (c, q, a), slope = backwards(c, q, a, span), -slope
        if not slope.letters and constants.sign(slope) != 1:
            raise UnsupportedError(
                "a base that is complex or falls for ever has no formula here; ask for digits."
            )
        c *= raised(slope, exponent, span.integers)
        guards += [Guard(">", slope), *clear_of_zero(a, span)]
        if span.length is None and exponent.letters and not q.letters and growth(q) >= 0:
            if growth(q):
                raise divergence(q, exponent)
            guards.append(Guard(">", -exponent))
        endless.append(EndlessTerm(c, q, a, exponent))
        case = Case(tuple(guards), c * between(q, -exponent, a, span))
        parts.append(weighted(case, q, problem, falls=(exponent.rational or 0) < 0))
    if span.length is None:
        require_convergence(endless)
    return joined(parts)


def joined(parts: list[Case]) -> Case:
    """Return the total of some cases, under all their guards."""
    return Case(tuple(g for part in parts for g in part.guards), total(p.value for p in parts))


def backwards(c: Scalar, q: Scalar, a: Scalar, span: Range) -> tuple[Scalar, Scalar, Scalar]:
    """Return (c, q, a) such that c * q^j * f(-(j + a)) runs through the terms from the last one."""
    assert span.length is not None
    return c * raised(q, span.length - 1, span.integers), 1 / q, 1 - a - span.length


def clear_of_zero(a: Scalar, span: Range) -> list[Guard]:
    """Return guards that keep a and a + length off 0, -1, -2, ..., where Phi has its poles."""
    fraction = polynomials.constant_term(a)
    if fraction.q > 1 and polynomials.is_integer_valued(a - fraction, span.integers):
        return []
    if not a.letters and a.integer is None:
        return []
    guards = [positive(a, span.integers)] if a.letters or (a.integer or 0) < -READABLE else []
    if span.length is not None:
        is_below = (a.integer or 0) < 0
        guards.append(positive(a + span.length, span.integers, "domain" if is_below else "pole"))
    return guards


def weighted(case: Case, q: Scalar, problem: Problem, *, falls: bool) -> Case:
    """Add the guards that a ratio with letters needs. If its weight `falls` to 0, |q| may be 1."""
    if not q.letters:
        return case
    turns = problem.span.length is None and only_turns(q)
    angle = _angle(q) if turns and falls else None
    if problem.vanishes(q) or (turns and angle is None):
        raise UnsupportedError("no formula is known for this ratio; give its letters values.")
    size = -q if write.leads_with_minus(q) else q
    guards = [Guard("!=", q - 1, "exception")]
    if problem.span.length is None:
        room = 1 - function("abs", size) if angle is None else function("im", angle)
        guards = [*guards, Guard(">=", room)] if falls else [Guard("small", size)]
    inner = (x for atom in case.value.atoms for x in atom.args)
    if any(x.denominator.letters & q.letters for x in (case.value, *inner)):
        guards += [Guard("!=", part, "exception") for part in (q.numerator, q.denominator)]
    return Case((*case.guards, *guards), case.value)


def _angle(q: Scalar) -> Scalar | None:
    """Return x if the ratio is e^(I*x) or its negative."""
    atom, times = q.atoms[0], int(q.top.degrees()[0] - q.bottom.degrees()[0])
    is_plain = atom.base == Scalar.letter("e") and q / Scalar.atom(atom) ** times in (1, -1)
    return -IMAGINARY * atom.exponent * times if is_plain and atom.exponent else None


def between(q: Scalar, s: Scalar, a: Scalar, span: Range) -> Scalar:
    """Return the sum of q^j * (j + a)^-s over the range."""
    if span.length is None:
        return tail(q, s, a)
    # On the branch cut, the imaginary parts of two values of one function surely cancel.
    value = _lerchphi if not q.letters and growth(q) > 0 and constants.sign(q) == 1 else tail
    return value(q, s, a) - raised(q, span.length, span.integers) * value(q, s, a + span.length)


def tail(q: Scalar, s: Scalar, a: Scalar) -> Scalar:
    """Return Phi(q, s, a) in the plainest functions. For q = 1 or -1, s is a positive integer."""
    order = s.integer or 0
    is_near = a.integer is not None and abs(a.integer) <= READABLE
    if q == 1:
        return _moved(q, s, ONE, a, hurwitz(order, ONE)) if is_near else hurwitz(order, a)
    if q == -1:
        return (hurwitz(order, a / 2) - hurwitz(order, (a + 1) / 2)) / (1 << order)
    if is_near:
        known = -logarithm(1 - q) if s == 1 else function("polylog", s, q)
        return _moved(q, s, ONE, a, known / q)
    if s == 1 and (steps := (a - HALF).integer) is not None and abs(steps) <= READABLE:
        is_negative = write.leads_with_minus(q) if q.letters else constants.sign(q) == -1
        x = square_root(-q if is_negative else q)
        return _moved(q, s, HALF, a, 2 * function("atan" if is_negative else "atanh", x) / x)
    return _lerchphi(q, s, a)


def _lerchphi(q: Scalar, s: Scalar, a: Scalar) -> Scalar:
    if a.integer is not None and a.integer < 1:
        return _moved(q, s, ONE, a, function("lerchphi", q, s, ONE))
    return function("lerchphi", q, s, a)


def _moved(q: Scalar, s: Scalar, known: Scalar, a: Scalar, value: Scalar) -> Scalar:
    """Return Phi(q, s, a) from its value at `known`, a whole number of steps away."""
    steps = (a - known).integer or 0
    terms = total(q**j * raised(known + j, -s) for j in range(min(steps, 0), max(steps, 0)))
    return (value - terms if steps > 0 else value + terms) / q**steps


def logarithm(x: Scalar) -> Scalar:
    """Return log(x), with log(1/2) as -log(2)."""
    if x.rational is not None and 0 < x.rational < 1:
        return -function("log", 1 / x)
    return function("log", x)


def square_root(x: Scalar) -> Scalar:
    """Return one of the two square roots, with the squares taken out from under the sign."""
    content, factors = polynomials.factors(x.numerator * x.denominator)
    whole = content.p * content.q
    if whole.bit_length() <= _FACTORED_BITS:
        factors += [(Scalar.of(p), times) for p, times in whole.factor()]
        whole = whole // abs(whole)
    outside = product(factor ** (times // 2) for factor, times in factors) * fmpq(1, content.q)
    inside = product(factor for factor, times in factors if times % 2) * whole
    return outside * root(inside, 2) / x.denominator if x else ZERO
