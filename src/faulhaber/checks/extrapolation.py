"""Estimate the limit of a sequence from its first terms. That is evidence, and never a proof."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from flint import acb, arb

from faulhaber.checks.verdict import OutOfReachError
from faulhaber.core.state import precision

_FEWEST, _MOST_TRANSFORMED, _MOST = 32, 512, 2**15  # Terms.
_BRISK = 6  # Past the transformation, go on only while each doubling gains this factor.
_BITS_PER_TERM = 4  # What the transformation loses by cancellation.
_NOISE = 56  # Bits by which a limit may fall short of the precision, which has 64 to spare.


def limit(first_terms: Callable[[int, int], Sequence[acb]], bits: int) -> acb:
    """Return a ball around the value on which the estimates settle as the terms are doubled.

    `first_terms(count, bits)` gives so many terms at that precision, which is then in force.
    """
    count, before = _FEWEST, [acb("nan")] * 2
    gaps, most_transformed = [arb(0)], max(_MOST_TRANSFORMED, 3 * bits)
    while count <= most_transformed or (count <= _MOST and gaps[-1] * _BRISK < gaps[-2]):
        transforms = count <= most_transformed
        with precision(working := bits + _BITS_PER_TERM * count * transforms):
            terms = first_terms(count, working)
            size = max(abs(term).upper() for term in terms)
            now = [terms[-1], *([levin(terms[count // 4 :], count // 4)] if transforms else [])]
            for old, new in zip(before, now, strict=False):
                if (gap := abs(new - old).upper()) <= size * arb(2) ** (_NOISE - bits):
                    return new + acb(arb(0, gap), 0 if new.imag.is_zero() else arb(0, gap))
            gaps.append(abs(now[0] - before[0]).upper())
        count, before = 2 * count, now
    raise OutOfReachError


def levin(terms: Sequence[acb], skipped: int) -> acb:
    """Return Levin's u-transformation: the limit, if each term is off by n times its last step
    times a polynomial in 1/n.

    >>> levin([acb(n) / (n + 1) for n in range(5, 9)], 4).real.str(8, radius=False)
    '1.0000000'
    """
    order, binomial, top, bottom = len(terms) - 2, 1, acb(0), acb(0)
    for j, (last, term) in enumerate(pairwise(terms)):
        weight = binomial * acb(skipped + j + 2) ** (order - 2) / (term - last)
        top, bottom = top + weight * term, bottom + weight
        binomial = -binomial * (order - j) // (j + 1)
    return top / bottom
