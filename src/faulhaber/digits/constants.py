"""Exact constants as balls: their powers, their signs, and how many bits they can hide."""

from collections.abc import Callable, Iterable, Sequence

from flint import acb, arb

from faulhaber.algebra import balls
from faulhaber.algebra.scalar import Scalar
from faulhaber.algebra.write import tree
from faulhaber.core import limits
from faulhaber.core.state import precision
from faulhaber.core.tree import Num, Op, letters, walk
from faulhaber.digits import effort
from faulhaber.digits.decimals import binary_exponent, unbounded

_FIRST_BITS = 64
_ZERO_BITS = 2**12  # A constant that holds 0 with this many bits beyond its depth counts as 0.
_DEEPEST_POWER = 2**15  # What a power such as e^(-10^18) may add to a depth.
_HIGHEST_ROOT = 16  # Above this degree, a root costs as much as a logarithm and an exponential.


def natural(constant: Scalar) -> int | None:
    """Return the constant as an `int` if it is one of 0, 1, 2, ..."""
    value = constant.integer
    return value if value is not None and value >= 0 else None


def magnitude(ball: acb | arb) -> int:
    """Return an e with |ball| < 2^e, at most one above the least."""
    return binary_exponent(ball.abs_upper())


def reach(ball: acb | arb) -> int:
    """Return an integer above |ball|."""
    limits.require_integer("an exponent or index", limits.size(max(0, magnitude(ball))))
    return int(ball.abs_upper().ceil().fmpz()) + 1


def depth(constant: Scalar) -> int:
    """Estimate the bits by which a constant can differ from a simple one: its length in bits."""
    if (value := constant.rational) is not None:
        return int(limits.height(value))
    total = 0
    with precision(_FIRST_BITS):
        for node in walk(tree(constant)):
            if isinstance(node, Num):
                total += int(limits.height(node.value))
            elif isinstance(node, Op) and node.name == "^" and not letters(node):
                size = balls.ball(node)
                total += min(abs(magnitude(size)), _DEEPEST_POWER) if size.is_finite() else 0
    return total


def deciding_bits(constants: Iterable[Scalar]) -> int:
    """Return the precision at which a function of the constants that still holds 0 counts as 0."""
    return _ZERO_BITS + 2 * sum(map(depth, constants))


def sign(compute: Callable[[], arb], constants: Iterable[Scalar]) -> int:
    """Return the sign of a real function of the constants; 0 if it cannot be told from zero."""
    with precision(_FIRST_BITS):
        value = compute()
    if 0 in value and not value.is_zero():
        with precision(deciding_bits(constants)):
            effort.spend(4 * effort.power_seconds())
            value = compute()
    return (value > 0) - (value < 0)


def real_sign(constant: Scalar) -> int:
    """Return the sign of the real part; 0 if it cannot be told from zero.

    Unlike the sign of `algebra.constants`, this looks as deep as the constant is long.
    """
    if (value := constant.rational) is not None:
        return (value > 0) - (value < 0)
    return sign(lambda: constant.ball().real, [constant])


def rough_floor(compute: Callable[[], arb], constants: Sequence[Scalar]) -> int:
    """Return the floor of a number within 2^-16 of a real function of the constants."""
    bits = _FIRST_BITS
    while True:
        with effort.working(bits):
            value = compute()
            if value.rad() < 2**-16:
                return int(value.mid().floor().fmpz())
            if not value.is_finite() and bits > deciding_bits(constants):
                raise unbounded()
            bits += max(bits, magnitude(value) if value.is_finite() and 0 not in value else 0)


def integer_power(base: Scalar, exponent: int) -> acb:
    """Return base^exponent to the current precision, however long the exponent is."""
    if base.rational in (1, -1):
        return base.ball() if exponent % 2 else acb(1)
    with effort.guard(exponent.bit_length()):
        ball = base.ball()
        if ball.imag.is_zero() and ball.real < 0:  # Keep the result real.
            return (-ball) ** exponent * (-1 if exponent % 2 else 1)
        return ball**exponent


class Raiser:
    """Takes principal powers with one exponent: by a root, where that is the cheaper way."""

    def __init__(self, exponent: Scalar) -> None:
        self.exponent, value = exponent.ball(), exponent.rational
        # The exponent, if a root and a whole power are the way to it.
        self.fraction = value if value is not None and value.q <= _HIGHEST_ROOT else None

    def __call__(self, base: acb) -> acb:
        if self.fraction is not None and base.imag.is_zero():
            top, bottom = self.fraction.p, int(self.fraction.q)
            if bottom > 1:
                return acb((base.real if top > 0 else 1 / base.real).root(bottom) ** abs(top))
        return base**self.exponent

    def seconds(self, base: acb | None = None) -> float:
        """Estimate the time of one power of a base like this, or of a real one."""
        if base is not None and not base.imag.is_zero():
            return 3 * effort.power_seconds()
        general = effort.power_seconds() * (1 if self.exponent.imag.is_zero() else 2)
        if self.fraction is None:
            return general
        products = int(self.fraction.q) + self.fraction.p.bit_length() // 2
        return 1e-6 + min(general, products * effort.product_seconds())
