"""What the steps of the methods cost. benchmarks/cutoffs.py holds the totals against real runs."""

import math
from typing import NamedTuple

from faulhaber.core import limits

STEP_SECONDS = 4e-7  # One pass of a Python loop that works on short numbers.


class Cost(NamedTuple):
    """The time of a method, and its peak bytes apart from working on the answer itself."""

    seconds: float
    memory: float = 0


NOT_APPLICABLE = Cost(math.inf, math.inf)


def log2(number: int) -> float:
    """Return about log2(|number|), and 0 for 0."""
    return limits.height(number)


def addition(bits: float) -> float:
    """Estimate one addition or shift."""
    return 6e-8 + 1e-11 * bits


def product(bits: float, other_bits: float) -> float:
    """Estimate a product of factors of any two lengths: by schoolbook, Toom-Cook or FFT."""
    short, long = sorted((bits / 64 + 1, other_bits / 64 + 1))
    return 6e-8 + long * min(7e-10 * short, 3.6e-9 * math.sqrt(short), 2e-8 * math.log2(short + 1))


def power(bits: float) -> float:
    """Estimate a power of `bits` bits."""
    return 1.1 * product(bits / 2, bits / 2)


def gcd(bits: float) -> float:
    """Estimate the gcd of two numbers of `bits` bits."""
    return product(bits, bits) * max(10, 1.4 * math.log2(bits / 64 + 1))


def lattice_paths(a: int, b: int) -> Cost:
    """Estimate C(a + b, a), as a rising factorial over a factorial."""
    bits = limits.size(min(a, b)) * log2(a + b)
    return Cost(8 * power(bits), bits)


def chain(steps: float, value_bits: float, step_bits: float) -> float:
    """Estimate folding so many links, whose factors have `step_bits` bits."""
    seconds = 2 * STEP_SECONDS * steps
    for level in range(int(math.log2(steps + 1)) + 1):
        width = step_bits * 2**level
        join = product(value_bits + width, width) + product(width, width)
        seconds += steps / 2**level * join
    return seconds
