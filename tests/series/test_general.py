"""Series with shifted bases, logarithms and harmonic numbers, against the sums themselves."""

import json
from fractions import Fraction

import pytest
from flint import acb, arb

from faulhaber import FaulhaberError, Sum
from faulhaber.core.state import precision

SUMMANDS = ["log(k)", "k^2*log(2k + 1)^2", "log(k)/k", "1/(2k - 1)", "(k + 1/3)^(I - 1/2)"]
SUMMANDS += ["k*harmonic(k)", "harmonic(k)/k^2", "k^3/(k^2 + 1)", "sqrt(k^2 + 1) + k^(1/3)"]


def ball(number):
    return acb(arb(str(number.real)), arb(str(number.imag)))


@pytest.mark.parametrize("variable", ["u", "n"])
@pytest.mark.parametrize("summand", SUMMANDS)
def test_the_error_is_tight_and_falls_as_the_order_says(summand, variable):
    total = Sum(summand, start=2)
    series = total.series(5, variable)
    assert len(series.terms) + len(series.log_terms) == 5
    with precision(200):
        gap = abs(ball(series(9, 40)) - ball(total.at(n=9).approx(40)))
        assert gap < arb(str(series.error(9))) < 1.02 * gap
    order = complex(Sum(json.loads(series.render("json"))["order"][0], stop=1).approx(5)).real
    fall = float(series.error(10**9) / series.error(10**8))
    assert fall == pytest.approx(10 ** (order * (2 if variable == "u" else 1)), rel=0.7)


def test_stirlings_series():
    series = Sum("log(k)").series(3, "n")
    assert series.log_terms == ((1, 1, 1),)
    assert series.terms == ((-1, 1), (Fraction(1, 12), -1))
    assert series.log == Fraction(1, 2)
    assert str(series.constant).startswith("0.918938533204672741780")


def test_letters_keep_their_conditions():
    lines = str(Sum("1/(k + a)").series(1, "n")).splitlines()
    assert lines == ["log(n) - digamma(a + 1) + (2*a + 1)/(2*n) + O(1/n^2)", "for a > -1"]


def test_the_error_holds_on_an_empty_range():
    series = Sum("log(k)", start=10, backwards="empty").series(3)
    assert float(series.error(3)) == pytest.approx(abs(float(series(3))), rel=0.02)


@pytest.mark.parametrize(
    ("summand", "reason"),
    [
        ("(-1)^k*log(k)", "expands in powers"),
        ("1/log(k + 1)", "expands in powers"),
        ("log(k + n)", "without the stop"),
        ("1/(k - 5)", "pole"),
        ("log(k - 1)", "pole"),
        ("sqrt(k^2 + a)", "letters"),
    ],
)
def test_what_has_no_series_is_refused(summand, reason):
    with pytest.raises(FaulhaberError, match=reason):
        str(Sum(summand).series())
