"""Residues of values that are too large to be worked out. All arguments are integers."""

import math

from flint import fmpz

from faulhaber.core import costs, limits

_BATCH = 32  # Factors that are multiplied between reductions.


def fibonacci(modulus: int, n: int) -> int:
    """Double the index bit by bit.

    >>> fibonacci(1000, 30), fibonacci(1000, -2)
    (40, 999)
    """
    seconds = 8 * n.bit_length() * costs.product(modulus.bit_length())
    limits.require("the residue", seconds=seconds)
    a, b = 0, 1
    for bit in f"{abs(n):b}":
        a, b = a * (2 * b - a) % modulus, (a * a + b * b) % modulus
        if bit == "1":
            a, b = b, a + b
    return (-a if n < 0 and not n % 2 else a) % modulus


def _guard(steps: int, modulus: int) -> None:
    each = costs.product(modulus.bit_length())
    limits.require("the residue", seconds=limits.size(steps) * each)


def _product(modulus: int, low: int, high: int) -> int:
    """Return low * (low + 1) * ... * high."""
    if high - low >= modulus - 1:
        return 0
    value, low, high = 1 % modulus, low % modulus, low % modulus + high - low
    for count, first in enumerate(range(low, high + 1, _BATCH)):
        if count == 1000:  # A modulus with only small factors has given 0 by now.
            _guard(high - first, modulus)
        if not (value := value * math.prod(range(first, min(first + _BATCH, high + 1))) % modulus):
            break
    return value


def factorial(modulus: int, n: int) -> int | None:
    return _product(modulus, 1, n) if n >= 0 else None


def binomial(modulus: int, n: int, k: int) -> int | None:
    """Use Lucas's theorem for a small prime, else a quotient of products if that is defined."""
    if k < 0 or 0 <= n < k:
        return 0
    if n < 0:
        value = binomial(modulus, k - n - 1, k)
        return value and (-value if k % 2 else value) % modulus
    k = min(k, n - k)
    if k >= modulus and modulus < 2**64 and fmpz(modulus).is_prime():
        value = 1
        while k and value:
            (n, top), (k, bottom) = divmod(n, modulus), divmod(k, modulus)
            value = value * (binomial(modulus, top, bottom) or 0) % modulus
        return value
    below = _product(modulus, 1, k)
    if math.gcd(below, modulus) != 1:
        return None
    return _product(modulus, n - k + 1, n) * pow(below, -1, modulus) % modulus


def harmonic(modulus: int, n: int, s: int = 1) -> int | None:
    if not 0 <= n < modulus or s < 1:
        return None
    _guard(4 * n * s.bit_length(), modulus)
    top, bottom = 0, 1
    for k in range(1, n + 1):
        term = pow(k, s, modulus)
        top, bottom = (top * term + bottom) % modulus, bottom * term % modulus
    return top * pow(bottom, -1, modulus) % modulus if math.gcd(bottom, modulus) == 1 else None
