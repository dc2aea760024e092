"""Lerch, rational and logarithmic sums: printed formulas and digits against a plain loop."""

import json
from decimal import Decimal

import pytest
from flint import acb, arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from faulhaber import FaulhaberError, Sum
from faulhaber.algebra import compiled
from faulhaber.core.state import precision
from faulhaber.syntax.arguments import expression

BITS = 64


def at(text, **point):
    return compiled.ball(expression(text, "the text"), list(point))(*point.values())


def by_loop(summand, start, **point):
    term = compiled.ball(expression(summand, "the summand"), ["k", *point])
    return sum((term(k, *point.values()) for k in range(start, point["n"] + 1)), acb(0))


def as_printed(total, **point):
    """Return the value of the first printed case that applies. There has to be one."""
    cases = json.loads(total.formula().render("json"))["cases"]
    holding = (c for c in cases if all(at(f"[{x}]", **point) == 1 for x in c["when"]))
    return at(next(holding)["expression"], **point)


def assert_close(found, true):
    assert abs(found - true) < 1e-10 * (1 + abs(true))


def assert_formula(summand, start, count, a=2, x=2):
    point = {"n": start + count - 1, "a": a, "x": x}
    with precision(BITS):
        found = as_printed(Sum(summand, start=start, stop="n", index="k"), **point)
        assert_close(found, by_loop(summand, start, **point))


def as_ball(approximation):
    return acb(arb(str(approximation.real)), arb(str(approximation.imag)))


FACTORS = ["k", "k + 2", "2k - 7", "k + a", "k^2 + 1", "k^2 + 2k + 2", "k^2 - 2", "k^2 + a^2"]
FACTORS += ["k^2 + k + 1", "k^2 - k + 1", "3k^2 + k + 5", "k^2 + a", "n + 1 - k", "k - 20"]
WEIGHTS = ["1", "(-1)^k", "2^-k", "(-1/3)^k", "x^k"]
RANGES = {"start": st.integers(1, 3), "count": st.integers(1, 6)}


@given(
    top=st.sampled_from(["1", "k", "k^4 + 3"]),
    factors=st.lists(st.sampled_from(FACTORS), min_size=1, max_size=2),
    weight=st.sampled_from(WEIGHTS),
    x=st.sampled_from([fmpq(1, 3), fmpq(-1, 2), 1, 0]),
    **RANGES,
)
@settings(max_examples=25)
def test_rational_functions(top, factors, weight, x, start, count):
    summand = f"({top})*{weight}/(({')*('.join(factors)}))"
    assert_formula(summand, start, count, a=fmpq(1, 3), x=x)


@pytest.mark.parametrize(
    "summand",
    [
        "2^k/k",
        "3^k/(k^2 + 1)",
        "x^k/k",
        "x^k/(2k + 1)",
        "k*sqrt(2k + 1)/3^k",
        "x^k*(k + a)^-a",
        "sqrt(n + 1 - k)*x^k",
        "sqrt(k - 3)/2^k",
        "cbrt(k)*(-2/3)^k",
    ],
)
@pytest.mark.parametrize("x", [2, 1, 0])
def test_weights_on_both_sides_of_the_unit_circle(summand, x):
    assert_formula(summand, 1, 4, x=x)


LOGS = ["log(k)", "log(2k + 1)^2", "log((k + 2)/k)", "log(k^2 + 1)", "log(n + 1 - k)", "log(k + a)"]
LOGS += ["log(k)*k^a", "log(3k + 1)*sqrt(6k + 2)", "log(k*(k + 1)/2, 2)", "log(sqrt(k))"]
LOGS += ["log((20 - k)/k)", "log(a*k + 1)"]


@given(log=st.sampled_from(LOGS), weight=st.sampled_from(["1", "k^2", "(-1)^k*k"]), **RANGES)
@settings(max_examples=20)
def test_logarithms(log, weight, start, count):
    assert_formula(f"{weight}*{log}", start, count, a=fmpq(1, 3))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sum(k/(k^4 + k^2 + 1), k, 1, n)", "n*(n + 1)/(2*(n^2 + n + 1))"),
        ("sum(1/(k^3 + 2) - 1/((k + 1)^3 + 2), k, 0, n - 1)", "n^3/(2*(n^3 + 2))"),
        ("sum(1/((p + (k - 1)*q)*(p + k*q)), k, 1, n)", "n/(p*(n*q + p))"),
        ("sum((k + 2)/(k*(k + 1)*2^k), k, 1, inf)", "1"),
        ("sum(1/(k^2 + 1), k, 1, inf)", "pi*coth(pi)/2 - 1/2"),
        ("sum(1/(k*2^k), k, 1, inf)", "log(2)"),
        ("sum((-1)^k*x^(2k + 1)/(2k + 1), k, 0, inf)", "atan(x)"),
        ("sum(x^k/k^2, k, 1, inf)", "polylog(2, x)"),
        ("sum(log(k), k, 1, n)", "loggamma(n + 1)"),
        ("sum(log((2k + 1)/(2k - 1)), k, 1, n)", "log(2*n + 1)"),
        ("sum(log(4k^2/(4k^2 - 1)), k, 1, inf)", "log(pi/2)"),
        ("sum(1/k - log(1 + 1/k), k, 1, inf)", "-digamma(1)"),
    ],
)
def test_textbook_forms(text, expected):
    assert str(Sum(text).formula()).splitlines()[0] == expected


@pytest.mark.parametrize(
    "summand",
    [
        "1/(k^2 + 1)^2",
        "(-1)^k/(k^2 + k + 1)",
        "(-1)^k*(2k + 1)/(k^2 + k - 1)",
        "(k + 1)/(k^2 + 2)^3",
        "1/k - k/(k^2 + 1)",
        "k/((2k + 3)*2^k)",
        "log(k)/k^3",
        "(-1)^k*log(1 + 1/k)",
        "log(1 + 1/k^2)",
        "k^2*log(1 + 1/k) - k + 1/2 - 1/(3k)",
    ],
)
@pytest.mark.parametrize("start", [1, 4])
def test_infinite_formulas_against_expansions_at_infinity(summand, start):
    disguised = Sum(f"({summand})*(cosh(1/k)^2 - sinh(1/k)^2)", start=start, stop="inf")
    with precision(BITS):
        found = as_printed(Sum(summand, start=start, stop="inf"))
        assert_close(found, as_ball(disguised.approx(12)))


@pytest.mark.parametrize(
    "summand",
    [
        "k^7/(k^5 + k + 3)",
        "(-1)^k/(k^3 - 10^9 - 1/2)^2",
        "(1001/1000)^k/(k^4 + pi)",
        "I^k/(k^3 + I/2)",
        "log(k^2 + k + 7)^2/(k^2 + 1)",
        "0.999^k*sqrt(k^2 + 10^6)",
        "atan(k/500)*exp(-k^2/10^7)",
    ],
)
def test_long_sums_in_digits(summand):
    found = Sum(summand, start=-1000, stop=12000).approx(15)
    with precision(2 * BITS):
        true = by_loop(summand, -1000, n=12000)
        assert abs(as_ball(found) - true) <= arb(str(found.error)) < 1e-13 * abs(true)


@pytest.mark.parametrize(
    ("summand", "start", "value"),
    [
        ("1/(k^2 + 10^24)", 0, "pi*coth(pi*10^12)/(2*10^12) + 1/(2*10^24)"),
        ("1/(k^3 + 2) - 1/((k + 1)^3 + 2)", 10**18, "1/(10^54 + 2)"),
        ("atan(1/(k^2 + k + 1))", 0, "pi/2"),
        ("1/(sqrt(k*(k + 1))*(sqrt(k) + sqrt(k + 1)))", 1, "1"),
        ("(zeta(k) - 1)/k", 2, "1 + digamma(1)"),
        ("harmonic(k)^2/k^2", 1, "17*pi^4/360"),
        ("harmonic(k, 2)/k^2", 1, "7*pi^4/360"),
        ("binomial(2k, k)/(4^k*k)", 1, "2*log(2)"),
        ("(-1)^k*log(k)/k", 1, "-digamma(1)*log(2) - log(2)^2/2"),
        ("exp(-pi*k^2)", 0, "(pi^(1/4)/gamma(3/4) + 1)/2"),
        ("k/(exp(2*pi*k) - 1)", 1, "1/24 - 1/(8*pi)"),
        ("1/log(k) - 1/log(k + 1)", 2, "1/log(2)"),
        ("1/(fibonacci(k)*fibonacci(k + 2))", 1, "1"),
        ("1/k^k - 1/(k + 1)^(k + 1)", 2, "1/4"),
        ("sin(1/k) - sin(1/(k + 1))", 1, "sin(1)"),
    ],
)
def test_infinite_sums_in_digits(summand, start, value):
    found = Sum(summand, start=start, stop="inf").approx(25)
    with precision(2 * BITS):
        assert abs(as_ball(found) - at(value)) <= arb(str(found.error)) < 1e-23 * abs(at(value))


def test_a_vast_range_in_blocks():
    found = Sum("log(log(k + 1)) - log(log(k))", start=2, stop=10**15 - 1).approx(10)
    assert found.real == Decimal("3.908595567")  # log(log(10^15)) - log(log(2))


@pytest.mark.parametrize(
    "summand",
    [
        "k/(k^2 + 1)",
        "2^k/(k^3 + 2)",
        "(-1)^k*k^2/(k^2 + 1)",
        "1.001^k/sqrt(k)",
        "log(1 + 1/k)",
        "(-1)^k*log(k)",
        "log(k)/k",
        "1/(k*log(k))",
        "sin(1/k)",
        "1/sqrt(k^2 + 1)",
        "k^k/k!",
        "1/k^(1 + 1/k)",
        "1/log(12k + 1)",
        "1/(k*log(2k + 1))",
        "1/log(2k) - 1/log(3k)",
    ],
)
def test_divergence_is_refused_by_name(summand):
    with pytest.raises(FaulhaberError, match="diverges"):
        Sum(summand, start=2, stop="inf").approx()


@pytest.mark.parametrize("stop", [10**18, "inf"])
@pytest.mark.parametrize(
    "summand", ["1/((k - 5)*(k^2 + 1))", "2^-k/(k - 5)", "log(k - 5)/(k + 1)^2", "sin(1/(k - 5))^2"]
)
def test_a_pole_is_refused_by_name(summand, stop):
    with pytest.raises(FaulhaberError, match="pole"):
        Sum(summand, start=5, stop=stop).approx()


def test_a_logarithm_claims_nothing_past_its_branch_point():
    assert str(Sum("log((2k + 1)/(2k - 1))").formula()).splitlines()[1].startswith("for ")


def test_a_long_sum_is_given_up_at_the_first_block_that_overflows():
    with pytest.raises(FaulhaberError, match="cannot be bounded: a constant"):
        Sum("(-1)^k*cosh((-2)^k)^(2 - k)", stop=10**9).approx(40)
