"""Bernoulli numbers modulo any number, with B_1 = -1/2.

The denominator of B_k, for even k > 0, is the product of the primes p with p - 1 dividing k.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from flint import fmpq, fmpz

from faulhaber.algebra.progression import powers
from faulhaber.core import costs, limits
from faulhaber.core.cache import Cache
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.numbers import brief
from faulhaber.core.plan import Plan, cheapest, together
from faulhaber.exact import bernoulli as exact
from faulhaber.modular import choose, estimates, parts
from faulhaber.modular.integers import power
from faulhaber.modular.polynomials import polynomials_modulo, product_cost

_PLANNING_SECONDS = 2e-4
_TABLES: Cache[Sequence[int | None]] = Cache(64 * 2**20)  # By (modulus, bits of the index).
_LONGEST_KEPT = 2**21
_PROVABLE = 2**64


def bernoulli(k: int, modulus: int) -> int:
    """Return B_k for k >= 0, or raise `FaulhaberError` if its denominator is not invertible.

    Cost: linear in k. Calls in a loop share a table.

    >>> bernoulli(12, 691), bernoulli(10**100 + 2, 107)
    (0, 87)
    """
    if modulus == 1 or (k % 2 and k > 1):
        return 0
    key = modulus, k.bit_length()
    known = _TABLES.get(key)
    if known is None:
        work = _one(k, modulus)
        if k < _LONGEST_KEPT and modulus.bit_length() <= 512 and work.is_affordable:
            loss, top = work.seconds + _PLANNING_SECONDS, (1 << k.bit_length()) - 1
            size = top * (24 + modulus.bit_length() / 15)
            known = _TABLES.once_paid(
                key, loss, lambda: replace(_table_plan(top, modulus), memory=size)
            )
    found = known[k] if known else work.carry_out(_named(k), "Use a smaller index.")
    if found is None:
        raise FaulhaberError(
            f"{_named(k)} has no residue: its denominator is not invertible modulo "
            f"{brief(modulus)}.\nChoose a modulus with no prime p where p - 1 divides the index."
        )
    return found


def table(top: int, modulus: int) -> list[int | None]:
    """Return B_0, ..., B_top, with None where the denominator is not invertible.

    >>> table(8, 7)
    [1, 3, 6, 0, 3, 0, None, 0, 3]
    """
    what = f"the Bernoulli numbers up to index {brief(top)}"
    return _table_plan(top, modulus).carry_out(what, "Ask for fewer, or use a prime modulus.")


def primes_exceed(bound: int, modulus: int) -> bool:
    """Tell whether the modulus is easily seen to have no prime factor up to `bound`."""
    if modulus <= bound or parts.search_seconds(modulus, bound) > 1:
        return False
    return all(part.least > bound for part in parts.split(modulus, bound, []))


def series(top: int, modulus: int) -> list[int]:
    """Return B_k/k! for even k <= top, from (x/2) coth(x/2). Every prime is above top + 1."""
    last = top | 1
    factorial = 1
    for k in range(2, last + 1):
        factorial = factorial * k % modulus
    highest = int(power(factorial, -1, modulus) * power(2, -last, modulus) % modulus)
    terms = list(accumulate(range(2 * last, 0, -2), lambda x, k: x * k % modulus, initial=highest))
    polynomial, count = polynomials_modulo(modulus), top // 2 + 1
    cosh, sinh = polynomial(terms[::-2]), polynomial(terms[-2::-2])
    quotient = cosh.mul_low((sinh * 2).inverse_series_trunc(count), count)
    return [*map(int, quotient.coeffs()), *[0] * (count - quotient.length())]


def series_plan(top: int, modulus: int) -> Plan[list[int]]:
    """Plan `series`."""
    seconds, memory = product_cost(top // 2 + 1, modulus)
    seconds = 3 * seconds + limits.size(top) * (costs.STEP / 2 + estimates.product(fmpz(modulus)))
    return Plan(seconds, 2 * memory, lambda: series(top, modulus))


def _table_plan(top: int, modulus: int) -> Plan[list[int | None]]:
    """Plan `table`: by the series as far as that goes, and on by Kummer's congruence."""

    def from_exact() -> list[int | None]:
        return [_reduced(number, modulus) for number in exact.bernoulli_numbers(top)]

    plans = [Plan(exact.table_seconds(top), exact.table_bytes(top), from_exact)]
    is_prime = 3 < modulus < _PROVABLE and fmpz(modulus).is_prime()
    if top > 1 and (is_prime or (modulus % 2 and primes_exceed(top + 1, modulus))):
        first = series_plan(min(top, modulus - 3) if is_prime else top, modulus)

        def from_series() -> list[int | None]:
            numbers: list[int | None] = [0] * (top + 1)
            factorial, known = 1, first.run()
            for k, number in zip(range(0, top + 1, 2), known, strict=False):
                numbers[k] = number * factorial % modulus
                factorial = factorial * (k + 1) * (k + 2) % modulus
            for k in range(2 * len(known), top + 1, 2):
                numbers[k] = _by_kummer(k, numbers[k % (modulus - 1)], modulus)
            numbers[1] = modulus // 2
            return numbers

        count = limits.size(top)
        plans.append(
            Plan(first.seconds + count * costs.STEP, first.memory + 30 * count, from_series)
        )
    return cheapest(plans)


def _one(k: int, modulus: int) -> Plan[int | None]:
    """Plan B_k, for k = 1 or even k.

    For a modulus M coprime to 6 and k > 2, the sum of j^k up to M is M B_k modulo M^2.
    """
    by_value = together([exact.plan(k)], lambda numbers: _reduced(numbers[0], modulus))
    if by_value.seconds < _PLANNING_SECONDS:
        return by_value
    if modulus % 2 == 0 or modulus % 3 == 0:
        return Plan(0, 0, lambda: None)
    if modulus <= k + 1 and modulus < _PROVABLE and fmpz(modulus).is_prime():
        return together([_one(k % (modulus - 1), modulus)], lambda b: _by_kummer(k, b[0], modulus))
    multiple = choose.plan(powers(modulus, k, 1), modulus**2)
    by_sum = together([multiple], lambda sums: None if sums[0] % modulus else sums[0] // modulus)
    return cheapest([by_value, by_sum])


def _by_kummer(k: int, earlier: int | None, p: int) -> int | None:
    """Return B_k from the number of index k modulo p - 1: B_k/k has that period."""
    index = k % (p - 1)
    return earlier * k * pow(index, -1, p) % p if index and earlier is not None else None


def _named(k: int) -> str:
    return f"the Bernoulli number of index {brief(k)}"


def _reduced(number: fmpq, modulus: int) -> int | None:
    return choose.of_fraction(number, modulus) if number.q.gcd(modulus) == 1 else None
