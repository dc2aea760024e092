"""Binary splitting: combine many numbers so that products have factors of like length."""

from collections.abc import Iterable

from flint import fmpz

from faulhaber.core.pairing import balanced

# (value, up, down). A row of links stands for the sum of each value times the ups before it and
# the downs after it. That covers Horner's rule, Lagrange's formula and adding fractions.
Link = tuple[fmpz, fmpz, fmpz]


def join(left: Link, right: Link) -> Link:
    """Return the one link that stands for two neighbours."""
    return left[0] * right[2] + right[0] * left[1], left[1] * right[1], left[2] * right[2]


def chain(links: Iterable[Link]) -> fmpz:
    """Return the sum that a row of links stands for.

    >>> chain((fmpz(digit), fmpz(1), fmpz(10)) for digit in (1, 6, 3, 1))
    1631
    """
    return balanced(join, links)[0]
