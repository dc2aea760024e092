"""The polynomials of sums of powers, kept for calls in a loop."""

from typing import Protocol

from flint import fmpq_poly

from faulhaber.core import costs, limits
from faulhaber.core.cache import Cache
from faulhaber.core.plan import Plan
from faulhaber.core.state import sweep_after_this_thread
from faulhaber.exact import dense
from faulhaber.exact.bernoulli import table_seconds
from faulhaber.exact.polynomials import power_sum_coefficients

SHORT_DEGREE = 24  # Up to here Python's own integers beat FLINT's: benchmarks/cutoffs.py.
LONG_BOUND = 2**256  # From here on, a product costs more than planning how to save it.


class Prepared(Protocol):
    def at(self, n: int) -> int | None:
        """Return the sum up to n, or None if another method is quicker there."""


POWER_SUMS: Cache[Prepared] = Cache(64 * 2**20)  # By (m, repeat, modulus or None).


class ShortFormula:
    """A polynomial in u = n(n + r), perhaps times 2n + r: that halves Horner's rule."""

    __slots__ = ("_parts",)

    def __init__(self, m: int, repeat: int) -> None:
        has_odd_factor = (m + repeat) % 2 == 1
        in_n = polynomial(m, repeat)
        if has_odd_factor:
            in_n //= fmpq_poly([repeat, 2])
        in_square = fmpq_poly(in_n(fmpq_poly([-repeat, 1]) / 2).coeffs()[::2])  # In (2n + r)^2.
        in_u = in_square(fmpq_poly([repeat**2, 4]))
        leading, *lower = map(int, reversed(in_u.numer().coeffs()))
        self._parts = leading, tuple(lower), int(in_u.denom()), repeat, has_odd_factor

    def at(self, n: int) -> int | None:
        if n.bit_length() > 1024:
            return None
        total, lower, denominator, repeat, has_odd_factor = self._parts
        u = n * (n + repeat)
        for coefficient in lower:
            total = total * u + coefficient
        return (total * (2 * n + repeat) if has_odd_factor else total) // denominator


class LongFormula:
    """A polynomial in n, left to FLINT."""

    def __init__(self, m: int, repeat: int) -> None:
        in_n = polynomial(m, repeat)
        self._numerator, self._denominator = in_n.numer(), in_n.denom()
        self._least = least_bound(m + repeat)

    def at(self, n: int) -> int | None:
        if self._least <= abs(n) < LONG_BOUND:
            sweep_after_this_thread()
            return int(self._numerator(n) // self._denominator)
        return None


def least_bound(degree: int) -> int:
    """Return the n below which adding the terms beats a prepared polynomial."""
    return degree // 4 if degree > 500 else 0


def polynomial(m: int, repeat: int) -> fmpq_poly:
    """Return the `repeat`-fold sum of k^m, for m >= 0, as a polynomial in n."""
    return dense.polynomial(power_sum_coefficients(m, repeat))


def plan(m: int, repeat: int) -> Plan[Prepared]:
    """Plan preparing the `repeat`-fold sum of k^m, for m >= 0. The memory is what stays."""
    count, bits = limits.size(m + repeat + 1), dense.factorial_bits(m + repeat)
    seconds = 2e-5 + table_seconds(m) + count * (2e-6 + costs.product(bits, count))
    if repeat > 1:
        seconds += count * (costs.gcd(bits) / 4 + limits.size(repeat) * 2 * costs.STEP)
    kind = ShortFormula if m and m + repeat <= SHORT_DEGREE else LongFormula
    return Plan(seconds, count * (60 + bits / (8 if repeat > 1 else 16)), lambda: kind(m, repeat))
