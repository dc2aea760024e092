"""Factors of short polynomials of high degree, which take a shortcut past FLINT's search."""

import math

import pytest

import faulhaber as fh
from faulhaber.algebra import sparse

x, y, z = sparse.ring(3).gens()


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
        content, found = sparse.factors(poly)
        assert content * math.prod(factor**times for factor, times in found) == poly
        assert sorted(map(str, found)) == sorted(map(str, poly.factor()[1]))


def test_a_total_of_roots_of_high_order_is_written():
    formula = fh.Sum("a*(k/2 - 2)^0.99", stop=7).formula("factored")
    assert "1 + 2^(99/100) + 3^(99/100)" in str(formula)
    assert sparse.factors(x**99 + y**99 + 1) == (1, [(x**99 + y**99 + 1, 1)])
