"""Sums with floors and nests of loops, beside PARI/GP and barvinok."""

from harness import GP, Python, Workload

_HYPERBOLA = (
    "r = sqrtint(n); v = sum(k = 1, r, my(q = n \\ k); 6*k^2*q + q*(q + 1)*(2*q + 1));"
    "v = (v - r^2*(r + 1)*(2*r + 1)) / 6"
)
_NESTS = {  # As we are given each, and as barvinok is.
    "sum(sum(1, j, 2i, n - i), i, 1, n)": "[i, j] -> 1 : 1 <= i <= n and 2i <= j <= n - i",
    "sum(sum(i, j, i, m), i, 1, n)": "[i, j] -> i : 1 <= i <= n and i <= j <= m",
    "sum(sum(1, j, i, n/3, 2), i, 0, n/2, 3)": (
        "[i, j] -> 1 : 0 <= 2i <= n and i mod 3 = 0 and i <= j and 3j <= n and (j - i) mod 2 = 0"
    ),
    "sum(k^2*floor(k/5), k, 1, n)": "[k] -> k^2 * floor(k/5) : 1 <= k <= n",
    "sum(sum(abs(i - 2j), j, 1, n), i, 1, n)": (
        "[i, j] -> i - 2*j : 1 <= i, j <= n and i >= 2j;"
        "[i, j] -> 2*j - i : 1 <= i, j <= n and i < 2j"
    ),
    "sum(k*[mod(k, 3) = 0 or mod(k, 4) = 1], k, 1, n)": (
        "[k] -> k : 1 <= k <= n and k mod 3 = 0;"
        "[k] -> k : 1 <= k <= n and k mod 3 > 0 and k mod 4 = 1"
    ),
    "sum(sum(sum([a + b > c], c, b, n), b, a, n), a, 1, n)": (
        "[a, b, c] -> 1 : 1 <= a <= b <= c <= n and a + b > c"
    ),
    "sum(sum(j^2, j, 0, min(n - 3, i + m)), i, 1, n, 2)": (
        "[i, j] -> j^2 : 1 <= i <= n and i mod 2 = 1 and 0 <= j <= n - 3 and j <= i + m"
    ),
    "sum(sum(mod(j, 2), j, 0, floor((n + i)/2)), i, 0, n)": (
        "[i, j] -> 1 : 0 <= i <= n and 0 <= 2j <= n + i and j mod 2 = 1"
    ),
    "sum(sum(sum(i*k, k, 0, j + n, 2), j, i, 2i), i, 0, n)": (
        "[i, j, k] -> i * k : 0 <= i <= n and i <= j <= 2i and 0 <= k <= j + n and k mod 2 = 0"
    ),
}

WORKLOADS = [
    Workload(
        "G5",
        "Value of `k^2*floor(n/k)`, n = 10^12",
        Python("v = fh.Sum('k^2*floor(n/k)').at(n=10**12).exact()", "v"),
        GP(_HYPERBOLA, "v", "n = 10^12", "GP, hyperbola method"),
        target=1,
        aim=5,
    ),
    Workload(
        "G6",
        f"Formulas for {len(_NESTS)} nests of loops",
        Python(
            "formulas = [fh.Sum(nest, backwards='empty').formula() for nest in nests]\n"
            "texts = list(map(str, formulas))",
            "[f(n=101, m=37) if ' m)' in nest else f(101) for f, nest in zip(formulas, nests)]",
            f"nests = {list(_NESTS)}",
        ),
        Python(
            "formulas = [isl.PwQPolynomial(f'[n, m] -> {{ {nest} }}').sum() for nest in nests]\n"
            "texts = list(map(str, formulas))",
            "[f.eval_with_dict({'n': 101, 'm': 37}) for f in formulas]",
            f"import islpy as isl; nests = {list(_NESTS.values())}",
            "barvinok",
        ),
        target=0.05,
        aim=1,
    ),
]
