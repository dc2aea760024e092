"""Binary splitting: combine many numbers so that products have factors of like length."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from flint import fmpz

T = TypeVar("T")

# (value, up, down). A row of links stands for the sum of each value times the ups before it and
# the downs after it. That covers Horner's rule, Lagrange's formula and adding fractions.
Link = tuple[fmpz, fmpz, fmpz]


def fold(combine: Callable[[T, T], T], items: Iterable[T]) -> T:
    """Combine one or more items in order, as a balanced tree, holding log(count) at a time.

    >>> fold(lambda left, right: f"({left}{right})", "abcde")
    '(((ab)(cd))e)'
    """
    stack: list[T] = []
    for count, item in enumerate(items, 1):
        while not count & 1:
            item = combine(stack.pop(), item)
            count >>= 1
        stack.append(item)
    item = stack.pop()
    while stack:
        item = combine(stack.pop(), item)
    return item


def join(left: Link, right: Link) -> Link:
    """Return the one link that stands for two neighbours."""
    return left[0] * right[2] + right[0] * left[1], left[1] * right[1], left[2] * right[2]


def chain(links: Iterable[Link]) -> fmpz:
    """Return the sum that a row of links stands for.

    >>> chain((fmpz(digit), fmpz(1), fmpz(10)) for digit in (1, 6, 3, 1))
    1631
    """
    return fold(join, links)[0]
