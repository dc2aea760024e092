import json
import math
import random
from fractions import Fraction

import pytest
from random_sums import hold_against_the_loop, random_problem

import faulhaber as fh


def test_random_sums_agree_with_a_plain_loop():
    given = []
    for seed in range(200):
        rng = random.Random(seed)
        given += hold_against_the_loop(random_problem(rng), rng)
    assert all(
        given.count(kind) > 100 for kind in ("digits", "exact", "residue", "formula", "python")
    )


@pytest.mark.parametrize(
    ("summand", "options", "text"),
    [
        ("0", {}, "0"),
        ("1", {}, "n"),
        ("n^3", {}, "n^2*(n + 1)^2/4"),
        ("2k-1", {"stop": "m"}, "m^2"),
        ("k", {"start": "a", "stop": "b"}, "(a + b)*(b - a + 1)/2"),
        ("k^2", {"stop": "2n", "step": 2}, "n*(2*n - 1)*(2*n + 1)/3"),
        ("k", {"step": 2}, "c^2\nwhere c = floor((n + 1)/2)"),
        ("c", {"step": 3, "index": "k"}, "c*c1\nwhere c1 = floor((n + 2)/3)"),
        ("k", {"backwards": "empty"}, "n*(n + 1)/2\nfor n >= 0; otherwise 0"),
        ("k*2^k", {}, "2^(n + 1)*(n - 1) + 2"),
        ("2^(k + 1000)", {"start": "n"}, "2^(n + 1000)"),
        ("k/2^k", {}, "2 - (n + 2)/2^n"),
        ("x^k", {"start": 0}, "(x^(n + 1) - 1)/(x - 1)\nfor x != 1; if x = 1 it is n + 1"),
        ("k*x^k", {"stop": "inf"}, "x/(x - 1)^2\nfor abs(x) < 1"),
        ("1/k", {"start": "n", "stop": "2n"}, "harmonic(2*n) - harmonic(n - 1)\nfor n >= 1"),
        ("1/k", {"repeat": 2}, "(n + 1)*harmonic(n) - n"),
        ("1/k", {"stop": 10**18}, "harmonic(1000000000000000000)"),
        ("1/(k(k+1))", {}, "n/(n + 1)"),
        ("1/(k-5)", {}, "harmonic(4 - n) - 25/12\nfor n <= 4"),
        ("1/(2k+1)^2", {}, "harmonic(2*n + 2, 2) - harmonic(n + 1, 2)/4 - 1"),
        ("1/(m-k)", {}, "digamma(m) - digamma(m - n)\nfor m > n"),
        ("x^k", {"start": 0, "stop": "inf"}, "1/(1 - x)\nfor abs(x) < 1"),
        ("sum(sum(1, j, 1, 2^i), i, 0, n)", {}, "2^(n + 1) - 1\nfor n >= -1"),
        ("sqrt(-k)", {}, "I*harmonic(n, -1/2)\nfor n >= 0"),
        ("sqrt(k)", {}, "harmonic(n, -1/2)"),
        ("k^-s", {"stop": "inf"}, "zeta(s)\nfor s > 1"),
        ("(-1)^(k+1)/k", {"stop": math.inf}, "log(2)"),
        ("k^m", {}, "(bernoulli(m + 1, n + 1) - bernoulli(m + 1, 1))/(m + 1)\nfor integer m >= 0"),
        ("k^2", {"stop": 10}, "385"),
    ],
)
def test_formulas_read_as_a_person_would_write_them(summand, options, text):
    assert str(fh.Sum(summand, **options).formula()) == text


def test_a_condition_that_follows_from_another_is_left_out():
    assert str(fh.Sum("(k + 1)*k^m").formula()).splitlines()[1:] == ["for integer m >= 0"]


def test_the_default_form_changes_above_degree_30():
    assert [fh.Sum(f"k^{m}").formula().form for m in (29, 30)] == ["factored", "expanded"]


def test_parts_of_a_formula():
    formula = fh.Sum("k^5").formula("faulhaber")
    assert formula.coefficients == {3: Fraction(4, 3), 2: Fraction(-1, 3)}
    assert str(formula.where["N"]) == "n*(n + 1)/2" and formula.where["N"](4) == 10
    assert fh.Sum("k", step=2).formula().where["c"](n=8) == 4
    assert json.loads(formula.render("json")) == {
        "kind": "formula",
        "form": "faulhaber",
        "letters": ["n"],
        "expression": "(4*N^3 - N^2)/3",
        "where": {"N": "n*(n + 1)/2"},
        "conditions": [],
        "coefficients": {"2": "-1/3", "3": "4/3"},
        "cases": [{"when": [], "expression": "(4*N^3 - N^2)/3"}],
    }
    assert formula.render("unicode") == "(4N³ − N²)/3\nwhere N = n(n + 1)/2"
    assert r"\frac{4 N^{3} - N^{2}}{3}" in formula._repr_latex_()
    assert formula.to("expanded") == fh.Sum("i**5").formula("expanded") != formula


@pytest.mark.parametrize(
    ("total", "form"),
    [(fh.Sum("k"), "factored"), (fh.Sum("a*k"), "expanded"), (fh.Sum("k", step=2), "expanded")],
)
def test_only_one_polynomial_has_coefficients(total, form):
    with pytest.raises(fh.UnsupportedError, match="not one polynomial"):
        _ = total.formula(form).coefficients


def test_several_letters_take_two_forms():
    with pytest.raises(fh.UnsupportedError, match="expanded or factored"):
        fh.Sum("a*k").formula("central")


def test_calling_a_formula():
    formula = fh.Sum("x*k", start="a", stop="b").formula()
    assert formula(1, 5, 2) == formula(a=1, b=5, x=2) == 30
    assert formula(1, 2, x="1/2") == Fraction(3, 2)
    with pytest.raises(fh.FaulhaberError, match="b, a letter of the bounds, must be an integer"):
        formula(1, 2.5, 1)
    with pytest.raises(fh.FaulhaberError, match="needs a value for x"):
        formula(1, 2)
    with pytest.raises(fh.FaulhaberError, match="no letter 'y'"):
        formula(1, 2, 3, y=1)
    with pytest.raises(TypeError, match="too many"):
        formula(1, 2, 3, 4)


def test_a_formula_evaluates_at_its_exceptions():
    formula = fh.Sum("k*x^k + y^k", start=0).formula()
    assert formula(n=10**18, x=1, y=1) == fh.power_sum(10**18, 1) + 10**18 + 1
    assert formula(n=10**18, x=0, y=0) == 1
    assert fh.Sum("x^k", start=0, stop="inf").formula()(0) == 1
    with pytest.raises(fh.FaulhaberError, match="diverges"):
        fh.Sum("x^k", stop="inf").formula()(2)


def test_twelve_nested_loops():
    indices = "abcdfghijklm"
    text = "".join(rf"\sum_{{{i}=1}}^{{{j}}}" for i, j in zip(indices, "n" + indices, strict=False))
    for backwards in ("signed", "empty"):
        assert fh.Sum(text + "1", backwards=backwards).formula()(50) == math.comb(61, 12)


def test_a_formula_or_a_sum_is_a_summand():
    twice = fh.Sum("k^4", repeat=2).formula()
    assert fh.Sum(fh.Sum("k^4").formula("faulhaber")).formula() == twice
    assert fh.Sum(fh.Sum("k^4")).formula() == twice
    assert fh.Sum("k", stop=fh.Sum("k").formula()).formula()(3) == 21


def test_inner_ranges_that_run_backwards():
    loops = fh.Sum("sum(sum(1, j, 1, i - 2), i, 1, n)", backwards="empty")
    assert loops.at(n=10).exact() == sum(max(i - 2, 0) for i in range(1, 11))
    assert str(loops.formula()) == "(n - 1)*(n - 2)/2\nfor n >= 1; otherwise 0"


def test_a_division_that_cancels_is_still_not_made_by_an_empty_loop():
    assert fh.Sum("sum(sum(1/i, j, 1, i), i, 0, 20)").exact() == 20
    assert str(fh.Sum("sum(sum(1/i, j, 1, i), i, 1, n)").formula()) == "n\nfor n >= 0"


@pytest.mark.parametrize("summand", ["k^-s", "k^-s*k", "k^(-1/2)"])
def test_a_fractional_power_has_no_formula_up_to_its_pole(summand):
    with pytest.raises(fh.UnsupportedError, match="below zero"):
        fh.Sum(summand, start=-4).formula()
