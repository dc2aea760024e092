"""Sums of a totally multiplicative function, such as k^m, from its sums over the primes."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable

from flint import fmpz


def sum_from_primes(
    n: int, primes: list[int], values: Iterable[fmpz], times: Callable[[fmpz, int], fmpz]
) -> fmpz:
    """Return the sum of f(k) over those 1 < k <= n whose prime factors are all in `primes`.

    `primes` are the first primes, at least to sqrt(n); `values` gives f at each of them; and
    times(x, p) is x * f(p). Numbers are grouped by all their prime factors but the largest, so
    `times` is called about n^(3/4)/3 times, and 3 sqrt(n) sums are held.

    >>> primes = [2, 3, 5, 7]
    >>> sum_from_primes(10, primes, map(fmpz, primes), lambda x, p: x * p)
    54
    """
    root = math.isqrt(n)
    small = bisect_right(primes, root)
    wanted = {*range(small + 1), *(bisect_right(primes, n // k) for k in range(1, root + 1))}
    running = fmpz(0)
    over_first = {0: running}  # The sum of f over so many of the first primes.
    for count, value in enumerate(values, 1):
        running += value
        if count in wanted:
            over_first[count] = running

    def rough(top: int, first: int) -> fmpz:
        """Sum over the 1 < k <= top with no prime factor below primes[first]."""
        total = over_first[bisect_right(primes, top)] - over_first[first]
        for index in range(first, bisect_right(primes, math.isqrt(top))):
            total += times(rough(top // primes[index], index), primes[index])
        return total

    return rough(n, 0)
