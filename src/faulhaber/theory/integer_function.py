"""A function on the integers: its values, and its alternating sums along a progression.

Each kind of function has the quickest way to such a sum that its nature allows.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any

from flint import fmpq, fmpq_poly

from faulhaber.core import build, limits, progress
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.numbers import to_exact
from faulhaber.core.tree import ONE, ZERO, Expr, Num, Sigma, Sym, size, substitute
from faulhaber.exact import dense
from faulhaber.solve.values import exact_value
from faulhaber.theory.reflection import alternating_inverse
from faulhaber.theory.values import Value, bits, denominator_growth, plain

_BLOCKS_KEPT = 512
_RUN = 4096  # Terms between two reports of progress.
_SAMPLE = 32
_BLOCKS_PER_VALUE = 3  # A value of h costs about this many times its longest block.
_SECONDS_PER_CALL = 3e-7  # Of the simplest callable.
_SECONDS_PER_BIT = 1e-10
_SECONDS_PER_SQUARED_BIT = 1e-12  # The gcd of Python's fractions is quadratic.
_SECONDS_PER_NODE = 2e-5  # To work out a tree at one point.
_FEW_TERMS = 32  # A sum in closed form costs about as much as this many values of its tree.


class IntegerFunction:
    """Any callable, of which one call takes about `seconds`."""

    degree: int | None = None
    source: Any  # What it was read from, which is what a pickle holds.

    def __init__(self, value: Callable[[int], Value], seconds: float = _SECONDS_PER_CALL) -> None:
        self._value, self.seconds = value, seconds
        self._block = lru_cache(_BLOCKS_KEPT)(self._term_by_term)

    def __call__(self, n: int) -> Value:
        return plain(self._value(n))

    def alternating_sum(self, start: int, step: int, count: int) -> Value:
        """Return f(start) - f(start + step) + f(start + 2 step) - ..., to `count` terms.

        The terms fall into one block for each binary digit of `count`. A nearby count finds most
        of its blocks in the cache, and floats are rounded alike whatever was asked before.
        """
        total, done = 0, 0
        while done < count:
            length = 1 << (count - done).bit_length() - 1
            total += self._block(start + done * step, step, length)  # `done` is even.
            done += length
        return total

    def _require(self, points: range, count: int) -> None:
        """Guard a sum: by the number of its terms, and then by a sample of the last."""
        what, size = "adding up the values of f one by one", limits.size(count)
        way_out = "Give f as text that Sum takes, or use a smaller argument."
        limits.require(what, seconds=size * self.seconds, way_out=way_out)
        sample = list(map(self, points[-_SAMPLE:]))
        each = self.seconds + bits(sample[-1]) * _SECONDS_PER_BIT
        gcds = (size * denominator_growth(sample)) ** 2 * _SECONDS_PER_SQUARED_BIT
        limits.require(what, seconds=_BLOCKS_PER_VALUE * (size * each + gcds), way_out=way_out)

    def _term_by_term(self, start: int, step: int, count: int) -> Value:
        points, runs = range(start, start + count * step, step), []
        if count > _RUN:
            self._require(points, count)
        for done in range(0, count, _RUN):
            progress.report(done, count)
            run = points[done : done + _RUN]
            runs.append(sum(map(self, run[::2])) - sum(map(self, run[1::2])))
        return sum(runs)


class TreeFunction(IntegerFunction):
    """A callable whose values are those of a tree in `letter`, which may have a closed sum."""

    def __init__(self, value: Callable[[int], Value], expr: Expr, letter: str) -> None:
        super().__init__(value, _SECONDS_PER_NODE * size(expr))
        self._expr, self._letter = expr, letter

    def alternating_sum(self, start: int, step: int, count: int) -> Value:
        if count > _FEW_TERMS:
            index = Sym(self._letter)
            point = build.add(start, build.multiply(step, index))
            term = build.multiply(
                build.power(-1, index), substitute(self._expr, {self._letter: point})
            )
            sigma = Sigma(self._letter, 1, False, [term, ZERO, Num(count - 1), ONE])
            with suppress(UnsupportedError):
                return to_exact(exact_value(sigma))
        return super().alternating_sum(start, step, count)


class PolynomialFunction(IntegerFunction):
    """A rational polynomial, lowest power first. Its alternating sums telescope."""

    def __init__(self, coefficients: Sequence[fmpq]) -> None:
        self._poly = dense.polynomial(coefficients)
        self.degree = self._poly.degree()
        super().__init__(partial(_at, self._poly), 1e-6 + 2e-8 * len(coefficients))
        self._inverse = lru_cache(2)(partial(alternating_inverse, self._poly))

    def alternating_sum(self, start: int, step: int, count: int) -> Value:
        if count <= len(self._poly):  # The inverse costs more than these few values.
            return super().alternating_sum(start, step, count)
        first, last = (_at(self._inverse(step), n) for n in (start, start + count * step))
        return to_exact(first + last if count % 2 else first - last)


def _at(poly: fmpq_poly, n: int) -> fmpq:
    limits.require_integer("a value of f", len(poly) * n.bit_length())
    return poly(n)
