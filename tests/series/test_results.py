"""A series' value, its error bound, and how it prints."""

import json
import pickle
from decimal import Decimal

import pytest
from flint import acb, arb, ctx, fmpq
from hypothesis import given
from hypothesis import strategies as st

from faulhaber import FaulhaberError, Sum

EXPONENTS = {
    "-1": lambda: -1,
    "-3": lambda: -3,
    "0": lambda: 0,
    "4": lambda: 4,
    "9": lambda: 9,
    "-1/3": lambda: fmpq(-1, 3),
    "81/2": lambda: fmpq(81, 2),
    "-61/2": lambda: fmpq(-61, 2),
    "-1 + 2^-70": lambda: fmpq(1, 2**70) - 1,
    "pi": acb.pi,
    "-1/2 - 14*I": lambda: acb(-0.5, -14),
}


@pytest.mark.parametrize("variable", ["u", "n"])
@pytest.mark.parametrize("exponent", EXPONENTS)
@pytest.mark.parametrize(("start", "n", "terms"), [(1, 1, 20), (1, 9, 1), (3, 60, 9), (5, 2, 3)])
def test_the_error_is_a_true_and_tight_bound(exponent, variable, start, n, terms):
    series = Sum(f"k^({exponent})", start=start).series(terms, variable)
    value = series(n, digits=150)
    with ctx.workprec(900):
        powers = [acb(k) ** EXPONENTS[exponent]() for k in range(1, max(start, n + 1))]
        true = sum(powers[:n]) - sum(powers[: start - 1])
        gap = abs(acb(arb(str(value.real)), arb(str(value.imag))) - true)
        bound, rounding = arb(str(series.error(n))), arb(str(value.error)) + arb("1e-200")
        assert gap <= bound + rounding
        assert bound <= 1.02 * gap + rounding


@given(
    powers=st.dictionaries(st.integers(-8, 8), st.integers(-3, 3), min_size=1, max_size=4),
    n=st.integers(1, 40),
    terms=st.integers(1, 8),
    variable=st.sampled_from("un"),
)
def test_several_powers_at_once(powers, n, terms, variable):
    summand = " + ".join(f"({c})*k^({twice}/2)" for twice, c in powers.items())
    series = Sum(summand).series(terms, variable)
    true = sum(c * k ** (twice / 2) for twice, c in powers.items() for k in range(1, n + 1))
    scale = sum(k ** (twice / 2) for twice in powers for k in range(1, n + 1))
    gap = abs(float(series(n)) - true)
    assert gap == pytest.approx(float(series.error(n)), rel=0.02, abs=1e-13 * scale)


def test_a_start_below_zero_takes_the_principal_branch():
    value = complex(Sum("sqrt(k)", start=-3).series(8)(50))
    assert value == pytest.approx(sum(complex(k) ** 0.5 for k in range(-3, 51)), rel=1e-14)


def test_far_out_the_error_is_the_first_term_left_out():
    assert Sum("1/k^2").series(2).error("10^1000") == Decimal("8.39e-5002")  # 161/1920 = 0.08385...


@pytest.mark.parametrize(
    ("summand", "variable", "text"),
    [
        ("1/k", "n", "log(n) - digamma(1) + 1/(2*n) - 1/(12*n^2) + O(1/n^4)"),
        ("k^5", "u", "u^3/6 - u^2/12\nwhere u = n*(n + 1)"),
        ("0", "u", "0"),
        ("u*k", "u", "u*u1/2\nwhere u1 = n*(n + 1)"),
        ("k^-s", "n", "zeta(s) + n^(1 - s)/(1 - s) + n^(-s)/2 + O(n^(-s - 1))\nfor s != 1"),
    ],
)
def test_text(summand, variable, text):
    assert str(Sum(summand).series(2, variable)) == text


def test_json():
    series = Sum("k^(-1/3)", stop="m").series(1)
    assert json.loads(series.render("json")) == {
        "kind": "series",
        "log_terms": [],
        "order_logs": [0],
        "text": "3*u^(1/3)/2 + zeta(1/3) + O(1/u^(2/3))\nwhere u = m*(m + 1)",
        "variable": "u",
        "constant": "zeta(1/3)",
        "log": "0",
        "terms": [{"coefficient": "3/2", "exponent": "1/3"}],
        "order": ["-2/3"],
    }


@pytest.mark.parametrize("summand", ["1/k", "k^(pi*I)", "x*k^a"])
def test_a_series_is_a_value(summand):
    series = Sum(summand).series(2)
    assert series.terms
    assert {pickle.loads(pickle.dumps(series)), Sum(summand).series(2)} == {series}
    assert series != Sum(summand).series(3)
    with pytest.raises(AttributeError):
        series.terms = ()


@pytest.mark.parametrize(
    ("summand", "n", "message"),
    [("1/k", 0, "at least 1"), ("1/k", 1.5, "integer"), ("k^a", 5, " a")],
)
def test_wrong_arguments(summand, n, message):
    series = Sum(summand).series()
    for method in (series, series.error):
        with pytest.raises(FaulhaberError, match=message):
            method(n)


@pytest.mark.parametrize("summand", ["1/k", "k^3", "sqrt(k)"])
@pytest.mark.parametrize("n", [1, 7, 8, 9, 10])
def test_the_error_holds_on_an_empty_range(summand, n):
    total = Sum(summand, start=10, backwards="empty")
    series = total.series(3)
    gap = abs(float(series(n)) - float(total.at(n=n).approx()))
    assert gap == pytest.approx(float(series.error(n)), rel=0.02, abs=1e-13)
