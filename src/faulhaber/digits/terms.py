"""Finite runs term by term: all terms, the primes alone, or only the terms that matter."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator

from flint import acb

from faulhaber.core import limits, progress
from faulhaber.core.primes import primes_up_to
from faulhaber.digits import effort
from faulhaber.digits.constants import Raiser
from faulhaber.digits.profile import Profile
from faulhaber.digits.ratios import weights
from faulhaber.digits.run import Run
from faulhaber.exact.values.multiplicative import sum_from_primes

_SIEVE_FROM_SECONDS = 2e-4  # A plain loop shorter than this beats setting up the sieve.
_STEEP_FROM = 8  # With a smaller real exponent, no term of a short run is negligible.
_TRIM_FROM = 32  # Fewer terms are added sooner than the negligible ones are found.
_BLOCK = 256  # Terms between reports of progress.


def add_terms(run: Run, stop: int) -> acb:
    """Add a run up to `stop`, leaving out terms that are too small beside the largest."""
    first, rest, power = run.first, acb(0), Raiser(run.exponent)
    if stop - first > _TRIM_FROM and (run.ratio != 1 or abs(power.exponent.real) > _STEEP_FROM):
        first, stop, rest = Profile(run).window(first, stop)
    shift = run.shift.ball()
    seconds = power.seconds(shift)
    if run.ratio != 1:
        weight, seconds = weights(run.ratio), seconds + 3e-6 + 8 * effort.product_seconds()
        return rest + add_up(lambda i: weight(i) * power(shift + i), first, stop, seconds)
    if not run.shift and first == 1 and limits.size(stop - 1) * seconds > _SIEVE_FROM_SECONDS:
        return rest + by_primes(power, stop - 1)
    return rest + add_up(lambda i: power(shift + i), first, stop, seconds)


def add_up(term: Callable[[int], acb], first: int, stop: int, seconds: float) -> acb:
    """Return term(first) + ... + term(stop - 1), where each takes about `seconds`."""
    effort.spend(limits.size(stop - first) * seconds)
    total = acb(0)
    for start in range(first, stop, _BLOCK):
        progress.report(start - first, stop - first)
        total += sum(map(term, range(start, min(start + _BLOCK, stop))), acb(0))
    return total


def by_primes(power: Raiser, n: int) -> acb:
    """Return power(1) + ... + power(n) for n >= 1.

    Cost: the powers of the n/log(n) primes, and n^(3/4)/3 products.

    >>> from faulhaber.algebra.scalar import Scalar
    >>> by_primes(Raiser(Scalar.of(2)), 10)
    385.000000000000
    """
    count = limits.size(n)
    raised = count / math.log(count + 2)
    seconds = raised * (1e-6 + power.seconds()) + count**0.75 * effort.product_seconds()
    effort.spend(seconds, balls=3 * count**0.5, memory=count + 40 * raised)
    primes = primes_up_to(n)
    small = {p: power(acb(p)) for p in primes[: bisect_right(primes, math.isqrt(n))]}

    def values() -> Iterator[acb]:
        yield from small.values()
        for done in range(len(small), len(primes), _BLOCK):
            progress.report(done, len(primes))
            yield from map(power, map(acb, primes[done : done + _BLOCK]))

    return sum_from_primes(n, primes, acb(1), values(), lambda total, p: total * small[p])
