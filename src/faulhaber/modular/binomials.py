"""Runs of binomial coefficients modulo any number, at a constant cost for each."""

from collections.abc import Iterable, Iterator
from itertools import chain, repeat

from flint import fmpz

from faulhaber.core import progress
from faulhaber.modular.integers import Integer, shared_part

_Ratio = tuple[Integer, Integer]

_LEAP = 64  # Factors multiplied exactly between two reductions.


def row(top: Integer, last: int, modulus: fmpz) -> Iterator[fmpz]:
    """Yield C(top, 0), ..., C(top, last), for top < 0 or top >= last.

    >>> list(row(6, 4, fmpz(4)))
    [1, 2, 3, 0, 3]
    """
    top = _shortened(top, last, modulus)
    return _products(((top - i, i + 1) for i in range(last)), 0, modulus)


def column(top: Integer, k: int, count: int, modulus: fmpz) -> Iterator[fmpz]:
    """Yield C(top - j, k) for 0 <= j < count, where none of them is zero.

    Cost: `steps_to(top, k)` small products, then an inverse for each j.

    >>> list(column(6, 2, 4, fmpz(100)))
    [15, 10, 6, 3]
    """
    if not k:
        return repeat(fmpz(1), count)
    first = steps_to(top, k)
    if first == k and top > 0:
        top = _shortened(top, k + count, modulus)
    leaps = range(0, first, _LEAP)
    positive = top if top >= 0 else k - top - 1
    to_first = (_leap(positive, i, min(_LEAP, first - i)) for i in leaps)
    down = ((top - j - k, top - j) for j in range(count - 1))
    values = _products(chain(to_first, down), len(leaps), modulus)
    return (-value % modulus for value in values) if top < 0 and k % 2 else values


def steps_to(top: Integer, k: int) -> int:
    """Return the number of factors in the shortest product for C(top, k) != 0."""
    return min(k, int(top - k if top >= 0 else -top - 1))


def _leap(top: Integer, k: int, length: int) -> _Ratio:
    """Return C(top, k + length) / C(top, k)."""
    return fmpz(top - k - length + 1).rising(length), fmpz(k + 1).rising(length)


def _shortened(top: Integer, reach: int, modulus: fmpz) -> Integer:
    """Replace a long top by one above `reach` with the same C(top - j, k) for k <= reach."""
    exponent = 1 + reach.bit_length()  # By Vandermonde's identity this power is a period.
    if top.bit_length() <= exponent * modulus.bit_length():
        return top
    period = modulus**exponent
    return top % period + period


def _products(ratios: Iterable[_Ratio], skip: int, modulus: fmpz) -> Iterator[fmpz]:
    """Yield the products of `skip`, skip + 1, ... ratios. All must be integers other than 0.

    The primes of the modulus are kept exactly, apart from the rest, which has an inverse.
    """
    above = below = shared = fmpz(1)
    if not skip:
        yield above
    for done, ratio in enumerate(ratios, 1):
        top, bottom = fmpz(ratio[0]), fmpz(ratio[1])
        if (top * bottom).gcd(modulus) != 1:
            gained, lost = shared_part(top, modulus), shared_part(bottom, modulus)
            top, bottom, shared = top // gained, bottom // lost, shared * gained // lost
        above, below = above * top % modulus, below * bottom % modulus
        if done < skip:
            progress.report(done, skip)
        else:
            above, below = above * pow(below, -1, modulus) % modulus, fmpz(1)
            yield above * shared % modulus
