"""Sums of a totally multiplicative function, such as k^m, from its sums over the primes."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable
from typing import TypeVar

from flint import acb, fmpz

Value = TypeVar("Value", fmpz, acb)


def sum_from_primes(
    n: int,
    primes: list[int],
    one: Value,
    values: Iterable[Value],
    times: Callable[[Value, int], Value],
) -> Value:
    """Return the sum of f(k) over those k <= n whose prime factors are all in `primes`.

    `primes` are the first primes, at least to sqrt(n); `one` is f(1); `values` gives f at each
    prime; and times(x, p) takes f(k) to f(kp). Numbers are grouped by all their prime factors but
    the largest, so `times` is called about n^(3/4)/3 times, and 3 sqrt(n) sums are held.

    >>> primes = [2, 3, 5, 7]
    >>> sum_from_primes(10, primes, fmpz(1), map(fmpz, primes), lambda x, p: x * p)
    55
    """
    root: int = math.isqrt(n)
    small: int = bisect_right(primes, root)
    wanted = {*range(small + 1), *(bisect_right(primes, n // k) for k in range(1, root + 1))}
    running = 0 * one
    over_first = {0: running}  # The sum of f over so many of the first primes.
    for count, value in enumerate(values, 1):
        running += value
        if count in wanted:
            over_first[count] = running

    def pairs(top: int, last: int, first: int) -> Value:
        """Sum over s*q <= top, for primes q >= primes[first] and s with none past primes[last]."""
        total = over_first[bisect_right(primes, top)] - over_first[first]
        for index in range(min(last + 1, bisect_right(primes, top // primes[first]))):
            total += times(pairs(top // primes[index], index, first), primes[index])
        return total

    # The small primes come innermost, where most products are, since they are the cheap factors.
    total = one + over_first[bisect_right(primes, n)]
    for index, second_largest in enumerate(primes[:small]):
        total += times(pairs(n // second_largest, index, index), second_largest)
    return total
