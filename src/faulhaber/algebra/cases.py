"""What every closed form is: values, each with the guards under which it holds."""

from typing import Literal, NamedTuple

from faulhaber.algebra.scalar import Scalar

Kind = Literal["=", "!=", ">", ">=", "integer", "natural", "small"]
Role = Literal["range", "exception", "jump", "domain", "pole"]


class Guard(NamedTuple):
    """`value` compares so with 0, is an integer or a natural number, or is below 1 in magnitude.

    The `role` says what lies on the other side of the guard.

    range      Another region of the integer letters, which has a case of its own or sums to 0.
    exception  A thin set, such as x = 1, where the formula is 0/0 and another case takes over.
    jump       An exception at which the formula may well be defined, and yet is not the sum.
    domain     Points for which there is no formula, or where the sum diverges.
    pole       Points where the sum itself divides by zero. Text leaves these guards unsaid.
    """

    kind: Kind
    value: Scalar
    role: Role = "domain"


class Case(NamedTuple):
    """A value that is right and defined wherever all its guards hold."""

    guards: tuple[Guard, ...]
    value: Scalar


# The first case whose guards hold gives the value; if none does, nothing is claimed.
Cases = tuple[Case, ...]
