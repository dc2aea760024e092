"""Certified digits, beside the two obvious ways to get them from Arb."""

from dataclasses import dataclass
from decimal import Decimal, localcontext
from itertools import product

from harness import Python, Run, Workload

_EXPONENTS = {  # As we are given it, and as Arb is.
    "rational": ("-1/3", "arb(-1) / 3"),
    "irrational": ("-sqrt(2)", "-arb(2).sqrt()"),
    "complex": ("-1/2 - 14*I", "acb(-0.5, -14)"),
}
_LENGTHS = {"10": 10, "10^3": 10**3, "10^12": 10**12}
_LONGEST_LOOP = 10**3


@dataclass(frozen=True)
class Fastest:
    """Whichever of several sides is the fastest."""

    sides: tuple[Python, ...]
    label: str = "Arb"

    def run(self) -> Run:
        return min(side.run() for side in self.sides)


def _arb(exponent: str, n: int, digits: int) -> Fastest:
    """Arb gets 30 guard bits, and like us is timed until it has decimal digits."""
    setup = f"from flint import acb, arb, ctx; ctx.prec = {digits * 3322 // 1000 + 30}"
    ways = [f"(-a).zeta() - (-a).zeta({n} + 1)", f"sum(arb(k) ** a for k in range(1, {n} + 1))"]
    write = f"parts = [part.str({digits}, radius=False, more=True) for part in (v.real, v.imag)]"
    usable = ways if n <= _LONGEST_LOOP else ways[:1]
    timed = [f"a = {exponent}; v = {way}; {write}" for way in usable]
    return Fastest(tuple(Python(each, "' '.join(parts)", setup) for each in timed))


def _agree(ours: str, theirs: str) -> bool:
    """Tell whether both parts differ by at most one unit in the last place."""
    pairs = zip(map(Decimal, ours.split()), map(Decimal, theirs.split()), strict=True)
    with localcontext() as context:
        context.prec = len(ours)
        return all(
            a == b or (a and abs(a - b).scaleb(-a.as_tuple().exponent) <= 1) for a, b in pairs
        )


def _workload(name: str, kind: str, length: str, digits: int, **bounds) -> Workload:
    (text, exponent), n = _EXPONENTS[kind], _LENGTHS[length]
    timed = f"v = fh.Sum('k^({text})', stop={n}).approx({digits})"
    title = f"{digits:,} digits of the sum of k^({text}), n = {length}"
    ours = Python(timed, "f'{v.real} {v.imag}'")
    return Workload(name, title, ours, _arb(exponent, n, digits), agree=_agree, **bounds)


WORKLOADS = [
    _workload("S9", "rational", "10^12", 5000, target=1.7, aim=5),
    *(
        _workload(f"D{row}", *cell, target=1 / 1.5, slack_seconds=5e-4, charted=False)
        for row, cell in enumerate(product(_EXPONENTS, _LENGTHS, (30, 1000, 5000)), 1)
    ),
]
