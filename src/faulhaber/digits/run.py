"""The sums that the kernels know, into which every progression splits."""

from typing import NamedTuple

from faulhaber.algebra.scalar import Scalar


class Run(NamedTuple):
    """The sum of ratio^i * (i + shift)^exponent for first <= i < stop.

    Every base has a positive real part, and the real part of `shift` is about 0 to 1. With no stop
    the run stands for Hurwitz's or Lerch's function, also where it diverges with |ratio| = 1, and
    for minus the digamma function at ratio 1 and exponent -1.
    """

    exponent: Scalar
    ratio: Scalar
    shift: Scalar
    first: int
    stop: int | None
