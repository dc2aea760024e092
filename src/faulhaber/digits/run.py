"""The sums that the kernels know, into which every progression splits."""

from typing import NamedTuple

from faulhaber.algebra.scalar import Scalar


class Run(NamedTuple):
    """The sum of ratio^i * (i + shift)^exponent for first <= i < stop.

    Every base has a positive real part, and the real part of `shift` is about 0 to 1. The ratio
    is 1 unless the exponent is natural. With no stop and ratio 1 the run stands for Hurwitz's
    zeta function, also where it diverges, and for minus the digamma function at exponent -1.
    """

    exponent: Scalar
    ratio: Scalar
    shift: Scalar
    first: int
    stop: int | None
