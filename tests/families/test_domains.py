"""Where formulas hold: between poles, on the circle of convergence, and at points that cancel."""

import json
from fractions import Fraction

import pytest
from flint import acb, fmpq

from faulhaber import FaulhaberError, Sum
from faulhaber.algebra import compiled
from faulhaber.core.errors import LimitError
from faulhaber.core.state import precision
from faulhaber.syntax.arguments import expression

HALF, THIRD = fmpq(1, 2), fmpq(1, 3)


def at(text, **point):
    return compiled.ball(expression(text, "the text"), list(point))(*point.values())


def claimed(text, **point):
    """Return the value of the first JSON case that applies, if any does."""
    cases = json.loads(Sum(text).formula().render("json"))["cases"]
    holding = (c for c in cases if all(at(f"[{x}]", **point) == 1 for x in c["when"]))
    return next((at(case["expression"], **point) for case in holding), None)


@pytest.mark.parametrize(
    ("summand", "start", "point"),
    [
        ("1/((p + (k - 1)q)(p + kq))", 1, {"p": HALF, "q": -THIRD, "n": 5}),
        ("1/((p + (k - 1)q)(p + kq))", 1, {"p": 1, "q": -THIRD, "n": 2}),
        ("1/(k - x)", 1, {"x": 3 * HALF, "n": 5}),
        ("1/(k - x)", 1, {"x": 20, "n": 5}),
        ("(-1)^k/(k + a)^2", 0, {"a": -5 * HALF, "n": 4}),
        ("k*binomial(m - k - 1, m - n - 1)", 0, {"m": 7, "n": 4}),
        ("(-1)^k*binomial(n, k)*binomial(k, m)", "m", {"m": 3, "n": 3}),
        ("binomial(m, k)*binomial(m - k, n - k)", 0, {"m": 5, "n": 3}),
        ("(-1)^k*binomial(n, k)*binomial(m + k, n)", 0, {"m": 2, "n": 4}),
        ("k*binomial(-2, k)", 0, {"n": 4}),
        ("k/(k^2 + 2*I*k - 1)", 0, {"n": 3}),
    ],
)
def test_finite_sums_against_a_loop(summand, start, point):
    with precision(64):
        terms = (at(summand, k=k, **point) for k in range(point.get(start, start), point["n"] + 1))
        found = claimed(f"sum({summand}, k, {start}, n)", **point)
        assert abs(found - sum(terms, acb(0))) < 1e-10


@pytest.mark.parametrize(
    ("text", "point", "value"),
    [
        ("sum(1/(k^2 - a^2), k, 1, inf)", {"a": 5 * HALF}, "2/25"),
        ("sum(1/(k + a)^2, k, -inf, inf)", {"a": 7 * HALF}, "pi^2"),
        ("sum(x^k/k^2, k, 1, inf)", {"x": 1}, "pi^2/6"),
        ("sum(x^k/k, k, 1, inf)", {"x": -1}, "-log(2)"),
        ("sum(x^k/(k(k + 1)), k, 1, inf)", {"x": 1}, "1"),
        ("sum((-1)^k*x^(2k + 1)/(2k + 1), k, 0, inf)", {"x": 1}, "pi/4"),
        ("sum(exp(-I*k*x)/k, k, 1, inf)", {"x": 1}, "-log(2*sin(1/2)) - I*(pi - 1)/2"),
        ("sum(binomial(a, k), k, 0, inf)", {"a": -HALF}, "1/sqrt(2)"),
        ("sum((-1)^k*binomial(a, k), k, 0, inf)", {"a": HALF}, "0"),
        ("sum((-1)^k*binomial(a, k), k, 0, inf)", {"a": 0}, "1"),
        ("sum(binomial(n + 1, k)/binomial(n - 1, k), k, 0, n - 1)", {"n": 3}, "9"),
        ("sum(1/(n + 1 - k), k, 0, n - m)", {"n": 3, "m": 2}, "7/12"),
        ("sum(1/(n + 1 - k), k, m, n)", {"n": 3, "m": 2}, "3/2"),
    ],
)
def test_known_values(text, point, value):
    with precision(64):
        assert abs(claimed(text, **point) - at(value)) < 1e-10


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("sum(1/((p + (k - 1)q)(p + kq)), k, 1, n)", {"p": 1, "q": -THIRD, "n": 5}),
        ("sum(1/(k^2 - a^2), k, 1, inf)", {"a": 2}),
        ("sum(x^k/k, k, 1, inf)", {"x": 1}),
        ("sum(k*x^k/(k + 1), k, 1, inf)", {"x": -1}),
        ("sum(binomial(a, k), k, 0, inf)", {"a": -1}),
        ("sum(factorial(k), k, m, m)", {"m": -1}),
    ],
)
def test_nothing_is_claimed_where_the_sum_has_no_value(text, point):
    assert claimed(text, **point) is None


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("sum(1/(k^3 + a) - 1/((k + 1)^3 + a), k, 1, n)", "no formula"),
        ("sum((-1)^k*binomial(n + 1, k)*binomial(n - k, m), k, 0, n - 1)", "no formula"),
        ("sum(x^k, k, -inf, inf)", "diverges"),
    ],
)
def test_a_formula_without_a_sound_domain_is_refused(text, reason):
    with pytest.raises(FaulhaberError, match=reason):
        Sum(text).formula()


def test_terms_that_fall_are_not_said_to_stay():
    with pytest.raises(FaulhaberError, match="too slowly"):
        Sum("sum(1/log(k), k, 2, inf)").approx()


def test_digits_beside_a_complex_double_root():
    found = Sum("sum(1/(k + I)^2, k, -inf, inf)").approx(12)  # It is -(pi/sinh(pi))^2.
    assert abs(Fraction(found.real) - Fraction("-0.0739998067545")) < 1e-12


def test_a_vast_term_is_refused_before_the_small_ones_are_added():
    with pytest.raises(LimitError):
        Sum("harmonic(2^k)", stop=40).exact()
