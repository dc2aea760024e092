"""`harmonic` in binary64, beside the difference of two of SciPy's zeta values."""

import math

from harness import Python, Workload

_SETUP = """
import numpy as np
from scipy.special import zeta
random = np.random.default_rng(1)
n = np.floor(10 ** random.uniform(0, 12, 10**6))
uniform = random.integers(1, 10**12, 10**6, endpoint=True)
s = random.uniform(1.1, 10, 10**6)
"""


def _close(ours: str, theirs: str) -> bool:
    return math.isclose(float(ours), float(theirs), rel_tol=1e-13)


def _beside_scipy(name: str, title: str, n: str, s: str, loops: int = 1, **rest) -> Workload:
    answer = "float(np.sum(h))"
    ours = Python(f"h = fh.harmonic({n}, {s})", answer, _SETUP, loops=loops)
    peer = Python(f"h = zeta({s}) - zeta({s}, {n} + 1)", answer, _SETUP, "SciPy", loops)
    return Workload(name, f"`harmonic`, {title}", ours, peer, agree=_close, **rest)


WORKLOADS = [
    _beside_scipy("S10", "10^6 log-uniform n up to 10^12, s = 1.3", "n", "1.3", target=5, aim=20),
    # Above 10^8 SciPy takes a two-term shortcut, so here it is six times as fast as in S10.
    _beside_scipy("F2", "10^6 uniform n up to 10^12, s = 1.3", "uniform", "1.3", target=1),
    _beside_scipy("F3", "10^6 pairs of n and s", "n", "s", target=2, aim=6),
    _beside_scipy("F4", "one number, in a loop", "10**12", "1.3", 10**4, target=1.5, aim=4),
]
