"""Many powers at once: a table of k^m, geometric runs, inverses and rising products."""

import math

import numpy as np
from flint import fmpz

from faulhaber.modular.costs import LANES
from faulhaber.modular.integers import power
from faulhaber.modular.lanes.ring import Array, Ring


def table(ring: Ring, exponent: int, last: int) -> Array:
    """Return k^exponent for 0 <= k <= last, with exponent >= 0.

    Only primes are raised to the power. Then each prime p, largest first, fills in its odd
    multiples p*k. That is right if k has no prime below p; if it has, a later pass mends it.
    Cost: about 1.3 products an entry, and a power for each prime.
    """
    powers: Array = np.zeros(max(last, 2) + 1, ring.storage)
    powers[0], powers[1] = (int(power(k, exponent, ring.modulus)) for k in (0, 1))
    primes = _primes(len(powers) - 1)
    for start in range(0, len(primes), LANES):
        block = primes[start : start + LANES]
        powers[block] = ring.power(ring.reduce(block.astype(np.uint64)), exponent)
    for p in reversed(primes[primes <= math.isqrt(last)].tolist()):
        factor, step = ring.constant(int(powers[p])), 1 if p == 2 else 2
        start = p
        while start <= last // p:
            stop = min(start + step * LANES, start * p, last // p + 1)
            multiples = ring.times(factor, powers[start:stop:step])
            powers[p * start : p * stop : p * step] = multiples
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


def _primes(last: int) -> Array:
    odd_is_prime = np.ones((last + 1) // 2, bool)
    for p in range(3, math.isqrt(last) + 1, 2):
        if odd_is_prime[p // 2]:
            odd_is_prime[p * p // 2 :: p] = False
    primes = 2 * np.flatnonzero(odd_is_prime) + 1
    primes[0] = 2
    return primes
