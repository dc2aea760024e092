"""Add the terms one at a time: any modulus, any repeat, and no NumPy."""

from collections.abc import Sequence
from itertools import islice

from flint import fmpz

from faulhaber.core import progress
from faulhaber.exact.values.integer_sum import IntegerSum
from faulhaber.modular import binomials
from faulhaber.modular.integers import power

_TERMS_PER_REPORT = 1024


def partial_sums(f: IntegerSum, stops: Sequence[int], modulus: fmpz) -> list[fmpz]:
    """Return f(0) + ... + f(stop - 1) for each of the ascending `stops`.

    Cost: one modular power for each term.
    """
    weights = binomials.column(f.top, f.choose, stops[-1], modulus)
    exponent, constant = fmpz(f.exponent), f.poly.is_one()
    ratio, base = f.ratio.p, f.offset
    sums, total, geometric, j = [], fmpz(0), fmpz(1), 0
    for stop in stops:
        for weight in islice(weights, stop - j):
            factor = weight if constant else weight * f.poly(j) % modulus
            total += factor * geometric * power(base, exponent, modulus)
            geometric, base = geometric * ratio % modulus, base + f.slope
            j += 1
            if not j % _TERMS_PER_REPORT:
                progress.report(j, stops[-1])
        total %= modulus
        sums.append(total)
    return sums
