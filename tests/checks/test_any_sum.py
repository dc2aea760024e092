"""Sums outside the powers are checked by the plain loop and the printed formula alone."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import factorial, isqrt

import pytest
from flint import fmpq

from faulhaber import Approximation, Sum
from faulhaber.api.sums import sigma_of
from faulhaber.checks import values
from faulhaber.checks.choose import check
from faulhaber.checks.evaluator import Rationals
from faulhaber.checks.residues import Residues
from faulhaber.checks.verdict import Budget, Outcome
from faulhaber.core.numbers import to_fmpq, to_fraction
from faulhaber.results.number import Number

PRIME = 1009
TERMS = {
    "2^(k^2)": lambda k: 2 ** (k * k),  # These look geometric at their first two terms.
    "3^floor(k/2)": lambda k: 3 ** (k // 2),
    "2^(k*(k-1)*(k-2) + k)": lambda k: 2 ** (k * (k - 1) * (k - 2) + k),
    "k^k": lambda k: k**k,
    "k*k!": lambda k: k * factorial(k),
    "floor(sqrt(k))": isqrt,
    "[k > pi]*k": lambda k: k * (k > 3),
    "[k != 3]/(k - 3)": lambda k: Fraction(1, k - 3) if k != 3 else 0,
    "cases(k < 5, 1/(k - 5), k % 3)": lambda k: Fraction(1, k - 5) if k < 5 else k % 3,
    "binomial(2k, k)": lambda k: factorial(2 * k) // factorial(k) ** 2,
    "max(k, 20)*abs(k - 7)": lambda k: max(k, 20) * abs(k - 7),
    "sum(floor(k/j), j, 1, k)": lambda k: sum(k // j for j in range(1, k + 1)),
}


def outcome(total, answer):
    return check(sigma_of(total), answer).outcome


@pytest.mark.parametrize("summand", TERMS)
def test_the_loop_knows_the_functions(summand):
    sigma, true = sigma_of(Sum(summand, stop=30)), Fraction(sum(map(TERMS[summand], range(1, 31))))
    assert to_fraction(Rationals(Budget()).total(sigma)) == true
    assert (
        Residues(Budget(), PRIME).total(sigma) * true.denominator % PRIME == true.numerator % PRIME
    )


@pytest.mark.parametrize("summand", ["2^(k^2)", "3^floor(k/2)", "k^k", "floor(sqrt(k))"])
def test_no_recurrence_is_assumed_of_them(summand):
    found = Residues(Budget(), 7).total(sigma_of(Sum(summand, stop=400)))
    assert found == sum(map(TERMS[summand], range(1, 401))) % 7


def test_a_long_sum_goes_through_its_formula():
    n, m = 10**18, 10**9
    total = Sum("sum(sum(1, j, i, m), i, 1, n)", backwards="empty").at(n=n, m=m)
    true = m * (m + 1) // 2
    for answer, wrong in [
        (Number(fmpq(true)), Number(fmpq(true + 1))),
        (Number(fmpq(true % PRIME), PRIME), Number(fmpq((true + 1) % PRIME), PRIME)),
    ]:
        assert outcome(total, answer) is Outcome.CONFIRMED
        assert outcome(total, wrong) is Outcome.REFUTED


def test_each_case_of_a_formula_is_tried():
    total = Sum("sum(sum(1, j, i, m), i, 1, n)", backwards="empty")
    formula = total.formula()
    assert outcome(total, formula) is Outcome.CONFIRMED
    others = formula._solution.others
    assert len(others) > 1
    for i, case in enumerate(others):
        spoiled = (*others[:i], case._replace(value=case.value + 1), *others[i + 1 :])
        wrong = replace(formula, _solution=replace(formula._solution, others=spoiled))
        assert outcome(total, wrong) is Outcome.REFUTED


@pytest.mark.parametrize(
    ("total", "digits"),
    [
        (Sum("1/k!", start=0, stop="inf"), "2.718281828459045235360287"),
        (Sum("1/(k*2^k)", stop="inf"), "0.6931471805599453094172321"),
        (Sum("1/(k^2 + 1)", start="-inf", stop="inf"), "3.153348094937162348268102"),  # pi coth pi
        (Sum("1/(2 - k)!", start="-inf", stop=2, index="k"), "2.718281828459045235360287"),
        (Sum("1/(n + k)").at(n="inf"), "0.6931471805599453094172321"),
    ],
    ids=str,
)
def test_extrapolation_confirms_and_never_refutes(total, digits):
    right = Approximation(Decimal(digits), Decimal(0), Decimal("1e-23"))
    assert outcome(total, right) is Outcome.CONFIRMED
    assert (
        outcome(total, replace(right, real=right.real + Decimal("1e-20"))) is Outcome.NOT_CONFIRMED
    )


@pytest.mark.parametrize(
    ("summand", "true"),
    [("[k > 900]/2^k", Fraction(1, 2**900)), ("1/2^k + [k = 9000]", Fraction(2))],
)
def test_terms_that_come_late_raise_no_false_alarm(summand, true):
    assert outcome(Sum(summand, stop="inf"), Number(to_fmpq(true))) is Outcome.NOT_CONFIRMED


def test_without_numpy(monkeypatch):
    monkeypatch.setattr(values, "has_numpy", lambda: False)
    monkeypatch.delattr(Residues, "total")
    total = Sum("k^3")
    assert outcome(total, total.formula()) is Outcome.CONFIRMED
    total = total.at(n=10**18)
    assert outcome(total, Number(fmpq(total.mod(PRIME)), PRIME)) is Outcome.CONFIRMED
    assert outcome(total, Number(fmpq(total.exact() + 1))) is Outcome.REFUTED
