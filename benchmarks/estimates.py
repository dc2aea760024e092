"""Hold the estimates of the cost model against real runs, at a usual size and at ten times that.

Each run is a fresh process that records every call of `limits.require`. Nested work asks again
for its own part, so the largest estimate stands for the job. Memory is counted above that of
the idle process. A line ends in `!` if an estimate that matters is off by more than a factor 4.
"""

import argparse

from harness import Python
from page import duration

TOLERANCE = 4
NOTICEABLE_SECONDS, NOTICEABLE_BYTES = 0.3, 50e6

RECORD = """
from faulhaber.core import limits
from faulhaber.modular.bernoulli import table
import numpy
from stopwatch import peak_bytes
asked, require = [(0, 0)], limits.require
def recording(what, *, seconds=0, memory=0, **others):
    asked.append((seconds, memory))
    require(what, seconds=seconds, memory=memory, **others)
limits.require = recording
idle = peak_bytes()
"""
REPORT = "' '.join(map(str, [*map(max, zip(*asked)), idle]))"

# A name, a call with {} for the size, and the usual size.
JOBS = [
    ("value-exponent", "fh.power_sum(10**18, {})", 3000),
    ("value-sieve", "fh.power_sum({0}, {0})", 4000),
    ("value-bound", "fh.power_sum(7**{}, 100)", 10**5),
    ("value-one-power", "fh.power_sum(3, {})", 3 * 10**7),
    ("value-repeat", "fh.power_sum(10**9, 5, repeat={})", 10**5),
    ("value-shifted", "fh.Sum('(3k-2)^{}', stop=10**18).exact()", 2000),
    ("value-ratio", "fh.Sum('k^{}*3^k', stop=10**6).exact()", 1500),
    ("value-harmonic", "fh.Sum('1/k^2', stop={}).exact()", 10**6),
    ("value-reciprocals", "fh.Sum('(-1)^k/(2k+1)^3', stop={}).exact()", 10**5),
    ("bernoulli", "fh.bernoulli({})", 50000),
    ("formula-expanded", "fh.Sum('k^{}').formula('expanded').coefficients", 2000),
    ("formula-faulhaber", "fh.Sum('k^{}').formula('faulhaber').coefficients", 801),
    ("formula-central", "fh.Sum('k^{}').formula('central').coefficients", 400),
    ("formula-stirling", "fh.Sum('k^{}').formula('stirling').coefficients", 400),
    ("formula-repeat", "fh.Sum('k^{}', repeat=50).formula('expanded').coefficients", 400),
    ("formula-ratio", "fh.Sum('k^{}*3^k').formula()", 300),
    ("coefficient", "fh.faulhaber_coefficient({})", 30),
    ("residue-prime", "fh.power_sum(10**18, {}, mod=998244353)", 10**7),
    ("residue-long", "fh.power_sum(10**18, {}, mod=2**127 - 1)", 10**5),
    ("value-infinite", "fh.Sum('k^{}/2^k', stop='inf').exact()", 3000),
    ("value-infinite-fraction", "fh.Sum('(2k+1)^{}*(2/7)^k', stop='inf').exact()", 2000),
    ("formula-letter", "str(fh.Sum('k^{}*x^k').formula())", 30),
    ("residue-infinite", "fh.Sum('k^{}/2^k', stop='inf').mod(998244353)", 10**7),
    ("residue-reciprocals", "fh.power_sum({}, -1, mod=2**61 - 1)", 10**10),
    ("residue-cubes", "fh.power_sum({}, -3, mod=2**127 - 1)", 10**8),
    ("residue-array", "fh.power_sum(numpy.arange({}), 100, mod=10**9 + 7)", 10**6),
    ("residue-bernoulli", "fh.bernoulli({}, mod=998244353)", 10**6),
    ("residue-bernoulli-table", "table({}, 998244353)", 500000),
    ("digits-rational", "fh.Sum('k^(-1/3)', stop=10**12).approx({})", 1500),
    ("digits-complex", "fh.Sum('k^(-1/2 + 14i)', stop=10**12).approx({})", 500),
    ("series", "fh.Sum('k^(-1/3)').series({})", 50),
]


def compare(name: str, call: str) -> str:
    """Run a call, and return its line of the report."""
    seconds, answer, peak = Python(f"kept = {call}", REPORT, RECORD).run()
    expected_seconds, expected_bytes, idle = map(float, answer.split())
    used = (peak or idle) - idle
    off = _is_off(seconds, expected_seconds, NOTICEABLE_SECONDS)
    off |= _is_off(used, expected_bytes, NOTICEABLE_BYTES)
    return (
        f"{name:30}{duration(seconds):>10}{duration(expected_seconds):>11}"
        f"{used / 1e6:9.0f} MB{expected_bytes / 1e6:8.0f} MB{' !' * off}"
    )


def _is_off(real: float, expected: float, noticeable: float) -> bool:
    low, high = sorted((real, expected))
    return high > max(noticeable, TOLERANCE * low)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="run the jobs that begin so")
    prefixes = tuple(parser.parse_args().names) or ""
    print(f"{'job and size':30}{'time':>10}{'estimate':>11}{'memory':>12}{'estimate':>11}")
    for name, call, usual in JOBS:
        if name.startswith(prefixes):
            for size in (usual, 10 * usual):
                print(compare(f"{name} {size}", call.format(size)), flush=True)


if __name__ == "__main__":
    main()
