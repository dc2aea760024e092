"""Values for the letters of a formula, at which to try it. They are the same in every run."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from random import Random

from flint import fmpq

from faulhaber.checks.evaluator import Rationals
from faulhaber.checks.verdict import Budget, OutOfReachError
from faulhaber.core import build
from faulhaber.core.tree import ONE, ZERO, Expr, Num, Sigma, letters, walk

Point = dict[str, Expr]

_COUNTS = (3, 0, 1, 2, 13, -3, 6, 22)


class Points:
    """Letters of the bounds get integers; the others get positive numbers, a step any."""

    def __init__(self, sigma: Sigma) -> None:
        self.sigma, self.letters, self.random = sigma, sorted(letters(sigma)), Random(1631)
        sums = [node for node in walk(sigma) if isinstance(node, Sigma)]
        self.whole = letters(*(bound for inner in sums for bound in inner.args[1:3]))
        self.rationals = Rationals(Budget())

    def small(self, tries: int) -> Iterator[Point]:
        """Yield points with few terms: none, and a backward range, are among the first."""
        for i in range(tries):
            yield self._with_count(self._any(i), _COUNTS[i] if i < len(_COUNTS) else None)
            if i >= len(_COUNTS):
                yield self._with_count(self._any(i), self.random.randrange(1, 12))

    def large(self, tries: int, terms: int) -> Iterator[Point]:
        """Yield points whose bounds are far apart, if any of them has a letter."""
        for i in range(tries if self.whole.intersection(self.letters) else 0):
            count = self.random.randrange(terms, 2 * terms)
            point = self._any(i)
            if (moved := self._with_count(point, count)) == point:  # The letters are in inner sums.
                moved = point | {x: Num(count + i) for i, x in enumerate(point) if x in self.whole}
            yield moved

    def scattered(self, tries: int) -> Iterator[Point]:
        """Yield points with numbers of either sign and of several sizes, to meet every region."""
        for i in range(tries):
            reach, parts = (3, 12, 40, 300)[i % 4], (1, 1, 2, 7, 1)[i % 5]
            yield {
                x: Num(fmpq(self.random.randint(-reach, reach), 1 if x in self.whole else parts))
                for x in self.letters
            }

    def where_zero(self, zeros: Sequence[Expr], tries: int) -> Iterator[Point]:
        """Yield points at which the expressions may vanish: each is solved for one letter."""
        for i in range(tries if zeros else 0):
            point = self._with_count(self._any(i), self.random.randrange(2, 9))
            free = set(self.letters)
            for zero in sorted(zeros, key=lambda zero: len(letters(zero))):
                if choices := sorted(letters(zero) & free):
                    letter = self.random.choice(choices)
                    root = self._root(zero, letter, point)
                    if root is not None and (root.q == 1 or letter not in self.whole):
                        point[letter] = Num(root)
                free -= letters(zero)
            yield point

    def _any(self, i: int) -> Point:
        def value(letter: str) -> fmpq:
            if letter in self.whole:
                return fmpq(self.random.randrange(-8 if i % 4 == 3 else 1, 12))
            if letter in letters(self.sigma.args[3]) and i % 4 == 2:
                return fmpq(-self.random.randrange(1, 5))
            if i % 2:
                return fmpq(self.random.randrange(1, 30), self.random.choice((7, 11, 13, 97)))
            return fmpq(self.random.randrange(2, 10))

        return {letter: Num(value(letter)) for letter in self.letters}

    def _with_count(self, point: Point, count: int | None) -> Point:
        """Move a letter of the bounds so that there are about `count` terms."""
        _, start, stop, step = self.sigma.args
        movable = sorted(letters(stop)) or sorted(letters(start))
        if count is None or not movable:
            return point
        excess = build.add(start, build.multiply(step, count - 1), build.negate(stop))
        root = self._root(excess, movable[-1], point)
        return point if root is None else point | {movable[-1]: Num(root.ceil())}

    def _root(self, expr: Expr, letter: str, point: Point) -> fmpq | None:
        """Return where the line through the values at 0 and 1 is zero."""
        with suppress(OutOfReachError, ZeroDivisionError):
            at_0, at_1 = (self.rationals.value(expr, point | {letter: x}) for x in (ZERO, ONE))
            return at_0 / (at_0 - at_1)
        return None
