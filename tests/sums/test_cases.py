"""A formula is right and defined wherever it claims a value, in every format and when called."""

import itertools
import json
from fractions import Fraction

import numpy as np
import pytest
import sympy
from oracle import claimed_value, evaluate, printed_value

import faulhaber as fh
from faulhaber.results import formula as formulas

GRID = {"n": [-2, -1, 0, 1, 2, 5], "m": [-1, 0, 2, 3], "x": [0, 1, 2], "y": [0, 1, -1]}


@pytest.mark.parametrize(
    ("summand", "options", "conditions"),
    [
        ("k/n", {"backwards": "empty"}, ["for n >= 1; otherwise 0"]),
        ("k/n", {}, ["for n != 0"]),
        ("sqrt(k - 5)", {}, ["for n >= 5"]),
        ("sqrt(k)", {}, []),
        (
            "x^i*(1-y)^(n-i)",
            {"index": "i", "stop": "n - 1"},
            [
                "for y != 1 and x + y != 1; if y = 1 and n >= 2 it is 0; "
                "else if x + y = 1 it is x^n*(n - 1)"
            ],
        ),
        ("x^(n - k)", {}, ["for x != 1; if x = 1 it is n"]),
        (
            "(x + 1)^(k - 2)",
            {"start": 2, "stop": "n"},
            ["for x != 0 and x != -1; if x = 0 it is n - 1; else if x = -1 and n >= 2 it is 1"],
        ),
        ("x^-k", {}, ["for x != 1; if x = 1 it is n"]),
        (
            "sum(sum(1, j, i, m), i, 1, n)",
            {"backwards": "empty"},
            ["for 1 <= n <= m", "if 1 <= m < n it is m*(m + 1)/2", "otherwise 0"],
        ),
    ],
)
def test_conditions_are_stated(summand, options, conditions):
    assert str(fh.Sum(summand, **options).formula()).splitlines()[1:] == conditions


@pytest.mark.parametrize(
    ("summand", "options"),
    [
        ("k/n", {"backwards": "empty"}),
        ("k/n", {}),
        ("x^k + k*y^k", {"start": 0, "backwards": "empty"}),
        ("x^i*(1-y)^(n-i)", {"index": "i", "stop": "n - 1", "backwards": "empty"}),
        ("1/(k + m)", {}),
        ("sum(sum(k*x^(n - k), j, 1, n), k, 0, n, 3)", {}),
        ("sum(sum(j*x^i, j, i, m), i, 1, n)", {"backwards": "empty"}),
        ("abs(k - m)", {}),
        ("k*(y + 1)^k + 1/(k + 3)", {"stop": "n - 2"}),
        ("k*(y + 1)^k", {"step": 2, "repeat": 3}),
        ("max(k + m, 2)*x^k", {}),
        ("sum(j*(y + 1)^j, j, 1, n)", {"index": "k", "stop": "m"}),
        ("sum(sum(2^k, i, j + 1, j), j, k + 1, n)", {"stop": "m", "step": 2, "backwards": "empty"}),
    ],
)
def test_every_format_claims_the_sum(summand, options):
    total = fh.Sum(summand, **options)
    formula = total.formula()
    letters, in_sympy, claims = json.loads(formula.render("json"))["letters"], formula.to_sympy(), 0
    exec(formula.render("python"), code := {})
    for values in itertools.product(*map(GRID.get, letters)):
        point = dict(zip(letters, values, strict=True))
        if (claimed := claimed_value(formula, point)) is None:
            continue
        claims += 1
        true = total.at(**point).exact()
        assert abs(claimed - true) < 1e-40 and abs(printed_value(formula, point) - true) < 1e-40
        assert formula(*values) == code["power_sum"](*values) == true
        if claims % 7 == 1:
            assert in_sympy.subs(point) == true
    assert claims >= 5


def test_sympy_keeps_the_conditions():
    x = sympy.Symbol("x")
    found = fh.Sum("x^k", start=0, stop="inf").formula().to_sympy()
    assert found.subs(x, sympy.Rational(1, 2)) == 2 and found.subs(x, 2) is sympy.nan


def test_a_call_evaluates_the_formula_and_falls_back_on_the_sum(monkeypatch):
    formula = fh.Sum("x^i*(1-y)^(n-i)", index="i", stop="n").formula()
    assert formula(n=3, x=2, y=1) == 8
    monkeypatch.setattr(formulas, "exact_value", None)
    assert formula(n=3, x=2, y=0) == 14 and formula(3, Fraction(1, 2), 0) == Fraction(7, 8)


def test_a_call_broadcasts_arrays_and_nothing_wraps_round():
    formula = fh.Sum("k*x^k").formula()
    found = formula(np.array([[1], [70]]), x=[1, 3])
    true = [[sum(k * x**k for k in range(1, n + 1)) for x in (1, 3)] for n in (1, 70)]
    assert found.tolist() == true


def test_a_formula_is_more_than_the_places_where_the_sum_is_zero():
    inner = fh.Sum("(k + a)^-m", index="j", stop="n", backwards="empty")
    with pytest.raises(fh.UnsupportedError, match="except where the sum is 0"):
        fh.Sum(inner, index="k", start="b", stop="2^m", step=-1, backwards="empty").formula()


def test_no_relation_of_a_case_divides_by_a_ratio_of_zero():
    inner = fh.Sum("2^j + (1/2)^(2j) + x^(n - j)", index="j", start="b", stop="k", step=-1)
    formula = fh.Sum(inner, index="k", start=3, stop="n", step=3, repeat=0).formula()
    assert claimed_value(formula, {"n": 2, "b": -3, "x": 0}) is None
    assert "2^b != 0" not in formula.render("json")


def test_a_binomial_of_minus_a_reciprocal():
    assert fh.Sum("binomial(-1/k, 2)").formula()(2) == 1 + Fraction(3, 8)


@pytest.mark.parametrize("first", ["x", "(1 - y)", "(x*y)"])
@pytest.mark.parametrize("second", ["(1 - y)", "(x + y)"])
@pytest.mark.parametrize(
    "shape", ["{}^k*{}^(n - k)", "k*{}^(k - 1)*{}^(n - k)", "{}^(n - k) + {}^(k - 1)"]
)
def test_the_cases_for_two_ratios_are_defined_where_either_is_zero(shape, first, second):
    summand = shape.format(first, second)
    formula = fh.Sum(summand, index="k", stop="n - 1").formula()
    for x, y in [(x, y) for x in range(-1, 3) for y in range(-1, 3)]:
        point = {"n": Fraction(3), "x": Fraction(x), "y": Fraction(y)}
        true = sum(evaluate(summand, point | {"k": Fraction(k)}) for k in (1, 2))
        claimed = claimed_value(formula, point)
        ratios = (x, y, 1 - y, x + y, x + 1)  # The last is x + y in the case y = 1.
        assert claimed == true or (claimed is None and 0 in ratios)


@pytest.mark.parametrize(
    ("total", "point"),
    [
        (fh.Sum("k^2*(x + 1)^k", stop="n", step="1/2"), {"n": 2, "x": -1}),
        (fh.Sum("1/k^2 + k^2*x^k", stop="n", step="1/2"), {"n": 2, "x": 0}),
        (fh.Sum("k*x^k/(k^2 + 1)", start=2, stop="n", step=3, repeat=2), {"n": -4, "x": 0}),
        (fh.Sum("x^k/(k^2 + 2*k + 2) - x^k/(k^2 + 1)", start=4, stop="n"), {"n": -1, "x": 0}),
        (fh.Sum("x^k*(k^2 + 2*k + 2)^-1 - x^k*(k^2 + 1)^-1", start=4, stop="n"), {"n": -1, "x": 0}),
    ],
)
def test_no_case_divides_by_a_root_or_a_power_of_a_ratio_of_zero(total, point):
    assert claimed_value(total.formula(), point) in (None, total.at(**point).exact())


def test_a_sum_with_no_formula_says_what_can_be_had():
    with pytest.raises(fh.UnsupportedError, match=r"no formula .* sin\(k\^2\).* one by one"):
        fh.Sum("sin(k^2)").formula()


@pytest.mark.parametrize(
    ("summand", "stop"),
    [("1/(k - n)", None), ("1/(k - sqrt(2)*sqrt(8))", 9), ("1/(k - sqrt(2)*sqrt(8))", 10**18)],
)
def test_a_pole_in_disguise_is_refused(summand, stop):
    with pytest.raises(fh.FaulhaberError, match="pole"):
        fh.Sum(summand, stop=stop).formula()


def test_ranges_from_minus_infinity():
    assert fh.Sum("2^k", start="-inf", stop=3).exact() == 16
    assert fh.Sum("2^-abs(k)", start="-inf", stop="inf").exact() == 3
    with pytest.raises(fh.FaulhaberError, match="diverges"):
        fh.Sum("k/(k^2 + 1)", start="-inf", stop="inf").approx()


def test_the_limit_as_a_letter_grows():
    assert fh.Sum("(k/n)^2/n").at(n="inf").exact() == Fraction(1, 3)
    assert str(fh.Sum("1/(n + k)").at(n="inf").formula()) == "log(2)"
    assert str(fh.Sum("a*k/n^2").at(n="inf").formula()) == "a/2"
    with pytest.raises(fh.FaulhaberError, match=r"diverges|no limit"):
        fh.Sum("k/n").at(n="inf").exact()


def test_parts_that_diverge_may_cancel():
    found = fh.Sum("1/k - log(1 + 1/k)", stop="inf").approx(20)
    assert str(found) == "0.57721566490153286061"


@pytest.mark.parametrize("summand", ["x^(n - k)", "k^2*(x + 1)^(n - k)", "(2*x)^(n - k)"])
def test_a_ratio_of_zero_is_ruled_out_before_it_is_raised_to_the_step(summand):
    formula = fh.Sum(summand, start=0, step="h").formula()
    zero = -1 if "+" in summand else 0
    assert claimed_value(formula, {"n": 11, "h": -1, "x": zero}) is None
    assert claimed_value(formula, {"n": 11, "h": 2, "x": 3}) == formula(n=11, h=2, x=3)
