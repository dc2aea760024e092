"""Loop nests: their printed cases against plain loops, at every small point."""

import itertools
import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_nests import Loop, Nest, of_cases, random_nest

import faulhaber as fh
from faulhaber.families.piecewise import chambers

seeds = st.integers(0, 10**6).map(random.Random)


def hold_against_the_loops(nest, backwards="empty", reach=range(-2, 5)):
    total = fh.Sum(nest.text, backwards=backwards)
    formula, loops = total.formula(), nest.counter(backwards)
    printed = of_cases(formula)
    for n, m in itertools.product(reach, reach if "*m" in nest.text else [0]):
        assert printed(n, m) == loops(n, m), (nest.text, n, m)
    return total, printed


@settings(max_examples=12)
@given(seeds, st.integers(1, 3))
def test_shallow_nests(rng, depth):
    hold_against_the_loops(random_nest(rng, depth))


@settings(max_examples=6)
@given(seeds)
def test_nests_of_depth_four(rng):
    hold_against_the_loops(random_nest(rng, 4), reach=range(-2, 3))


@settings(max_examples=8)
@given(seeds, st.integers(1, 2))
def test_signed_nests(rng, depth):
    hold_against_the_loops(random_nest(rng, depth), "signed", range(-3, 4))


@settings(max_examples=20)
@given(seeds, st.integers(1, 2), st.sampled_from(["F(2)", "F(-1)", "(F(1)/3)"]), st.booleans())
def test_weights(rng, depth, ratio, signed):
    nest = random_nest(rng, depth, letters=1, largest=2)
    weighted = nest._replace(summand=f"({nest.summand})*{ratio}**{rng.choice(nest.loops).index}")
    hold_against_the_loops(weighted, "signed" if signed else "empty")


@settings(max_examples=8)
@given(seeds, st.integers(2, 3), st.integers(-(10**18), 10**18))
def test_a_value_at_a_huge_point_is_that_of_the_formula(rng, depth, n):
    total = fh.Sum(random_nest(rng, depth, letters=1).text + " + 0*n", backwards="empty")
    assert total.at(n=n).exact() == of_cases(total.formula())(n, 0)


@pytest.mark.parametrize(
    "divisor", [16, 17, 2000, 2001, 10**18 + 3]
)  # With a table, and by levels.
@pytest.mark.parametrize("summand", ["k*floor((k + 5)/{})", "k*[mod(7 - k, {}) < 3]"])
def test_large_divisors(summand, divisor):
    formula = of_cases(fh.Sum(summand.format(divisor)).formula())
    assert formula(0, 0) == 0
    for n in (whole * divisor + rest for whole in (-2, 0, 3) for rest in range(-7, 9)):
        term = n * ((n + 5) // divisor if "floor" in summand else (7 - n) % divisor < 3)
        assert formula(n, 0) - formula(n - 1, 0) == term


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("sum(sum(1, j, i + 1, n - i), i, 1, n)", "floor((n - 1)^2/4)\nfor n >= 1; otherwise 0"),
        (
            "sum(sum(1, j, i, m), i, 1, n)",
            "n*(2*m - n + 1)/2\nfor 1 <= n <= m\nif 1 <= m < n it is m*(m + 1)/2\notherwise 0",
        ),
        ("sum(sum(1, i, t, min(t + 63, n - 1)), t, 0, n - 1, 64)", "n\nfor n >= 1; otherwise 0"),
        (
            "sum(sum([mod(i + j, 2) = 0], j, 1, m), i, 1, n)",
            "floor((m*n + 1)/2)\nfor m >= 1 and n >= 1; otherwise 0",
        ),
        (
            "sum(sum(sum(sum(1,j,b,min(b+31,m)),i,a,min(a+31,n)),b,1,m,32),a,1,n,32)",
            "m*n\nfor m >= 1 and n >= 1; otherwise 0",
        ),
        ("sum(sum(1, j, 1, i*m), i, 1, n)", "m*n*(n + 1)/2\nfor m >= 0 and n >= 0; otherwise 0"),
        ("sum(sum(1, j, 1, i), i, 1, n)", "n*(n + 1)/2\nfor n >= 0; otherwise 0"),
    ],
)
def test_answers_are_tidy(text, printed):
    assert str(fh.Sum(text, backwards="empty").formula()) == printed


@pytest.mark.parametrize(
    ("summand", "printed"),
    [
        ("floor(k/2)", "floor(n^2/4)"),
        ("mod(k^2, 3)", "n - floor(n/3)"),
        ("floor(k/1000)", "floor(n/1000)*(n - 500*floor(n/1000) - 499)"),
    ],
)
def test_a_signed_sum_of_floors_has_one_formula(summand, printed):
    assert str(fh.Sum(summand).formula()) == printed


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("sum((1/2)^floor(k/2), k, 0, inf)", 4),
        ("sum(2^(-abs(k)), k, -inf, inf)", 3),
        ("sum(k*[k <= 100], k, 1, inf)", 5050),
        ("sum(mod(k, 3)/2^k, k, 1, inf)", Fraction(8, 7)),
    ],
)
def test_infinite_sums(text, value):
    assert fh.Sum(text).exact() == value


@pytest.mark.parametrize("summand", ["abs(k - 3)/F(k)", "(k != 3) and 1/F(k - 3)"])
def test_a_formula_claims_nothing_where_a_signed_range_meets_a_pole(summand):
    text = summand.replace("F(", "(").replace("(k != 3) and", "[k != 3] *")
    formula = of_cases(fh.Sum(text).formula())
    loops = Nest((Loop("k", "1", "n", 1),), summand, "").counter()
    assert [formula(n, 0) for n in range(-2, 9)] == [None, None, *(loops(n, 0) for n in range(9))]


def test_irrational_terms_do_not_bring_out_the_pole_of_an_empty_range():
    nest = "sum(sum(sqrt(k + 1)/j, j, 0, k), k, -9, {})"
    assert fh.Sum(nest.format(-1), backwards="empty").exact() == 0
    with pytest.raises(fh.FaulhaberError, match="pole"):
        fh.Sum(nest.format(0), backwards="empty").exact()
    backwards = fh.Sum("sum(k^2/j + sqrt(k), j, 0, k, 2)", stop=-6, step=2, repeat=3)
    assert backwards.exact() == 0


@pytest.mark.parametrize(
    "text", ["sum(sum(1/j, j, k, n), k, 0, 7)", "sum(sum((-j)^(3/2), j, b, k), k, 1, 7)"]
)
def test_an_inner_formula_is_not_taken_beyond_its_conditions(text):
    with pytest.raises(fh.UnsupportedError, match="no one formula"):
        fh.Sum(text, backwards="empty").formula()


@pytest.mark.parametrize("summand", ["abs(k - x)", "k*(k >= x)", "min(k, 2*x)", "(k + x)//2"])
def test_letters_that_are_not_integers(summand):
    formula = of_cases(fh.Sum(summand.replace("(k >= x)", "[k >= x]"), backwards="empty").formula())
    for n, x in itertools.product(range(-1, 6), (Fraction(j, 4) for j in range(-6, 24))):
        assert formula(n, 0, x=x) == sum(eval(summand, {"k": k, "x": x}) for k in range(1, n + 1))


def test_each_region_has_its_case_for_a_ratio_of_one():
    formula = of_cases(fh.Sum("sum(sum(x^j, j, i, m), i, 1, n)", backwards="empty").formula())
    for n, m, x in itertools.product(range(-1, 5), range(-1, 5), map(Fraction, (0, 1, 2))):
        assert formula(n, m, x=x) == sum(x**j for i in range(1, n + 1) for j in range(i, m + 1))


def test_an_index_that_doubles():
    text = "sum(sum(j, j, 2^t, n), t, 0, floor(log2(n)))"
    formula = fh.Sum(text, backwards="empty").formula()
    for n in range(1, 20):
        assert formula(n) == sum(sum(range(2**t, n + 1)) for t in range(n.bit_length()))


def test_too_many_cases_are_refused_and_numbers_still_answered(monkeypatch):
    monkeypatch.setattr(chambers, "MOST_CASES", 3)
    total = fh.Sum("abs(k - 10) + abs(k - 20) + abs(k - 30)", backwards="empty")
    with pytest.raises(fh.LimitError, match="more than 3 cases"):
        total.formula()
    assert total.at(n=10**9).exact() == 3 * 10**9 * (10**9 + 1) // 2 - 60 * 10**9 + 90 + 380 + 870


def test_the_magnitude_of_a_complex_term_is_not_split_by_its_sign():
    with pytest.raises(fh.UnsupportedError, match="no formula"):
        fh.Sum("abs(k - 3 + I)").formula()


@pytest.mark.parametrize("weight", ["F(2)**k*((k + 1)//3)", "F(-2)**(k//2)*(k % 2 + k)"])
def test_a_weighted_floor_is_summed_by_blocks(weight):
    hold_against_the_loops(Nest((Loop("k", "(1)*m", "n", 1),), weight, ""), "signed", range(-4, 5))
