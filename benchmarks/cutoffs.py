"""Hold the choices of the engine for exact values against the clock.

Each job is run by every method that could win it. A line gives each method's real time and, in
brackets, its estimate over that time; `*` marks the one chosen. The fixed cut-offs follow.
"""

import timeit
from collections.abc import Callable
from functools import partial

from flint import fmpq, fmpz_poly
from page import duration

from faulhaber.algebra.progression import powers
from faulhaber.exact.values import choose, interpolation, pure
from faulhaber.exact.values.integer_sum import IntegerSum, power_job
from faulhaber.exact.values.plans import METHODS, cheapest
from faulhaber.exact.values.small import formula_in_u

PATIENCE = 1.5  # Methods estimated above this many seconds are not run.


def job(
    length: int, exponent: int, *, degree: int = 0, ratio: str = "1", **fields: int
) -> IntegerSum:
    poly = fmpz_poly([1, 1]) ** degree + 5 if degree else fmpz_poly([1])
    return power_job(length, exponent)._replace(poly=poly, ratio=fmpq(ratio), **fields)


JOBS = {
    "k^200 to 30": job(30, 200),
    "k^200 to 10^18": job(10**18, 200),
    "k^200 to 10^200": job(10**200, 200),
    "k^2000 to 10^18": job(10**18, 2000),
    "k^1000 to 10^300": job(10**300, 1000),
    "k^1000 to 10^1500": job(10**1500, 1000),
    "k^20 to 7^50000": job(7**50000, 20),
    "k^100000 to 100": job(100, 10**5),
    "(3k-2)^3000 to 3000": job(3000, 3000, slope=3),
    "(3k-2)^3000 to 10^18": job(10**18, 3000, slope=3),
    "degree 1000 to 10^18": job(10**18, 0, degree=1000),
    "k^1000, 50-fold, to 10^18": job(10**18, 1000, repeat=50),
    "k^500, 10^4-fold, to 3000": job(3000, 500, repeat=10**4),
    "k^1000 3^k to 3000": job(3000, 1000, ratio="3"),
    "k^1000 3^k to 10^5": job(10**5, 1000, ratio="3"),
    "k^5 (2/3)^k to 10^5": job(10**5, 5, ratio="2/3"),
    "k^5 (2/3)^k to 10^7": job(10**7, 5, ratio="2/3"),
    "(-1)^k k^100 to 10^3000": job(10**3000, 100, ratio="-1"),
    "(-1)^k k^100, 300-fold, to 10^18": job(10**18, 100, ratio="-1", repeat=300),
    "1/k to 30": job(30, -1),
    "1/k^2 to 10^5": job(10**5, -2),
    "1/k^300 to 2000": job(2000, -300),
    "1/k^50000 to 10": job(10, -50000),
    "(-1)^k/(2k+1)^3 to 10^5": job(10**5, -3, ratio="-1", slope=2),
    "1/(k + 10^12) to 30000": job(30000, -1, offset=10**12),
    "1/k, 300-fold, to 20000": job(20000, -1, repeat=300),
}


def clock(call: Callable[[], object]) -> float:
    """Return the best time of a call, trying quick ones many times."""
    once = timeit.timeit(call, number=1)
    return min([once, *timeit.repeat(call, number=1, repeat=min(200, int(0.2 / once)))])


def race(title: str, runners: dict[str, tuple[Callable[[], object], float | None]]) -> None:
    """Print the time of each (call, estimate)."""
    cells = []
    for name, (call, estimate) in runners.items():
        if estimate is None or estimate < PATIENCE:
            seconds = clock(call)
            note = f" ({estimate / seconds:.1f})" if estimate else ""
            cells.append(f"{name} {duration(seconds)}{note}")
    print(f"{title:34}", ", ".join(cells), flush=True)


def methods() -> None:
    for title, each in JOBS.items():
        runners = {}
        for method in METHODS:
            name = "*" * (method is cheapest(each)[0]) + method.__name__.rpartition(".")[2]
            runners[name] = partial(method.total, each), method.cost(each).seconds
        race(title, runners)


def power_sums() -> None:
    for m in (300, 3000):
        for n in (m // 2, m, 2 * m, 4 * m, 8 * m, 16 * m):
            sieve = partial(pure.by_sieve, n, m), pure.sieve_cost(n, m).seconds
            faulhaber = partial(pure.by_faulhaber, n, m), pure.faulhaber_cost(n, m).seconds
            race(f"k^{m} to {n}", {"sieve": sieve, "faulhaber": faulhaber})


def running_sums() -> None:
    for m in (100, 1000):
        for repeat in (30, 100, 300, 1000):
            each = job(10**18, m, repeat=repeat)
            runners = {
                way.__name__: (lambda way=way, each=each: list(way(each)), None)
                for way in (interpolation.by_additions, interpolation.by_convolution)
            }
            race(f"k^{m}, {repeat}-fold", runners)


def small_calls() -> None:
    """Time Horner's rule, and its first call, against the methods at the edges of its range."""
    for bits, m, repeat in ((20, 5, 1), (20, 100, 1), (255, 100, 1), (255, 100, 20)):
        n = 2**bits - 1
        runners = {
            "first call": (partial(formula_in_u.__wrapped__, m, repeat), None),
            "later calls": (partial(choose.power_sum, n, m, repeat), None),
            "methods": (partial(choose.value, powers(n, m, repeat)), None),
        }
        race(f"k^{m}, {repeat}-fold, to 2^{bits}", runners)


if __name__ == "__main__":
    for section in (methods, power_sums, running_sums, small_calls):
        section()
        print()
