from math import factorial, prod

import pytest
from flint import fmpq, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st

from faulhaber.core.errors import LimitError
from faulhaber.core.numbers import binomial
from faulhaber.exact.central import central_factorial, central_row, t_polynomial, u_polynomial

X = fmpq_poly([0, 1])


def central_power(k):
    return X * prod(X + fmpq(k, 2) - i for i in range(1, k)) if k else X**0


@pytest.mark.parametrize("m", [*range(10), 40, 41])
def test_the_definition(m):
    row = central_row(m)
    assert sum(t * central_power(k) for k, t in enumerate(row)) == X**m
    assert [central_factorial(m, k) for k in range(-2, m + 3)] == [0, 0, *row, 0, 0]


@given(m=st.integers(0, 300), k=st.integers(-2, 300))
def test_the_recurrence(m, k):
    expected = fmpq(k * k, 4) * central_factorial(m, k) + central_factorial(m, k - 2)
    assert central_factorial(m + 2, k) == expected


@pytest.mark.parametrize("k", range(6))
def test_the_generating_function(k):
    twice_sinh = sum(2 * (X / 2) ** j / factorial(j) for j in range(1, 17, 2))
    series = twice_sinh ** (2 * k) / factorial(2 * k)
    assert all(series[m] * factorial(m) == central_factorial(m, 2 * k) for m in range(0, 16, 2))


@pytest.mark.parametrize("k", range(1, 8))
def test_u_and_t(k):
    u, t = u_polynomial(k), t_polynomial(k)
    for n in range(-9, 10):
        assert u(n) == fmpq(n, k) * binomial(n + k - 1, 2 * k - 1)
        assert t(n) == fmpq(2 * n + 1, 2 * k + 1) * binomial(n + k, 2 * k)
    assert t - t(X - 1) == u
    assert u - u(X - 1) == t_polynomial(k - 1)(X - 1)


def test_values_that_need_no_work():
    vast = 10**400
    assert u_polynomial(0) == 2
    assert [central_factorial(vast, k) for k in (0, 2, 3, vast, vast + 2)] == [0, 1, 0, 1, 0]


@pytest.mark.parametrize(
    "job",
    [central_row, u_polynomial, t_polynomial, lambda m: central_factorial(m, m // 2)],
    ids=range(4),
)
@pytest.mark.parametrize("digits", [7, 400, 100_000])
def test_a_vast_index_is_refused(job, digits):
    with pytest.raises(LimitError, match="limit"):
        job(10**digits)
