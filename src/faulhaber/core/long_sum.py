"""A sum of many terms, which can be printed as text without a node for each."""

from collections.abc import Sequence

from flint import fmpq

from faulhaber.core import build
from faulhaber.core.cached import cached_property
from faulhaber.core.tree import Expr, Num, Op

Parts = tuple[Expr, ...]


class LongSum(Op):
    """The sum of coefficients[i] * above[i] / below[i], over two or more nonzero terms.

    It equals the `Op` that has the same `args`, which are built when they are first asked for.
    """

    kind = Op

    def __init__(
        self, coefficients: Sequence[fmpq], above: Sequence[Parts], below: Sequence[Parts]
    ) -> None:
        self.name, self._hash, self._letters = "+", None, None
        self.coefficients, self.above, self.below = coefficients, above, below

    @cached_property
    def args(self) -> tuple[Expr, ...]:  # type: ignore[override]
        return build.add(*map(_term, self.coefficients, self.above, self.below)).args


def _term(coefficient: fmpq, above: Parts, below: Parts) -> Expr:
    size = abs(coefficient)
    if below or not above or size.q != 1 or size == 1:
        return build.scaled(coefficient, *above, under=below)
    unsigned = Op("*", (Num(size), *above))  # The same, in half the time.
    return unsigned if size == coefficient else Op("-", (unsigned,))
