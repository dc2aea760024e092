"""The one cost model: what a step on integers of so many bits takes, called from Python.

Times are seconds of one core of a recent x86-64 machine. Every engine adds up such steps, and asks
`limits` before it starts; benchmarks/estimates.py holds the totals against real runs.
"""

import math

STEP = 4e-7  # One pass of a Python loop that works on short numbers.


def addition(bits: float) -> float:
    """Estimate one addition or shift."""
    return 6e-8 + 1e-11 * bits


def product(bits: float, other_bits: float | None = None) -> float:
    """Estimate a product, by schoolbook, Toom-Cook or FFT. One length stands for both factors."""
    short = long = bits / 64 + 1
    if other_bits is not None:
        short, long = sorted((short, other_bits / 64 + 1))
    return 6e-8 + long * min(7e-10 * short, 3.6e-9 * math.sqrt(short), 2e-8 * math.log2(short + 1))


def power(bits: float) -> float:
    """Estimate a power, or any product of two like factors, that comes to `bits` bits."""
    return 1.1 * product(bits / 2)


def gcd(bits: float) -> float:
    """Estimate a gcd, or putting a fraction into lowest terms, with two numbers this long."""
    return product(bits) * max(10, 1.4 * math.log2(bits / 64 + 1))


def splitting(steps: float, value_bits: float, step_bits: float) -> float:
    """Estimate binary splitting over so many values, each with factors of `step_bits` bits."""
    seconds = 2 * STEP * steps
    for level in range(int(math.log2(steps + 1)) + 1):
        width = step_bits * 2**level
        seconds += steps / 2**level * (product(value_bits + width, width) + product(width))
    return seconds
