"""Many small calls, beside a peer that has everything ready. Our time includes what we prepare."""

from harness import GP, PRIME, RESIDUE, Python, Workload

_MODULUS = 10**9 + 7
_TOTAL = f"sum(map(int, values)) % {PRIME}"
_READY = """
from flint import fmpq_poly, nmod_poly
bernoulli = fmpq_poly.bernoulli_poly({0} + 1)
formula = (bernoulli(fmpq_poly([1, 1])) - bernoulli(1)) / ({0} + 1)
numerator, denominator = formula.numer(), formula.denom()
"""
_BY_HAND = "n * n * (n + 1) ** 2 * (2 * n * n + 2 * n - 1) // 12"
_BOUNDS = "import numpy as np; bounds = np.random.default_rng(1).integers(1, 10**18, 10**6)"
_FORMULA = "formula = fh.Sum('k*x^k').formula()\n"
_GENERATED = "names = {}; exec(formula.render('python'), names); formula = names['power_sum']"


def _loop(call: str, count: int, setup: str = "", label: str = "faulhaber") -> Python:
    timed = f"values = [{call} for n in range(10**9, 10**9 + {count})]"
    return Python(timed, _TOTAL, "power_sum = fh.power_sum\n" + setup, label)


def _calls(setup: str, label: str = "faulhaber") -> Python:
    timed = "values = [formula(n=n, x=x) for n in range(1, 101) for x in range(2, 52)]"
    return Python(timed, _TOTAL, setup, label)


WORKLOADS = [
    Workload(
        "S12",
        "`power_sum(10**6, 5)`, in a loop",
        Python("v = power_sum(10**6, 5)", "v", "power_sum = fh.power_sum", loops=10**5),
        Python("v = f(10**6)", "v", f"def f(n): return {_BY_HAND}", "the formula in Python", 10**5),
        target=0.33,
        aim=1,
    ),
    Workload(
        "R1",
        "`power_sum(n, 200)`, 10^4 values",
        _loop("power_sum(n, 200)", 10**4),
        _loop("int(numerator(n) // denominator)", 10**4, _READY.format(200), "a ready `fmpz_poly`"),
        target=0.5,
        aim=1.5,
    ),
    Workload(
        "R2",
        "`power_sum(n, 1000, mod=10**9+7)`, 30,000 values",
        _loop(f"power_sum(n, 1000, mod={_MODULUS})", 30000),
        _loop(
            "int(ready(n))",
            30000,
            _READY.format(1000)
            + f"ready = nmod_poly(numerator, {_MODULUS}) * pow(denominator, -1, {_MODULUS})",
            "a ready `nmod_poly`",
        ),
        target=0.3,
        aim=1,
    ),
    Workload(
        "R3",
        "Calling the formula of `k*x^k` 5,000 times",
        _calls(_FORMULA),
        _calls(_FORMULA + _GENERATED, "our generated Python"),
        target=0.7,
        aim=3,
    ),
    Workload(
        "R4",
        "`power_sum(array, 5, mod=10**9+7)`, 10^6 values",
        Python(f"values = fh.power_sum(bounds, 5, mod={_MODULUS})", _TOTAL, _BOUNDS),
        Python(
            f"values = [{_BY_HAND} % {_MODULUS} for n in bounds]",
            _TOTAL,
            _BOUNDS + ".tolist()",
            "a list comprehension",
        ),
        target=8,
        aim=30,
    ),
    Workload(
        "R6",
        "`bernoulli(k)` for k = 0..4,000 in turn",
        Python(
            "values = [fh.bernoulli(k) for k in range(4001)]",
            f"sum(map(residue, values)) % {PRIME}",
            RESIDUE,
        ),
        GP(
            "v = vector(4001, k, bernfrac(k - 1))",
            f"lift(vecsum(v * Mod(1, {PRIME})))",
            label="GP `bernfrac`",
        ),
        target=4,
        aim=10,
    ),
]
