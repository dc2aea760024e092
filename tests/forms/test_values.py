"""Every form, read back from its tree and from its coefficients, against adding the terms."""

import math
import pickle
from functools import cache

import pytest
from flint import fmpq, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st

from faulhaber.core.numbers import binomial
from faulhaber.core.tree import Num, Sym, fold, letters
from faulhaber.forms.choose import FORMS, write
from faulhaber.forms.subject import Polynomial, PowerSum

OPERATIONS = {
    "+": lambda *terms: sum(terms),
    "*": lambda *factors: math.prod(factors),
    "-": lambda x: -x,
    "/": lambda x, y: x / y,
    "^": lambda x, y: x ** int(y),
    "binomial": lambda x, y: fmpq(binomial(int(x), int(y))),
}
fractions = st.builds(fmpq, st.integers(-9, 9), st.integers(1, 4))


def evaluate(tree, values):
    def visit(node, args):
        if isinstance(node, Num):
            return node.value
        return values[node.name] if isinstance(node, Sym) else OPERATIONS[node.name](*args)

    return fold(tree, visit)


def value(layout, n):
    values = {layout.letter: fmpq(n)}
    values |= {name: evaluate(definition, values) for name, definition in layout.where}
    return evaluate(layout.tree(), values)


@cache
def added(m, r, n):
    if r == 0:
        return n**m
    if n < 0:
        return -sum(added(m, r - 1, k) for k in range(n + 1, 1))
    return sum(added(m, r - 1, k) for k in range(1, n + 1))


def basis(form, r, k, n, paired):
    return {
        "expanded": lambda: n**k,
        "faulhaber": lambda: fmpq(n * (n + r), 2) ** k,
        "jacobi": lambda: (n * (n + r)) ** k,
        "central": lambda: (
            binomial(n + k + r, 2 * k + r) + binomial(n + k - 1 + r, 2 * k + r)
            if paired
            else binomial(n + k - 1 + r, 2 * k - 1 + r)
        ),
        "stirling": lambda: binomial(n + r, k + r),
        "stirling-rising": lambda: binomial(n + k + r - 1, k + r),
    }[form]()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("r", range(5))
def test_small_sums_match_the_definition(form, r):
    for m in range(8):
        layout = write(form, PowerSum(m, r))
        assert all(value(layout, n) == added(m, r, n) for n in range(-7, 7))


@pytest.mark.parametrize("form", FORMS)
@given(m=st.integers(0, 70), r=st.integers(0, 12), n=st.integers(-25, 25))
def test_larger_sums_match_the_definition(form, m, r, n):
    assert value(write(form, PowerSum(m, r)), n) == added(m, r, n)


@pytest.mark.parametrize("form", [form for form in FORMS if form != "factored"])
@given(m=st.integers(1, 30), r=st.integers(0, 5), n=st.integers(-25, 25))
def test_coefficients_of_a_sum_of_powers(form, m, r, n):
    coefficients = write(form, PowerSum(m, r)).coefficients
    total = sum(c * basis(form, r, k, n, m % 2 == 0) for k, c in coefficients.items())
    if form in ("faulhaber", "jacobi") and (r != 1 or m % 2 == 0):
        total *= added(2 - m % 2, r, n)
    assert total == added(m, r, n)
    assert all(coefficients.values())


@pytest.mark.parametrize("form", FORMS)
@given(coefficients=st.lists(fractions, max_size=9), r=st.integers(0, 12), n=st.integers(-20, 20))
def test_any_polynomial_keeps_its_values(form, coefficients, r, n):
    layout = write(form, Polynomial(tuple(coefficients), r))
    assert value(layout, n) == fmpq_poly(coefficients)(n)
    assert {name for name, _ in layout.where} == letters(layout.tree()) - {"n"}


@pytest.mark.parametrize("form", [form for form in FORMS if form != "factored"])
@given(even=st.lists(fractions, max_size=5), r=st.integers(0, 7), n=st.integers(-20, 20))
def test_coefficients_of_a_reflective_polynomial(form, even, r, n):
    poly = fmpq_poly(even)(fmpq_poly([0, r, 1])) + fmpq(1, 7)
    coefficients = write(form, Polynomial(tuple(poly.coeffs()), r)).coefficients
    assert sum(c * basis(form, r, k, n, r % 2 == 0) for k, c in coefficients.items()) == poly(n)


@pytest.mark.parametrize("form", FORMS)
@given(m=st.integers(0, 20), r=st.integers(0, 5))
def test_a_sum_reads_the_same_when_it_arrives_as_a_polynomial(form, m, r):
    subject = PowerSum(m, r)
    as_polynomial = Polynomial((*subject.polynomial().coeffs(), fmpq(0)), r)
    assert write(form, as_polynomial) == write(form, subject)
    assert as_polynomial.degree == subject.degree


def test_a_polynomial_that_only_starts_like_a_sum_is_not_taken_for_one():
    poly = PowerSum(5, 1).polynomial() + fmpq_poly([0, 2, -3, 1])
    assert value(write("faulhaber", Polynomial(tuple(poly.coeffs()), 1)), 3) == 276 + 6


@pytest.mark.parametrize("form", ["faulhaber", "jacobi", "central", "stirling", "stirling-rising"])
@pytest.mark.parametrize("m", [5, 6])
def test_a_vast_repeat_costs_nothing(form, m):
    r = 10**30
    assert value(write(form, PowerSum(m, r)), 3) == 3**m + r * 2**m + r * (r + 1) // 2


@pytest.mark.parametrize("form", FORMS)
def test_layouts_and_subjects_are_values(form):
    for subject in PowerSum(6, 2), Polynomial((fmpq(1, 2), fmpq(0), fmpq(3)), 1):
        layout = write(form, subject)
        assert len({layout, pickle.loads(pickle.dumps(layout))}) == 1
        assert write(form, pickle.loads(pickle.dumps(subject))) == layout
        assert write(form, subject, "x") != layout != write(form, PowerSum(7, 2))
