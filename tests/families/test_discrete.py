"""Waves, harmonic numbers, moments, hypergeometric terms and telescoping, against plain loops."""

import re
from fractions import Fraction
from itertools import product

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import claimed_value, evaluate, to_mp, total_of

from faulhaber import FaulhaberError, Sum, UnsupportedError

POINTS = {
    "n": [0, 1, 2, 5],
    "m": [0, 3],
    "x": [0, Fraction(2, 3)],
    "p": [0, Fraction(1, 3), 1],
    "q": [-1, 1, Fraction(3, 2)],
}


def loop(summand, start, stop, point):
    first, last = (int(evaluate(str(end), point)) for end in (start, stop))
    return total_of(evaluate(summand, {**point, "k": Fraction(k)}) for k in range(first, last + 1))


def assert_close(found, true, digits=40):
    assert found is not None
    assert abs(to_mp(found) - to_mp(true)) <= mpmath.mpf(10) ** -digits * max(1, abs(to_mp(true)))


def assert_formula(summand, start=1, stop="n", **values):
    """The formula has to claim the loop's value at every point."""
    formula = Sum(summand, index="k", start=start, stop=stop).formula()
    choices = {**POINTS, **values}
    letters = [x for x in choices if re.search(rf"\b{x}\b", f"{summand} {start} {stop}")]
    for chosen in product(*(choices[letter] for letter in letters)):
        point = dict(zip(letters, map(Fraction, chosen), strict=True))
        true = loop(summand, start, 160 if stop == "inf" else stop, point)
        assert_close(claimed_value(formula, point), true)
    return formula


def digits_of(summand, start, stop):
    found = Sum(summand, start=start, stop=stop).approx(45)
    return mpmath.mpc(str(found.real), str(found.imag))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sum(k*fibonacci(k), k, 1, n)", "n*fibonacci(n + 2) - fibonacci(n + 3) + 2"),
        ("sum(fibonacci(k)^2, k, 1, n)", "fibonacci(n + 1)*fibonacci(n)"),
        ("sum(sin(k*x), k, 1, n)", "sin(n*x/2 + x/2)*sin(n*x/2)/sin(x/2)"),
        ("sum(harmonic(k), k, 1, n)", "(n + 1)*harmonic(n) - n"),
        ("sum(k*binomial(n, k)*p^k*(1 - p)^(n - k), k, 0, n)", "n*p"),
        ("sum(binomial(n, k)*x^k*y^(n - k), k, 0, n)", "(x + y)^n"),
        ("sum(binomial(n, k)^2, k, 0, n)", "binomial(2*n, n)"),
        ("sum((-1)^k*x^(2*k + 1)/(2*k + 1)!, k, 0, inf)", "sin(x)"),
        ("sum(k*k!, k, 1, n)", "factorial(n + 1) - 1"),
        ("sum((-1)^k*binomial(n, k), k, 0, m)", "(-1)^m*binomial(n - 1, m)"),
        ("sum(1/(sqrt(k) + sqrt(k + 1)), k, 1, n)", "sqrt(n + 1) - 1"),
    ],
)
def test_formulas_read_as_in_a_textbook(text, expected):
    assert str(Sum(text).formula()).splitlines()[0] == expected


WAVES = ["sin(k*x)", "cos(k*x + 1)", "cos(pi*k/3)", "sinh(k*x)", "fibonacci(2*k - 1)"]
WEIGHTS = ["1", "k", "(k^2 - 3)", "(-1)^k", "k*2^k"]


@settings(max_examples=15)
@given(
    st.lists(st.sampled_from([*WAVES, "fibonacci(n - k)"]), min_size=1, max_size=2),
    st.sampled_from(WEIGHTS),
    st.integers(-2, 1),
)
def test_waves(waves, weight, start):
    xs = POINTS["x"][len({wave[3] for wave in waves}) - 1 :]  # Unlike waves list no exceptions.
    text = str(assert_formula("*".join([weight, *waves]), start, n=[0, 4], x=xs))
    assert "I" not in text and "sqrt(5)" not in text


def test_waves_where_a_step_is_a_whole_or_a_half_turn():
    assert_formula("cos(2*pi*k/n)", 0, "n - 1", n=[1, 2, 3, 6])
    assert_formula("k*cos(pi*k*x + 1)*(-1)^k", x=[0, 1, 2, 3, Fraction(1, 2)])
    assert_formula("q^k*cos(pi*k*x)", 0, x=[0, 1, Fraction(1, 3)])
    assert_formula("fibonacci(k)*q^k", 0)


def test_a_residue_of_fibonacci_numbers_under_any_modulus():
    """The terms have the period 300 modulo 100, and the formula divides by 2 and by 5."""
    summand, stop = "k^3*fibonacci(3*k)*fibonacci(k + 1)", 10**17 + 7
    whole, part = (loop(summand, 1, end, {}) for end in (300, stop % 300))
    assert Sum(summand, stop=stop).mod(100) == (whole * (stop // 300) + part) % 100


@pytest.mark.parametrize("wave", ["sin(k*x)", "cos(k*x + 1)", "(-1)^k*cos((2*k + 1)*x)"])
@pytest.mark.parametrize("base", ["k", "k^2", "(2*k + 1)", "(2*k + 1)^3"])
def test_fourier_series_against_lerch_sums(wave, base):
    """The shift of the base by a hair takes the sum to another method."""
    formula = Sum(f"{wave}/{base}", index="k", stop="inf").formula()
    nearby = Sum(f"{wave}/{base.replace('k', '(k + 10^-14)')}", index="k", stop="inf").at(x=8)
    found = evaluate(str(formula).splitlines()[0], {"x": mpmath.mpf(8)})
    assert_close(found, mpmath.mpf(str(nearby.approx(15).real)), 12)


@settings(max_examples=15)
@given(
    st.sampled_from(["harmonic(k)", "harmonic(2*k + 1)", "harmonic(k + m, 2)", "digamma(k + 1/3)"]),
    st.sampled_from(WEIGHTS[:4]),
    st.integers(0, 1),
)
def test_harmonic_numbers(atom, weight, start):
    assert_formula(f"{weight}*{atom}", start, n=[0, 3])


@pytest.mark.parametrize(
    "summand",
    [
        "harmonic(k)^3",
        "k*harmonic(k)*harmonic(k + 1)",
        "harmonic(k)/k",
        "harmonic(k)/k^2 + harmonic(k, 2)/k",
        "harmonic(k)/((k + 1)*(k + 3))",
        "k*harmonic(n - k)",
        "harmonic(2*k, 1/2)",
        "cos(k) - cos(k + 3)",
        "(k + 1)*atan(k + 1) - k*atan(k)",
        "2^(k + 2)*sqrt(k + 2) - 2^k*sqrt(k)",
        "1/fibonacci(k) - 1/fibonacci(k + 2)",
        "1/(sqrt(k*(k + 1))*(sqrt(k) + sqrt(k + 1)))",
    ],
)
def test_products_and_shifted_copies_that_telescope(summand):
    assert_formula(summand)


def test_harmonic_numbers_beside_a_ratio_that_may_be_1():
    assert_formula("q^k*harmonic(k)", n=[3], q=[1, Fraction(1, 2)])


def test_a_nest_that_gives_harmonic_numbers():
    formula = Sum("sum(sum(1/(i + j), i, 1, n), j, 1, m)").formula()
    true = sum(Fraction(1, i + j) for i in range(1, 5) for j in range(1, 8))
    assert claimed_value(formula, {"n": 4, "m": 7}) == true


@settings(max_examples=25)
@given(
    st.sampled_from(["1", "k^3", "(k - n*p)^2", "1/(k + 1)", "k/(k + 3)"]),
    st.sampled_from(["1", "(-1)^k", "q^k", "p^k*(1 - p)^(n - k)"]),
    st.sampled_from([(0, "n"), (1, "n"), (0, "n - 1"), (1, "n - 1")]),
)
def test_binomial_moments(poly, weight, ends):
    assert_formula(f"{poly}*{weight}*binomial(n, k)", *ends, n=[2, 6])


@pytest.mark.parametrize(
    ("summand", "start", "stop"),
    [
        ("(-1)^k*k^2*binomial(n, k)", 0, "n"),
        ("(-1)^k*binomial(n, k)/k", 1, "n"),
        ("k*binomial(n + 2, k)*p^k*(1 - p)^(n + 2 - k)", 2, "n + 2"),
        ("k^2*binomial(n + 4, k)", 2, "n + 1"),
        ("(-1)^k*binomial(n, k)/(2*k + 1)", 0, "n"),
        ("k^2*binomial(2*n, n + k)", "-n", "n"),
        ("k/(factorial(k)*factorial(n - k))", 0, "n"),
        ("k*binomial(n, 2*k)", 0, "floor(n/2)"),
        ("binomial(n, 3*k + 1)", 0, "n"),
        ("binomial(2*k, k)*(x/8)^k/(k + 1)", 0, "inf"),
        ("binomial(k, m)/2^k", 0, "inf"),
        ("k^4*q^k/factorial(k + 1)", 2, "inf"),
        ("x^k/((k + 2)*factorial(k))", 0, "inf"),
        ("(k + 1)*q^k/factorial(2*k)", 0, "inf"),
        ("k*x^k/factorial(2*k + 1)", 1, "inf"),
        ("cos(k*x)/factorial(k)", 0, "inf"),
        ("k*sin(k*x)*fibonacci(k)/4^k", 1, "inf"),
        ("harmonic(k)*k*(x/2)^k", 1, "inf"),
        ("k^2*binomial(m, k)*binomial(q, n - k)", 0, "n"),
        ("k*binomial(n, k)^2", 0, "n"),
        ("binomial(2*k, k)*binomial(2*n - 2*k, n - k)", 0, "n"),
        ("binomial(n, k) + k*factorial(k)", 0, "n"),
        ("binomial(k, m)", 0, "n"),
        ("(-1)^k*binomial(q, k)", 0, "n"),
        ("binomial(m, k)/2^m - binomial(m + 1, k)/2^(m + 1)", 0, "n"),
        ("k^4*4^k/binomial(2*k, k)", 0, "n"),
        ("binomial(2*k, k)^2/((k + 1)*16^k)", 0, "n"),
        ("1/binomial(k + 2, k)", 0, "n"),
    ],
)
def test_other_moments_and_hypergeometric_terms(summand, start, stop):
    assert_formula(summand, start, stop)


@settings(max_examples=15)
@given(
    st.sampled_from(["1", "k^2", "1/(k + 2)", "(k - 3)"]),
    st.sampled_from(["1", "(-2)^k", "q^k"]),
    st.sampled_from(["factorial(2*k)", "binomial(m, k)", "binomial(2*k, k)/factorial(k + m)"]),
)
def test_gosper_undoes_every_difference(poly, weight, factorials):
    term = f"{poly}*{weight}*{factorials}"
    assert_formula(f"{term.replace('k', '(k + 1)')} - {term}", 0)


@pytest.mark.parametrize(
    "summand",
    [
        "(-30)^k/factorial(k)^2",
        "k^5*2^k/binomial(2*k, k)",
        "(3 + 4*I)^k/(factorial(k)*(k^2 + 1))",
        "binomial(40, k)^3/(2*k - 21)",
        "factorial(k - 1/2)/(gamma(3*k + I)*(k^2 - 200))",
    ],
)
def test_digits_of_a_tail_that_falls_geometrically(summand):
    true = loop(summand, 1, 200, {})
    for stop in ("inf", 10**18):
        assert_close(digits_of(summand, 1, stop) / to_mp(true), 1)


def test_digits_where_the_terms_that_matter_are_at_the_end_or_in_the_middle():
    n = 10**12
    top = sum(mpmath.factorial(n - i) for i in range(6))
    assert_close(digits_of("k!", 1, n) / top, 1)
    assert_close(digits_of("1/binomial(10^12, k)", 0, n), 2 + 2 / mpmath.mpf(n), 23)
    below = mpmath.gammainc(20001, 20000, regularized=True)
    assert_close(digits_of("20000^k/(k!*e^20000)", 0, 20000), below)


def test_a_moment_of_vastly_many_trials():
    n, modulus = 10**18, 2 * 3**20
    found = Sum(f"k^2*binomial({n}, k)", start=0, stop=n).mod(modulus)
    assert found == n * (n + 1) * pow(2, n - 2, modulus) % modulus


@pytest.mark.parametrize("summand", ["sin(k)", "fibonacci(k)/(3/2)^k", "harmonic(k)/k", "k!/10^k"])
def test_divergence_is_refused_by_name(summand):
    with pytest.raises(FaulhaberError, match="diverges"):
        Sum(summand, stop="inf").approx()


@pytest.mark.parametrize("summand", ["harmonic(k - 3)", "(k - 3)*(k - 3)!"])
def test_a_pole_is_refused_by_name(summand):
    with pytest.raises(FaulhaberError, match="pole at k = 1"):
        Sum(summand).formula()


@pytest.mark.parametrize(
    "summand", ["k!", "binomial(n, k)^3", "harmonic(k)/k^2", "1/atan(k - 4) - 1/atan(k - 5)"]
)
def test_what_does_not_telescope_has_no_formula(summand):
    with pytest.raises(UnsupportedError, match="no formula"):
        Sum(summand, index="k").formula()
