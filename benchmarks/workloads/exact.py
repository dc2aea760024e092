"""Formulas and exact values, beside PARI/GP and SymPy.

Answers are compared modulo a prime; a formula is first evaluated at a point.
"""

import math
import sys
from pathlib import Path

from harness import GP, PRIME, RESIDUE, Command, Earlier, Python, Workload

POINT = 12345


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


def by_bernoulli_polynomial(id: str, n: str, m: int, target: float, aim: float) -> Workload:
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
        aim=aim,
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
    return Workload(id, f"Formula for `{summand}`", our_formula(summand), peer, target=30)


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
LETTER_RATIO = Python(
    "text = str(fh.Sum('k^100*x^k').formula())", "crc32(text.encode())", "from zlib import crc32"
)

WORKLOADS = [
    expanded("S1a", 5000),
    expanded("S1b", 20000),
    Workload(
        "S2",
        "Faulhaber's form, m = 3,001",
        our_coefficients("'k^3001'", "faulhaber"),
        gp(TAYLOR_SHIFT, f"at(x * Polrev(c), {POINT})", "Taylor shift"),
        target=3,
        aim=10,
    ),
    Workload(
        "S3",
        "Expanded formula, m = 500, repeat 50",
        our_coefficients("'k^500', repeat=50", "expanded"),
        gp("f = x^500; for(i = 1, 50, f = sumformal(f))", f"at(f, {POINT})", "`sumformal`"),
        target=140,
        aim=1000,
    ),
    by_bernoulli_polynomial("S4", "10^18", 10**4, target=3, aim=10),
    Workload(
        "S5",
        "Value, n = m = 10,000",
        our_value("fh.power_sum(10**4, 10**4)"),
        gp("v = dirpowerssum(10^4, 10^4)", "v", "`dirpowerssum`"),
        target=1.8,
        aim=5,
    ),
    by_bernoulli_polynomial("S6", "10^100000", 100, target=7, aim=20),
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
        target=12,
        aim=50,
    ),
    Workload(
        "G2",
        "`k^3000/2^k` to infinity, exactly",
        our_value("fh.Sum('k^3000/2^k', stop='inf').exact()"),
        gp("v = polylog(-3000, 1/2)", "v", "`polylog`"),
        target=15,
        aim=60,
    ),
    Workload("G3", "Formula for `k^100*x^k`, printed", LETTER_RATIO, Earlier(LETTER_RATIO), 10, 50),
    beside_sympy("E1", "k^10*3^k", "k**10 * 3**k"),
]
