"""Values at rational numbers: None where there is no rational one, `PoleError` at a pole."""

import math
from collections.abc import Callable
from itertools import pairwise
from operator import add

from flint import fmpq, fmpq_poly, fmpz

from faulhaber.core import costs, limits, numbers
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.pairing import balanced
from faulhaber.functions.record import PoleError, Rational


def integer(x: Rational) -> int | None:
    """Return x if it is whole."""
    return x if type(x) is int else int(x.numerator) if x.denominator == 1 else None


def natural(x: Rational) -> int | None:
    """Return x if it is whole and not negative."""
    return integer(x) if x >= 0 else None


def floor(x: Rational) -> int:
    return int(x.numerator // x.denominator)


def ceil(x: Rational) -> int:
    return -floor(-x)


def mod(a: Rational, b: Rational) -> Rational:
    if not b:
        raise PoleError("division by zero.")
    return a % b if type(a) is type(b) is int else a - b * floor(fmpq(a) / b)


def pole(name: str, place: Rational) -> PoleError:
    return PoleError(f"{name} has a pole at {numbers.brief(place)}.")


def only_at(name: str, values: dict[int, int], *poles: int) -> Callable[[Rational], int | None]:
    """Return the rule of a function that is transcendental at every other rational."""

    def rule(x: Rational) -> int | None:
        if x in poles:
            raise pole(name, x)
        return values.get(int(x)) if x.denominator == 1 else None

    return rule


def power_bits(base: Rational, exponent: Rational) -> float:
    return limits.height(base) * limits.size(floor(exponent))


def power(base: Rational, exponent: Rational) -> Rational | None:
    """Return the principal power. 0^0 is 1."""
    if not base and exponent < 0:
        raise PoleError("division by zero.")
    if exponent.denominator != 1:
        unit = root(base, exponent.denominator) if base >= 0 else None
        return None if unit is None else power(unit, exponent.numerator)
    return numbers.power(fmpq(base), int(exponent))


def root_order(order: Rational | None) -> int:
    """Return the order of a root, which has to be a positive integer."""
    if order is None or order < 1 or order.denominator != 1:
        raise UnsupportedError("the order of a root must be a positive integer; write a power.")
    return int(order)


def root(x: Rational, order: Rational) -> Rational | None:
    """Return the root, which is real if the order is odd."""
    d = root_order(order)
    if x < 0:
        return -unit if d % 2 and (unit := root(-x, d)) else None
    top, bottom = fmpz(x.numerator), fmpz(x.denominator)
    if d > max(top.bit_length(), bottom.bit_length()):
        return x if x in (0, 1) else None
    above, below = top.root(d), bottom.root(d)
    return fmpq(above, below) if above**d == top and below**d == bottom else None


def log(x: Rational, base: Rational | None = None) -> Rational | None:
    """Return the logarithm.

    >>> log(fmpq(4, 9), fmpq(27, 8)), log(12, 2)
    (-2/3, None)
    """
    if base in (0, 1):
        raise PoleError(f"no logarithm has the base {base}.")
    if not x:
        raise pole("log", x)
    if x == 1 or x == base:
        return int(x != 1)
    if base is None or x < 0 or base < 0:
        return None
    sign = 1 if (x > 1) == (base > 1) else -1
    a, b = (max(fmpq(y), 1 / fmpq(y)) for y in (x, base))
    ratio = _whole_log(a.p, b.p)
    return sign * ratio if ratio and (a.q == b.q == 1 or _whole_log(a.q, b.q) == ratio) else None


def _whole_log(x: fmpz, base: fmpz) -> fmpq | None:
    """Return the logarithm among positive integers, by Euclid's algorithm on the exponents."""
    if x == 1 or base == 1:
        return None
    if x < base:
        return 1 / inverse if (inverse := _whole_log(base, x)) else None
    times = multiplicity(base, x)
    rest = x // base**times
    if rest == 1 or not times:
        return fmpq(times) if times else None
    return times + more if (more := _whole_log(rest, base)) else None


def multiplicity(factor: int | fmpz, number: fmpz) -> int:
    """Return how often a `factor` above 1 divides a number other than 0."""
    found, stride = 0, 1
    while stride:
        rest, remainder = divmod(number, fmpz(factor) ** stride)
        if remainder:
            stride //= 2
        else:
            number, found, stride = rest, found + stride, 2 * stride
    return found


def factorial_bits(x: Rational) -> float:
    return limits.size(n := natural(x) or 0) * limits.height(n)


def factorial(x: Rational) -> Rational | None:
    if (n := integer(x)) is not None and n < 0:
        raise pole("factorial", n)
    return None if n is None else numbers.factorial(n)


def gamma(x: Rational) -> Rational | None:
    return factorial(_off_poles("gamma", x) - 1)


def loggamma(x: Rational) -> Rational | None:
    return 0 if _off_poles("loggamma", x) in (1, 2) else None


def digamma(x: Rational) -> None:
    _off_poles("digamma", x)


def _off_poles(name: str, x: Rational) -> Rational:
    if natural(-x) is not None:
        raise pole(name, x)
    return x


def binomial_bits(top: Rational, k: Rational) -> float:
    count, n = natural(k) or 0, integer(top)
    if n is None:
        return limits.size(count) * (limits.height(top) + limits.height(count))
    n = n if n >= 0 else count - n - 1
    return min(limits.size(n), limits.size(max(0, min(count, n - count))) * limits.height(n))


def binomial(top: Rational, k: Rational) -> Rational | None:
    """Return the binomial coefficient: a polynomial in `top` for whole k, and 0 for k < 0."""
    count, n = integer(k), integer(top)
    if count is None and n is not None and n < 0:
        raise pole("binomial", n)
    if count is None:
        return None if (count := integer(top - k)) is None else binomial(top, count)
    if n is not None or count < 0:
        return numbers.binomial(n or 0, count)
    limits.require_integer("a binomial coefficient", 8 * binomial_bits(top, k))
    p, q = fmpz(top.numerator), fmpz(top.denominator)
    above = balanced(fmpz.__mul__, (p - i * q for i in range(count))) if count else fmpz(1)
    return fmpq(above, q**count * numbers.factorial(count))


def fibonacci_bits(x: Rational) -> float:
    return 0.7 * limits.size(integer(x) or 0)


def fibonacci(x: Rational) -> Rational | None:
    if (n := integer(x)) is None:
        return None
    limits.require_integer(f"fibonacci({numbers.brief(n)})", fibonacci_bits(n))
    value: fmpz = fmpz.fib_ui(abs(n))  # type: ignore[arg-type]  # The stub takes it for a method.
    return -value if n < 0 and not n % 2 else value


def harmonic_bits(n: Rational, s: Rational = 1) -> float:
    if s <= 0:
        return bernoulli_bits(1 - s, n)
    return 3 * limits.size(natural(n) or 0) * limits.size(integer(s) or 0)


def harmonic(x: Rational, s: Rational = 1) -> Rational | None:
    n, order = integer(x), integer(s)
    if n is not None and n < 0:
        raise PoleError("harmonic(n, s) needs n >= 0.")
    if n in (0, 1) or order is None:
        return n if n in (0, 1) else None
    if order <= 0 and (n is None or n > -order):
        poly = _bernoulli_polynomial(1 - order, x)
        return (poly(fmpq(x) + 1) - poly(1)) / (1 - order)
    if n is None:
        return None
    bits = harmonic_bits(n, s)
    seconds = limits.size(n) * 1e-6 + 10 * costs.gcd(bits)
    limits.require(f"harmonic({numbers.brief(n)})", seconds=seconds, memory=2 * bits)
    return balanced(add, (fmpq(k) ** -order for k in range(1, n + 1)))


def bernoulli_bits(m: Rational, x: Rational) -> float:
    degree = natural(m) or 0
    return limits.size(degree) * (limits.height(degree) + limits.height(x))


def _bernoulli_polynomial(degree: int, x: Rational) -> fmpq_poly:
    bits, count = bernoulli_bits(degree, x), limits.size(degree)
    seconds = 4 * count * costs.power(bits)
    limits.require("a Bernoulli polynomial", seconds=seconds, memory=count * bits / 8)
    return fmpq_poly.bernoulli_poly(degree)


def bernoulli(m: Rational, x: Rational) -> Rational | None:
    if (degree := natural(m)) is None:
        _off_poles("bernoulli", x)
        return None
    return _bernoulli_polynomial(degree, x)(fmpq(x))


def zeta(s: Rational, a: Rational = 1, derivative: Rational = 0) -> Rational | None:
    if natural(derivative) is None:
        raise UnsupportedError("in zeta(s, a, j), the order j must be a natural number.")
    if s == 1:
        raise pole("zeta", s)
    _off_poles("zeta", a)
    if derivative or (m := natural(-s)) is None:
        return None
    return _bernoulli_polynomial(m + 1, a)(fmpq(a)) / -(m + 1)


def lerchphi_bits(z: Rational, s: Rational, a: Rational = 1) -> float:
    return bernoulli_bits(-s, a) + limits.height(z) * limits.size(floor(s))


def lerchphi(z: Rational, s: Rational, a: Rational) -> Rational | None:
    """Return the sum of z^k / (k + a)^s over k >= 0, continued analytically."""
    if s > 0:
        _off_poles("lerchphi", a)
    if z == 1 and s <= 1:
        raise pole("lerchphi", z)
    if not z or (m := natural(-s)) is None:
        return None if z else power(a, -s)
    bits, count = lerchphi_bits(z, s, a), limits.size(m)
    limits.require("lerchphi", seconds=count**2 * (2e-7 + bits * 1e-10), memory=count * bits)
    row, total, weight = [fmpq(a + k) ** m for k in range(m + 1)], fmpq(0), 1 / fmpq(1 - z)
    while row:  # Newton's series: the j-th difference counts z^j / (1 - z)^(j + 1) times.
        total, weight = total + row[0] * weight, weight * z / (1 - z)
        row = [right - left for left, right in pairwise(row)]
    return total


def polylog(s: Rational, z: Rational) -> Rational | None:
    if z == 1 and s <= 1:
        raise pole("polylog", z)
    return None if (value := lerchphi(z, s, 1)) is None else z * value


def floor_log(x: Rational, base: Rational) -> int:
    """Return floor(log(x, base)) for x >= 1 and a whole base above 1."""
    n, b = floor(x), int(base)
    guess = int(math.log(n, b))
    reached = fmpz(b) ** guess if guess > 64 else b**guess
    return guess - 1 if reached > n else guess + (reached * b <= n)
