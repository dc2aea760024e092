"""The residue of a sum, from its first terms and a recurrence that its running sums obey.

Terms P(j) * q^j obey the recurrence with the root q, deg P + 1 times over. Modulo b^e the same
holds along every b-th term with the root q^b, e times over, whatever the degree: Taylor's series of
P about j ends there. Each repeat adds the root 1.
"""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import fmpz

from faulhaber.checks import recurrences
from faulhaber.checks.evaluator import SECONDS_PER_NODE, Indices
from faulhaber.checks.lanes import COUNTER, Array, Lanes, lanes, product_seconds
from faulhaber.checks.spectrum import Spectra, Spectrum
from faulhaber.checks.verdict import Budget, OutOfReachError
from faulhaber.core import limits, progress
from faulhaber.core.tree import Expr, Sigma, letters, size, substitute, walk

_MOST_PASSES = 200  # More running sums than this are one product of series.


class Continuation(NamedTuple):
    """Add the first `length` terms, and then `finish` from the running sums, in `seconds`."""

    name: str
    length: int
    seconds: float
    finish: Callable[[Array], int]


class Residues:
    """Works modulo base^exponent. `methods` names those it has used besides the plain loop."""

    def __init__(self, budget: Budget, base: int, exponent: int = 1) -> None:
        self.budget, self.base, self.exponent = budget, base, exponent
        self.modulus: int = base**exponent
        self.methods: set[str] = set()
        self._period = self.modulus // base * (base - 1) if _is_prime(base) else None
        self._known: dict[Sigma, int] = {}

    def value(self, expr: Expr, scope: dict[str, Expr]) -> int:
        """Return the residue of any tree."""
        top, scale = self._lanes().value(expr, scope)
        if scale != 1:
            raise OutOfReachError
        return int(top)

    def total(self, sigma: Sigma) -> int:
        """Return the residue of a sum with no letters."""
        self.budget.spend(3 * size(sigma) * SECONDS_PER_NODE)
        if sigma not in self._known:
            self._known[sigma] = self._total(sigma)
        return self._known[sigma]

    def _lanes(self, places: range = range(0)) -> Lanes:
        return Lanes(self.budget, self.modulus, self.total, places, self._period)

    def _total(self, sigma: Sigma) -> int:
        terms = self._lanes().walk(sigma)
        if terms.length is None:
            raise OutOfReachError
        if not terms.length:
            return 0
        self.budget.spend(1e-4 + 20 * size(sigma) * SECONDS_PER_NODE)
        summand = substitute(sigma.args[0], {sigma.index: terms.at(COUNTER)})
        if terms.repeat >= sys.maxsize // 2:
            raise OutOfReachError
        trial = self._lanes(range(1))
        scale, exponent = trial.value(summand, {}).scale, self.exponent
        while self.base**exponent % (self.modulus * scale):  # Make room to divide by the scale.
            exponent += 1
        wider = self if scale == 1 else Residues(self.budget, self.base, exponent)
        name, top = wider._scaled_total(summand, terms, trial.products)
        if top % scale:
            raise OutOfReachError
        self.methods |= {name} | wider.methods
        return terms.sign * (top // scale) % self.modulus

    def _scaled_total(self, summand: Expr, terms: Indices, products: float) -> tuple[str, int]:
        per_term = (products + 2 * min(terms.repeat, _MOST_PASSES)) * product_seconds(self.modulus)
        if terms.repeat > _MOST_PASSES:
            per_term += recurrences.recurrence_seconds(1, terms.repeat, self.modulus) * 5
        if _is_nested(summand):
            per_term += 3 * size(summand) * SECONDS_PER_NODE

        def seconds(plan: Continuation) -> float:
            return limits.size(plan.length) * per_term + plan.seconds

        plan = min(self._plans(summand, terms), key=seconds)
        width = 8 if self.modulus <= 2**32 else 50 + self.modulus.bit_length() / 7
        self.budget.spend(seconds(plan), memory=2 * width * limits.size(plan.length))
        return plan.name, plan.finish(self._running_sums(summand, plan.length, terms.repeat))

    def _running_sums(self, summand: Expr, length: int, repeat: int) -> Array:
        """Return the `repeat`-fold sums of 0, 1, ..., `length` terms."""
        sums = np.zeros(length + 1, lanes(0, self.modulus).dtype)
        for first in range(0, length, recurrences.CHUNK):
            progress.report(first, length)
            places = range(first, min(length, first + recurrences.CHUNK))
            sums[first + 1 : places.stop + 1] = self._lanes(places).value(summand, {}).top
        if repeat > _MOST_PASSES:
            return recurrences.running_sums(sums, repeat, self.modulus)
        for _ in range(repeat):
            np.cumsum(sums, out=sums)
            sums %= self.modulus
        return sums

    def _plans(self, summand: Expr, terms: Indices) -> Iterator[Continuation]:
        count, repeat = terms.length or 0, terms.repeat
        yield Continuation("", count, 0, lambda sums: int(sums[-1]))
        with suppress(OutOfReachError):
            spectrum = Spectra(self._lanes()).value(summand, {})
            if math.inf not in spectrum.values():
                roots = {q: int(degree) + 1 for q, degree in spectrum.items()}
                yield self._recurrence("a linear recurrence", roots, 1, count, repeat)
                yield from self._lagrange(spectrum, count, repeat)
            if not _is_nested(summand):
                roots = {pow(q, self.base, self.modulus): self.exponent for q in spectrum}
                yield self._recurrence("periodicity", roots, self.base, count, repeat)

    def _recurrence(
        self, name: str, roots: dict[int, int], stride: int, count: int, repeat: int
    ) -> Continuation:
        roots = roots | {1: roots.get(1, 0) + repeat}
        order, (n, first), modulus = sum(roots.values()), divmod(count, stride), self.modulus
        if n > modulus**2 > order**2 and 0 not in roots and self._period == modulus - 1:
            n %= modulus * (modulus - 1)  # The period of every P(i) * q^i.
        return Continuation(
            name,
            first + stride * (order - 1),
            recurrences.recurrence_seconds(limits.size(order), n, modulus),
            lambda sums: recurrences.by_recurrence(sums[first::stride], roots, n, modulus),
        )

    def _lagrange(self, spectrum: Spectrum, count: int, repeat: int) -> Iterator[Continuation]:
        (ratio, degree), *others = spectrum.items()
        length, modulus = int(degree) + repeat, self.modulus
        weighted = repeat == 1 and math.gcd(ratio * (ratio - 1), modulus) == 1
        if not others and length + 1 < self.base and (ratio == 1 or weighted):
            products = recurrences.LAGRANGE_PRODUCTS * (2 if ratio == 1 else 4)
            yield Continuation(
                "interpolation",
                length,
                1e-3 + limits.size(length) * products * product_seconds(modulus),
                lambda sums: recurrences.by_lagrange(sums, ratio, count, modulus),
            )


@lru_cache(maxsize=64)
def _is_prime(number: int) -> bool:
    return number.bit_length() < 2000 and bool(fmpz(number).is_probable_prime())


def _is_nested(summand: Expr) -> bool:
    return any(isinstance(node, Sigma) and letters(node) for node in walk(summand))
