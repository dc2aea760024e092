"""What the modular methods take, in the seconds of `costs`, worked out without loading NumPy."""

import math
import sys
from bisect import bisect_left

from flint import fmpz

from faulhaber.core import costs, limits
from faulhaber.core.arrays import has_numpy
from faulhaber.exact.values.integer_sum import IntegerSum
from faulhaber.modular import binomials
from faulhaber.modular.integers import power
from faulhaber.modular.parts import ModulusPart

LANES = 2**13  # With fewer, Python's share shows; with more, the arrays leave the cache.
STEPS = 101  # For each lane in a chunk. Odd, so that lanes fall in different cache sets.
START_LANES = 3e-4  # Setting up, with NumPy loaded.

_WORD_MODULI = (2**31, 2**48, 2**63)  # The largest for each kind of product on words.
_WORD_PRODUCT_SECONDS = (1.5e-9, 4e-9, 9e-9)
_WORD_TABLE_BYTES = (5, 9, 9)  # An entry, with its share of the sieve.
_MAX_TABLE_BYTES = 1.4e9
_BIG_CHUNK_BYTES = 2**22
_MOST_QUOTIENTS = 1200  # Values of modulus // k in a table: each takes a few calls of NumPy.
_FOLD_OVERHEAD = 40000  # Python's share of an interpolation, counted in points.


def width(modulus: fmpz) -> int:
    """Return 0, 1 or 2 for the kinds of product on words, and 3 for big integers."""
    return bisect_left(_WORD_MODULI, modulus)


def product(modulus: fmpz) -> float:
    """Estimate one modular product, not counting the call from Python."""
    words = modulus.bit_length() / 64 + 1
    return 1e-8 + min(5e-9 * words**1.6, 2 * costs.product(64 * words))


def one_power(exponent: int, modulus: fmpz) -> float:
    """Estimate one modular power."""
    return 4e-7 + (exponent.bit_length() + 10 * (exponent < 0)) * product(modulus)


def binomial_steps(count: int, modulus: fmpz) -> float:
    """Estimate `count` steps from one binomial coefficient to the next."""
    return limits.size(count) * (2e-6 + 5 * product(modulus))


def first_binomial(f: IntegerSum, modulus: fmpz) -> float:
    """Estimate C(top, choose)."""
    bits = min(f.top.bit_length(), modulus.bit_length() * (1 + f.choose.bit_length()))
    each = 1e-7 + (costs.gcd(8 * bits) / 3 + product(modulus)) / 8
    return limits.size(binomials.steps_to(f.top, f.choose)) * each if f.choose else 0


def loop_terms(f: IntegerSum, count: int, modulus: fmpz) -> float:
    """Estimate adding `count` terms one at a time."""
    degree = max(f.poly.degree(), 0)
    words = (modulus.bit_length() + degree * count.bit_length() / 4) / 64
    each = one_power(f.exponent, modulus) + 3 * product(modulus) + degree * (3e-8 + 1e-9 * words)
    weights = first_binomial(f, modulus) + binomial_steps(count, modulus)
    return limits.size(count) * (each + 5e-7) + (weights if f.choose else 0)


def lane_terms(f: IntegerSum, count: int, modulus: fmpz) -> tuple[float, float]:
    """Estimate the seconds and bytes of making `count` terms on lanes."""
    terms, choose, entry = limits.size(count), limits.size(f.choose), _entry_bytes(modulus)
    memory = 8 * (min(terms, chunk(modulus)) + choose) * (entry + 2)
    if has_table(f, count, modulus):
        seconds = _table(f, count, modulus)
        memory += limits.size(f.base(count)) * entry
    else:
        seconds = _ladder(f, count, modulus)
    products = 0.5 + 1.3 * f.poly.length() * (not f.poly.is_one()) + 2 * (f.ratio != 1)
    products += 3 * f.choose.bit_length() * (1 + choose / min(terms + 1, chunk(modulus)))
    factorial = 3 * costs.power(choose * f.choose.bit_length())
    return _start_up() + seconds + factorial + terms * products * lane_product(modulus), memory


def interpolation(f: IntegerSum, part: ModulusPart) -> tuple[float, float]:
    """Estimate the seconds and bytes of interpolating on lanes."""
    modulus, count = part.modulus, nodes(f, part)
    moved = f._replace(slope=fmpz(1), offset=fmpz(0))
    seconds, memory = lane_terms(moved, count + 1, modulus)
    folds = (not f.infinite) + (shift(f, modulus) > count) + (f.ratio != 1)
    shifting = f.poly.length() ** 2 * modulus.bit_length()
    seconds += 7 * folds * (count + _FOLD_OVERHEAD * (width(modulus) < 3)) * lane_product(modulus)
    return seconds + 2 * costs.power(shifting), memory + shifting


def lane_product(modulus: fmpz) -> float:
    """Estimate one modular product in one lane."""
    kind = width(modulus)
    return _WORD_PRODUCT_SECONDS[kind] if kind < 3 else 3e-7 + 0.6 * product(modulus)


def lane_call(f: IntegerSum) -> float:
    """Estimate asking for a run of terms, however short."""
    return 1e-5 * (3 + f.poly.length() + f.exponent.bit_length() + f.choose.bit_length())


def nodes(f: IntegerSum, part: ModulusPart) -> int:
    """Return the number of partial sums that interpolation needs."""
    if f.is_bare_power:
        return (f.degree + 3) // 2
    return f.degree + 1 + (part.nilpotency(f.ratio.p - 1) or 1)


def shift(f: IntegerSum, modulus: fmpz) -> int:
    """Return offset/slope: the base is congruent to slope * (j + shift)."""
    return int(f.offset * power(f.slope, -1, modulus) % modulus)


def lanes(modulus: fmpz) -> int:
    """Return the number of lanes: few for big integers, which gain nothing from more."""
    if width(modulus) < 3:
        return LANES
    return max(1, int(_BIG_CHUNK_BYTES / _entry_bytes(modulus) / STEPS))


def chunk(modulus: fmpz) -> int:
    """Return the number of terms that are held at one time."""
    return lanes(modulus) * STEPS


def has_table(f: IntegerSum, count: int, modulus: fmpz) -> bool:
    """Tell whether a table of all powers up to the last base fits, and beats raising each."""
    fits = limits.size(f.base(count)) * _entry_bytes(modulus) <= _MAX_TABLE_BYTES
    usable = fits and f.exponent > 1 and f.slope > 0
    return usable and _table(f, count, modulus) < _ladder(f, count, modulus)


def sieved_up_to(last: int, modulus: fmpz) -> int:
    """Return how much of a table of powers is made from the powers of primes."""
    least = max(int(modulus) // _MOST_QUOTIENTS, 2**16)
    if least < last < modulus and modulus.is_prime():
        return least
    return last


def _table(f: IntegerSum, count: int, modulus: fmpz) -> float:
    entries = limits.size(f.base(count))
    sieved = limits.size(sieved_up_to(int(f.base(count)), modulus))
    primes = sieved / math.log(sieved + 3)
    return entries * (3e-9 + 1.5 * lane_product(modulus)) + primes * _lane_power(f, modulus)


def _ladder(f: IntegerSum, count: int, modulus: fmpz) -> float:
    products = 2 + 14 * (f.exponent < 0)
    return limits.size(count) * (products * lane_product(modulus) + _lane_power(f, modulus))


def _lane_power(f: IntegerSum, modulus: fmpz) -> float:
    if width(modulus) == 3:
        return one_power(abs(f.exponent), modulus)
    return max(0, f.exponent.bit_length() + f.exponent.bit_count() - 2) * lane_product(modulus)


def _entry_bytes(modulus: fmpz) -> float:
    kind = width(modulus)
    return _WORD_TABLE_BYTES[kind] if kind < 3 else 120 + modulus.bit_length() / 4


def _start_up() -> float:
    """Loading NumPy takes 0.1 s; later calls gain from it too, so the first is charged half."""
    if sys.modules.get("numpy"):
        return START_LANES
    return 0.05 if has_numpy() else math.inf
