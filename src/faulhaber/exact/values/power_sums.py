"""The sums S(n) = 1^m + ... + n^m, and the sums that are a few of them put together."""

import math
from collections.abc import Iterator
from itertools import accumulate

from flint import fmpq, fmpz

from faulhaber.core import costs, limits, progress
from faulhaber.core.numbers import factorial
from faulhaber.core.plan import Plan, cheapest, together
from faulhaber.core.primes import primes_up_to
from faulhaber.exact.values import terms
from faulhaber.exact.values.folding import Link, chain
from faulhaber.exact.values.integer_sum import IntegerSum, power_job
from faulhaber.exact.values.multiplicative import sum_from_primes


def by_sieve(n: int, m: int) -> fmpz:
    """Return S(n) for n, m >= 1, raising only the primes to the power m.

    >>> by_sieve(10, 3)
    3025
    """
    primes = primes_up_to(n)
    small = {p: fmpz(p) ** m for p in primes_up_to(math.isqrt(n))}

    def powers() -> Iterator[fmpz]:
        for p in primes:
            progress.report(p, n)
            yield fmpz(p) ** m

    def times(value: fmpz, p: int) -> fmpz:
        return value << m if p == 2 else value * small[p]

    return sum_from_primes(n, primes, fmpz(1), powers(), times)


def by_faulhaber(n: int, m: int) -> fmpz:
    """Return S(n) for m >= 1, from only the first w = ceil(m/2) powers.

    By Faulhaber's theorem S(n), over 2n + 1 if m is even, is a polynomial of degree w in
    u = n(n + 1). At the points u_j = j(j + 1), Lagrange's weights are
    (-1)^(w-j) (2j + 1) / ((w - j)! (w + j + 1)!).

    >>> by_faulhaber(10, 3)
    3025
    """
    w = (m + 1) // 2
    u = fmpz(n) * (n + 1)

    def link(j: int, value: fmpz) -> Link:
        distance = u - j * (j + 1)
        return value * (2 * j + 1) if m % 2 else value, (j - w) * distance, (w + j + 1) * distance

    sums = accumulate(terms.powers(power_job(w, m), w), initial=fmpz(0))
    numerator = chain(link(j, value) for j, value in enumerate(sums))
    numerator *= 1 if m % 2 else 2 * n + 1
    return numerator // (fmpz(-1) ** w * factorial(w) * factorial(2 * w + 1))


def sieve_plan(n: int, m: int) -> Plan[fmpz]:
    """Plan `by_sieve`."""
    size, bits = limits.size(n), limits.size(m) * limits.height(n)
    primes = 1.1 * size / math.log(size + 1)
    seconds = 1e-5 + 2e-8 * size + primes * (costs.STEP + 0.85 * costs.power(bits))
    seconds += size**0.75 / 3 * (3 * costs.STEP + costs.product(bits / 2, bits / 4) / 2)
    return Plan(seconds, size + 40 * primes + math.sqrt(size) * bits / 6, lambda: by_sieve(n, m))


def faulhaber_plan(n: int, m: int) -> Plan[fmpz]:
    """Plan `by_faulhaber`."""
    w = (m + 1) // 2
    first = power_job(w, m)
    seconds, memory = terms.cost(first, w)
    steps, bits = limits.size(w), terms.bits(first, w)
    step_bits = 2 * limits.height(n) + limits.height(m)
    seconds += 1e-5 + costs.splitting(steps, bits, step_bits)
    seconds += 4 * costs.product(steps * step_bits, 3 * steps * limits.height(m))
    return Plan(seconds, memory + steps * step_bits, lambda: by_faulhaber(n, m))


def plan(job: IntegerSum) -> Plan[fmpq] | None:
    """Plan a sum of k^m, of (-1)^k k^m, or of k^m over odd k, between any bounds."""
    m = job.exponent
    made_of_power_sums = job.slope <= 2 if job.ratio == 1 else job.slope == 1 and job.ratio == -1
    if m < 1 or job.choose or not job.poly.is_one() or not made_of_power_sums:
        return None
    parts = list(_parts(job))

    def join(sums: list[fmpz]) -> fmpq:
        pairs = zip(parts, sums, strict=True)
        return fmpq(sum((sign * value << shift for (sign, shift, _), value in pairs), fmpz(0)))

    return together([cheapest([sieve_plan(n, m), faulhaber_plan(n, m)]) for *_, n in parts], join)


def _parts(job: IntegerSum) -> Iterator[tuple[int, int, int]]:
    """Yield (sign, shift, n) with n >= 1, such that the sum is that of sign * 2^shift * S(n)."""
    m, below, last = job.exponent, int(job.offset) - 1, int(job.base(job.length - 1))
    ranges = [(1, 0, below, last)]
    if job.slope == 2:  # All k, less the even ones.
        ranges.append((-1, m, below // 2, last // 2))
    elif job.ratio == -1:  # The first term counts positive.
        odd = 1 if job.offset % 2 else -1
        ranges = [(odd, 0, below, last), (-odd, m + 1, below // 2, last // 2)]
    for sign, shift, low, high in ranges:
        for side, n in ((sign, high), (-sign, low)):
            if n > 0:
                yield side, shift, n
            elif n < -1:  # S(n) = (-1)^(m+1) S(-1 - n).
                yield side if m % 2 else -side, shift, -1 - n
