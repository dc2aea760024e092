"""Many powers at once: a table of k^m, geometric runs, inverses and rising products."""

import math
from collections.abc import Callable

import numpy as np
from flint import fmpz

from faulhaber.modular.estimates import LANES, sieved_up_to
from faulhaber.modular.integers import power
from faulhaber.modular.lanes.ring import Array, Ring

_BLOCK = 2 * LANES
_SEGMENT = 8 * LANES  # Odd numbers, among which about LANES are prime.

# Gives the powers of 2i + 1 for start <= i < stop <= 2*start, from those below 2*start.
_OddPowers = Callable[[int, int], Array]


def table(ring: Ring, exponent: int, last: int) -> Array:
    """Return k^exponent for 0 <= k <= last, with exponent >= 0.

    Cost: a power for each prime, up to about the root of the modulus if that is a prime too, and
    one product of earlier entries for each other k.
    """
    powers: Array = np.zeros(2 * (last // 2 + 1), ring.storage)
    powers[:2] = int(power(0, exponent, ring.modulus)), 1
    two = ring.constant(power(2, exponent, ring.modulus))

    def fill(start: int, end: int, odd: _OddPowers) -> None:
        while start < end:
            stop = min(2 * start, start + _BLOCK, end)
            powers[2 * start : 2 * stop : 2] = ring.times(two, powers[start:stop].astype(two.dtype))
            powers[2 * start + 1 : 2 * stop : 2] = odd(start, stop)
            start = stop

    pairs, sieved = len(powers) // 2, sieved_up_to(last, ring.modulus) // 2 + 1
    fill(1, sieved, _by_factors(ring, exponent, powers, sieved))
    if sieved < pairs:
        fill(sieved, pairs, _by_quotients(ring, exponent, powers, sieved))
    return powers


def _by_factors(ring: Ring, exponent: int, powers: Array, end: int) -> _OddPowers:
    """Enter the powers of the primes, and get the others from two factors."""
    factors = _odd_factors(end)
    for start in range(0, end, _SEGMENT):
        primes = 2 * (start + np.flatnonzero(factors[start : start + _SEGMENT] == 1)) + 1
        powers[primes] = ring.power(ring.reduce(primes.astype(np.uint64)), exponent)
    wide = ring.constant(0).dtype

    def odd(start: int, stop: int) -> Array:
        factor = factors[start:stop]
        cofactor = (np.arange(2.0 * start + 1, 2 * stop, 2) / factor).astype(np.intp)
        return ring.times(powers.take(factor).astype(wide), powers.take(cofactor))

    return odd


def _by_quotients(ring: Ring, exponent: int, powers: Array, first: int) -> _OddPowers:
    """Use k = r/t, where k*t = p + r is the multiple of k nearest to the prime modulus p."""
    p = int(ring.modulus)
    over = inverses(ring, powers[1 : p // (2 * first) + 2].astype(np.uint64))
    signed = np.stack([over, ring.times(ring.constant(-1 if exponent % 2 else 1), over)], 1).ravel()

    def odd(start: int, stop: int) -> Array:
        k = np.arange(2.0 * start + 1, 2 * stop, 2)
        t = np.rint(p / k)
        r = k * t - p
        place = (2 * t - 2).astype(np.intp) + (r < 0)
        return ring.times(signed.take(place), powers.take(np.abs(r).astype(np.intp)))

    return odd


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
