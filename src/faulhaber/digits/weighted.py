"""Short stretches straight from the definition, whatever their polynomial, ratio and repeat."""

from flint import acb, acb_poly, arb

from faulhaber.algebra.progression import Progression
from faulhaber.digits import effort
from faulhaber.digits.constants import Raiser, integer_power
from faulhaber.digits.stretches import Stretch, exponent_bits, power_of
from faulhaber.digits.terms import add_up


def add_weighted(stretch: Stretch, stop: int, progression: Progression) -> acb:
    """Add the terms of a stretch one by one, each with the weight that the repeat gives it."""
    term, first, _, direction = stretch
    polynomial = acb_poly([coefficient.ball() for coefficient in term.poly])

    def weight(j: int) -> acb:
        return polynomial(acb(j)) * integer_power(term.ratio, j) * repeats(progression, j)

    if stop == first + 1:
        return weight(first) * power_of(term.slope * first + term.offset, term)
    with effort.guard(exponent_bits(term.exponent)):
        power, start = Raiser(term.exponent), (stretch.origin() + direction * first).ball()
        seconds = 1e-5 + power.seconds(start) + len(term.poly) * effort.product_seconds()
        with effort.guard(progression.repeat.bit_length()):
            seconds += effort.power_seconds() * min(progression.repeat - 1, 10)
        total = add_up(
            lambda j: weight(j) * power(start + direction * (j - first)), first, stop, seconds
        )
        return stretch.factor() * total


def repeats(progression: Progression, j: int) -> arb:
    """Return C(length - j + repeat - 2, repeat - 1), how often the term j is counted.

    This is `Range.weight` as a ball: for a vast repeat, the exact number is too long to work out.
    """
    k = progression.repeat - 1
    if k <= 0 or progression.length is None:
        return arb(1)
    top, sign = progression.length - j + k - 1, 1
    if top < 0:
        top, sign = k - top - 1, -1 if k % 2 else 1
    if top < k:
        return arb(0)
    k = min(k, top - k)
    with effort.guard(top.bit_length()):
        return sign * arb(top - k + 1).rising(k) / arb(k + 1).gamma()
