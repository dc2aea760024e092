import pickle
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import faulhaber as fh
from faulhaber.forms.choose import FORMS
from faulhaber.syntax.parser import read

SPELLINGS = {
    "k^3": [
        "k**3",
        "k³",
        "$k^{3}$",
        r"\(k^3\)",
        "k·k×k",
        "kkk",
        "i^3",
        "n^3",
        "𝑘³",
        "ｋ^３",
        "α^3",
        " k\u00a0^\u202f3\n",
    ],
    "1/k^2": [
        "k⁻²",
        "k^-2",
        "k^(−2)",
        r"\frac{1}{k^{2}}",
        r"\dfrac1{k^2}",
        "1÷k²",
        r"{1 \over k^2}",
        r"\\frac{1}{k^2}",
    ],
    "2*k*(k+1)": [
        "2k(k+1)",
        r"2k\left(k+1\right)",
        r"2\cdot k\,[k+1]",
        "(k+1)2k",
        r"4\binom{k+1}{2}",
        "4C(k+1, 2)",
        r"4{k+1 \choose 2}",
    ],
    "(2*k-1)^2": ["(2k−1)²", "(2k – 1)(2k-1)", "--(1-2k)^2"],
    "k/2": ["0.5k", ".5k", "5e-1k", "½k", r"\frac12k", r"\frac k2", "1/2k"],
    "1000000*k": ["1,000,000k", "1_000_000 k", "1e6k", "10^6 k", "1{,}000{,}000k"],
    "2^(2*k)": ["2^(2i)", "2^{2j}", "4ᵏ", "2^2*4^(k-1)"],
    "k^(1/2)": [
        "sqrt(k)",
        "Sqrt[k]",
        "√k",
        r"\sqrt{k}",
        r"\sqrt k",
        "k^0.5",
        r"k^{\frac12}",
        "k^½",
    ],
    "cbrt(k)": ["∛k", r"\sqrt[3]{k}", "k^(1/3)"],
    "k^(-1/2-14*I)": ["k^(-1/2-14i)", "k^(-0.5-14j)", "n^(-1/2-14i)", "1/k^{1/2+14i}"],
    "pi*e^(-k)": ["πe^-k", r"\pi\mathrm{e}^{-k}", "pi exp(-k)"],
}


@pytest.mark.parametrize(("clean", "typed"), [(c, t) for c, ts in SPELLINGS.items() for t in ts])
def test_each_spelling_gives_the_clean_one_s_answer(clean, typed):
    expected = complex(fh.Sum(clean, stop=9).approx())
    assert complex(fh.Sum(typed, stop=9).approx()) == pytest.approx(expected, rel=1e-15)


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        (r"\sum_{i=1}^{n} i^2", 30),
        (r"\sum\limits^n_{i=1} i^2", 30),
        ("∑_{i=1}^n i²", 30),
        ("sum(i^2, i, 1, n)", 30),
        ("Sum(i**2, (i, 1, n))", 30),
        (r"\sum_{n=1}^{n} n^2", 30),
        (r"\sum_{k=1}^{n} k^2 + k", 40),
        (r"\sum_{k=1}^{n} k^2 + 1", 31),
        (r"\sum_{k=1}^{n} k - \sum_{k=1}^{n} 1", 6),
        (r"\frac{1}{n}\sum_{k=1}^{n} k", Fraction(5, 2)),
        (r"\sum_{i=1}^{n}\sum_{j=1}^{i} i^2j", 1 + 4 * 3 + 9 * 6 + 16 * 10),
        ("sum(sum(2^(2j), j, 1, i), i, 1, n)", 4 + 20 + 84 + 340),
    ],
)
def test_whole_sums(typed, value):
    assert fh.Sum(typed).at(n=4).exact() == fh.Sum(typed).formula()(4) == value


@pytest.mark.parametrize(
    ("typed", "cause", "place"),
    [
        ("", "empty", 0),
        ("(k+1", "never closed", 0),
        ("k+1)", "closes nothing", 3),
        ("(k+1]", "do not match", 4),
        ("k^", "text ends", 2),
        ("k*/2", "found '/'", 2),
        ("0,5k", "0.5", 1),
        ("0,500", "comma", 1),
        ("(1,000)", "comma", 2),
        ("k2", "operator", 1),
        ("1 000", "two numbers", 2),
        ("a_k", "sequence", 0),
        ("k @ 2", "unexpected character", 2),
        ("k*logk", "log(k)?", 2),
        (r"\foo{k}", "unknown LaTeX", 0),
        ("\frac{1}{k}", "raw string", 0),
        ("1½", "one fraction", 1),
        ("exp 2k", "in brackets", 5),
        ("0.(3)k", "repeating decimal", 2),
        ("sqr k", "sqrt?", 0),
        ("³√k", "found '³'", 0),
        (r"\mu(k)/k", "function mu", 0),
        ("binomial(k)", "takes 2", 0),
        ("sum(k, 1, n)", "sum(summand, index, start, stop)", 0),
        (r"\sum k", r"\sum_{k=1}^{n}", 0),
        ("__import__('os')", "unexpected character", 11),
    ],
)
def test_an_error_names_the_cause_and_points_at_the_place(typed, cause, place):
    with pytest.raises(fh.FaulhaberError, match=re.escape(cause)) as error:
        fh.Sum(typed)
    assert str(error.value).splitlines()[-1] == " " * (2 + place) + "^"


@pytest.mark.parametrize(
    ("typed", "reading"),
    [("k^1/2", "(k^1)/2"), ("1/2k", "(1/2)*k"), ("3*k^-3/2", "(k^-3)/2"), ("2^2k", "(2^2)*k")],
)
def test_a_doubtful_spelling_gets_a_note(typed, reading):
    [note] = read(typed).notes
    assert f"is read as {reading};" in note


@pytest.mark.parametrize("typed", ["-1^k", r"2\frac{1}{2}k", "r^(2j+1)", "j*k^(2j)"])
def test_other_doubts(typed):
    [note] = read(typed).notes
    assert "is read as" in note


def test_a_letter_of_the_bounds_is_not_imaginary():
    assert fh.Sum("k^(2j)", stop="j").at(j=2).exact() == 17


@pytest.mark.parametrize("typed", ["k^(2j)", "k^2/2", "k^(1/2)", "1/(2k)", "1/2*k", "k/2", "k²/3"])
def test_a_clear_spelling_gets_none(typed):
    assert not read(typed).notes


@pytest.mark.parametrize(
    "number",
    [
        12,
        12.0,
        "12",
        "1.2e1",
        "2^3+4",
        Fraction(24, 2),
        Decimal("12.00"),
        np.int8(12),
        np.float32(12),
        np.array(12),
        sympy.Integer(12),
        sympy.Float(12),
    ],
)
def test_every_kind_of_number_is_taken(number):
    assert fh.power_sum(number, 2) == fh.Sum("k^2", stop=number).exact() == 650
    assert fh.Sum("k^2").formula()(number) == 650


@pytest.mark.parametrize("tenth", [0.1, "0.1", Decimal("0.1"), np.float32(0.1), sympy.Float(0.1)])
def test_a_decimal_means_what_it_reads_as(tenth):
    assert fh.Sum("a*k", stop=4).at(a=tenth).exact() == 1


def test_large_literals_are_exact():
    assert fh.power_sum("1e23", 0) == fh.power_sum(1e23, 0) == 10**23
    assert fh.power_sum("9" * 5000, 0) == 10**5000 - 1
    assert fh.power_sum("1e20000", 0) == 10**20000


@pytest.mark.parametrize("wrong", [None, {3: 3}, b"3", True, object()])
def test_a_wrong_type_is_a_type_error(wrong):
    with pytest.raises(TypeError, match="n must be a number"):
        fh.power_sum(wrong, 2)


@pytest.mark.parametrize("wrong", [2.5, "n", "pi", float("nan"), float("inf"), 1j, "1/0"])
def test_a_wrong_value_names_its_argument(wrong):
    with pytest.raises(fh.FaulhaberError, match=r"\bm\b"):
        fh.power_sum(2, wrong)


@given(
    m=st.integers(0, 40),
    repeat=st.integers(0, 3),
    form=st.sampled_from(FORMS),
    letter=st.sampled_from(["n", "N", "u", "C", "i", "alpha"]),
    summand=st.sampled_from(["k^m", "(3k-1)^m/7 - k"]),
    style=st.sampled_from(["text", "unicode", "latex"]),
)
def test_a_printed_polynomial_reads_back(m, repeat, form, letter, summand, style):
    formula = fh.Sum(summand, stop=letter, repeat=repeat).at(m=m).formula(form)
    back = fh.Sum(formula.render(style), index=letter, start=7, stop=7)
    assert back.exact() == formula(7)


@pytest.mark.parametrize("style", ["text", "unicode", "latex"])
@pytest.mark.parametrize("form", ["expanded", "factored"])
def test_a_polynomial_in_several_letters_reads_back(form, style):
    formula = fh.Sum("p*i*k^2 - C*k + 2*E", start="a", stop="o", step=2).formula(form)
    point = {"p": 2, "i": 3, "C": 5, "E": 7, "a": -3, "o": 8}
    assert fh.Sum(formula.render(style), index="k", stop=1).at(**point).exact() == formula(**point)


@pytest.mark.parametrize(
    ("opening", "closing"), [("(", ")"), ("1+k*(", ")"), ("binomial(", ",1)"), (r"\frac{", "}{1}")]
)
def test_nesting_stops_at_200(opening, closing):
    total = fh.Sum(opening * 200 + "k" + closing * 200, stop=1)
    assert total.exact() == (201 if "+" in opening else 1)
    assert total == pickle.loads(pickle.dumps(total))
    with pytest.raises(fh.LimitError, match="too deep"):
        fh.Sum(opening * 201 + "k" + closing * 201)


def test_where_lines_cannot_multiply_without_end():
    with pytest.raises(fh.LimitError, match="expand"):
        fh.Sum("a+" * 9999 + "a where a = " + "b+" * 9999 + "b")
