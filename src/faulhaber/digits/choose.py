"""Certified digits of a progression: split it into runs, and give each to its kernel."""

from collections.abc import Callable
from decimal import Decimal

from flint import acb, ctx, fmpq

from faulhaber.algebra.progression import Progression
from faulhaber.algebra.rational import rational
from faulhaber.algebra.scalar import ZERO
from faulhaber.core.errors import LimitError
from faulhaber.digits import effort
from faulhaber.digits.certify import certify
from faulhaber.digits.constants import depth, natural
from faulhaber.digits.convergence import growth, require_convergence
from faulhaber.digits.expand import Multiple, merged, runs, without_signs
from faulhaber.digits.geometric import geometric_run
from faulhaber.digits.lerch import lerch_run
from faulhaber.digits.powers import PREPARED_FROM, from_integer, power_run
from faulhaber.digits.run import Run
from faulhaber.digits.stretches import Stretch, exponent_bits, stretches
from faulhaber.digits.weighted import add_weighted
from faulhaber.exact.values.choose import seconds, value

_TERMS_PER_POWER = 24  # As many weighted terms cost what one run does.
_EXACT_SECONDS = 0.1  # About what it takes to give up on a zero.


def approximate(progression: Progression, digits: int) -> tuple[Decimal, Decimal, Decimal]:
    """Return the real part and the imaginary part to `digits` digits, and the error."""
    attempt, bits = enclosure(progression)
    return certify(attempt, digits, bits)


def enclosure(progression: Progression) -> tuple[Callable[[], acb], Callable[[], int]]:
    """Return what `certify` takes: the sum as a ball at any precision, and the bits it can lose."""
    if run := _as_run(progression):
        return _run_enclosure(run)
    parts = split(progression)

    def attempt() -> acb:
        ball = enclose(progression, parts)
        exact = _exact_value(progression) if 0 in ball.real else None
        return ball if exact is None else acb(exact)

    return attempt, lambda: _depth(progression)


def _run_enclosure(run: Run) -> tuple[Callable[[], acb], Callable[[], int]]:
    """Do the same for one finite run, such as k^a from 1 to n, which needs no splitting."""

    def attempt() -> acb:
        is_long = run.stop is not None and run.stop >= max(PREPARED_FROM, 2 * run.first)
        if is_long and (up_to := from_integer(run.exponent, run.first, ctx.prec)):
            return up_to(run.stop or 0)
        with effort.guard(exponent_bits(run.exponent)):
            return _run_value(run)

    return attempt, lambda: 2 * depth(run.exponent) + (run.stop or 0).bit_length()


def _as_run(progression: Progression) -> Run | None:
    """Recognise the commonest sum: one power of consecutive positive integers."""
    terms, length, repeat = progression
    if len(terms) != 1 or repeat != 1 or length is None or length < 1:
        return None
    poly, ratio, slope, offset, exponent, _ = terms[0]
    first = offset.integer or 0
    if first < 1 or len(poly) != 1 or not poly[0].rational == ratio.rational == slope.rational == 1:
        return None
    return Run(exponent, ratio, ZERO, first, first + length)


def _exact_value(progression: Progression) -> fmpq | None:
    """Return the value if it is rational and cheap. That settles a zero for good."""
    try:
        plain = rational(progression)
    except LimitError:
        return None
    return value(plain) if plain and seconds(plain) < _EXACT_SECONDS else None


def split(progression: Progression) -> list[Stretch]:
    """Return the stretches of all terms. Infinite ones converge together, from one index."""
    terms, length, repeat = progression
    if length is not None:
        first, stop = (min(length, 0), max(length, 0)) if repeat else (length - 1, length)
        return [part for term in terms if first < stop for part in stretches(term, first, stop)]
    start = max((stretches(term, 0, None)[-1].first for term in terms), default=0)
    tails = [Stretch(term, start, None, 1) for term in terms]
    require_convergence(term for tail in tails for term in tail.endless_terms())
    return split(Progression(terms, start, 1)) + tails


def enclose(progression: Progression, parts: list[Stretch]) -> acb:
    """Return a ball around the sum of the stretches, at the current precision."""
    total, long = acb(0), []
    for stretch in parts:
        if stretch.stop is not None and _is_short(stretch, stretch.stop, progression.repeat):
            total += add_weighted(stretch, stretch.stop, progression)
        else:
            long.append(stretch)
    if long:
        # The binomial coefficients of a repeat's weight cancel by about a bit each.
        with effort.guard(progression.repeat + max(exponent_bits(s.term.exponent) for s in long)):
            total += _add_runs(progression, long)
    return -total if progression.repeat and (progression.length or 0) < 0 else total


def _add_runs(progression: Progression, parts: list[Stretch]) -> acb:
    total = acb(0)
    multiples: list[Multiple] = []
    for coefficient, run in (pair for stretch in parts for pair in runs(stretch, progression)):
        if _cancels(run):
            continue
        if run.ratio == -1:
            halves, constant = without_signs(coefficient, run)
            multiples += halves
            total += constant
        else:
            multiples.append((coefficient, run))
    for coefficient, run in merged(multiples) if len(multiples) > 1 else multiples:
        total += coefficient * _run_value(run)
    return total


def _run_value(run: Run) -> acb:
    """Return a run from its kernel, with an imaginary part of exactly 0 if it is real."""
    if run.ratio == 1:
        ball = power_run(run)
    else:
        ball = lerch_run(run) if natural(run.exponent) is None else geometric_run(run)
    constants = run.exponent, run.ratio, run.shift
    if ball.imag.is_zero() or not all(constant.ball().imag.is_zero() for constant in constants):
        return ball
    return acb(ball.real)


def _cancels(run: Run) -> bool:
    """Tell a growing polynomial tail: in a sum that converges, these add up to zero."""
    return run.stop is None and natural(run.exponent) is not None and growth(run.ratio) >= 0


def _is_short(stretch: Stretch, stop: int, repeat: int) -> bool:
    powers, count = len(stretch.term.poly) + repeat - 1, stop - stretch.first
    weighted = powers > 1 or stretch.term.ratio.rational != 1
    return count == 1 or (weighted and count <= _TERMS_PER_POWER * powers)


def _depth(progression: Progression) -> int:
    """Estimate the bits that can cancel: each power of the index can take one constant's worth."""
    terms, length, repeat = progression
    constants = (c for t in terms for c in (*t.poly, t.ratio, t.slope, t.offset, t.exponent))
    longest = max(map(depth, constants), default=0)
    powers = min(sum(len(term.poly) for term in terms) + repeat, abs(length or 10**9) * len(terms))
    return (longest + 2) * powers + (length or 0).bit_length() * len(terms)
