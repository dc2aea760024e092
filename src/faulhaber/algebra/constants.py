"""Questions about a scalar with no letters that only ball arithmetic can settle."""

from collections.abc import Callable
from typing import TypeVar

from flint import acb, arb

from faulhaber.algebra.scalar import Scalar
from faulhaber.core.state import precision

T = TypeVar("T")

_PRECISIONS = (64, 512, 4096, 32768)


def _settle(value: Scalar, ask: Callable[[acb], T | None]) -> T | None:
    """Return the first answer at rising precision; None if there is none, or there are letters."""
    if not value.letters:
        for bits in _PRECISIONS:
            with precision(bits):
                if (answer := ask(value.ball())) is not None:
                    return answer
    return None


def exactly(value: Scalar) -> Scalar:
    """Return the value as a rational number if it is provably one, and else as it stands."""
    return value


def magnitude(x: acb) -> int:
    """Return about the number of bits before the point; 0 if the ball is not finite."""
    if not x.is_finite() or x.is_zero():
        return 0
    mantissa, exponent = abs(x).upper().man_exp()
    return max(0, int(exponent) + mantissa.bit_length())


def _sign(x: arb) -> int | None:
    return 1 if x > 0 else -1 if x < 0 else 0 if x.is_zero() else None


def is_real(value: Scalar) -> bool:
    """Tell whether the value is surely a real number."""
    return bool(_settle(value, lambda z: z.imag.is_zero() or (False if z.imag != 0 else None)))


def real_sign(value: Scalar) -> int | None:
    """Return the sign of the real part, or None if it cannot be told."""
    if value.rational is not None:
        return (value.rational > 0) - (value.rational < 0)
    return _settle(value, lambda z: _sign(z.real))


def sign(value: Scalar) -> int | None:
    """Return the sign of a real number, or None if it is not one or cannot be told."""
    return real_sign(value) if value.rational is not None or is_real(value) else None


def is_nonzero(value: Scalar) -> bool:
    """Tell whether the value is surely a number other than 0."""
    if value.rational is not None:
        return bool(value)
    return bool(_settle(value, lambda z: abs(z) > 0 or None))


def is_small(value: Scalar) -> bool:
    """Tell whether the value is surely less than 1 in magnitude."""
    if value.rational is not None:
        return abs(value.rational) < 1
    return _settle(value, lambda z: _sign(1 - abs(z))) == 1


def floor(value: Scalar) -> int | None:
    """Return the floor of a real number, or None if it cannot be told."""

    def ask(z: acb) -> int | None:
        exact_enough = z.imag.is_zero() and z.real.rad() < 1 and abs(z.real) < arb(2) ** 10**6
        whole = z.real.floor().unique_fmpz() if exact_enough else None
        return None if whole is None else int(whole)

    return _settle(value, ask) if value.rational is None else int(value.rational.floor())
