"""Raise the precision until every digit is certain."""

from collections.abc import Callable
from decimal import Decimal

from flint import acb, arb

from faulhaber.core.meter import Meter, metered
from faulhaber.core.state import precision
from faulhaber.digits import effort
from faulhaber.digits.decimals import (
    UnboundedError,
    binary_exponent,
    bits_for,
    combined,
    rounded,
    unbounded,
)

_GUARD_BITS = 24  # Enough for the rounding errors of an ordinary sum, so one attempt does.

# A part that still holds 0 gets the least of these extra bits whatever they cost, and then more,
# up to the most, while attempts are estimated to be short.
_LEAST_EXTRA_BITS = 2**10
_MOST_EXTRA_BITS = 2**17
_SHORT_SECONDS = 0.2
_UNMETERED_POWERS = 10  # Stands for the constants, whose cost no kernel reports.


def certify(
    enclose: Callable[[], acb], digits: int, depth: Callable[[], int] = lambda: 0
) -> tuple[Decimal, Decimal, Decimal]:
    """Return the real part, the imaginary part and a bound on the distance to the true value.

    `enclose` gives a ball around the value, at the current precision. Each part has `digits`
    significant digits, right to within one unit in the last place, or is 0 if it cannot be told
    from zero. `depth` is asked only then, for the bits that the caller knows may cancel.

    >>> certify(lambda: acb(-2).sqrt(), 5)
    (Decimal('0'), Decimal('1.4142'), Decimal('0.0000136'))
    """
    target, extra = bits_for(digits), _GUARD_BITS
    while True:
        ball, meter = _attempt(enclose, target + extra)
        parts = ball.real, ball.imag
        unsure = [part for part in parts if part.rel_accuracy_bits() < target]
        if not unsure:
            break
        if ball.is_finite() and not any(0 in part for part in unsure):
            extra += max(extra, target - min(p.rel_accuracy_bits() for p in unsure) + _GUARD_BITS)
        elif extra < _LEAST_EXTRA_BITS + depth() or (
            extra < _MOST_EXTRA_BITS and _is_short(meter, target + extra)
        ):
            extra = 2 * extra + max(target // 4, 128)
        elif missing := _missing_bits(ball, unsure, target):
            extra += max(missing + _GUARD_BITS, extra // 2)  # cos(10^9999) hides its need.
        else:
            break
    with precision(target + extra):
        real, real_error = rounded(parts[0], digits)
        imag, imag_error = rounded(parts[1], digits)
    return real, imag, combined(real_error, imag_error)


def _attempt(enclose: Callable[[], acb], bits: int) -> tuple[acb, Meter]:
    """Return the ball at this precision, and the estimate of what it took."""
    with effort.working(bits), metered() as meter:
        try:
            ball = enclose()
        except UnboundedError:
            ball = acb(arb.nan())
        return ball, meter


def _is_short(meter: Meter, bits: int) -> bool:
    with precision(bits):
        return meter.seconds + _UNMETERED_POWERS * effort.power_seconds() < _SHORT_SECONDS


def _missing_bits(ball: acb, unsure: list[arb], target: int) -> int:
    """Return the bits to add before the unsure parts are certain, or too small to show.

    A part may be called 0 only if it is far below the other part or, failing that, below 1.
    """
    if not ball.is_finite():
        raise unbounded()
    sure = [part for part in (ball.real, ball.imag) if 0 not in part]
    scale = max(map(binary_exponent, sure), default=0)
    wanted = (
        binary_exponent(part.rad()) - scale if 0 in part else -part.rel_accuracy_bits()
        for part in unsure
    )
    return max(0, max(wanted) + target)
