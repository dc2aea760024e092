"""The sieve of Eratosthenes, without NumPy."""

import math
from itertools import compress


def primes_up_to(top: int) -> list[int]:
    """Return the primes that are at most `top`, in order. Cost: top/2 bytes.

    >>> primes_up_to(25)
    [2, 3, 5, 7, 11, 13, 17, 19, 23]
    """
    if top < 2:
        return []
    odd = range(1, top + 1, 2)
    is_prime = bytearray([1]) * len(odd)
    is_prime[0] = 0
    for p in range(3, math.isqrt(top) + 1, 2):
        if is_prime[p // 2]:
            is_prime[p * p // 2 :: p] = bytes(len(range(p * p, top + 1, 2 * p)))
    return [2, *compress(odd, is_prime)]
