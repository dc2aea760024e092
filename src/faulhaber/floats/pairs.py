"""Sums from 1 for arrays of n and of s > 0."""

import math

import numpy as np

from faulhaber.floats.from_one import CORRECTIONS, TURN, anchor
from faulhaber.floats.general import Floats
from faulhaber.floats.tail import ALMOST_ZERO, coefficients, correction

_LOGARITHMS = np.log2(np.arange(1.0, TURN))[:, np.newaxis]


def beyond_turn(n: Floats, s: Floats, least: float) -> Floats:
    """Do as `from_one` for whole n >= `least`, which is one of the keys of `CORRECTIONS`."""
    base, scale = anchor(s, _power)
    inverse = 1 / n
    weight = 0.5 - correction(coefficients(s, CORRECTIONS[least]), inverse)
    rise = 1 - s - ALMOST_ZERO  # That changes only a 0.
    logarithm = rise * np.log(n * (1 / TURN))
    growth = np.expm1(logarithm)
    total: Floats = scale * (growth / rise + (1 + growth) * weight * inverse)
    if not s.min() >= 1:  # A great logarithm would magnify its own error.
        np.copyto(total, n**-s * (n / rise + weight) - scale / rise, where=logarithm >= 1)
    total += base
    return total


def before_turn(n: Floats, s: Floats) -> Floats:
    """Return the sums for whole n from 1 to TURN - 1."""
    terms = np.exp2(_LOGARITHMS * -s)
    terms *= np.arange(1.0, TURN)[:, np.newaxis] <= n
    total: Floats = terms[::-1].sum(axis=0)
    return total


def _power(base: float, exponent: Floats) -> Floats:
    """Return a power below 1, with a small absolute error, in a quarter of the time of `pow`."""
    return np.exp2(math.log2(base) * exponent)
