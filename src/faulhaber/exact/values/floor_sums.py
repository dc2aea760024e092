"""Sums of q^j * j^i * floor((a*j + b)/c)^m, in as many steps as Euclid's algorithm takes on a, c.

Walk along the line: a step right for each j, and a step up whenever the floor grows. A stretch of
the walk is summed up by three matrices, and stretches multiply. The whole walk is a word in the two
steps that Euclid's algorithm writes with powers.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from faulhaber.core import costs, limits

# Makes a matrix over the rationals, the residues or balls from its rows.
Matrix = Callable[[list[list[int]]], Any]


class Walk(NamedTuple):
    """`across` and `up` move powers of j and of the floor past a stretch; `sums` are its own."""

    across: Any
    up: Any
    sums: Any

    def then(self, other: "Walk") -> "Walk":
        sums = self.sums + self.across * other.sums * self.up
        return Walk(self.across * other.across, self.up * other.up, sums)


def moments(
    line: tuple[int, int, int], count: int, degrees: tuple[int, int], ratio: Any, matrix: Matrix
) -> Any:
    """Return the matrix whose entry (i, m) is the sum over 0 <= j < count, for a, b >= 0 < c.

    >>> from flint import fmpz_mat
    >>> moments((1, 0, 2), 6, (1, 1), 1, fmpz_mat).tolist()
    [[6, 6], [15, 23]]
    """
    (a, b, c), rows, columns = line, range(degrees[0] + 1), range(degrees[1] + 1)
    still = Walk(
        matrix([[int(i == j) for j in rows] for i in rows]),
        matrix([[int(i == j) for j in columns] for i in columns]),
        matrix([[0] * len(columns) for _ in rows]),
    )
    right = still._replace(
        across=matrix([[math.comb(i, j) for j in rows] for i in rows]) * ratio,
        sums=matrix([[int(i == j == 0) for j in columns] for i in rows]),
    )
    up = still._replace(up=matrix([[math.comb(j, i) for j in columns] for i in columns]))

    def repeated(step: Walk, times: int) -> Walk:
        found = still
        for bit in f"{times:b}":
            found = found.then(found).then(step) if bit == "1" else found.then(found)
        return found

    before, after, height = still, still, (a * count + b) // c
    while True:
        (slope, a), (lift, b) = divmod(a, c), divmod(b, c)
        right, before = right.then(repeated(up, slope)), before.then(repeated(up, lift))
        height -= slope * count + lift
        if not height:
            return before.then(repeated(right, count)).then(after).sums
        last = (c * height - b - 1) // a + 1  # The steps right before the last step up.
        after = up.then(repeated(right, count - last)).then(after)
        a, b, c, count, height = c, c - b - 1 + a, a, height - 1, last  # Swap the axes.
        right, up = up, right


def seconds(line: tuple[int, int, int], count: int, degrees: tuple[int, int], bits: float) -> float:
    """Estimate `moments`, where its entries grow to so many bits."""
    steps = 10 * (line[2].bit_length() + count.bit_length())
    size = limits.size(max(degrees) + 1)
    return steps * (1e-5 + size**3 * 2e-8) + 40 * size**3 * costs.power(bits)
