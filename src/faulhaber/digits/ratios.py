"""What a weight q^i = e^(Li) brings to a sum: L itself, and the series of g(t) = 1/(q e^t - 1).

Formally q^i * g(D) f, with D the derivative, is an antidifference of q^i * f. The poles of g are
at -L plus the multiples of 2 pi I.
"""

from collections.abc import Callable
from functools import cache, partial
from itertools import accumulate

from flint import acb, acb_poly, arb

from faulhaber.algebra.scalar import Scalar
from faulhaber.core import limits
from faulhaber.digits import effort
from faulhaber.digits.constants import integer_power


def weights(ratio: Scalar) -> Callable[[int], acb]:
    """Return the function q^i, at one product for each of many neighbouring i."""
    power = cache(partial(integer_power, ratio))
    return lambda i: power(i - i % 64) * power(i % 64)


def logarithm(ratio: Scalar) -> acb:
    """Return L, with full relative accuracy near q = 1 if q - 1 is given so."""
    excess = (ratio - 1).ball()
    if abs(excess) < 0.5:
        return excess.log1p()
    ball = ratio.ball()  # Stay off the branch cut; any logarithm within about I*pi of 0 will do.
    return (-ball).log() + acb(0, arb.pi()) if ball.real < 0 and 0 in ball.imag else ball.log()


def clearance(log: acb) -> arb:
    """Return the distance from L to the nearest nonzero multiple of 2 pi I."""
    return abs(acb(log.real, 2 * arb.pi() - abs(log.imag)))


def reciprocal_series(ratio: Scalar, length: int) -> list[acb]:
    """Return the first Taylor coefficients of 1/(q e^t - 1), by Newton's iteration."""
    size = limits.size(length)  # Factorials vary too much in size for fast products to pay fully.
    effort.spend(size * (40 * effort.product_seconds() + 5e-8 * size), balls=20 * size)
    _, *higher = accumulate(range(1, length), lambda term, k: term / k, initial=ratio.ball())
    series = acb_poly([(ratio - 1).ball(), *higher])
    inverse, known = acb_poly([1 / series[0]]), 1
    while known < length:
        wanted = min(2 * known, length)
        excess = (series.truncate(wanted) * inverse).truncate(wanted).right_shift(known)
        inverse -= (inverse * excess).truncate(wanted - known).left_shift(known)
        known = wanted
    return [inverse[k] for k in range(length)]
