"""Residues at n = 10^18, beside the textbook method in C and beside the plain case."""

from pathlib import Path

from harness import C, Python, Workload

_TEXTBOOK = Path(__file__).with_name("residue.c")


def _power_sum(m: str, modulus: str = "998244353", label: str = "faulhaber") -> Python:
    return Python(f"r = fh.power_sum(10**18, {m}, mod={modulus})", "r", label=label)


def _beside_c(name: str, digits: int, **rest) -> Workload:
    peer = C(_TEXTBOOK, (str(10**18), str(10**digits)))
    title = f"Residue mod 998244353, m = 10^{digits}"
    return Workload(name, title, _power_sum(f"10**{digits}"), peer, **rest)


def _beside_plain(name: str, title: str, ours: Python, answer: int, slower: int) -> Workload:
    """Compare times with S8. The sums differ, so the answer is held against a known one."""
    plain = _power_sum("10**7", label="our S8")
    return Workload(
        name, title, ours, plain, 1 / slower, agree=lambda r, _: int(r) == answer, charted=False
    )


WORKLOADS = [
    _beside_c("S8", 7, target=1.2, aim=4, max_megabytes=250),
    _beside_c("M1", 8, target=1.2, max_megabytes=2048, charted=False),
    _beside_plain(
        "M2",
        "Residue mod 998244353, m = 10^7, weight 3^k",
        Python("r = fh.Sum('3^k * k^(10^7)', stop=10**18).mod(998244353)", "r"),
        599627069,
        slower=4,
    ),
    _beside_plain(
        "M3",
        "Residue mod 2^61 - 1, m = 10^7",
        _power_sum("10**7", "2**61 - 1"),
        967146711705328410,
        slower=8,
    ),
    Workload(
        "M4",
        "Residue mod 10^9, m = 10^100",
        _power_sum("10**100", "10**9"),
        max_seconds=0.05,
        charted=False,
    ),
]
