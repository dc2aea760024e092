import inspect
import itertools
import math
import random
import shutil
from fractions import Fraction

import numpy as np
import pytest
import sympy
from random_sums import power_problem, run_c

import faulhaber as fh

needs_compiler = pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")

WORD = 2**64
ARGUMENTS = [0, 1, 2, 7, 2**32 + 1, 6074001000, 2**63, WORD - 2, WORD - 1]
AWKWARD = sympy.symbols("int lambda sum row0 Fraction uint64_t x' floor")


def compiled(total):
    exec(total.render("python"), scope := {})
    return scope["power_sum"]


def letters(total):
    return list(inspect.signature(compiled(total)).parameters)


@needs_compiler
def test_c_is_exact_modulo_a_word_for_every_argument(tmp_path):
    sums = [
        fh.Sum("0"),
        fh.Sum("k", stop=10**12),
        fh.Sum("k"),
        fh.Sum("k^200"),
        fh.Sum("k^6", repeat=11),
        fh.Sum("k(k+1)/2 - 5"),
        fh.Sum("(2k-1)^3", start="a", stop="b"),
        fh.Sum("k^2", start="a", stop="b", backwards="empty"),
        fh.Sum("k^2", start="a", stop="b", step=3),
        fh.Sum("k^3", start="n", stop=0, step=-2),
        fh.Sum("(-1)^k*k^3"),
        fh.Sum("k^20*3^k"),
        fh.Sum("k*2^k", step=2),
        fh.Sum("k^2*x^k", start=0),
        fh.Sum("sum(sum(3^j, j, 1, i), i, 1, n)"),
    ]
    calls, expected = [], []
    for total in sums:
        names = letters(total)
        points = list(itertools.product(ARGUMENTS, repeat=len(names)))
        calls.append((total.render("c"), points))
        expected += [total.at(**dict(zip(names, p, strict=True))).mod(WORD) for p in points]
    assert run_c(calls, tmp_path) == expected


@needs_compiler
def test_c_for_random_sums_agrees_with_a_plain_loop(tmp_path):
    calls, expected = [], []
    for seed in itertools.count():
        problem = power_problem(random.Random(seed))
        problem.point = {
            name: abs(value) // 1 + Fraction() for name, value in problem.point.items()
        }
        if "^3" in problem.summand:  # High degrees make long files.
            continue
        try:
            source, names = problem.stated().render("c"), letters(problem.stated())
        except fh.FaulhaberError:
            continue
        calls.append((source, [[problem.point[name] for name in names]]))
        expected.append(problem.loop() % WORD)
        if len(calls) == 25:
            break
    assert run_c(calls, tmp_path) == expected


@needs_compiler
def test_awkward_letters_are_renamed(tmp_path):
    k = sympy.Symbol("k")
    total = fh.Sum(sum(AWKWARD) * k, stop=4)
    values = range(1, len(AWKWARD) + 1)
    assert run_c([(total.render("c"), [values])], tmp_path) == [compiled(total)(*values)] == [360]


@pytest.mark.parametrize(
    "summand", ["k/2", "1/k", "k/2^k", "sqrt(k)", "k/x", "3^k/2", "k^m", "pi*k"]
)
def test_c_refuses_a_sum_that_is_not_integer_valued(summand):
    with pytest.raises(fh.UnsupportedError, match="integer-valued"):
        fh.Sum(summand).render("c")


def test_python_is_exact_and_takes_long_formulas():
    assert compiled(fh.Sum("k^2"))(10**30) == fh.power_sum(10**30, 2)
    assert type(compiled(fh.Sum("k^2"))(3)) is int
    assert compiled(fh.Sum("k^2500").formula())(3) == 1 + 2**2500 + 3**2500
    assert compiled(fh.Sum("1/(2k+1)^2"))(2) == Fraction(1, 9) + Fraction(1, 25)
    assert compiled(fh.Sum("1/3", stop=2))() == Fraction(2, 3)


def test_python_refuses_what_it_cannot_compute():
    with pytest.raises(ValueError, match="integer"):
        compiled(fh.Sum("k"))(2.5)
    with pytest.raises(ValueError, match=r"holds for .*m >= 0"):
        compiled(fh.Sum("k^m"))(-1, 5)
    for total in (
        fh.Sum("sqrt(k)"),
        fh.Sum("pi*k"),
        fh.Sum("x^(k/2)"),
        fh.Sum("1/k^2", stop="inf"),
    ):
        with pytest.raises(fh.UnsupportedError, match="cannot compute"):
            total.render("python")


@pytest.mark.parametrize("power", [1, 2, 3])
def test_python_takes_a_fraction_where_harmonic_numbers_cancel(power):
    total = compiled(fh.Sum(f"sum(sum(1/(j + a)^{power}, j, 1, k), k, 0, n)", backwards="empty"))
    for a, n in itertools.product([Fraction(1, 2), Fraction(-1, 3), Fraction(2)], range(6)):
        inner = (j for k in range(n + 1) for j in range(1, k + 1))
        assert total(a, n) == sum(1 / (j + a) ** power for j in inner)
    with pytest.raises(ValueError, match="integer"):  # Here they do not cancel.
        compiled(fh.Sum("harmonic(k + a)"))(Fraction(1, 2), 3)


def test_python_takes_numpy_integers_without_overflow():
    total = compiled(fh.Sum("k*x^k"))(np.int64(100), np.int64(3))
    assert total == sum(k * 3**k for k in range(1, 101))


# Formulas that hold each function which programs can compute, and regions.
INTEGER_SUMS = [
    fh.Sum("2^k", stop="n - 3", backwards="empty"),
    fh.Sum("k*3^(k - 2)", start=2, stop="n - 5", backwards="empty"),
    fh.Sum("k*(floor((a - 7)/3) + ceil((5 - a)/4) + mod(a - n, 5))"),
    fh.Sum("k*(abs(a - 9) + min(a, n, 4) + max(a - n, 2) + [a < n or not a != 7])"),
    fh.Sum("k*(-1)^(a - n) + fibonacci(a - 5)"),
    fh.Sum("k*(floor(sqrt(a)) + ceil(cbrt(a)) + floor(log(a + 1, 2)) + ceil(log(a + 1, 3)))"),
    fh.Sum("sum(1, j, i + 1, n - i)", index="i", backwards="empty"),
    fh.Sum("sum(i*j, j, i, m)", index="i", backwards="empty"),
    fh.Sum("floor(sqrt(k))"),
    fh.Sum("price*k + x_max^2", index="k", start="a_1"),
]


@needs_compiler
@pytest.mark.parametrize("total", INTEGER_SUMS, ids=str)
def test_programs_agree_with_the_sum(total, tmp_path):
    names, python = letters(total), compiled(total)
    small, large = [0, 1, 2, 4, 7, 8, 9, 27], [6, 2**32, WORD - 1]
    points = [*itertools.product(small, repeat=len(names))][:: 1 if len(names) < 3 else 97]
    at = [total.at(**dict(zip(names, point, strict=True))) for point in points]
    assert [python(*point) for point in points] == [each.exact() for each in at]
    points += itertools.product(large, repeat=min(len(names), 2)) if len(names) < 3 else []
    wanted = [total.at(**dict(zip(names, point, strict=True))).mod(WORD) for point in points]
    assert run_c([(total.render("c"), points)], tmp_path) == wanted


@needs_compiler
def test_c_adds_the_empty_sum_to_a_formula_that_leaves_it_out(tmp_path):
    source, stops = fh.Sum("ceil(log2(k))").render("c"), range(70)
    wanted = [sum(k.bit_length() for k in range(n)) for n in stops]
    assert run_c([(source, [[n] for n in stops])], tmp_path) == wanted


@needs_compiler
def test_factorials(tmp_path):
    total, points = fh.Sum("k*factorial(a)"), [(0, 3), (20, 1), (66, 1), (WORD - 1, 2)]
    assert compiled(total)(20, 1) == math.factorial(20)
    wanted = [6, math.factorial(20), 0, 0]
    assert run_c([(total.render("c"), points)], tmp_path) == wanted
