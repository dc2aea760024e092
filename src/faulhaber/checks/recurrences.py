"""Continue a sequence of residues far beyond its first terms."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from flint import fmpz_mod_poly_ctx

from faulhaber.checks.lanes import Array, lanes, raised

CHUNK = 2**15  # Lanes that stay in the cache.
LAGRANGE_PRODUCTS = 12  # For each term.


def by_recurrence(values: Sequence[int], roots: Mapping[int, int], n: int, modulus: int) -> int:
    """Return term n of the sequence whose characteristic polynomial has these multiple roots.

    The remainder of x^n by that polynomial combines the first terms. Cost: log n products.

    >>> by_recurrence([0, 1, 3], {2: 1, 1: 2}, 10, 1000)  # 2^n - 1
    23
    """
    ring = fmpz_mod_poly_ctx(modulus)
    characteristic = math.prod(
        (ring([-q, 1]) ** times for q, times in roots.items()), start=ring(1)
    )
    remainder = ring([0, 1]).pow_mod(n, characteristic)
    return sum(int(c) * int(y) for c, y in zip(remainder.coeffs(), values, strict=False)) % modulus


def recurrence_seconds(order: float, n: int, modulus: int) -> float:
    """Estimate `by_recurrence`."""
    words: float = (modulus.bit_length() / 64 + 1) ** 1.3
    return (n.bit_length() + 10) * order * math.log2(order + 2) * words * 5e-8


def running_sums(values: Array, repeat: int, modulus: int) -> Array:
    """Take running sums so many times, as a product with the series 1/(1 - x)^repeat."""
    ring, length = fmpz_mod_poly_ctx(modulus), len(values)
    weights = ring([1, -1]).pow_trunc(repeat, length).inverse_series_trunc(length)
    sums = [int(c) for c in ring(values.tolist()).mul_low(weights, length).coeffs()]
    return lanes(sums + [0] * (length - len(sums)), modulus)


def by_lagrange(values: Array, ratio: int, n: int, modulus: int) -> int:
    """Return term n of C + ratio^i * P(i), from two terms more than the degree of P.

    For the ratio 1 that is a polynomial, of at most one degree more. Cost: linear. The ratio,
    unless it is 1 also ratio - 1, and every number below len(values) must have inverses.

    >>> by_lagrange(lanes([0, 1, 5, 14], 1009), 1, 10, 1009)
    385
    """
    inverse = raised(ratio, -1, modulus)
    ones = np.broadcast_to(lanes(1, modulus), len(values))
    constant = 0
    if ratio != 1:  # The d-th difference of P is 0.
        top, bottom = (_weighted(y, inverse, None, modulus) for y in (values, ones))
        constant = top * raised(bottom, -1, modulus) % modulus
        values = (values + (modulus - constant)) % modulus
    top, bottom = _weighted(values, inverse, n, modulus), _weighted(ones, 1, n, modulus)
    return int(constant + pow(ratio, n, modulus) * top * raised(bottom, -1, modulus)) % modulus


def _weighted(values: Array, ratio: int, n: int | None, modulus: int) -> int:
    """Return the sum of values[i] * (-ratio)^i * C(d, i)/(n - i), with its denominators cleared.

    Without n, that last factor is left out. Weight i + 1 is weight i times up[i]/down[i].
    """
    d, total, ups = len(values) - 1, 0, 1
    for first in range(0, d + 1, CHUNK):
        y = values[first : first + CHUNK]
        i = lanes(np.arange(first, first + len(y)), modulus)
        up, down = (d - i) * (-ratio % modulus) % modulus, i + 1
        if n is not None:
            gap = (n % modulus + modulus - i) % modulus
            up, down = up * gap % modulus, down * ((gap + (modulus - 1)) % modulus) % modulus
        if first + len(y) > d:
            down[-1] = 1
        part, chunk_up, chunk_down = _folded(y * down % modulus, up, down, modulus)
        total, ups = (total * chunk_down + ups * part) % modulus, ups * chunk_up % modulus
    return total


def _folded(part: Array, up: Array, down: Array, modulus: int) -> tuple[int, int, int]:
    """Join neighbours until one is left: (t, u, d) and (T, U, D) make (tD + uT, uU, dD)."""
    while len(part) > 1:
        if len(part) % 2:
            pairs = (part, 0), (up, 1), (down, 1)
            part, up, down = (np.append(x, lanes([neutral], modulus)) for x, neutral in pairs)
        part = (part[::2] * down[1::2] % modulus + up[::2] * part[1::2] % modulus) % modulus
        up, down = up[::2] * up[1::2] % modulus, down[::2] * down[1::2] % modulus
    return int(part[0]), int(up[0]), int(down[0])
