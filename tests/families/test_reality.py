"""A sum that is called real has only real terms."""

import pytest

from faulhaber.algebra.reality import is_real_sum
from faulhaber.syntax.parser import read


@pytest.mark.parametrize(
    ("summand", "bounds", "is_real"),
    [
        ("(-1)^k*cos(k)/(k^2 + 1)", "-5, inf", True),
        ("sin(k)*log(2k - 1, 3)/sqrt(k^3 + 1/k)", "1, inf", True),
        ("exp(-k)*harmonic(k)*pi^(1/3)", "0, 9", True),
        ("sqrt(2k - 3)", "1, inf", False),
        ("sqrt(k)", "1, -5", False),
        ("sqrt(k)", "1, -inf, -1", False),
        ("(-1)^k", "1/2, inf", False),
        ("(-1)^(k/2)", "1, inf", False),
        ("log(sin(k))", "1, inf", False),
        ("log(k, -2)", "1, inf", False),
        ("sqrt(log(1/k))", "1, inf", False),
        ("atanh(k + 1)", "1, inf", False),
        ("exp(I*k)", "1, inf", False),
    ],
)
def test_reality(summand, bounds, is_real):
    assert is_real_sum(read(f"sum({summand}, k, {bounds})").expr) == is_real
