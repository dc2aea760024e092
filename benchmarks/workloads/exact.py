"""Formulas and exact values, beside PARI/GP, SymPy and plain Python.

Answers are compared modulo a prime; a formula is first evaluated at a point.
"""

import math
import sys
from pathlib import Path

from harness import GP, Command, Python, Workload

PRIME = 2**61 - 1
POINT = 12345
RESIDUE = f"def residue(x): return x.numerator * pow(x.denominator, -1, {PRIME}) % {PRIME}\n"


def our_coefficients(arguments: str, form: str) -> Python:
    return Python(
        f"coefficients = fh.Sum({arguments}).formula({form!r}).coefficients",
        f"sum(residue(c) * pow({POINT}, k, {PRIME}) for k, c in coefficients.items()) % {PRIME}",
        setup=RESIDUE,
    )


def our_value(call: str, setup: str = "") -> Python:
    return Python(f"value = {call}", "residue(value)", setup=RESIDUE + setup)


def gp(timed: str, answer: str, label: str, setup: str = "") -> GP:
    """Return a GP side whose answer may use `at(f, t)`, the polynomial f at t modulo the prime."""
    at = f"at = ((f, t) -> subst(f * Mod(1, {PRIME}), x, t));"
    return GP(timed, f"lift(Mod({answer}, {PRIME}))", at + setup, f"GP {label}")


def expanded(id: str, m: int) -> Workload:
    # The coefficient C(m+1,k) B_k is about (m+1)!/((m+1-k)! (2 pi)^k).
    nats = (math.lgamma(m + 2) - math.lgamma(m + 2 - k) - 1.838 * k for k in range(2, m + 1, 2))
    answer_megabytes = sum(nats) / math.log(2) / 8e6
    return Workload(
        id,
        f"Expanded formula, m = {m:,}",
        our_coefficients(f"'k^{m}'", "expanded"),
        gp(f"f = bernpol({m + 1})", f"(at(f, {POINT + 1}) - at(f, 1)) / {m + 1}", "`bernpol`"),
        target=1.1,
        aim=3,
        max_megabytes=4 * answer_megabytes + 150,
    )


def by_bernoulli_polynomial(id: str, n: str, m: int, target: float) -> Workload:
    return Workload(
        id,
        f"Value, n = {n}, m = {m:,}",
        our_value(f"fh.power_sum(n, {m})", setup=f"n = {n.replace('^', '**')}"),
        gp(
            f"v = (subst(bernpol({m + 1}), x, n + 1) - bernfrac({m + 1})) / {m + 1}",
            "v",
            "`bernpol`",
            setup=f"n = {n}",
        ),
        target=target,
        aim=10,
    )


def our_formula(summand: str) -> Python:
    return Python(f"f = fh.Sum({summand!r}).formula(); str(f)", f"f(7) % {PRIME}")


def beside_sympy(id: str, summand: str, for_sympy: str) -> Workload:
    peer = Python(
        f"f = summation({for_sympy}, (k, 1, n))",
        f"f.subs(n, 7) % {PRIME}",
        setup="from sympy import summation, symbols; k, n = symbols('k n')",
        label="SymPy `summation`",
    )
    return Workload(id, f"Formula for `{summand}`", our_formula(summand), peer, target=100)


def same_polynomial(ours: str, theirs: str) -> bool:
    from sympy import expand, sympify

    return expand(sympify(ours) - sympify(theirs)) == 0


# With v = 8N + 1, 4^w B_2w(n + 1) is the sum of C(2w,2k) (2 - 4^k) B_2k v^(w-k).
TAYLOR_SHIFT = (
    "w = 1501; b = bernvec(w); row = binomial(2*w); d = vecprod(primes([2, 2*w + 1]));"
    "c = vector(w + 1, j, my(k = w + 1 - j); d * b[k + 1] * row[2*k + 1] * (2 - 4^k));"
    "for(i = 1, w, forstep(j = w, i, -1, c[j] += c[j + 1]));"
    "c = vector(w, j, shiftmul(c[j + 1] / (2*w*d), 3*j - 2*w))"
)
SYMPY_SCRIPT = (
    "from sympy import factor, summation, symbols; k, n = symbols('k n');"
    "print(factor(summation(k**7, (k, 1, n))))"
)
BY_HAND = "def by_hand(n): return n * n * (n + 1) ** 2 * (2 * n * n + 2 * n - 1) // 12"

WORKLOADS = [
    expanded("S1a", 5000),
    expanded("S1b", 20000),
    Workload(
        "S2",
        "Faulhaber's form, m = 3,001",
        our_coefficients("'k^3001'", "faulhaber"),
        gp(TAYLOR_SHIFT, f"at(x * Polrev(c), {POINT})", "Taylor shift"),
        target=2,
        aim=10,
    ),
    Workload(
        "S3",
        "Expanded formula, m = 500, repeat 50",
        our_coefficients("'k^500', repeat=50", "expanded"),
        gp("f = x^500; for(i = 1, 50, f = sumformal(f))", f"at(f, {POINT})", "`sumformal`"),
        target=20,
        aim=200,
    ),
    by_bernoulli_polynomial("S4", "10^18", 10**4, target=2.5),
    Workload(
        "S5",
        "Value, n = m = 10,000",
        our_value("fh.power_sum(10**4, 10**4)"),
        gp("v = dirpowerssum(10^4, 10^4)", "v", "`dirpowerssum`"),
        target=1.8,
        aim=5,
    ),
    by_bernoulli_polynomial("S6", "10^100000", 100, target=4),
    Workload(
        "S7",
        "`faulhaber sum k^7`, whole process",
        Command((str(Path(sys.executable).with_name("faulhaber")), "sum", "k^7")),
        Command((sys.executable, "-c", SYMPY_SCRIPT), label="SymPy script"),
        target=4,
        aim=8,
        agree=same_polynomial,
    ),
    Workload(
        "S11",
        "Exact sum of `1/k^2`, n = 10^6",
        our_value("fh.power_sum(10**6, -2)"),
        gp("v = harmonic(10^6, 2)", "v", "`harmonic`"),
        target=1,
        aim=3,
    ),
    Workload(
        "S12",
        "`power_sum(10**6, 5)`, warm",
        Python("v = power_sum(10**6, 5)", "v", "power_sum = fh.power_sum", loops=10**5),
        Python("v = by_hand(10**6)", "v", BY_HAND, "the formula in Python", loops=10**5),
        target=0.1,
        aim=0.5,
    ),
    beside_sympy("E1", "(2k-1)^50", "(2*k - 1)**50"),
    beside_sympy("E2", "k^20*3^k", "k**20 * 3**k"),
    Workload("E3", "Formula for `(2k-1)^1000`", our_formula("(2k-1)^1000"), max_seconds=1),
    Workload("E4", "Formula for `k^1000*3^k`", our_formula("k^1000*3^k"), max_seconds=1),
]
