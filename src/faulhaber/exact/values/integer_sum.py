"""The one shape of sum that the methods see: integers only, and a range that runs forwards."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from flint import fmpq, fmpz, fmpz_poly

from faulhaber.core import limits, progress
from faulhaber.core.numbers import binomial
from faulhaber.exact.values import costs

_KEPT_BITS = 2**31  # The most that `powers` holds back for doubling: 256 MiB.
_REPORT_EVERY = 64


class IntegerSum(NamedTuple):
    """The `repeat`-fold sum of poly(j) * ratio^j * (slope*j + offset)^exponent, 0 <= j < length.

    The length is at least 2 and the repeat at least 1. The slope is positive and shares no factor
    with the offset.
    """

    poly: fmpz_poly
    ratio: fmpq
    slope: int
    offset: int
    exponent: int
    length: int
    repeat: int

    @property
    def degree(self) -> int:
        """The degree of the terms without their ratio, if the exponent is not negative."""
        return self.poly.degree() + self.exponent

    def base(self, j: int) -> int:
        """Return the base of term j."""
        return self.slope * j + self.offset

    def powers(self, count: int) -> Iterator[fmpz]:
        """Yield base^|exponent| for the first `count` terms. A doubled base costs only a shift."""
        exponent = abs(self.exponent)
        last = self.base(count - 1)
        room = _KEPT_BITS // (exponent * last.bit_length() + 1024) if self.slope == 1 else 0
        kept: dict[int, fmpz] = {}
        for j, base in enumerate(range(self.offset, last + 1, self.slope)):
            if not j % _REPORT_EVERY:
                progress.report(j, count)
            power = kept.pop(base) << exponent if base in kept else fmpz(base) ** exponent
            if 0 < 2 * base <= last and len(kept) < room:
                kept[2 * base] = power
            yield power

    def terms(self, count: int) -> Iterator[fmpz]:
        """Yield poly(j) * base^exponent for the first `count` terms; the exponent is natural."""
        if self.poly.is_one():
            return self.powers(count)
        return (self.poly(fmpz(j)) * power for j, power in enumerate(self.powers(count)))

    def weights(self) -> Iterator[fmpz]:
        """Yield how often the repeated sum counts each term: C(length - j + r - 2, r - 1)."""
        weight = binomial(self.length + self.repeat - 2, self.repeat - 1)
        yield weight
        for left in range(self.length - 1, 0, -1):
            weight = weight * left // (left + self.repeat - 1)
            yield weight

    def weighted_terms(self, count: int) -> Iterator[fmpz]:
        """Yield the first `count` of `terms`, each times its weight."""
        if self.repeat == 1:
            return self.terms(count)
        return map(fmpz.__mul__, self.terms(count), islice(self.weights(), count))

    def base_bits(self, count: int) -> float:
        """Estimate the length of the longest of the first `count` bases."""
        return costs.log2(max(-self.offset, abs(self.base(count - 1))))

    def poly_bits(self, count: int) -> float:
        """Estimate the length of poly(j) for j < count."""
        return self.poly.height_bits() + self.poly.degree() * costs.log2(count)

    def term_bits(self, count: int) -> float:
        """Estimate the length of the longest of the first `count` of `terms`."""
        return self.poly_bits(count) + limits.size(self.exponent) * self.base_bits(count)

    def weight_bits(self) -> float:
        """Estimate the length of the first and largest weight."""
        few, many = sorted((self.repeat - 1, self.length - 1))
        return limits.size(few) * (costs.log2(few + many) - costs.log2(few) + 1.4)

    def ratio_bits(self) -> float:
        """Estimate the length of ratio^length, above and below the line together."""
        return limits.size(self.length) * limits.height(self.ratio)

    def denominator_bits(self) -> float:
        """Estimate the length of the least common denominator of the terms."""
        count, base = limits.size(self.length), self.base_bits(self.length)
        if self.exponent >= 0:
            return count * limits.height(self.ratio.q)
        unshared = max(0.0, base - costs.log2(self.length)) + math.log2(math.e)
        return limits.size(self.exponent) * count * min(unshared, base)

    def answer_bits(self) -> float:
        """Estimate the length of the sum, above and below the line together."""
        bits = self.weight_bits() + costs.log2(self.length)
        if self.exponent < 0:
            return bits + self.poly_bits(self.length) + 2 * self.denominator_bits()
        return bits + self.term_bits(self.length) + self.ratio_bits()

    def poly_seconds(self, count: int) -> float:
        """Estimate one evaluation of `poly` below `count`."""
        return self.poly.degree() * (1e-8 + costs.product(self.poly_bits(count), 0) / 4)

    def terms_cost(self, count: int, *, weighted: bool = False) -> costs.Cost:
        """Estimate running through the first `count` of `terms` or `weighted_terms`."""
        steps, bits = limits.size(count), self.term_bits(count)
        doubled = steps / 2 if self.slope == 1 and 0 <= 4 * self.offset < count else 0
        kept = min(doubled / 2, _KEPT_BITS / (bits + 1024))
        each = costs.STEP_SECONDS + costs.addition(bits)
        each += costs.power(bits - self.poly_bits(count)) * (1 - 2 * kept / steps) * 0.85
        if not self.poly.is_one():
            each += self.poly_seconds(count) + costs.product(bits, self.poly_bits(count))
        first = costs.Cost(0)
        if weighted and self.repeat > 1:
            first = costs.lattice_paths(self.length - 1, self.repeat - 1)
            step_bits = costs.log2(self.length + self.repeat) + 64  # From one weight to the next.
            each += costs.product(self.weight_bits(), bits + 4 * step_bits)
        return costs.Cost(first.seconds + steps * each, first.memory + kept * (bits + 1024) / 8)


def power_job(n: int, m: int) -> IntegerSum:
    """Return the sum 1^m + ... + n^m."""
    return IntegerSum(fmpz_poly([1]), fmpq(1), 1, 1, m, n, 1)
