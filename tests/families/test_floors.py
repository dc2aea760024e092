"""Floors of lines, quotients, roots and logarithms, against their definitions."""

import math
from fractions import Fraction
from itertools import pairwise

import pytest
from flint import fmpq, fmpq_mat, fmpq_poly
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import claimed_value

import faulhaber as fh
from faulhaber.exact.values import floor_sums, hyperbola
from faulhaber.solve import loop

PRIME = 10**9 + 7
small = st.integers(0, 60)
polynomials = st.lists(st.integers(-9, 9), min_size=1, max_size=4).map(fmpq_poly)


@given(small, small, st.integers(1, 60), small, st.sampled_from([1, -1, 2, fmpq(1, 3)]))
def test_euclid_gives_every_moment(a, b, c, count, ratio):
    found = floor_sums.moments((a, b, c), count, (2, 3), ratio, fmpq_mat)
    assert found.tolist() == [
        [
            sum((fmpq(ratio) ** j * j**i * ((a * j + b) // c) ** m for j in range(count)), fmpq(0))
            for m in range(4)
        ]
        for i in range(3)
    ]


@settings(max_examples=15)
@given(st.integers(-(10**18), 10**18), st.integers(-(10**18), 10**18), st.integers(10**17, 10**18))
def test_a_vast_line_gains_its_last_term(a, b, c):
    total = fh.Sum(f"k^2*floor(({a}*k + {b})/{c})^3 - mod({a}*k, {c}) + ceil(k/{c})", start=-5)
    n = 10**18 + 9
    last = n**2 * ((a * n + b) // c) ** 3 - a * n % c - -n // c
    assert total.at(n=n).exact() - total.at(n=n - 1).exact() == last


def test_a_line_beside_a_ratio_has_a_value_a_residue_and_digits(monkeypatch):
    monkeypatch.setattr(loop, "plan", lambda *args, **options: None)
    total = fh.Sum("(3/2)^k*k*floor((100003k + 5)/77777)^2", stop=4000)
    whole = sum(3**k * 2 ** (4000 - k) * k * ((100003 * k + 5) // 77777) ** 2 for k in range(4001))
    true = Fraction(whole, 2**4000)
    assert total.exact() == true
    assert total.mod(PRIME) == true.numerator * pow(true.denominator, -1, PRIME) % PRIME
    assert abs(Fraction(total.approx(25).real) / true - 1) < 1e-24


@given(polynomials, polynomials, st.integers(0, 500), st.integers(1, 60), st.integers(0, 600))
def test_the_hyperbola_adds_each_quotient(a, b, n, first, more):
    ks = range(first, first + more + 1)
    true = sum(a(k) / 3 * b(n // k) for k in ks)
    assert hyperbola.plan(a / 3, b, n, first, ks[-1]).run() == true


@pytest.mark.parametrize("degree", [0, 2, 4, 40])
def test_lanes_and_residues_agree_with_whole_numbers(degree, monkeypatch):
    args = fmpq_poly([0] * degree + [-1]), fmpq_poly([3, 1]), 10**8 + 7, 2, 10**8
    true = hyperbola.plan(*args).run()
    monkeypatch.setattr(hyperbola, "_ON_LANES_FROM", 1)
    assert hyperbola.plan(*args).run() == true
    assert ((hyperbola.plan(*args, PRIME).run() - true) / PRIME).q == 1


@pytest.mark.parametrize("n", [10**5 + 3, -(10**5)])
def test_quotients_and_remainders(n):
    total = fh.Sum(f"k*mod({n}, k)^2 + ceil({n}/(k + 2))/2 + floor({n}/(2k))", stop=60_000)
    true = sum(
        k * (n % k) ** 2 + Fraction(-(-n // (k + 2)), 2) + n // (2 * k) for k in range(1, 60_001)
    )
    assert total.exact() == true
    assert total.mod(PRIME) == true.numerator * pow(true.denominator, -1, PRIME) % PRIME


def test_the_number_of_divisors_of_a_large_number():
    def up_to(n):
        return fh.Sum("floor(n/k)").at(n=n).exact()

    assert up_to(10**11) - up_to(10**11 - 1) == 12 * 12


LEVELS = {
    "floor(sqrt(k))": math.isqrt,
    "k^2*ceil(sqrt(k))^2": lambda k: k**2 * (math.isqrt(k - 1) + 1) ** 2,
    "floor((sqrt(8k + 1) - 1)/2)": lambda k: (math.isqrt(8 * k + 1) - 1) // 2,
    "floor(cbrt(k + 3))": lambda k: max(x for x in range(10**3) if x**3 <= k + 3),
    "1/floor(sqrt(k))": lambda k: Fraction(1, math.isqrt(k)),
    "(-1)^floor(sqrt(k))": lambda k: (-1) ** math.isqrt(k),
    "k*floor(log2(k))": lambda k: k * (k.bit_length() - 1),
    "ceil(log2(k))": lambda k: (k - 1).bit_length(),
    "2^floor(log(k)/log(2))": lambda k: 2 ** (k.bit_length() - 1),
    "floor(log10(k)) + floor(sqrt(k))": lambda k: len(str(k)) - 1 + math.isqrt(k),
}


@pytest.mark.parametrize("summand", LEVELS)
@pytest.mark.parametrize(("start", "backwards"), [(1, "empty"), (5, "signed")])
def test_levels(summand, start, backwards):
    total, term = fh.Sum(summand, start=start, backwards=backwards), LEVELS[summand]
    formula = total.formula()
    for n in (0, 1, 2, 5, 8, 9, 10, 15, 16, 17, 99, 100, 101)[3 * (start > 1) :]:
        assert claimed_value(formula, {"n": n}) == sum(map(term, range(start, n + 1)))
    n = 10**8 if "/floor" in summand else 10**8 if "cbrt" in summand else 2**60
    assert total.at(n=n).exact() - total.at(n=n - 1).exact() == term(n)


def test_levels_beside_terms_that_are_no_polynomial():
    total = fh.Sum("k^1000*floor(log2(k))", stop=10**18)
    ends = [min(2**level - 1, 10**18) for level in range(1, 62)]
    true = sum(
        level * (fh.power_sum(high, 1000, mod=PRIME) - fh.power_sum(low, 1000, mod=PRIME))
        for level, (low, high) in enumerate(pairwise(ends), 1)
    )
    assert total.mod(PRIME) == true % PRIME


def test_levels_to_infinity():
    assert fh.Sum("1/4^floor(log2(k))", stop="inf").exact() == 2
    with pytest.raises(fh.FaulhaberError, match="diverges"):
        fh.Sum("1/floor(sqrt(k))^2", stop="inf").approx()
