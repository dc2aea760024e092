"""Continue a sequence far beyond its first values, modulo any number.

`lanes.interpolate` does the same a hundred times as fast, but needs NumPy and large primes.
"""

from collections.abc import Sequence

from flint import fmpz

from faulhaber.modular import binomials
from faulhaber.modular.integers import power


def polynomial(values: Sequence[fmpz], x: int, modulus: fmpz) -> fmpz:
    """Return y(x), for x > d, of the polynomial y of degree d that starts with `values`.

    Lagrange's weights at 0..d are the integers (-1)^(d-i) C(x, i) C(x-i-1, d-i), so y need only
    be integer-valued, and the modulus may have small primes. Cost: linear in d.

    >>> polynomial([fmpz(0), fmpz(1), fmpz(3)], 100, fmpz(2**12))
    954
    """
    degree = len(values) - 1
    before = binomials.row(x, degree, modulus)
    after = list(binomials.row(degree - x, degree, modulus))  # These carry the signs.
    terms = (y * u * v for y, u, v in zip(values, before, reversed(after), strict=True))
    return sum(terms, fmpz(0)) % modulus


def exponential(values: Sequence[fmpz], ratio: fmpz, x: int | None, modulus: fmpz) -> fmpz:
    """Return y(x), where y(i) = ratio^i G(i) + constant starts with the d + 1 `values`.

    G has degree below d, and ratio and ratio - 1 are units. The d-th difference of G is zero,
    which gives the constant; that is y at infinity, for which x is None. Cost: linear in d.

    >>> exponential([fmpz(0), fmpz(1)], fmpz(2), 10, fmpz(10**9 + 7))
    1023
    """
    order, inverse = len(values) - 1, power(ratio, -1, modulus)
    difference = fmpz(0)
    for value, weight in zip(values, binomials.row(order, order, modulus), strict=True):
        difference = (weight * value - difference * ratio) % modulus
    constant = difference * power(1 - ratio, -order, modulus) % modulus
    if x is None:
        return constant
    scale, samples = fmpz(1), []
    for value in values[:-1]:
        samples.append((value - constant) * scale % modulus)
        scale = scale * inverse % modulus
    return (power(ratio, x, modulus) * polynomial(samples, x, modulus) + constant) % modulus
