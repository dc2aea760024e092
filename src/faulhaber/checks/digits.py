"""Check decimal digits."""

from decimal import Decimal

from flint import acb, arb

from faulhaber.checks.balls import compared
from faulhaber.checks.verdict import Budget, Verdict, verdict
from faulhaber.core.tree import Sigma
from faulhaber.results.approximation import Approximation

_MARGIN = 1000  # The ball is this much narrower than the last place.
_ZERO_PLACES = 30  # A sum that is printed as 0 is confirmed to be below 10^-30.


def bits_of(number: Approximation) -> int:
    """Return the precision at which the digits could be told."""
    return 10 * max(len(part.as_tuple().digits) for part in (number.real, number.imag)) // 3 + 20


def matches(true: acb, number: Approximation) -> bool | None:
    """Tell whether each part is right to a unit in its last place, and within the stated error.

    Return None if the ball is too wide to tell.
    """
    units = [_unit(part) for part in (number.real, number.imag) if part]
    printed = acb(arb(str(number.real)), arb(str(number.imag)))
    gap, sharp = true - printed, True
    for part, distance in ((number.real, gap.real), (number.imag, gap.imag)):
        unit = _unit(part) if part else min(units, default=arb(10) ** -_ZERO_PLACES)
        if part and abs(distance) > unit:
            return False
        sharp = sharp and distance.rad() * _MARGIN < unit
    if abs(gap) > arb(str(number.error)):
        return False
    return True if sharp else None


def _unit(part: Decimal) -> arb:
    return arb(f"1e{part.as_tuple().exponent}")


def check_digits(sigma: Sigma, number: Approximation) -> Verdict:
    """Hold every printed digit against a ball around the sum."""
    bits = bits_of(number)
    return verdict(*compared(sigma, lambda true, _: matches(true, number), bits, Budget()))
