"""What there is to know about a function."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from flint import acb, fmpq, fmpz

from faulhaber.core.errors import FaulhaberError

Rational = int | fmpz | fmpq

# Gives (a, b) with f(x + 1) = a*f(x) + b, from `call(name, *args)` and the arguments at x.
# It holds wherever a, b and f(x) are defined, and works on scalars and numbers alike.
Shift = Callable[..., tuple[Any, Any]]

TWO_OR_MORE = range(2, 2**30)


class PoleError(FaulhaberError):
    """A point at which an expression is undefined."""


class NoCaseError(PoleError):
    """A point at which none of the cases of an expression applies."""

    def __init__(self) -> None:
        super().__init__("none of the cases applies.")


class Function(NamedTuple):
    """One row of the table. Its definition for generated Python, if any, is in sources.py.

    exact     The value at rationals, or None if it is not known to be rational. Raises `PoleError`.
    ball      An enclosure at the current precision; not finite at or near a pole.
    bits      For a function whose exact values can be vast: their size, from rational arguments.
    residue   `residue(modulus, *integers)` without the exact value; None if there is no short cut.
    effort    What a ball costs, in multiplications.
    whole     Whether the value is an integer "always", or "of integers" wherever it is defined.
    linear    It is linear or constant piece by piece, so it needs exact arguments at the seams.
    parity    1 for an even function, -1 for an odd one.
    shifts    The rule for each argument that has one, by its place.
    unicode, latex
              A name to call, or a pattern: #1 is the first argument, and @1 the same in brackets
              unless it is one symbol. Alternatives for each arity are parted by " ; ".
    """

    name: str
    exact: Callable[..., Rational | None]
    ball: Callable[..., acb]
    arities: Sequence[int] = (1,)
    aliases: tuple[str, ...] = ()
    bits: Callable[..., float] | None = None
    residue: Callable[..., int | None] | None = None
    effort: int = 15
    whole: Literal["always", "of integers", ""] = ""
    linear: bool = False
    parity: int = 0
    shifts: Mapping[int, Shift] = {}
    unicode: str = ""
    latex: str = ""
    sympy: str = ""  # If it differs from the name.
