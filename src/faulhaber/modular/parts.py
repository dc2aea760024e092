"""Split a modulus into coprime parts, factoring it no further than the methods need."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from flint import fmpz

from faulhaber.core import limits
from faulhaber.modular.integers import Integer, coprime_base, remove, shared_part

_WORD = 2**64  # FLINT factors such a number within milliseconds.
_PROVABLE_BITS = 640  # It proves such a prime within half a second.
_LONG_SEARCH = 2**20  # A job with a lower bound is too short to be worth a proof.


class ModulusPart(NamedTuple):
    """The modulus base^exponent, where `base` has no prime factor below `least`."""

    base: fmpz
    exponent: int
    least: int

    @property
    def modulus(self) -> fmpz:
        return self.base**self.exponent

    @property
    def bits(self) -> float:
        return limits.height(self.base) * limits.size(self.exponent)

    @property
    def is_prime_power(self) -> bool:
        """Tell whether `base` is known to be prime."""
        return self.base == self.least

    def nilpotency(self, number: Integer) -> int | None:
        """Return an i >= 1 with number^i = 0, or None if `base` does not divide `number`."""
        if number % self.base:
            return None
        return -(-self.exponent // remove(number, self.base)[1]) if number else 1


def split(modulus: int, bound: int, numbers: Iterable[fmpz]) -> list[ModulusPart]:
    """Return coprime parts of `modulus`, with each prime up to `bound` in a part of its own.

    Each of `numbers` is 0, or a power of a part's base times a unit.

    >>> [(part.base, part.exponent) for part in split(2**70 * (2**89 - 1), 100, [])]
    [(2, 70), (618970019642690137449562111, 1)]
    """
    parts, rest = _small_primes(fmpz(modulus), bound)
    if rest == 1:
        return parts
    shared = (shared_part(number, rest) for number in numbers if number)
    for base in coprime_base([rest, *shared]):
        prime = base < _WORD and base.is_prime()
        parts.append(ModulusPart(base, remove(rest, base)[1], int(base) if prime else bound + 1))
    return parts


def search_seconds(modulus: int, bound: int) -> float:
    """Estimate looking for the primes up to `bound` in `modulus`."""
    return _most_primes(bound) * (1.2e-7 + 5e-11 * modulus.bit_length()) if modulus > _WORD else 0


def _small_primes(rest: fmpz, bound: int) -> tuple[list[ModulusPart], fmpz]:
    parts, searched = [], 0
    while rest != 1 and (searched < bound or rest < _WORD):
        searched = min(bound, max(2**10, 64 * searched))  # Most moduli give way early.
        factors = [factor for factor, _ in rest.factor(trial_limit=_most_primes(searched))]
        for prime in sorted({p for f in factors if f < _WORD for p, _ in f.factor()}):
            rest, exponent = remove(rest, prime)
            parts.append(ModulusPart(prime, exponent, int(prime)))
        if bound > _LONG_SEARCH and rest.bit_length() <= _PROVABLE_BITS and rest.is_prime():
            return [*parts, ModulusPart(rest, 1, int(rest))], fmpz(1)
    return parts, rest


def _most_primes(bound: int) -> int:
    """Return an upper bound on the number of primes up to `bound`, after Rosser and Schoenfeld."""
    return math.ceil(1.26 * bound / math.log(bound + 1)) + 2 if bound else 1
