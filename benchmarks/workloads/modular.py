"""Residues, beside the textbook method in C, the first release and our own plain case."""

from dataclasses import replace
from pathlib import Path

from harness import C, Earlier, Python, Workload

_TEXTBOOK = Path(__file__).with_name("residue.c")
_C = C(_TEXTBOOK, (str(10**18), str(10**7)), "textbook C")
_RECIPROCALS = Python("r = fh.power_sum(9 * 10**8, -1, mod=998244353)", "r")


def _power_sum(modulus: str = "998244353", label: str = "faulhaber") -> Python:
    return Python(f"r = fh.power_sum(10**18, 10**7, mod={modulus})", "r", label=label)


def _beside_plain(name: str, title: str, ours: Python, answer: int, slower: int) -> Workload:
    """Compare times with S8. The sums differ, so the answer is held against a known one."""
    plain = _power_sum(label="our S8")
    return Workload(
        name, title, ours, plain, 1 / slower, agree=lambda r, _: int(r) == answer, charted=False
    )


WORKLOADS = [
    Workload(
        "S8",
        "Residue mod 998244353, n = 10^18, m = 10^7",
        _power_sum(),
        _C,
        target=1.8,
        aim=4,
        max_megabytes=250,
    ),
    Workload(
        "G1",
        "`k^(10^7)/2^k` to infinity, mod 998244353",
        Python("r = fh.Sum('k^(10^7)/2^k', stop='inf').mod(998244353)", "r"),
        replace(_C, label="the C of S8, on S8"),
        target=0.6,
        aim=2,
        max_megabytes=250,
        agree=lambda r, _: r == "11633114",
    ),
    Workload(
        "G4", "`1/k` up to 9·10^8, mod 998244353", _RECIPROCALS, Earlier(_RECIPROCALS), 15, 100
    ),
    _beside_plain(
        "M1",
        "S8 with the weight 3^k",
        Python("r = fh.Sum('3^k * k^(10^7)', stop=10**18).mod(998244353)", "r"),
        599627069,
        slower=4,
    ),
    _beside_plain(
        "M2",
        "S8 modulo 2^61 - 1",
        _power_sum("2**61 - 1"),
        967146711705328410,
        slower=8,
    ),
]
