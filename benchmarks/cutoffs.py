"""Hold the choices of the engine for exact values against the clock.

Each job is run by every method that could win it. A line gives each method's real time and, in
brackets, its estimate over that time; `*` marks the one chosen. The fixed cut-offs follow.
"""

import timeit
from collections.abc import Callable
from functools import partial

from flint import fmpq, fmpz, fmpz_poly
from page import duration

from faulhaber.exact.values import interpolation, power_sums, prepared
from faulhaber.exact.values.integer_sum import IntegerSum, power_job
from faulhaber.exact.values.plans import METHODS, unscaled

PATIENCE = 1.5  # Methods estimated above this many seconds are not run.


def job(
    length: int,
    exponent: int,
    *,
    degree: int = 0,
    ratio: str = "1",
    slope: int = 1,
    offset: int = 1,
    repeat: int = 1,
) -> IntegerSum:
    poly = fmpz_poly([1, 1]) ** degree + 5 if degree else fmpz_poly([1])
    line = {"slope": fmpz(slope), "offset": fmpz(offset)}
    return power_job(length, exponent, repeat)._replace(poly=poly, ratio=fmpq(ratio), **line)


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
            if plan := method.plan(each):
                mark = "*" * (plan.seconds == unscaled(each).seconds)
                runners[mark + method.__name__.rpartition(".")[2]] = plan.run, plan.seconds
        race(title, runners)


def sieve_or_interpolation() -> None:
    for m in (300, 3000):
        for n in (m // 2, m, 2 * m, 4 * m, 8 * m, 16 * m):
            plans = {
                "sieve": power_sums.sieve_plan(n, m),
                "faulhaber": power_sums.faulhaber_plan(n, m),
            }
            race(f"k^{m} to {n}", {name: (plan.run, plan.seconds) for name, plan in plans.items()})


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
    """Time preparing a polynomial, and then a call on Python's integers and on FLINT's."""
    for m in 10, 20, 30, 100, 1000:
        plan = prepared.plan(m, 1)
        runners = {
            kind.__name__: (partial(kind(m, 1).at, 10**9), None)
            for kind in (prepared.ShortFormula, prepared.LongFormula)
        }
        race(f"k^{m} to 10^9", {"preparing": (plan.run, plan.seconds), **runners})


if __name__ == "__main__":
    for section in (methods, sieve_or_interpolation, running_sums, small_calls):
        section()
        print()
