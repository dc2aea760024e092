"""Measure the relative error of `harmonic` against Arb: python benchmarks/accuracy.py [CASES].

Each region gets CASES random sums, by each route. The output is the table in docs/floats.md, and
the exit status is 1 if an error reaches the documented bound.
"""

import math
import random
import sys
from collections.abc import Callable

import numpy as np
from flint import arb, ctx

from faulhaber.floats.harmonic import harmonic

BOUND = 2e-15
BOUNDS_PER_EXPONENT = 25
COPIES = 50  # Makes an array long enough for the table and series.

uniform = random.uniform


def magnitude(low: float, high: float) -> int:
    """Return an integer whose logarithm is uniform between those of 10^low and 10^high."""
    return int(10 ** uniform(low, high))


def near(centre: float) -> float:
    return centre + random.choice([-1, 1]) * 10 ** uniform(-16, -0.7)


def tiny() -> float:
    return random.choice([-1, 1]) * 10 ** -(10 ** uniform(0, 1.7))


def steep() -> float:
    return random.choice([-1, 1]) * 10 ** uniform(1, 2.5)


# Each region draws an exponent, a start, and the number of further terms.
Region = tuple[Callable[[], float], Callable[[], int], Callable[[], int]]
REGIONS: dict[str, Region] = {
    "-10 <= s <= 10, n to 10^4": (lambda: uniform(-10, 10), lambda: 1, lambda: magnitude(0, 4)),
    "-10 <= s <= 10, n to 10^18": (lambda: uniform(-10, 10), lambda: 1, lambda: magnitude(3, 18)),
    "0 <= s <= 1.2, n to 10^300": (lambda: uniform(0, 1.2), lambda: 1, lambda: magnitude(3, 300)),
    "s near 1, n to 10^40": (lambda: near(1), lambda: magnitude(0, 3), lambda: magnitude(0, 40)),
    "s near 0, n to 10^18": (tiny, lambda: magnitude(0, 1), lambda: magnitude(0, 18)),
    "start to 10^7": (lambda: uniform(-10, 10), lambda: magnitude(0, 7), lambda: magnitude(0, 12)),
    "close bounds to 10^18": (
        lambda: uniform(-10, 10),
        lambda: magnitude(9, 18) + 1,
        lambda: magnitude(0, 9),
    ),
    "start to 10^300": (
        lambda: uniform(-1, 2),
        lambda: magnitude(18, 300) + 1,
        lambda: magnitude(0, 300),
    ),
    "s from 10 to 300, either sign": (steep, lambda: magnitude(0, 2.5), lambda: magnitude(0, 5)),
}


def truth(start: int, n: int, s: float) -> arb:
    """Return the sum as a difference of Hurwitz zeta values, right to 70 bits."""
    for bits in (256, 1024, 4096):
        with ctx.workprec(bits):
            first, beyond = arb(start), arb(n + 1)
            if s == 1:
                value = beyond.digamma() - first.digamma()
            else:
                value = arb(s).zeta(first) - arb(s).zeta(beyond)
        if value.rel_accuracy_bits() > 70:
            return value
    raise ArithmeticError(f"no reference for {start}, {n}, {s}")


def error(found: float, true: arb) -> float:
    """Return the relative error, which is taken of 2^-1022 where the sum is smaller than that."""
    if found == float(true) == math.inf:
        return 0.0
    with ctx.workprec(128):
        relative = float(abs(found - true) / true.max(sys.float_info.min))
    return math.inf if math.isnan(relative) else relative


def worst(region: Region, cases: int) -> list[float]:
    """Return the greatest errors of single calls, of a short array and of a long one."""
    exponent, first, further = region
    errors = [0.0] * 3
    for _ in range(cases // BOUNDS_PER_EXPONENT):
        s, start = exponent(), first()
        stops = [start + further() - 1 for _ in range(BOUNDS_PER_EXPONENT)]
        if start < 2**53 and max(stops) >= 2**63:  # Then arrays hold floats.
            stops = [int(float(n)) for n in stops]
            array = np.array(stops, dtype=float)
        else:
            array = np.array(stops)
        copies = 1 if array.dtype == object else COPIES
        routes = (
            [harmonic(n, s, start=start) for n in stops],
            harmonic(array, s, start=start).tolist(),
            harmonic(np.tile(array, copies), s, start=start).tolist(),
        )
        true = [truth(start, n, s) for n in stops]
        errors = [max(e, *map(error, found, true)) for e, found in zip(errors, routes, strict=True)]
    return errors


def main() -> int:
    random.seed(1)
    cases = int(sys.argv[1]) if sys.argv[1:] else 5_000
    print("| Region | One number | Short array | Long array |\n|---|---|---|---|")
    greatest = 0.0
    for name, region in REGIONS.items():
        errors = worst(region, cases)
        print(f"| {name} | {' | '.join(f'{e:.1e}' for e in errors)} |", flush=True)
        greatest = max(greatest, *errors)
    return int(greatest >= BOUND)


if __name__ == "__main__":
    sys.exit(main())
