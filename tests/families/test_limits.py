"""Limits as an integer grows: of closed forms, and of Riemann sums."""

from fractions import Fraction

import mpmath
import pytest
from oracle import claimed_value, evaluate, to_mp

from faulhaber import Sum
from faulhaber.algebra.evaluate import scalar
from faulhaber.algebra.growth import limit
from faulhaber.core.errors import DivergenceError, UnsupportedError
from faulhaber.syntax.parser import parse


def read(text):
    return scalar(parse(text), "n")


@pytest.mark.parametrize(
    ("text", "value", "guards"),
    [
        ("n/(p*(p + n*q))", "1/(p*q)", [("!=", "q")]),
        ("(x^n - 1)/(x - 1)", "1/(1 - x)", [("small", "x")]),
        ("harmonic(n, -p)/n^(p + 1)", "1/(p + 1)", [(">", "p + 1")]),
        ("sin(n*x)/n", "0", [("=", "im(x)")]),
        ("(1 + x/n)^n", "e^x", []),
        ("x^n/n!", "0", []),
        ("n^3*(n*sin(1/n) - 1 + 1/(6n^2))*n", "1/120", []),
        ("n^4*(harmonic(n) - log(n) + digamma(1) - 1/(2n) + 1/(12n^2))", "1/120", []),
        ("binomial(2n, n)*sqrt(n)/4^n", "1/sqrt(pi)", []),
        ("(-1)^n*binomial(1/2, n)*n^(3/2)", "-1/(2*sqrt(pi))", []),
        ("(n!)^(1/n)/n", "1/e", []),
        ("(zeta(-1, n + 1, 1) - n*(n + 1)*log(n)/2)/n^2", "-1/4", []),
        ("fibonacci(n + 1)/fibonacci(n)", "(1 + sqrt(5))/2", []),
        ("sqrt(n^2 + n) - n", "1/2", []),
        ("n*(pi/2 - atan(n))", "1", []),
        ("sin(n)^2 + cos(n)^2", "1", []),
        ("floor(n/2) + floor((n + 1)/2) - n", "0", []),
        ("floor(sqrt(n))/sqrt(n) + min(n, 5) + abs(3 - n)/n", "7", []),
        ("n/2^(n^2)", "0", []),
    ],
)
def test_limits(text, value, guards):
    found = limit(read(text), "n", "n")
    assert found.value == read(value)
    assert [guard[:2] for guard in found.guards] == [(kind, read(x)) for kind, x in guards]


@pytest.mark.parametrize(
    "text", ["log(n)", "(-1)^n", "sin(n)", "cos(pi*n/2)", "mod(n, 3)", "n!/100^n", "x*n"]
)
def test_no_limit(text):
    with pytest.raises(DivergenceError):
        limit(read(text), "n", "n")


@pytest.mark.parametrize(
    "text",
    [
        "sin(n^2)",
        "sqrt(n) - floor(sqrt(n))",
        "x^n + x^-n",
        "n*(sin(1)^2 + cos(1)^2 - 1)",
        "1/(n*sin(n))",
    ],
)
def test_what_cannot_be_told_is_not_called_divergent(text):
    with pytest.raises(UnsupportedError):
        limit(read(text), "n", "n")


@pytest.mark.parametrize(
    "f", ["1/(1 + t)", "sqrt(t)", "exp(t)", "sin(pi*t)", "t*cos(t)", "log(t)", "1/(1 + t^2)"]
)
def test_a_riemann_sum_tends_to_its_integral(f):
    summand = f.replace("sqrt", "SQR").replace("t", "(k/n)").replace("SQR", "sqrt")
    found = Sum(f"{summand}/n", index="k").at(n="inf").approx(20)
    true = mpmath.quad(lambda t: to_mp(evaluate(f, {"t": t})), [0, 1])
    assert abs(mpmath.mpf(str(found.real)) - true) < 1e-18


def test_a_limit_with_letters_states_its_condition():
    formula = Sum("k*x^k", index="k").at(n="inf").formula()
    assert claimed_value(formula, {"x": Fraction(1, 2)}) == 2
    assert claimed_value(formula, {"x": 2}) is None
