"""Many powers at once: a table of k^m, geometric runs, inverses and rising products."""

import math

import numpy as np
from flint import fmpz

from faulhaber.modular.estimates import LANES, sieved_up_to
from faulhaber.modular.integers import power
from faulhaber.modular.lanes.ring import Array, Ring

_BLOCK = 2 * LANES
_SEGMENT = 8 * LANES  # Odd numbers, among which about LANES are prime.


def table(ring: Ring, exponent: int, last: int) -> Array:
    """Return k^exponent for 0 <= k <= last, with exponent >= 0.

    Cost: a power for each prime that is sieved, and one product for each other k.
    """
    factors = _odd_factors(sieved_up_to(last, ring.modulus) // 2 + 1)
    powers: Array = np.zeros(2 * (last // 2 + 1), ring.storage)
    powers[0] = int(power(0, exponent, ring.modulus))
    two, p = ring.constant(power(2, exponent, ring.modulus)), int(ring.modulus)
    for start in range(0, len(factors), _SEGMENT):  # 1 goes with the primes.
        primes = 2 * (start + np.flatnonzero(factors[start : start + _SEGMENT] == 1)) + 1
        powers[primes] = ring.power(ring.reduce(primes.astype(np.uint64)), exponent)
    start = 1
    while start < len(powers) // 2:  # Fill in 2i and 2i + 1, for i in a block.
        stop, first = min(2 * start, start + _BLOCK, len(powers) // 2), 2 * start + 1
        if start < len(factors):
            factor = factors[start : (stop := min(stop, len(factors)))]
            cofactor = (np.arange(float(first), 2 * stop, 2) / factor).astype(np.intp)
            left, right = powers.take(factor).astype(two.dtype), powers.take(cofactor)
        else:  # Where p = k*t + r, k is -r/t. While t stays, r falls in equal steps.
            t, r = divmod(p, first)
            right = powers[r :: -2 * t][: stop - start]
            left, stop = ring.constant(power(-t, -exponent, p)), start + len(right)
        # The even ones go first, since r may be one of them.
        powers[first - 1 : 2 * stop : 2] = ring.times(two, powers[start:stop].astype(two.dtype))
        powers[first : 2 * stop : 2] = ring.times(left, right.astype(two.dtype))
        start = stop
    return powers


def geometric(ring: Ring, ratio: fmpz, count: int) -> Array:
    """Return ratio^i for 0 <= i < count."""
    run = ring.constant(1)
    while len(run) < count:
        leap = ring.constant(power(ratio, len(run), ring.modulus))
        run = np.concatenate([run, ring.times(leap, run)])
    return run[:count]


def inverses(ring: Ring, x: Array) -> Array:
    """Return 1/x at three products each, or raise `ZeroDivisionError`."""
    if len(x) == 1:
        return ring.constant(power(int(x[0]), -1, ring.modulus))
    padded = np.concatenate([x, ring.constant(1)]) if len(x) % 2 else x
    halves = padded.reshape(2, -1)
    return ring.times(inverses(ring, ring.times(*halves)), halves[::-1]).ravel()[: len(x)]


def window_products(ring: Ring, x: Array, width: int) -> Array:
    """Return the product of each `width` >= 1 neighbours in x, by doubling the window."""
    products, reached = x, 1
    for bit in bin(width)[3:]:
        products, reached = ring.times(products[:-reached], products[reached:]), 2 * reached
        if bit == "1":
            products, reached = ring.times(products[:-1], x[reached:]), reached + 1
    return products


def _odd_factors(count: int) -> Array:
    """Return a proper prime factor of each of 1, 3, 5, ..., or 1 where there is none."""
    factors = np.ones(count, np.uint16)
    for p in range(3, math.isqrt(2 * count) + 1, 2):
        if factors[p // 2] == 1:
            factors[p * p // 2 :: p] = p
    return factors
