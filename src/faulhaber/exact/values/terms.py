"""The exact terms of an `IntegerSum`, how long they are and what they cost.

Here the weight always runs down to 1 at the last term: top = length + choose - 1.
"""

import math
from collections.abc import Iterator

from flint import fmpz

from faulhaber.core import costs, limits, progress
from faulhaber.core.limits import height
from faulhaber.core.numbers import binomial
from faulhaber.exact.values.integer_sum import IntegerSum

_KEPT_BITS = 2**31  # The most that `powers` holds back for doubling: 256 MiB.
_REPORT_EVERY = 64


def powers(job: IntegerSum, count: int) -> Iterator[fmpz]:
    """Yield base^exponent for the first `count` terms. A doubled base costs only a shift."""
    exponent, last = job.exponent, int(job.base(count - 1))
    room = _KEPT_BITS // (exponent * last.bit_length() + 1024) if job.slope == 1 else 0
    kept: dict[int, fmpz] = {}
    for j, base in enumerate(range(job.offset, last + 1, job.slope)):
        if not j % _REPORT_EVERY:
            progress.report(j, count)
        power = kept.pop(base) << exponent if base in kept else fmpz(base) ** exponent
        if 0 < 2 * base <= last and len(kept) < room:
            kept[2 * base] = power
        yield power


def unweighted(job: IntegerSum, count: int) -> Iterator[fmpz]:
    """Yield poly(j) * base^exponent for the first `count` terms; the exponent is natural."""
    if job.poly.is_one():
        return powers(job, count)
    return (job.poly(fmpz(j)) * power for j, power in enumerate(powers(job, count)))


def weighted(job: IntegerSum, count: int) -> Iterator[fmpz]:
    """Yield the first `count` terms without their ratio."""
    plain = unweighted(job, count)
    return map(fmpz.__mul__, plain, weights(job.top, job.choose)) if job.choose else plain


def weights(top: int, choose: int) -> Iterator[fmpz]:
    """Yield C(top, choose), C(top - 1, choose), ..., 1."""
    yield (weight := binomial(top, choose))
    for above in range(top, choose, -1):
        yield (weight := weight * (above - choose) // above)


def base_bits(job: IntegerSum, count: int) -> float:
    """Estimate the length of the longest of the first `count` bases."""
    return height(max(-job.offset, abs(job.base(count - 1))))


def poly_bits(job: IntegerSum, count: int) -> float:
    """Estimate the length of poly(j) for j < count."""
    return job.poly.height_bits() + job.poly.degree() * height(count)


def bits(job: IntegerSum, count: int) -> float:
    """Estimate the length of the longest of the first `count` of `unweighted`."""
    return poly_bits(job, count) + limits.size(job.exponent) * base_bits(job, count)


def weight_bits(job: IntegerSum, count: int) -> float:
    """Estimate the length of the first and largest weight, in a sum of `count` terms."""
    few, many = sorted((job.choose, count - 1))
    return limits.size(few) * (height(few + many) - height(few) + 1.4)


def ratio_bits(job: IntegerSum) -> float:
    """Estimate the length of ratio^length, above and below the line together."""
    return limits.size(job.length) * height(job.ratio)


def denominator_bits(job: IntegerSum) -> float:
    """Estimate the length of the least common denominator of the terms."""
    count, base = limits.size(job.length), base_bits(job, job.length)
    if job.exponent >= 0:
        return count * height(job.ratio.q - job.ratio.p * job.infinite)
    unshared = max(0.0, base - height(job.length)) + math.log2(math.e)
    return limits.size(job.exponent) * count * min(unshared, base)


def answer_bits(job: IntegerSum) -> float:
    """Estimate the length of the sum, above and below the line together."""
    common = weight_bits(job, job.length) + height(job.length)
    if job.exponent < 0:
        return common + poly_bits(job, job.length) + 2 * denominator_bits(job)
    return common + bits(job, job.length) + ratio_bits(job)


def poly_seconds(job: IntegerSum, count: int) -> float:
    """Estimate one evaluation of `poly` below `count`."""
    return job.poly.degree() * (1e-8 + costs.product(poly_bits(job, count), 0) / 4)


def first_weight_cost(a: int, b: int) -> tuple[float, float]:
    """Estimate the seconds and bytes of C(a + b, a), as a rising factorial over a factorial."""
    length = limits.size(min(a, b)) * height(a + b)
    return 8 * costs.power(length), length


def cost(job: IntegerSum, count: int) -> tuple[float, float]:
    """Estimate the seconds and bytes of running through the first `count` of `weighted`."""
    steps, whole, factor = limits.size(count), bits(job, count), poly_bits(job, count)
    doubled = steps / 2 if job.slope == 1 and 0 <= 4 * job.offset < count else 0
    kept = min(doubled / 2, _KEPT_BITS / (whole + 1024))
    each = costs.STEP + costs.addition(whole)
    each += costs.power(whole - factor) * (1 - 2 * kept / steps) * 0.85
    if not job.poly.is_one():
        each += poly_seconds(job, count) + costs.product(whole, factor)
    seconds = memory = 0.0
    if job.choose:
        seconds, memory = first_weight_cost(job.length - 1, job.choose)
        step_bits = height(job.top) + 64  # From one weight to the next.
        each += costs.product(weight_bits(job, job.length), whole + 4 * step_bits)
    return seconds + steps * each, memory + kept * (whole + 1024) / 8
