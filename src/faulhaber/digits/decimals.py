"""From a ball to decimal digits and a bound on their error, whatever the decimal context."""

import math
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, Context, Decimal

from flint import arb, fmpz

from faulhaber.core.errors import UnsupportedError

ZERO = Decimal(0)
_MAX_BINARY_EXPONENT = 33 * 10**17 if MAX_EMAX > 10**17 else 3 * MAX_EMAX
_UPWARD = Context(3, ROUND_CEILING, MIN_EMIN, MAX_EMAX, capitals=1, clamp=0, flags=[], traps=[])


class UnboundedError(UnsupportedError):
    """A ball is not finite. A higher precision may mend that."""


def unbounded() -> UnboundedError:
    return UnboundedError(
        "the sum cannot be bounded: a constant in it is too large, "
        "or divides by a number that cannot be told from zero."
    )


def bits_for(digits: int) -> int:
    """Return a relative accuracy that leaves a radius below 1/1000 of the last digit."""
    return digits * 3322 // 1000 + 12


def binary_exponent(number: arb) -> int:
    """Return the least e with |midpoint| < 2^e, or 0 for a midpoint of 0."""
    middle = number.mid()
    if not middle.is_finite():
        raise unbounded()
    mantissa, exponent = middle.man_exp()
    return int(exponent) + mantissa.bit_length()


def rounded(part: arb, digits: int) -> tuple[Decimal, Decimal]:
    """Return a ball to `digits` significant digits, and a bound on the distance to its points.

    The ball has the accuracy `bits_for(digits)`, or else it holds 0, and gives 0.

    >>> rounded(arb(2) / 3, 5)
    (Decimal('0.66667'), Decimal('0.00000334'))
    """
    if part.is_zero():
        return ZERO, ZERO
    if 0 in part:
        bound = arb(0, part).rad()
        if binary_exponent(bound) < -_MAX_BINARY_EXPONENT:
            bound = arb(2) ** -_MAX_BINARY_EXPONENT
        middle, radius, exponent = _scaled(bound, 3)
        return ZERO, _upward(middle + radius, exponent)
    middle, radius, exponent = _scaled(part, digits + 3)
    surplus = len(str(abs(middle))) - digits
    unit = fmpz(10) ** surplus
    kept = (abs(middle) + unit // 2) // unit
    error = _upward(radius + abs(kept * unit - abs(middle)), exponent)
    text = str(kept)  # One digit too long if 9.99 has become 10.00.
    sign = "-" if middle < 0 else ""
    return Decimal(f"{sign}{text[:digits]}e{exponent + surplus + len(text) - digits}"), error


def combined(first: Decimal, second: Decimal) -> Decimal:
    """Return an upper bound on the sum of two errors."""
    return _UPWARD.add(first, second) if first and second else first or second


def in_brief(first: Decimal, second: Decimal = ZERO) -> str:
    """Write the sum of two errors with two digits, rounded up so that it is still a bound.

    >>> in_brief(Decimal("8.11E-12"))
    '8.2e-12'
    """
    context = _UPWARD.copy()
    context.prec = 2
    return f"{context.plus(combined(first, second)):g}"


def _scaled(number: arb, digits: int) -> tuple[fmpz, fmpz, fmpz]:
    if abs(exponent := binary_exponent(number)) > _MAX_BINARY_EXPONENT:
        size, sign = ("large", "") if exponent > 0 else ("small", "-")
        order = round(math.log10(abs(exponent)) + math.log10(math.log10(2)))
        raise UnsupportedError(
            f"the sum is about 10^({sign}10^{order}), which is too {size} for a decimal number "
            f"(the limit is about 10^({sign}10^{len(str(MAX_EMAX))})). Use a smaller exponent."
        )
    return number.mid_rad_10exp(digits)


def _upward(units: fmpz, exponent: fmpz) -> Decimal:
    return _UPWARD.create_decimal(f"{units}e{exponent}") if units else ZERO
