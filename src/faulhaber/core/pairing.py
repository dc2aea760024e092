"""Combine many things so that each step has operands of like size."""

from collections.abc import Callable, Iterable
from typing import TypeVar

T = TypeVar("T")


def balanced(combine: Callable[[T, T], T], items: Iterable[T]) -> T:
    """Combine one or more items in order, as a balanced tree, holding log(count) at a time.

    >>> balanced(lambda left, right: f"({left}{right})", "abcde")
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
