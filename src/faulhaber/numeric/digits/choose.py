"""Certified digits of a progression: split it into runs, and give each to its kernel."""

from decimal import Decimal

from flint import acb, acb_poly, arb, ctx

from faulhaber.algebra.progression import Progression
from faulhaber.core.state import precision
from faulhaber.numeric.digits import effort
from faulhaber.numeric.digits.certify import certify
from faulhaber.numeric.digits.constants import Raiser, depth, integer_power, natural
from faulhaber.numeric.digits.convergence import constants_of, require_convergence, shrinks
from faulhaber.numeric.digits.expand import Multiple, merged, runs, without_signs
from faulhaber.numeric.digits.geometric import geometric_run
from faulhaber.numeric.digits.powers import power_run
from faulhaber.numeric.digits.run import Run
from faulhaber.numeric.digits.stretches import Stretch, exponent_bits, power_of, stretches
from faulhaber.numeric.digits.terms import add_up

_TERMS_PER_POWER = 24  # As many weighted terms cost what one run does.


def approximate(progression: Progression, digits: int) -> tuple[Decimal, Decimal, Decimal]:
    """Return the real part and the imaginary part to `digits` digits, and the error."""
    parts = _split(progression)
    return certify(lambda: _enclose(progression, parts), digits, lambda: _depth(progression))


def enclose(progression: Progression) -> acb:
    """Return a ball around the value, at the current precision."""
    return _enclose(progression, _split(progression))


def _split(progression: Progression) -> list[Stretch]:
    """Return the stretches of all terms. Infinite ones converge together, from one index."""
    terms, length, repeat = progression
    if length is not None:
        first, stop = (min(length, 0), max(length, 0)) if repeat else (length - 1, length)
        return [part for term in terms if first < stop for part in stretches(term, first, stop)]
    start = max((stretches(term, 0, None)[-1].first for term in terms), default=0)
    tails = [Stretch(term, start, None, 1) for term in terms]
    require_convergence(tails)
    return _split(Progression(terms, start, 1)) + tails


def _enclose(progression: Progression, parts: list[Stretch]) -> acb:
    total = acb(0)
    multiples: list[Multiple] = []
    for stretch in parts:
        with precision(ctx.prec + exponent_bits(stretch.term.exponent)):
            if stretch.stop is not None and _is_short(stretch, stretch.stop, progression.repeat):
                total += _add_weighted(stretch, stretch.stop, progression)
                continue
            for coefficient, run in runs(stretch, progression):
                if _cancels(run):
                    continue
                if run.ratio.rational == -1:
                    halves, constant = without_signs(coefficient, run)
                    multiples += halves
                    total += constant
                else:
                    multiples.append((coefficient, run))
    for coefficient, run in merged(multiples) if len(multiples) > 1 else multiples:
        total += coefficient * _run_value(run)
    return -total if progression.repeat and (progression.length or 0) < 0 else total


def _cancels(run: Run) -> bool:
    """Tell a growing polynomial tail: in a sum that converges, these add up to zero."""
    return run.stop is None and natural(run.exponent) is not None and not shrinks(run.ratio)


def _run_value(run: Run) -> acb:
    degree, plain = natural(run.exponent), run.ratio.rational == 1
    guard = exponent_bits(run.exponent) + (0 if plain else (run.stop or run.first).bit_length())
    with precision(ctx.prec + guard):
        if plain:
            value = power_run(run)
        else:
            assert degree is not None
            value = geometric_run(run, degree)
        if value.imag.is_zero() or not all(c.ball().imag.is_zero() for c in run[:3]):
            return value
        return acb(value.real)


def _is_short(stretch: Stretch, stop: int, repeat: int) -> bool:
    powers, count = len(stretch.term.poly) + repeat - 1, stop - stretch.first
    weighted = powers > 1 or stretch.term.ratio.rational != 1
    return count == 1 or (weighted and count <= _TERMS_PER_POWER * powers)


def _add_weighted(stretch: Stretch, stop: int, progression: Progression) -> acb:
    """Add the terms of a stretch one by one, each with the weight that the repeat gives it."""
    term, first, _, direction = stretch
    polynomial = acb_poly([coefficient.ball() for coefficient in term.poly])

    def weight(j: int) -> acb:
        return polynomial(acb(j)) * integer_power(term.ratio, j) * _repeats(progression, j)

    if stop == first + 1:
        return weight(first) * power_of(term.slope * first + term.offset, term)
    power, start = Raiser(term.exponent), (stretch.origin() + direction * first).ball()
    seconds = 1e-5 + power.seconds() + len(term.poly) * effort.product_seconds()
    seconds += effort.power_seconds() * min(progression.repeat - 1, 10)
    total = add_up(
        lambda j: weight(j) * power(start + direction * (j - first)), first, stop, seconds
    )
    return stretch.factor() * total


def _repeats(progression: Progression, j: int) -> arb:
    """Return C(length - j + repeat - 2, repeat - 1), how often the term j is counted."""
    k = progression.repeat - 1
    if k <= 0 or progression.length is None:
        return arb(1)
    top, sign = progression.length - j + k - 1, 1
    if top < 0:
        top, sign = k - top - 1, -1 if k % 2 else 1
    if top < k:
        return arb(0)
    k = min(k, top - k)
    with precision(ctx.prec + top.bit_length()):
        return sign * arb(top - k + 1).rising(k) / arb(k + 1).gamma()


def _depth(progression: Progression) -> int:
    """Estimate the bits that can cancel: each power of the index can take one constant's worth."""
    terms, length, repeat = progression
    longest = max((depth(c) for term in terms for c in constants_of(term)), default=0)
    powers = min(sum(len(term.poly) for term in terms) + repeat, abs(length or 10**9) * len(terms))
    return (longest + 2) * powers + (length or 0).bit_length() * len(terms)
