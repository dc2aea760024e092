"""Certified digits, beside the difference of two of Arb's zeta values."""

from decimal import Decimal, localcontext

from harness import Python, Workload


def _agree(ours: str, theirs: str) -> bool:
    """Tell whether all parts differ by at most one unit in the last place."""
    pairs = zip(map(Decimal, ours.split()), map(Decimal, theirs.split()), strict=True)
    with localcontext() as context:
        context.prec = 10**4
        return all(
            a == b or (a and abs(a - b).scaleb(-a.as_tuple().exponent) <= 1) for a, b in pairs
        )


def _beside_arb(name: str, power: str, s: str, digits: int, count: int = 1, **bounds) -> Workload:
    """Arb gets 30 guard bits, and like us is timed until it has decimal digits."""
    each = f"for n in range(10**12, 10**12 + {count})"
    ours = Python(
        f"values = [fh.Sum({power!r}, stop=n).approx({digits}) {each}]",
        "' '.join(f'{v.real} {v.imag}' for v in values)",
    )
    peer = Python(
        f"s = {s}; values = [s.zeta() - s.zeta(n + 1) {each}]\n"
        f"parts = [x.str({digits}, radius=False, more=True)"
        " for v in values for x in (v.real, v.imag)]",
        "' '.join(parts)",
        f"from flint import acb, arb, ctx; ctx.prec = {digits * 3322 // 1000 + 30}",
        "Arb's zeta",
    )
    which = "n = 10^12" if count == 1 else f"{count:,} values of n"
    return Workload(
        name, f"{digits:,} digits of `{power}`, {which}", ours, peer, agree=_agree, **bounds
    )


WORKLOADS = [
    _beside_arb("S9", "k^(-1/3)", "arb(1) / 3", 5000, target=4.5, aim=15),
    _beside_arb("R5", "k^(-1/3)", "arb(1) / 3", 30, 2000, target=0.5, aim=2),
    _beside_arb("D1", "k^(-sqrt(2))", "arb(2).sqrt()", 5000, target=0.67),
    _beside_arb("D2", "k^(-1/2 - 14*I)", "acb(0.5, 14)", 5000, target=0.67),
]
