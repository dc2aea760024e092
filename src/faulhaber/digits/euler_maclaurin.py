"""Euler and Maclaurin's formula for x^a, with a rigorous remainder.

With (a)_k the falling factorial and K even, put

    A(x) = x^(a+1)/(a+1) - x^a/2 + sum over even k = 2..K of B_k/k! * (a)_(k-1) * x^(a-k+1).

The sum of x^a over x = v, v + 1, ..., w - 1 is A(w) - A(v), to within 4 |(a)_K| / (2 pi)^K times
the integral of |x^(a-K)| from v to w.

`lerch` has the formula for every weight and logarithm. This case stands apart for speed: a rational
a and x need no product of two long numbers.
"""

import math
from bisect import bisect_left

from flint import acb, acb_poly, arb, ctx, fmpq, fmpz

from faulhaber.algebra.scalar import Scalar
from faulhaber.core.state import precision
from faulhaber.digits import effort
from faulhaber.digits.constants import Raiser, magnitude, reach
from faulhaber.digits.profile import disk
from faulhaber.digits.run import Run
from faulhaber.exact.bernoulli import bernoulli_numbers, table_seconds

_LOG_TWO_PI = math.log(2 * math.pi)
_HUGE = 2**32  # Beside an exponent this large, the K factors of (a)_K are much alike.


def order(size: int, x: int, bits: int) -> int:
    """Return the least even K whose remainder is 2^-bits of x^(a+1), for |a| < size.

    If there is none, return the best. There is one from x = (bits + size)/4 on.
    """

    def enough(half: int) -> bool:
        k = 2 * half
        rising = math.lgamma(size + k) - math.lgamma(size) if size < _HUGE else k * math.log(size)
        return k * (_LOG_TWO_PI + math.log(max(x, 1))) - rising >= bits * math.log(2)

    return 2 * bisect_left(range(max(1, min(bits, (6 * x - size) // 2))), True, 1, key=enough)


def span(run: Run, stop: int, terms: int) -> acb:
    """Return a run up to `stop` with K = terms, for Re(a) >= K, or for natural a < K."""
    exponent, power, table = run.exponent.ball(), Raiser(run.exponent), _table(terms)
    bases = run.shift + run.first, run.shift + stop
    low, high = (power(x.ball()) * _series(run.exponent, x, table) for x in bases)
    start, end = (x.ball() for x in bases)
    largest = abs(end) ** (exponent.real - terms) * _twist(exponent, start, end)
    return high - low + disk(_factor(exponent, terms) * largest * (stop - run.first))


def tail(run: Run, scale: int | None = None) -> acb:
    """Return Hurwitz's zeta function for a run that starts far out: -A(x), with K >= Re(a) + 2.

    The error is small beside x^(a+1), or beside 2^scale if that is larger.
    """
    exponent, base = run.exponent.ball(), run.shift + run.first
    x = base.ball()
    raiser = Raiser(run.exponent)
    effort.spend(2 * raiser.seconds())
    power = raiser(x)
    spared = 0 if scale is None else min(ctx.prec, max(0, scale - magnitude(power * x)))
    terms = order(reach(exponent), run.first, ctx.prec - spared)
    if exponent.real > 0 or not exponent.real + 2 <= terms:
        terms = max(terms, 2 * (reach(exponent.real) // 2 + 2))
    # Along the ray |x + t|^2 >= |x|^2 + t^2, which bounds the integral by pi/2 times this.
    integral = abs(x) ** (exponent.real - terms + 1) * _twist(exponent, x, acb(1))
    value = -power * _series(run.exponent, base, _table(terms))
    return value + disk(2 * _factor(exponent, terms) * integral)


def prepared(exponent: acb, least: int) -> acb_poly:
    """Return p such that x^(a+1) * p(1/x) holds A(x) with its remainder, for real x >= least."""
    size = reach(exponent)
    terms = max(order(size, least, ctx.prec), size + 2 + size % 2)
    coefficients, falling = [1 / (exponent + 1)], acb(1)
    for k, number in enumerate(_table(terms)[1:], 1):
        coefficients.append(falling * number)
        falling *= (exponent - (k - 1)) / (k + 1)
    rest = disk(2 * _factor(exponent, terms))
    coefficients[-1] += rest.real if exponent.imag.is_zero() else rest
    return acb_poly(coefficients)


def _table(terms: int) -> list[fmpq]:
    effort.spend(table_seconds(terms) + terms * (2e-6 + effort.product_seconds()))
    return bernoulli_numbers(terms)


def _series(exponent: Scalar, base: Scalar, bernoulli: list[fmpq]) -> acb:
    """Return A(x)/x^a by Horner's rule. Rational a and x need no product of two long numbers."""
    (a_top, a_bottom), (x_top, x_bottom) = _fraction(exponent), _fraction(base)
    above, below = x_bottom**2, (x_top * a_bottom) ** 2
    total = acb(bernoulli[-1])
    for k in range(len(bernoulli) - 3, 0, -2):
        falling = (a_top - (k - 1) * a_bottom) * (a_top - k * a_bottom)
        total = total * (falling * above) / ((k + 1) * (k + 2) * below) + bernoulli[k]
    x = base.ball()
    return x / (exponent + 1).ball() + (exponent.ball() * total / x - 1) / 2


def _fraction(constant: Scalar) -> tuple[fmpz | acb, fmpz]:
    value = constant.rational
    return (constant.ball(), fmpz(1)) if value is None else (value.p, value.q)


def _factor(exponent: acb, terms: int) -> arb:
    """Bound 4 |(a)_K| / (2 pi)^K. A few correct bits will do."""
    if exponent.imag.is_zero() and exponent.real.is_integer() and 0 <= exponent.real < terms:
        return arb(0)
    size = reach(exponent)
    with precision(96):
        rising = arb(size).rising(terms) if size < _HUGE else arb(size + terms) ** terms
        return 4 * rising / (2 * arb.pi()) ** terms


def _twist(exponent: acb, start: acb, end: acb) -> arb:
    """Bound |x^a| / |x|^Re(a) between two points, where the argument of x is monotonic."""
    return (-exponent.imag * start.arg()).max(-exponent.imag * end.arg()).exp()
