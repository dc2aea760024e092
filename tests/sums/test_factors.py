"""Factors of polynomials of high degree or in many variables, which may skip FLINT's search."""

import math
from itertools import pairwise

import pytest

import faulhaber as fh
from faulhaber.algebra import sparse

x, y, z = sparse.ring(3).gens()


def hold_against_flint(poly):
    content, found = sparse.factors(poly)
    assert content * math.prod(factor**times for factor, times in found) == poly
    assert sorted(map(str, found)) == sorted(map(str, poly.factor()[1]))


@pytest.mark.parametrize("d", [31, 32, 33])
def test_they_are_those_of_flint(d):
    for poly in (
        x**d + y**d + 1,
        x**d - y**d,
        x**d + y**d + z**d,
        -(x**d) / 3 + 2 * y**d - 5,
        -6 * x * (z + 2) ** 2 * (x**d + y**d + 1),
        (y**d + z**d + 1) * (x + 1),
        (x**d + y + 1) * (y**d + x + 1) / 7,
        (2 * x**d - 3 * y**d + 1) ** 2,
        ((x - 3) * y + 1) * (x**d + y**d + 2),  # Its first factor is 1 at the point that is tried.
        ((y - 5) * x + 1) * (x**d + y**d + 2),
    ):
        hold_against_flint(poly)


@pytest.mark.parametrize("count", [31, 32, 33])
def test_many_variables(count):
    first, *rest = sparse.ring(count).gens()
    chain, line = sum(a * b for a, b in pairwise(rest)), sum(i * a for i, a in enumerate(rest, 2))
    for poly in (chain - first, -chain * (first + 1) ** 2 / 3, line**2 - 4 * first**2):
        hold_against_flint(poly)


def test_six_hundred_variables():
    chain = sum(a * b for a, b in pairwise(sparse.ring(600).gens()))
    assert sparse.factors(-2 * chain) == (-2, [(chain, 1)])


def test_a_total_of_roots_of_high_order_is_written():
    formula = fh.Sum("a*(k/2 - 2)^0.99", stop=7).formula("factored")
    assert "1 + 2^(99/100) + 3^(99/100)" in str(formula)
    assert sparse.factors(x**99 + y**99 + 1) == (1, [(x**99 + y**99 + 1, 1)])
