from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

import faulhaber as fh
from faulhaber.core.numbers import binomial, to_exact
from faulhaber.exact.central import t_polynomial, u_polynomial

N = sympy.Symbol("n")
F = sympy.Function("f")
POINTS = range(-5, 6)
functions = st.integers(2, 10**6).map(
    lambda seed: lambda n: Fraction(pow(seed, n + 9, 1009) - 500, pow(seed, n + 7, 11) + 1)
)


def terms_at(n, f, basis):
    def element(k):
        if basis == "binomial":
            return binomial(n + k // 2, k)
        return (u_polynomial(k // 2 + 1) if k % 2 else t_polynomial(k // 2))(n)

    return [c * to_exact(element(k)) for k, c in enumerate(fh.expand(f, len(POINTS), basis))]


@pytest.mark.parametrize("basis", ["binomial", "TU"])
@given(f=functions, n=st.sampled_from(POINTS))
def test_the_expansion_gives_the_function_back(basis, f, n):
    assert sum(terms_at(n, f, basis)) == f(n)


@given(f=functions, n=st.integers(-4, 4))
def test_alternate_terms_are_the_reflective_parts(f, n):
    a, b = terms_at(n, f, "binomial"), terms_at(n, f, "TU")
    assert [part(n) for part in fh.decompose(f, 1, 0)] == [sum(a[::2]), sum(a[1::2])]
    g, h = fh.decompose(f, 0, 1, free={0: f(0)})
    assert (g(n), h(n)) == (sum(b[1::2]), sum(b[::2]))


@given(f=functions)
def test_one_expansion_follows_from_the_other(f):
    a = fh.expand(f, 11)
    assert fh.expand(f, 11, "TU") == [
        sum((-1) ** ((j + 1) // 2 + k // 2) * 2 ** (k - j) * a[j] for j in range(k + 1))
        for k in range(11)
    ]


def test_the_papers_coefficients():
    assert fh.expand(F, 3) == [F(0), F(0) - F(-1), F(1) - 2 * F(0) + F(-1)]
    assert fh.expand(1, 30, "TU") == [(-1) ** (k // 2) * 2**k for k in range(30)]
    assert fh.expand("n^6", 9, "TU") == [0, 1, 0, 60, 0, 360, 0, 0, 0]


@pytest.mark.parametrize("basis", ["binomial", "TU"])
@pytest.mark.parametrize(
    "f",
    [
        "x(x+1)/2",
        "sum(k, k, 1, n)",
        fh.Sum("k"),
        fh.Sum("k").formula(),
        N * (N + 1) / 2,
        sympy.Lambda(N, N * (N + 1) / 2),
        sympy.Poly(N * (N + 1) / 2),
        lambda n: sympy.Rational(n * (n + 1), 2),
        lambda n: Decimal(n * (n + 1)) / 2,
        lambda n: fmpq(n * (n + 1), 2),
        lambda n: np.int8(n * (n + 1) // 2),
    ],
    ids=range(11),
)
def test_every_shape_of_f_gives_plain_integers(f, basis):
    for terms in (0, 1, 2, 3, 4, 15):
        found = fh.expand(f, terms, basis)
        assert found == fh.expand(lambda n: n * (n + 1) // 2, terms, basis)
        assert [type(c) for c in found] == [int] * terms


def test_other_kinds_of_value():
    assert fh.expand("2^n", 4) == [1, Fraction(1, 2), Fraction(1, 2), Fraction(1, 4)]
    assert [repr(c) for c in fh.expand(lambda n: 2.0**n, 3)] == ["1.0", "0.5", "0.5"]
    assert fh.expand(sympy.pi * N**2, 4) == [0, -sympy.pi, 2 * sympy.pi, 0]
    assert fh.expand(sympy.sin(sympy.pi * N / 2), 6) == [0, 1, 0, -2, 0, 4]
    assert fh.expand(lambda n: np.int64(n) == 0, 3) == [1, 1, -2]
    assert fh.expand("n^(10^9)", 3) == [0, -1, 2]


def test_a_polynomial_needs_no_more_values_than_its_degree():
    assert fh.expand("n^2", 10**6, "TU") == [0, 1] + [0] * (10**6 - 2)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((abs, -1), fh.FaulhaberError, "terms must be at least 0"),
        ((abs, 3, "UT"), fh.FaulhaberError, "binomial, TU"),
        ((None, 3), TypeError, "f must be"),
        ((str, 3), TypeError, "must be numbers, not str"),
        (("n +", 3), fh.ParseError, "cannot read f"),
        (("a n", 3), fh.FaulhaberError, "one letter"),
        (("sqrt(n)", 5), fh.UnsupportedError, "irrational"),
        ((sympy.factorial(N), 3), fh.FaulhaberError, r"f\(-1\)"),
        ((abs, 10**6), fh.LimitError, "limit"),
        (("n", 10**100000), fh.LimitError, "limit"),
        (("1", 10**6, "TU"), fh.LimitError, "limit"),
        (("n^(10^6)", 3000), fh.LimitError, "limit"),
    ],
    ids=range(12),
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        fh.expand(*arguments)
