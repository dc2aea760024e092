from itertools import accumulate
from math import comb

import pytest
from flint import fmpq, fmpq_poly, fmpz_poly
from hypothesis import given
from hypothesis import strategies as st

from faulhaber.algebra.newton import from_newton, to_newton, with_roots
from faulhaber.core.errors import LimitError
from faulhaber.exact import polynomials
from faulhaber.exact.bernoulli import bernoulli
from faulhaber.exact.polynomials import (
    geometric_antidifference,
    power_sum_coefficients,
    repeated_sum,
)
from faulhaber.exact.symmetric import by_central_factorials, by_taylor_shift, cofactor

X = fmpq_poly([0, 1])
fractions = st.builds(fmpq, st.integers(-20, 20), st.integers(1, 6))
polys = st.lists(fractions, max_size=18).map(fmpq_poly)


def power_sum(m, r=1):
    return fmpq_poly(power_sum_coefficients(m, r))


def assert_sums(total, poly, r):
    """Compare at enough points to determine the polynomial."""
    points = range(1, len(poly) + r + 2)
    values = [poly(k) for k in points]
    for _ in range(r):
        values = list(accumulate(values))
    assert [total(n) for n in points] == values
    assert total.degree() < len(points)


@given(m=st.integers(0, 40), r=st.integers(0, 30))
def test_power_sums_match_the_definition(m, r):
    assert_sums(power_sum(m, r), X**m, r)


@pytest.mark.parametrize(
    "method", [repeated_sum, polynomials.power_by_power, polynomials.by_convolution]
)
@given(poly=polys.filter(bool), r=st.integers(1, 8))
def test_repeated_sums_match_the_definition(method, poly, r):
    assert_sums(method(poly, r), poly, r)


def test_nothing_to_sum():
    assert repeated_sum(X + 1, 0) == X + 1
    assert repeated_sum(fmpq_poly(), 10**30) == 0 == geometric_antidifference(fmpq_poly(), fmpq(2))


@pytest.mark.parametrize(("m", "r"), [(500, 1), (301, 2), (200, 50), (3, 200)])
def test_long_sums_differ_by_the_sum_before(m, r):
    total = power_sum(m, r)
    assert total(0) == 0
    assert total - total(X - 1) == power_sum(m, r - 1)
    assert polynomials.by_convolution(X**m, r) == total


@pytest.mark.parametrize("m", range(1, 16))
def test_identities_of_single_sums(m):
    shifted = fmpq_poly.bernoulli_poly(m + 1)(X + 1)
    assert power_sum(m) == (shifted - shifted(0)) / (m + 1)
    assert power_sum(m).derivative() == m * power_sum(m - 1) + (-1) ** m * bernoulli(m)
    lower = sum((-1) ** (m + 1 - j) * comb(m + 1, j) * power_sum(j) for j in range(m))
    assert (m + 1) * power_sum(m) == X ** (m + 1) + lower
    odd = sum(comb(m, 2 * j + 1) * power_sum(2 * m - 1 - 2 * j) for j in range(m))
    assert 2 * odd == (X * (X + 1)) ** m
    assert polynomials.by_norlund(m, 1) == polynomials.by_bernoulli(m)


@given(m=st.integers(1, 80), r=st.integers(0, 20))
def test_faulhabers_theorem(m, r):
    g = fmpq_poly(cofactor(m, r))
    assert g(X * (X + r)) * power_sum(2 - m % 2, r) == power_sum(m, r)
    assert g.degree() == (m - 1) // 2


@pytest.mark.parametrize("m", [1, 2, 3, 4, 400, 401])
def test_both_ways_to_the_cofactor_agree(m):
    assert by_taylor_shift(m) == by_central_factorials(m, 1)


@given(poly=polys, ratio=fractions.filter(lambda q: q not in (0, 1)))
def test_geometric_antidifference(poly, ratio):
    factor = geometric_antidifference(poly, ratio)
    assert factor - factor(X - 1) / ratio == poly


@given(st.lists(st.tuples(st.integers(-99, 99), st.integers(-9, 9)), min_size=0, max_size=50))
def test_newtons_basis(pairs):
    pairs = pairs * 3  # Past the size at which `from_newton` halves.
    weights, nodes = [w for w, _ in pairs], [x for _, x in pairs]
    poly = sum((w * with_roots(nodes[:k]) for k, w in enumerate(weights)), fmpz_poly())
    assert from_newton(weights, nodes) == poly
    assert to_newton(poly, nodes) == weights


@pytest.mark.parametrize(
    "job",
    [
        lambda: power_sum_coefficients(10**400, 0),
        lambda: repeated_sum(X, 10**400),
        lambda: repeated_sum(X + 1, 10**400),
        lambda: repeated_sum(X.left_shift(200_000), 1),
        lambda: repeated_sum(fmpq_poly([1] * 50_000), 1),
        lambda: geometric_antidifference(X**1000, fmpq(10**100_000)),
    ],
)
def test_vast_work_is_refused(job):
    with pytest.raises(LimitError, match="limit"):
        job()
