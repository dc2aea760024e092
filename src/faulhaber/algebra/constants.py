"""Questions about a scalar with no letters that take ball arithmetic, or identities."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from flint import acb, arb

from faulhaber.algebra import balls
from faulhaber.algebra.scalar import Scalar
from faulhaber.core import costs, limits
from faulhaber.core.errors import LimitError
from faulhaber.core.state import precision

T = TypeVar("T")

_PRECISIONS = (64, 512, 4096, 32768)
_LARGEST = 10**6  # Bits in a floor.


def _settle(value: Scalar, ask: Callable[[acb], T | None], largest: int = 0) -> T | None:
    """Return the first answer at rising precision; None if there is none, or there are letters.

    Up to `largest` bits before the point do not count towards the precision.
    """
    if value.letters:
        return None
    size = 0
    for bits in _PRECISIONS:
        with precision(bits + size):
            if (answer := ask(ball := value.ball())) is not None:
                return answer
            size = min(balls.whole_bits(ball), largest)
            if largest and abs(ball) > arb(2) ** largest:
                raise LimitError(
                    "the floor of an irrational number may have at most a million bits."
                )
        limits.require("this floor", seconds=500 * len(value.atoms) * costs.product(size))
        if bits == _PRECISIONS[0]:
            value = _respelled(value)
    return None


def _respelled(value: Scalar) -> Scalar:
    from faulhaber.algebra.identities import respelled

    return respelled(value)


def exactly(value: Scalar) -> Scalar:
    """Return the value as a rational number if it is provably one, and else as it stands."""
    if value.letters or not value.atoms:
        return value
    found = _respelled(value)
    return value if found.atoms else found


def is_zero(value: Scalar) -> bool:
    """Tell whether the value is surely 0, however it is spelled."""
    if value.letters or not value.atoms:
        return not value
    if len(value.top) == 1 and all(atom.base or not atom.expr.args for atom in value.atoms):
        return False
    with precision(_PRECISIONS[0]), suppress(LimitError):
        return not abs(value.ball()) > 0 and not exactly(value)
    return False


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
        exact_enough = z.imag.is_zero() and z.real.rad() < 1 and abs(z.real) < arb(2) ** _LARGEST
        whole = z.real.floor().unique_fmpz() if exact_enough else None
        return None if whole is None else int(whole)

    return _settle(value, ask, _LARGEST) if value.rational is None else int(value.rational.floor())
