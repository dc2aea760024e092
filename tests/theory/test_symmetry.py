import math
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import faulhaber as fh

EVEN, ODD = "reflective", "anti-reflective"
X = sympy.Symbol("x")
polynomials = st.lists(st.integers(-3, 3), min_size=1, max_size=4).map(lambda low: [*low, 1])


def horner(coefficients, x):
    return sum(c * x**k for k, c in enumerate(coefficients))


@given(polynomials)
def test_a_search_over_every_centre_agrees(coefficients):
    found = [
        (r, kind)
        for r in range(-9, 10)
        for kind, sign in [(EVEN, 1), (ODD, -1)]
        if all(horner(coefficients, n) == sign * horner(coefficients, -r - n) for n in range(6))
    ]
    assert [fh.symmetry(lambda n: horner(coefficients, n))] == (found or [None])


@given(polynomials, st.integers(-(10**30), 10**30))
def test_polynomials_in_x_times_x_plus_r(coefficients, r):
    assert fh.symmetry(lambda x: horner(coefficients, x * (x + r))) == (r, EVEN)
    half = Fraction(r, 2)
    assert fh.symmetry(lambda x: (half + x) * horner(coefficients, x * (x + r))) == (r, ODD)


@pytest.mark.parametrize("r", range(5))
def test_repeated_sums_and_their_differences(r):
    for m in range(1, 6):
        formula = fh.Sum(f"k^{m}", repeat=r).formula()
        assert fh.symmetry(formula) == (r, ODD if (m + r) % 2 else EVEN)
    step = fh.symmetry(f"(n(n + {r}))^3 - ((n - 1)(n - 1 + {r}))^3")
    assert (step.r, step.kind) == (r - 1, ODD)


@pytest.mark.parametrize(
    ("f", "expected"),
    [
        (0, (0, EVEN)),
        ("5", (0, EVEN)),
        ("3n + 1", None),
        ("n^4 + n", None),
        ("(n + 1)^3 + 1", None),
        ("(k - 2)^2101", (-4, ODD)),
        ("n^(10^8) + 1", (0, EVEN)),
        ("pi n(n + 1) + a", (1, EVEN)),
        ("pi (n + 1)^3 + a", None),
        (fh.Sum("k^2"), (1, ODD)),
        (X**2 - 3 * X, (-3, EVEN)),
        (lambda n: -(n * (n + 1) // 2), (1, EVEN)),
        (lambda n: 1 - 0.5 * n, (-4, ODD)),
    ],
    ids=range(13),
)
def test_edges(f, expected):
    assert fh.symmetry(f) == expected


@pytest.mark.parametrize(
    "f",
    [
        "2^n + 2^-n",
        "1/n",
        "n(n + a)",
        sympy.cos(X),
        fh.Sum("k", backwards="empty").formula(),
        abs,
        math.cos,
        lambda n: n // 2,
        lambda n: n if n else 1,
        lambda n: 1 if n == 3 else n,
    ],
    ids=range(10),
)
def test_what_is_not_plainly_one_polynomial_is_refused(f):
    with pytest.raises(fh.UnsupportedError):
        fh.symmetry(f)


@pytest.mark.parametrize("f", ["(n + 1)^(10^9)", lambda n: (n + 1) ** 10**9])
def test_a_vast_polynomial_is_refused(f):
    with pytest.raises(fh.LimitError):
        fh.symmetry(f)
