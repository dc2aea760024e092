"""The terms of both series: the paper's examples, identities, and the merging of powers."""

import re
from fractions import Fraction as F

import pytest
import sympy
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from faulhaber import FaulhaberError, LimitError, Sum, bernoulli, power_sum
from faulhaber.algebra.scalar import ONE, Scalar
from faulhaber.exact.coefficients import coefficient_polynomial
from faulhaber.results.series import Series
from faulhaber.series.expansion import expand
from faulhaber.series.terms import Power, in_u, stream

VARIABLES = pytest.mark.parametrize("variable", ["u", "n"])


@pytest.mark.parametrize(
    ("summand", "variable", "coefficients", "exponents"),
    [
        ("k^(-1/3)", "n", "3/2 1/2 -1/36", "2/3 -1/3 -4/3"),
        ("k^(-1/3)", "u", "3/2 5/36 -17/1215", "1/3 -2/3 -5/3"),
        ("k^-2", "u", "-1 5/24 -161/1920 401/7168 -32021/491520", "-1/2 -3/2 -5/2 -7/2 -9/2"),
        ("1/k", "u", "1/6 -1/30 4/315 -1/105", "-1 -2 -3 -4"),
        ("1/k", "n", "1/2 -1/12 1/120 -1/252", "-1 -2 -4 -6"),
        ("k^-3", "u", "-1/2 1/4 -1/6", "-1 -2 -3"),
        ("1", "u", "1 1/8 -1/128", "1/2 -1/2 -3/2"),
    ],
)
def test_known_series(summand, variable, coefficients, exponents):
    expected = tuple(zip(map(F, coefficients.split()), map(F, exponents.split()), strict=True))
    assert Sum(summand).series(len(expected), variable).terms == expected


def test_the_shift_of_the_bernoulli_series_adds_z_n_to_the_z_minus_one():
    """The series in n is B_z(n + 1)/z with z = 2/3. The preprint drops the shift's factor z."""
    z = F(2, 3)
    plain = {z - k: F(str(sympy.binomial(z, k))) * bernoulli(k) for k in range(9)}
    shifted = {e: z * c for c, e in Sum("k^(-1/3)").series(6, "n").terms}
    gaps = {e: shifted.get(e, 0) - c for e, c in plain.items()}
    assert {e: gap for e, gap in gaps.items() if gap} == {z - 1: z}


def test_the_logarithmic_case_is_the_limit_of_the_others():
    limits = [coefficient_polynomial(k)[1] / 2 for k in range(1, 26)]
    assert [c.rational for c, _, _ in in_u(-ONE, 25)] == limits
    assert (Sum("3/k").series().log, Sum("3/k").series(5, "n").log) == (F(3, 2), 3)
    assert str(Sum("1/k").series().constant).startswith("0.57721566490153286060")


@VARIABLES
@given(polynomial=st.lists(st.integers(-3, 3), max_size=6), start=st.integers(-5, 5))
def test_a_series_that_ends_is_the_sum(variable, polynomial, start):
    degrees = range(1, 12, 2) if variable == "u" else range(6)
    powers = list(zip(polynomial, degrees, strict=False))
    pairs = [(Scalar.of(c), Scalar.of(m)) for c, m in powers]
    series = Series(expand(pairs, start, 10**30, variable), "n")
    assert "O(" not in str(series)
    assert series.error(7) == 0
    assert all(c and e for c, e in series.terms)
    x = 7 * 8 if variable == "u" else 7
    expected = sum(c * (power_sum(7, m) - power_sum(start - 1, m)) for c, m in powers)
    assert series.constant + sum(c * x**e for c, e in series.terms) == expected


@pytest.mark.parametrize(("variable", "length"), [("u", 3), ("n", 5)])
def test_the_order_term_goes_with_the_last_term(variable, length):
    assert "O(" in str(Sum("k^7").series(length - 1, variable))
    assert "O(" not in str(Sum("k^7").series(length, variable))


@VARIABLES
@pytest.mark.parametrize("alpha", [F(-7, 2), F(1, 3), -3])
def test_a_symbolic_exponent_gives_the_numeric_series(variable, alpha):
    general = Sum("k^a").series(5, variable)
    at_alpha = tuple((c if isinstance(c, F) else c(a=alpha), e(a=alpha)) for c, e in general.terms)
    assert at_alpha == Sum("k^a").at(a=alpha).series(5, variable).terms


@VARIABLES
def test_batches_join_up(variable):
    power = Power(ONE, Scalar.of(fmpq(1, 3)))
    short, long = stream(power, variable, 1), stream(power, variable, 20)
    assert [next(short) for _ in range(20)] == [next(long) for _ in range(20)]


def test_powers_merge_by_size_and_cancelled_terms_do_not_count():
    series = Sum("k^(1/2) - k^(-1/2)/4 + k^(-1/3)").series(4, "n")
    assert [e for _, e in series.terms] == [F(3, 2), F(2, 3), F(-1, 3), F(-1, 2)]
    assert Sum("3k^2 - 3k + 1").series(1, "n").render() == "n^3"
    exponents = [complex(e) for _, e in Sum("k^pi + k^(3 + I) + k^e").series(4, "n").terms]
    assert exponents == pytest.approx([4.14159265, 4 + 1j, 3.71828183, 3.14159265])


def test_irrational_exponents_give_certified_decimals():
    (coefficient, exponent), _ = Sum("k^pi").series(2).terms
    assert str(coefficient) == str(sympy.N(1 / (sympy.pi + 1), 30))
    assert str(exponent) == str(sympy.N((sympy.pi + 1) / 2, 30))


def test_rational_exponents_keep_their_coefficients_exact():
    assert str(Sum("sqrt(2k)").series(1).terms[0][0]) == "2*sqrt(2)/3"


def test_exponents_that_cannot_be_compared_each_get_their_terms():
    series = Sum("k^a + k^b + k^(a - 1)").series(2, "n")
    assert [str(e) for _, e in series.terms] == ["a + 1", "a", "b + 1", "b"]
    assert re.findall(r"O\(n\^\((.*?)\)\)", str(series)) == ["a - 1", "b - 1"]


def test_a_pole_in_the_range_is_refused():
    with pytest.raises(FaulhaberError, match="pole"):
        expand([(ONE, -ONE / 2)], 0, 3, "u")


@pytest.mark.parametrize(("summand", "terms"), [("k^2", 10**40), ("1/k", 10**6), ("k^a", 10**4)])
def test_too_many_terms_are_refused(summand, terms):
    with pytest.raises(LimitError, match="fewer terms"):
        Sum(summand).series(terms)
