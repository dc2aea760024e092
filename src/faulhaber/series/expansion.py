"""Merge the series of several powers of k into one, ordered by size."""

import heapq
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cmp_to_key
from itertools import groupby, islice
from typing import NamedTuple

from flint import acb

from faulhaber.algebra.cases import Guard
from faulhaber.algebra.constants import real_sign
from faulhaber.algebra.evaluate import function
from faulhaber.algebra.powers import IMAGINARY, raised
from faulhaber.algebra.scalar import ONE, ZERO, Scalar, total
from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.numbers import brief
from faulhaber.digits.constants import depth, natural
from faulhaber.exact.values.choose import power_sum
from faulhaber.series.terms import Power, cost, stream

_LOOK_AHEAD = 3  # Terms past the last: the first left out, one that may be 0, and the merge's own.


@dataclass(frozen=True)
class Source:
    """What is known of a sum that is more than powers of k, up to the bound `letter`.

    `total` encloses it at a bound, and `unnamed` the part of its constant that has no formula.
    """

    summand: Scalar
    letter: str
    others: frozenset[str]  # The letters besides the index and the bound.
    formula: Scalar | None
    guards: tuple[Guard, ...]
    total: Callable[[int], acb] = field(compare=False)
    unnamed: Callable[[], acb] | None = field(compare=False)


class ExactSeries(NamedTuple):
    """The sum of `powers` of k = start..n, as constant + log * log(x) + `terms` + O(`omitted`).

    x is the `variable`. `omitted` has the first term left out of each family of exponents whose
    sizes can be compared, and is empty if the series has ended. Any other sum has a `source` in
    place of `powers`.
    """

    powers: tuple[tuple[Scalar, Scalar], ...]
    start: int
    variable: str
    constant: Scalar
    log: Scalar
    terms: tuple[Power, ...]
    omitted: tuple[Power, ...]
    empty: bool = False  # Whether the sum is 0 for n < start, where the series stays signed.
    source: Source | None = None

    @property
    def letters(self) -> frozenset[str]:
        """Return the letters in the summand's coefficients and exponents."""
        if self.source:
            return self.source.others
        return frozenset().union(*(part.letters for power in self.powers for part in power))

    def is_empty_at(self, n: int) -> bool:
        """Tell whether the sum up to n is 0 by convention, whatever the series says."""
        return self.empty and n < self.start - 1

    def depth(self) -> int:
        """Estimate the bits that the summand's constants can hide."""
        parts = [self.source.summand] if self.source else [x for pair in self.powers for x in pair]
        return sum(map(depth, parts))

    @property
    def diverges(self) -> bool:
        """Tell whether the whole series diverges, as it does unless the summand is a polynomial."""
        return bool(self.source) or any(natural(alpha) is None for _, alpha in self.powers)


def expand(
    powers: Sequence[tuple[Scalar, Scalar]], start: int, count: int, variable: str
) -> ExactSeries:
    """Return the series for k = start..n, with `count` nonzero terms of each family."""
    summand = tuple((c, alpha) for c, alpha in powers if c)
    costs = [cost(alpha, variable, count + _LOOK_AHEAD) for _, alpha in summand]
    limits.require(
        f"{brief(count)} terms of the series",
        seconds=sum(seconds for seconds, _ in costs),
        memory=sum(memory for _, memory in costs),
        way_out="Ask for fewer terms.",
    )
    constant = total(c * constant_of(alpha, start, variable) for c, alpha in summand)
    log = total(c for c, alpha in summand if alpha == -1) / (2 if variable == "u" else 1)
    terms: list[Power] = []
    omitted: list[Power] = []
    for family in by_family([Power(*pair) for pair in summand]):
        merged = _merged([stream(power, variable, count + _LOOK_AHEAD) for power in family])
        terms += islice(merged, min(count, sys.maxsize))
        omitted += islice(merged, 1)
    return ExactSeries(summand, start, variable, constant, log, tuple(terms), tuple(omitted))


def constant_of(alpha: Scalar, start: int, variable: str) -> Scalar:
    """Return the constant of the series for start^alpha + ... + n^alpha: zeta(-alpha, start).

    For a natural exponent it is rational, and takes in the series' own term in x^0.
    """
    if (m := natural(alpha)) is not None:
        at_one = -ONE / 2 if m == 0 and variable == "u" else ZERO
        return at_one - int(power_sum(start - 1, m))
    if start >= 1:
        first = Scalar.of(start)
        return -function("digamma", first) if alpha == -1 else function("zeta", -alpha, first)
    if not alpha.letters and real_sign(alpha) != 1:
        raise FaulhaberError("the sum has a pole at k = 0: start it at 1 or later.")
    negative = raised(-ONE, alpha) * function("harmonic", Scalar.of(-start), -alpha)
    return negative + raised(ZERO, alpha) + function("zeta", -alpha)


def by_family(powers: Sequence[Power]) -> list[list[Power]]:
    """Group the powers whose exponents differ by a number, those with letters first."""
    families: list[list[Power]] = []
    for power in powers:
        home = next((f for f in families if not (f[0].exponent - power.exponent).letters), None)
        if home is None:
            families.append([power])
        else:
            home.append(power)
    return sorted(families, key=lambda family: not family[0].exponent.letters)


def larger_first(first: Power, second: Power) -> int:
    """Compare two terms of one family, for sorting."""
    if not (gap := second.exponent - first.exponent):
        return second.logs - first.logs
    return real_sign(gap) or real_sign(gap / IMAGINARY) or 0


def _merged(streams: Sequence[Iterator[Power]]) -> Iterator[Power]:
    """Yield the nonzero terms of the sum of the streams."""
    ordered = heapq.merge(*streams, key=cmp_to_key(larger_first))
    for exponent, alike in groupby(ordered, key=lambda term: term.exponent):
        if coefficient := total(term.coefficient for term in alike):
            yield Power(coefficient, exponent)
