"""Sums of A(k) * B(floor(n/k)) for polynomials A and B, in about 2 sqrt(n) steps.

Up to sqrt(n) the terms are added. Beyond it the quotient is below sqrt(n), and summation by parts
turns the sum into one of the same kind over the quotients.
"""

import math
from typing import Any

from flint import fmpq, fmpq_poly, fmpz, fmpz_mod_poly_ctx, fmpz_poly

from faulhaber.core import limits, progress
from faulhaber.core.arrays import has_numpy
from faulhaber.core.plan import Plan
from faulhaber.exact.polynomials import repeated_sum

_BLOCK = 2**14
_ON_LANES_FROM = 2**17  # Steps. Fewer are done before NumPy is loaded.
_LANE_BITS = 104  # A block's float is within 2^-44 of its size, and so settles all but 64 bits.
_LANE_DEGREE = 32


def plan(
    a: fmpq_poly, b: fmpq_poly, n: int, first: int, last: int, modulus: int | None = None
) -> Plan[fmpq]:
    """Plan the sum over 1 <= first <= k <= last, for n >= 0.

    With a modulus the result differs from it by a multiple of that.

    >>> plan(fmpq_poly([1]), fmpq_poly([0, 1]), 100, 1, 100).run()
    482
    """
    middle = min(max(math.isqrt(n), first - 1), last)
    small, large = n // last, n // (middle + 1)
    steps = limits.size(middle - first + 1 + (large - small if middle < last else 0))
    degree = limits.size(a.degree() + b.degree() + 2)
    bits = limits.height(modulus) + degree * 8 if modulus else degree * limits.height(n) / 2

    def run() -> fmpq:
        head = _directly(a, b, n, range(first, middle + 1), modulus)
        if middle == last:
            return head
        summed = repeated_sum(a, 1)
        rises = b - b(fmpq_poly([-1, 1]))
        tail = _directly(rises, summed, n, range(small + 1, large + 1), modulus)
        return head + tail + b(small) * summed(last) - b(large) * summed(middle)

    each = 6e-7 + degree * (2e-8 + 1e-11 * bits)
    if _has_lanes(steps) and degree * limits.height(n) / 2 < _LANE_BITS:
        each = degree * 5e-9
    return Plan(steps * each + 1e-7 * degree**2, _BLOCK * (200 + bits / 2), run)


def _has_lanes(steps: float) -> bool:
    return steps >= _ON_LANES_FROM and has_numpy()


def _directly(a: fmpq_poly, b: fmpq_poly, n: int, ks: range, modulus: int | None) -> fmpq:
    scale, total = a.denom() * b.denom(), fmpz(0)
    lanes = _has_lanes(limits.size(ks.stop - ks.start)) and max(n, ks.stop) < 2**53
    top, other = a.numer(), b.numer()
    for start in range(ks.start, ks.stop, _BLOCK):
        progress.report(start - ks.start, ks.stop - ks.start)
        block = range(start, min(start + _BLOCK, ks.stop))
        if lanes and _fits_lanes(top, other, n, block):
            total += _on_lanes(top, other, n, block)
        elif modulus and modulus > 1 and top.degree() + other.degree() > _LANE_DEGREE:
            ring = fmpz_mod_poly_ctx(modulus * scale)
            xs = ring(top).multipoint_evaluate(list(block))
            ys = ring(other).multipoint_evaluate([n // k for k in block])
            total += int(sum(x * y for x, y in zip(xs, ys, strict=True)))
        else:
            total += sum(top(k) * other(n // k) for k in block)
    return fmpq(total, scale)


def _fits_lanes(a: fmpz_poly, b: fmpz_poly, n: int, block: range) -> bool:
    if a.degree() + b.degree() > _LANE_DEGREE:
        return False
    x, y = (fmpz_poly([abs(c) for c in poly.coeffs()] or [1]) for poly in (a, b))
    return (x(block[-1]) * y(n // block[0] + 1) * _BLOCK).bit_length() <= _LANE_BITS


def _on_lanes(a: fmpz_poly, b: fmpz_poly, n: int, block: range) -> int:
    """Add a block twice: in words, which wrap round, and in floats, which tell how often."""
    import numpy as np

    ks = np.arange(block.start, block.stop, dtype=np.uint64)
    quotients = np.uint64(n) // ks

    def total(kind: Any, convert: Any) -> Any:
        values = []
        for poly, points in (a, ks.astype(kind)), (b, quotients.astype(kind)):
            value = np.zeros(len(ks), kind)
            for coefficient in reversed(poly.coeffs()):
                value *= points
                value += kind(convert(int(coefficient)))
            values.append(value)
        return (values[0] * values[1]).sum()

    low, rough = int(total(np.uint64, lambda c: c % 2**64)), int(total(np.float64, float))
    return rough + (low - rough + 2**63) % 2**64 - 2**63
