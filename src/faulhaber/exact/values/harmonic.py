"""The sums 1/1^s + ... + 1/n^s, with a few steps for each prime in place of one for each term.

A number up to n has at most one prime factor above sqrt(n). Those with none share a short
denominator. The multiples of a large prime p add H(n // p)/p^s, where H is the same sum.
"""

import math
from collections.abc import Iterable
from itertools import accumulate, groupby
from typing import NamedTuple

from flint import fmpq, fmpz

from faulhaber.core import costs, limits, progress
from faulhaber.core.pairing import balanced
from faulhaber.core.plan import Plan
from faulhaber.core.primes import primes_up_to
from faulhaber.exact.values import terms
from faulhaber.exact.values.integer_sum import IntegerSum
from faulhaber.exact.values.multiplicative import sum_from_primes

Pair = tuple[fmpz, fmpz]  # A numerator and a denominator.


class Coprime(NamedTuple):
    """A fraction in lowest terms, with the fields of an `fmpq` but none of its checking."""

    p: fmpz
    q: fmpz


def lowest_terms(n: int, s: int) -> Coprime:
    """Return the sum for n, s >= 1 in lowest terms, with no gcd of two long numbers.

    >>> lowest_terms(6, 1)
    Coprime(p=49, q=20)
    """
    root = math.isqrt(n)
    small = primes_up_to(root)
    one = math.prod((_largest_power(p, n) for p in small), start=fmpz(1)) ** s  # Counts as 1.
    powers = {p: fmpz(p) ** s for p in small}
    shares = (one // power for power in powers.values())
    smooth = sum_from_primes(n, small, one, shares, lambda value, p: value // powers[p])
    short = list(accumulate((one // fmpz(k) ** s for k in range(1, root + 1)), initial=fmpz(0)))

    def multiples(count: int, primes: Iterable[int]) -> Pair:
        """Sum over the multiples of large primes that have `count` of them each."""
        progress.report(1, count)
        above, below = balanced(_add, ((fmpz(1), fmpz(p) ** s) for p in primes))
        common = short[count].gcd(below)
        return above * (short[count] // common), below // common

    groups = groupby(primes_up_to(n)[len(small) :], key=lambda p: n // p)
    above, below = balanced(_add, [(smooth, fmpz(1)), *(multiples(*group) for group in groups)])
    common = above.gcd(one)
    return Coprime(above // common, below * (one // common))


def _largest_power(p: int, top: int) -> int:
    power = p
    while power * p <= top:
        power *= p
    return power


def _add(left: Pair, right: Pair) -> Pair:
    return left[0] * right[1] + right[0] * left[1], left[1] * right[1]


def total(job: IntegerSum) -> fmpq:
    """Return the sum. FLINT's rational insists on a gcd of its own, which takes longest."""
    return fmpq(*lowest_terms(job.length, -job.exponent))


def plan(job: IntegerSum) -> Plan[fmpq] | None:
    """Plan `total`."""
    if job.exponent >= 0 or not job.is_power_sum:
        return None
    n, s, bits = limits.size(job.length), limits.size(job.exponent), terms.denominator_bits(job)
    primes, one_bits = n / math.log(n + 1), 2.9 * s * math.sqrt(n)
    seconds = 2e-5 + costs.splitting(primes, 0, bits / primes)
    seconds += n**0.75 / 3 * (3 * costs.STEP + 3 * costs.product(one_bits, 4 * s))
    seconds += math.sqrt(n) * costs.gcd(one_bits) / 4 + 12 * costs.product(bits, one_bits)
    return Plan(
        seconds + costs.gcd(bits), n + 50 * primes + math.sqrt(n) * one_bits / 3, lambda: total(job)
    )
