"""Every displayed equation of an explanation is read back with SymPy, and has to be true."""

import json
import pickle
import re

import pytest
import sympy
from sympy import Rational

from faulhaber import LimitError, Sum

# Each letter's value. Those that count terms are integers.
POINT = {"n": 5, "p": 5, "c": 4, "t": 3, "a": 2, "b": 6, "i": 3, "j": 2, "k": 4, "m": 4}
POINT |= {"x": Rational(2, 7), "y": Rational(-3, 5), "h": Rational(3, 2), "s": 3}


def added(summand, index, start, stop, step=1, repeat=1, backwards="signed"):
    count = int(sympy.floor((stop - start) / step)) + 1
    if count < 0:
        between = range(count, 0) if backwards == "signed" else ()
        return -sum(summand(start + j * step) for j in between)
    terms = [summand(start + j * step) for j in range(count)]
    if repeat == 0:
        return terms[-1]
    for _ in range(repeat - 1):
        terms = [sum(terms[: j + 1]) for j in range(count)]
    return sum(terms, sympy.S.Zero)


def with_lambdas(text):
    """Turn each sum(f, k, ...) into added(lambda k: f, None, ...)."""
    while (start := text.rfind("sum(")) >= 0:
        depth, end = 0, start + 4
        while depth or text[end] != ",":
            depth += (text[end] == "(") - (text[end] == ")")
            end += 1
        index, rest = text[end + 2 :].split(",", 1)
        text = f"{text[:start]}added(lambda {index}: {text[start + 4 : end]}, None,{rest}"
    return text


def value(text, point, functions):
    code = re.sub(r"(?<![A-Za-z\d])(?<!repeat=)(\d+)", r"Z(\1)", text.replace("^", "**"))
    names = {name: sympy.S(x) for name, x in point.items()}
    known = vars(sympy) | {"Z": sympy.Integer, "added": added, "empty": "empty"}
    return eval(with_lambdas(code), known | names | functions)


def power_sum(m, n):
    return sum(sympy.Integer(k) ** m for k in range(1, n + 1))


def false_lines(text):
    """Return the equations that fail at `POINT`, and the number of equations."""
    n = POINT["n"]
    base = POINT | {"u": n * (n + 1), "N": n * (n + 1) // 2}
    functions = {
        "S": lambda m: power_sum(m, n),
        "R": lambda m: (m + 1) * power_sum(m, n) / (n + Rational(1, 2)),
    }
    false, count = [], 0
    for section in text.split("\n\n"):
        point = dict(base)
        given = "\n".join(re.findall(r"^(?:where|if) .*", section, re.M))
        for name, definition in re.findall(
            r"(?:^where|^if| and) (\w) = (.*?)(?= and|$)", given, re.M
        ):
            point[name] = value(definition, point, functions)
        for line in re.findall(r"^  (.*)$", section, re.M):
            sides = [side for side in line.split(" = ") if "inf" not in side]
            if f"equals\n  {line}" in section:
                functions["F"] = definition_of(sides[0][2:-1], sides[1], point)
                sides.append(re.search(r"claim is that (.*) equals", section)[1])
            first, *others = (sympy.N(value(side, point, functions), 25) for side in sides)
            count += 1
            if not all(abs(other - first) <= 1e-18 * (1 + abs(first)) for other in others):
                false.append(line)
    return false, count


def definition_of(letter, text, point):
    return lambda x: value(text, point | {letter: x}, {})


SUMS = [
    *(Sum(f"k^{m}") for m in (0, 1, 2, 3, 4, 7, 12, 13, 25, 26, 27)),
    Sum("k^3", stop=20),
    Sum("k^2", start=-4, stop=-8),
    Sum("k^2", start=-4, stop=-8, backwards="empty"),
    Sum("k", backwards="empty"),
    Sum("(2k-1)^3", start="a", stop="b"),
    Sum("(n-k)^2"),
    Sum("k^2", stop="n/2"),
    Sum("k^2", start="a", step=3),
    Sum("k^2", start="n", stop=1, step=-1),
    Sum("k^2 + y", start="1/2", step="h"),
    Sum("k*x^k"),
    Sum("x^k + k*y^k", start=0),
    Sum("(-1)^k k^3"),
    Sum("k^2", repeat=3),
    Sum("x^k", repeat=2),
    Sum("k^2", repeat=0),
    Sum("1/k", repeat=2),
    Sum("1/k", start="n", stop="2n"),
    Sum("1/(k(k+1))"),
    Sum("(-1)^k/k^2"),
    Sum("(-1)^k/(2k+1)", start=0),
    Sum("k^-s"),
    Sum("sqrt(2k+1)"),
    Sum("sqrt(k)", start=-3),
    Sum("k^m"),
    Sum("(2k+1)^m"),
    Sum("sum(sum(i*j, j, 1, i), i, 1, n)"),
    Sum("sum(sum(1/j, j, 1, 3) * i, i, 1, n)"),
    Sum("sum(i, i, 1, n)^2 - sum(j^3, j, 1, n)"),
    Sum("k/2^k", stop="inf"),
    Sum("k*x^k", stop="inf"),
    Sum("1/k^2", stop="inf"),
    Sum("(-1)^k/k", stop="inf"),
]


@pytest.mark.parametrize("total", SUMS, ids=str)
def test_every_equation_is_true(total):
    false, count = false_lines(str(total.explain()))
    assert not false
    assert count >= 2


@pytest.mark.parametrize(
    ("right", "wrong"),
    [("8*k^5", "7*k^5"), ("- S(5)", "+ S(5)"), ("F(0) = 0", "F(1) = 0"), ("= n^7", "= n^6")],
)
def test_the_reader_notices_a_false_line(right, wrong):
    assert false_lines(str(Sum("k^7").explain()).replace(right, wrong))[0]


@pytest.mark.parametrize(
    ("m", "line"),
    [
        (13, "(k*(k + 1))^7 - ((k - 1)*k)^7 = 14*k^13 + 70*k^11 + 42*k^9 + 2*k^7\n"),
        (13, "S(13) = 64*N^7/7 - 5*S(11) - 3*S(9) - S(7)/7\n"),
        (12, "R(12) = 64*N^6 - 5*R(10) - 3*R(8) - R(6)/7 = "),
        (
            13,
            "S(13) = n^14/14 + 13*S(12)/2 - 26*S(11) + 143*S(10)/2 - 143*S(9) + 429*S(8)/2"
            " - 1716*S(7)/7 + 429*S(6)/2 - 143*S(5) + 143*S(4)/2 - 26*S(3) + 13*S(2)/2"
            " - S(1) + S(0)/14\n",
        ),
    ],
)
def test_the_steps_of_knuths_paper(m, line):
    assert line in str(Sum(f"k^{m}").explain())


def titles(total):
    return [section["title"] for section in json.loads(total.explain().render("json"))["sections"]]


def test_only_a_sum_of_powers_is_derived():
    assert titles(Sum("k^4")) == ["The formula", "Faulhaber's way", "Proof by induction"]
    assert titles(Sum("k^4 + 1")) == ["The formula", "Proof by induction"]
    assert titles(Sum("k^4", stop=9))[1:] == [*titles(Sum("k^4"))[1:], "The sum itself"]
    assert titles(Sum("x^k"))[-1] == "Proof by induction, an exception"
    assert titles(Sum("2^-k", stop="inf"))[-1] == "The limit"


def test_new_letters_avoid_the_users():
    text = str(Sum("k^3", stop="N").explain())
    assert "N1 = u/2" in text
    assert "F1(n)" in str(Sum("F*k").explain())


def test_an_explanation_is_a_value():
    explanation = Sum("k^6").explain()
    assert pickle.loads(pickle.dumps(explanation)) == explanation != Sum("k^5").explain()
    assert hash(explanation) == hash(Sum("k^6").explain())
    latex = explanation.render("latex")
    assert latex.startswith(r"\begin{aligned}")
    assert latex.count("{") == latex.count("}")
    assert "k⁷" in explanation.render("unicode")


@pytest.mark.parametrize("total", [Sum("k^(10^9)", stop=2), Sum("k^2", repeat=5000)], ids=str)
def test_too_long_an_explanation_is_refused(total):
    with pytest.raises(LimitError):
        total.explain()


@pytest.mark.parametrize(
    ("total", "line"),
    [
        (Sum("sqrt(k)", start=-19, stop=-5), "As a sum of powers:"),
        (Sum("abs(k - 3)"), "  sum(k - 3, k, 3, n) = (n - 2)*(n - 3)/2"),
        (
            Sum("sum(sum(1, j, i, m), i, 1, n)", backwards="empty"),
            "if 1 <= m < n it is m*(m + 1)/2",
        ),
        (Sum("sin(k)"), "By the addition theorems:"),
    ],
)
def test_a_formula_that_one_induction_does_not_prove_is_explained_by_its_parts(total, line):
    lines = str(total.explain()).splitlines()
    assert "How it is found" in lines and line in lines


def test_a_recurrence_of_a_new_function_carries_the_induction():
    lines = str(Sum("k*k!").explain()).splitlines()
    assert "  factorial(n + 1) = (n + 1)*factorial(n)" in lines
    assert "  F(n) - F(n - 1) = n*factorial(n)" in lines
