"""Arrays of residues in 0..modulus-1, with one kind of product for each size of modulus.

A constant is an array of length 1: it broadcasts, and has the same type in NumPy 1 and 2.
"""

from typing import Any

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from faulhaber.modular import costs
from faulhaber.modular.integers import Integer, power

Array = NDArray[Any]

_HALF_WORD, _LOW_HALF = np.uint64(32), np.uint64(2**32 - 1)


class Ring:
    """Any modulus, on arrays of FLINT's integers. Subclasses use machine words."""

    storage: type = object  # The narrowest type that holds a residue.

    def __init__(self, modulus: fmpz) -> None:
        self.modulus = modulus
        self._modulus = self._array(modulus)

    def _array(self, value: fmpz) -> Array:
        return np.array([value], object)

    def constant(self, value: Integer) -> Array:
        return self._array(value % self.modulus)

    def reduce(self, x: Array) -> Array:
        """Return the residues of unsigned words."""
        return x % self._modulus

    def minus(self, x: Integer, words: Array) -> Array:
        """Return the residues of x - words, for words below 2^62."""
        return self.reduce(self.constant(x) - words)

    def negate(self, x: Array) -> Array:
        """Return -x in 1..modulus, which serves as a factor."""
        return self._modulus - x

    def add(self, x: Array, y: Array) -> Array:
        return self.reduce(x + y)

    def times(self, x: Array, y: Array) -> Array:
        return self.reduce(x * y)

    def times_small(self, x: Array, words: Array) -> Array:
        """Return x * words, for words below 2^32."""
        return self.times(x, words)

    def times_plus(self, x: Array, y: Array, z: Array) -> Array:
        return self.reduce(x * y + z)

    def dot(self, x: Array, y: Array, z: Array, w: Array) -> Array:
        """Return x*y + z*w."""
        return self.times_plus(x, y, z * w)

    def total(self, x: Array) -> Array:
        """Return the sums along the first axis, of fewer than 2^32 residues each."""
        return self.reduce(x.sum(axis=0))

    def progression(self, first: Integer, step: Integer, count: int) -> Array:
        """Return first + step*i for 0 <= i < count."""
        steps = self.times_small(self.constant(step), np.arange(count, dtype=np.uint64))
        return self.add(steps, self.constant(first))

    def power(self, x: Array, exponent: int) -> Array:
        """Return x^exponent, for exponent >= 0."""
        large = fmpz(exponent)
        return np.array([power(base, large, self.modulus) for base in x], object)


class _Words(Ring):
    """Residues in unsigned 64-bit words."""

    storage: type = np.uint64

    def _array(self, value: fmpz) -> Array:
        return np.array([int(value)], np.uint64)

    def reduce(self, x: Array) -> Array:
        multiple: Array = x // self._modulus  # NumPy has vector code for this, but not for %.
        multiple *= self._modulus
        np.subtract(x, multiple, out=multiple)
        return multiple

    def minus(self, x: Integer, words: Array) -> Array:
        return self.reduce(self._array((x - 2**62) % self.modulus + 2**62) - words)

    def add(self, x: Array, y: Array) -> Array:
        total: Array = x + y
        return np.minimum(total, total - self._modulus, out=total)  # The wrong one wraps round.

    def power(self, x: Array, exponent: int) -> Array:
        result = x if exponent else np.ones_like(x)
        for bit in bin(exponent)[3:]:
            result = self.times(result, result)
            if bit == "1":
                result = self.times(result, x)
        return result


class Narrow(_Words):
    """A modulus so small that the sum of two products fits in a word."""

    storage = np.uint32

    def total(self, x: Array) -> Array:
        return self.reduce(x.sum(axis=0, dtype=np.uint64))


class Medium(_Words):
    """A modulus up to 2^48, where binary64 gives the quotient of a product.

    Four roundings put a quotient below 2^48 out by at most 1/8. So the remainder from the
    nearest integer is within 5/8 of the modulus, and its low 64 bits determine it.
    """

    def __init__(self, modulus: fmpz) -> None:
        super().__init__(modulus)
        self._reciprocal = 1 / int(modulus)

    def times(self, x: Array, y: Array) -> Array:
        return self.times_small(x, y)

    def times_small(self, x: Array, words: Array) -> Array:
        return self._unsigned(self._remainder(x * words, self._fraction(x) * _real(words)))

    def times_plus(self, x: Array, y: Array, z: Array) -> Array:
        return self.add(self.times(x, y), z)

    def dot(self, x: Array, y: Array, z: Array, w: Array) -> Array:
        return self.times_plus(x, y, self.times(z, w))

    def total(self, x: Array) -> Array:
        low, high = (self.reduce(half.sum(axis=0)) for half in (x & _LOW_HALF, x >> _HALF_WORD))
        return self.times_plus(high, self.constant(2**32), low)

    def _fraction(self, x: Array) -> Array:
        return _real(x) * self._reciprocal

    def _remainder(self, low_bits: Array, quotient: Array) -> Array:
        """Return a signed remainder, in two's complement. Both arguments are overwritten."""
        multiple = np.rint(quotient, out=quotient).astype(np.int64).view(np.uint64)
        multiple *= self._modulus
        low_bits -= multiple
        return low_bits

    def _unsigned(self, remainder: Array) -> Array:
        np.minimum(remainder, remainder + self._modulus, out=remainder)
        return remainder


class Wide(Medium):
    """A modulus up to 2^63: a product takes two steps, each with a quotient of about 32 bits."""

    def times(self, x: Array, y: Array) -> Array:
        fraction, high, low = self._fraction(x), y >> _HALF_WORD, y & _LOW_HALF
        upper = self._remainder(x * high, fraction * _real(high))
        quotient = _real(upper) * (2**32 * self._reciprocal)
        quotient += fraction * _real(low)
        upper <<= _HALF_WORD
        upper += x * low
        return self._unsigned(self._remainder(upper, quotient))


def ring_of(modulus: fmpz) -> Ring:
    """Return the quickest arithmetic for `modulus`."""
    return (Narrow, Medium, Wide, Ring)[costs.width(modulus)](modulus)


def _real(words: Array) -> Array:
    return words.view(np.int64).astype(np.float64)
