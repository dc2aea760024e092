from math import comb, factorial, prod

import paper_coefficients as checks
import pytest
from flint import fmpq, fmpq_poly
from hypothesis import assume, given
from hypothesis import strategies as st

from faulhaber.core.errors import LimitError
from faulhaber.exact.bernoulli import bernoulli
from faulhaber.exact.coefficients import coefficient, coefficient_polynomial, coefficients
from faulhaber.exact.polynomials import power_sum_coefficients

X, ONE = fmpq_poly([0, 1]), fmpq_poly([1])
rationals = st.builds(fmpq, st.integers(-24, 24), st.sampled_from([1, 2, 3, 7]))


def test_the_papers_polynomials():
    w = X
    assert [coefficient_polynomial(k) for k in range(5)] == [
        1,
        -w * (w - 2) / 6,
        w * (w - 1) * (w - 3) * (7 * w - 8) / 360,
        -w * (w - 1) * (w - 2) * (w - 4) * (31 * w**2 - 89 * w + 48) / 15120,
        prod(w - j for j in (0, 1, 2, 3, 5)) * (127 * w**3 - 691 * w**2 + 1038 * w - 384) / 604800,
    ]


@given(k=st.integers(0, 14), w=rationals)
def test_the_ways_for_any_w_agree(k, w):
    expected = checks.explicit_sum(k, w)
    assert coefficient(k, w) == expected
    assert coefficients(k + 3, w)[k] == expected
    assert coefficient_polynomial(k)(w) == expected


@given(count=st.integers(0, 14), w=rationals)
def test_the_first_recurrence(count, w):
    assume(w.q > 1 or not 0 < w < count)
    assert checks.first_recurrence(count, w) == coefficients(count, w)


@given(count=st.integers(0, 14), w=rationals)
def test_the_second_recurrence(count, w):
    assume(w.q > 2 or not 0 <= w < count)
    assert checks.second_recurrence(coefficients(count, w - 1), w) == coefficients(count, w)


def test_a_long_row_agrees_with_one_value_and_the_polynomial():
    w = fmpq(-5, 3)
    assert coefficients(121, w)[120] == coefficient(120, w) == coefficient_polynomial(120)(w)


@pytest.mark.parametrize("m", range(12))
def test_whole_w(m):
    row = coefficients(m + 4, fmpq(m))
    assert row == [*(checks.gessel_viennot(k, m) for k in range(m)), bernoulli(2 * m), 0, 0, 0]
    assert row == [coefficient(k, fmpq(m)) for k in range(m + 4)]
    in_u, centred = fmpq_poly(row[m::-1]), fmpq_poly.bernoulli_poly(2 * m)((X + 1) / 2)
    assert checks.generating_function(m, X**2, ONE) == centred == in_u((X**2 - 1) / 4)
    assert checks.generating_function(m, 1 + 4 * X, ONE) == in_u
    assert checks.generating_function(m, X + 4, X) == fmpq_poly(row)


@pytest.mark.parametrize("m", range(4, 14))
def test_the_end_of_a_whole_row_and_its_signs(m):
    row = coefficients(m, fmpq(m))
    last = comb(2 * m, 2) * bernoulli(2 * m - 2)
    assert row[-4:] == [comb(2 * m, 4) * bernoulli(2 * m - 4) + 5 * last, -2 * last, last, 0]
    assert all((-1) ** k * a > 0 for k, a in enumerate(row[:-1]))


@pytest.mark.parametrize("m", range(1, 10))
def test_the_sums_that_the_coefficients_give(m):
    u = X * (X + 1)
    odd = sum(a * u ** (m - k) for k, a in enumerate(coefficients(m, fmpq(m))))
    assert odd / (2 * m) == fmpq_poly(power_sum_coefficients(2 * m - 1, 1))
    row = coefficients(m + 1, fmpq(m + 1))
    even = (2 * X + 1) * sum((m + 1 - k) * a * u ** (m - k) for k, a in enumerate(row))
    assert even / ((2 * m + 1) * (2 * m + 2)) == fmpq_poly(power_sum_coefficients(2 * m, 1))


@pytest.mark.parametrize("m", range(6))
def test_half_integers(m):
    assert [checks.half_integer(k, m) for k in range(10)] == coefficients(10, m + fmpq(1, 2))


@pytest.mark.parametrize("k", range(1, 12))
def test_catalan_numbers_and_the_shape_of_the_polynomial(k):
    catalan = fmpq((-1) ** (k - 1) * comb(2 * k - 2, k - 1), k * 2 ** (4 * k - 1))
    assert coefficient(k, fmpq(1, 2)) == coefficient(k, fmpq(3, 2)) == catalan
    poly = coefficient_polynomial(k)
    assert poly.degree() == 2 * k
    assert poly[2 * k] == (2 - 4**k) * bernoulli(2 * k) / factorial(2 * k)
    assert not any(poly(w) for w in [*range(k), k + 1])


def test_a_whole_w_below_a_vast_index_gives_zero():
    assert coefficient(10**400, fmpq(7)) == 0


@pytest.mark.parametrize(
    "job", [coefficient, coefficients, lambda k, _: coefficient_polynomial(k)], ids=range(3)
)
@pytest.mark.parametrize("digits", [6, 400, 100_000])
def test_a_vast_index_is_refused(job, digits):
    with pytest.raises(LimitError, match="limit"):
        job(10**digits, fmpq(1, 3))
