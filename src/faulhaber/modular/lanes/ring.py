"""Arrays of residues in 0..modulus-1, with one kind of product for each size of modulus.

A constant is an array of length 1: it broadcasts, and has the same type in NumPy 1 and 2.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from flint import fmpz, fmpz_poly
from numpy.typing import NDArray

from faulhaber.modular import estimates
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

    def add(self, x: Array, y: Array, out: Array | None = None) -> Array:
        total: Array = np.remainder(x + y, self._modulus, out=out)
        return total

    def times(self, x: Array, y: Array) -> Array:
        return self.reduce(x * y)

    def times_plus(self, x: Array, y: Array, z: Array) -> Array:
        return self.reduce(x * y + z)

    def dot(self, x: Array, y: Array, z: Array, w: Array) -> Array:
        """Return x*y + z*w."""
        return self.times_plus(x, y, z * w)

    def total(self, x: Array, *, running: bool = False) -> Array:
        """Return the sums, or running sums, along a first axis that is shorter than 2^32."""
        add = np.add.accumulate if running else np.add.reduce
        return self.reduce(add(x, axis=0, dtype=self._modulus.dtype))

    def progression(self, first: Integer, step: Integer, count: int) -> Array:
        """Return first + step*i for 0 <= i < count."""
        steps = self.reduce(np.arange(count, dtype=np.uint64))
        if step != 1:
            steps = self.times(self.constant(step), steps)
        return self.add(steps, self.constant(first))

    def evaluate(self, poly: fmpz_poly, x: Array) -> Array:
        """Return poly(x), by Horner's rule."""
        leading, *lower = map(self.constant, reversed(poly.coeffs() or [fmpz(0)]))
        value = np.broadcast_to(leading, x.shape)
        for coefficient in lower:
            value = self.times_plus(value, x, coefficient)
        return value

    def from_differences(self, differences: Array) -> Iterator[Array]:
        """Yield factors congruent to the values of a polynomial, given its first differences."""
        half = self._modulus // 2
        differences = self.reduce(differences + half) - half  # Small ones stay small.
        while True:
            yield differences[0]
            differences[:-1] += differences[1:]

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

    def add(self, x: Array, y: Array, out: Array | None = None) -> Array:
        total = x + y
        # The difference wraps round if it is not wanted.
        less = np.subtract(total, self._modulus.astype(total.dtype), out=out)
        least: Array = np.minimum(total, less, out=less)
        return least

    def from_differences(self, differences: Array) -> Iterator[Array]:
        while True:
            yield differences[0].astype(np.uint64, copy=False)
            self.add(differences[:-1], differences[1:], out=differences[:-1])

    def power(self, x: Array, exponent: int) -> Array:
        result = x if exponent else np.ones_like(x)
        for bit in bin(exponent)[3:]:
            result = self.times(result, result)
            if bit == "1":
                result = self.times(result, x)
        return result


class Narrow(_Words):
    """A modulus so small that two residues add within 32 bits, and two products within 64."""

    storage = np.uint32


class Medium(_Words):
    """A modulus up to 2^48, where binary64 gives the quotient of a product.

    Four roundings put a quotient below 2^48 out by at most 1/8. So the remainder from the
    nearest integer is within 5/8 of the modulus, and its low 64 bits determine it.
    """

    def __init__(self, modulus: fmpz) -> None:
        super().__init__(modulus)
        self._reciprocal = 1 / int(modulus)

    def times(self, x: Array, y: Array) -> Array:
        return self._unsigned(self._remainder(x * y, self._fraction(x) * _real(y)))

    def times_plus(self, x: Array, y: Array, z: Array) -> Array:
        return self.add(self.times(x, y), z)

    def dot(self, x: Array, y: Array, z: Array, w: Array) -> Array:
        return self.times_plus(x, y, self.times(z, w))

    def total(self, x: Array, *, running: bool = False) -> Array:
        low = super().total(x & _LOW_HALF, running=running)
        high = super().total(x >> _HALF_WORD, running=running)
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


class Widest(Medium):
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
    return (Narrow, Medium, Widest, Ring)[estimates.width(modulus)](modulus)


def _real(words: Array) -> Array:
    return words.view(np.int64).astype(np.float64)
