from math import prod

import pytest
from flint import fmpq_poly, fmpz_poly
from hypothesis import given
from hypothesis import strategies as st

from faulhaber.core.errors import LimitError
from faulhaber.exact import factoring
from faulhaber.exact.coefficients import coefficient_polynomial
from faulhaber.exact.factoring import factors, proved_irreducible
from faulhaber.exact.polynomials import repeated_sum

X, PRIME = fmpq_poly([0, 1]), 2**61 - 1
products = st.lists(st.lists(st.integers(-6, 6), min_size=1, max_size=4), max_size=4).map(
    lambda parts: prod(map(fmpq_poly, parts), start=X**0 / 6)
)


def assert_agrees_with_flint(poly):
    constant, found = factors(poly)
    assert constant * prod(fmpq_poly(f) ** times for f, times in found) == poly
    assert sorted(map(str, found)) == sorted(map(str, poly.numer().factor()[1]))


@given(products)
def test_any_product(poly):
    assert_agrees_with_flint(poly)


@given(poly=products, r=st.integers(-3, 5))
def test_reflective_products(poly, r):
    assert_agrees_with_flint(poly(X * (X + r)))
    assert_agrees_with_flint(poly * poly(-r - X))


@pytest.mark.parametrize(
    "poly",
    [
        X**4 + 1,  # Irreducible, though it splits modulo every prime.
        X**4 + 4,  # Irreducible in X^2, but not in X.
        (X - 1) * (X - 1 - PRIME),  # Two roots with one residue.
        PRIME * X**2 + PRIME * X + 1,
        (10**30 * X + 1) * (X - 10**40) ** 2,
        (X + 1) ** 36 - 1,
        coefficient_polynomial(20),
        repeated_sum(X**60, 3),
    ],
    ids=range(8),
)
def test_hard_cases(poly):
    assert_agrees_with_flint(poly)


def test_a_long_irreducible_polynomial_is_proved_so():
    assert proved_irreducible(fmpz_poly([-1, -1, *[0] * 98, 1]))


def test_a_vast_degree_is_refused():
    with pytest.raises(LimitError, match="--form expanded"):
        factors(X.left_shift(100_000) + 1)


def test_no_modulus_needs_a_word_of_64_bits(monkeypatch):
    moduli, nmod_poly = [], factoring.nmod_poly
    monkeypatch.setattr(factoring, "nmod_poly", lambda f, p: moduli.append(p) or nmod_poly(f, p))
    assert_agrees_with_flint(repeated_sum(X**9, 1))
    assert max(moduli) < 2**32
