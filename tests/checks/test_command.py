"""`--check` accepts right answers of every kind, and ends with status 1 on wrong ones."""

import shlex
from dataclasses import replace
from decimal import Decimal, localcontext

import pytest
from flint import fmpq

from faulhaber import Sum
from faulhaber.algebra.scalar import Scalar
from faulhaber.api import request
from faulhaber.api.sums import sigma_of
from faulhaber.checks.choose import check
from faulhaber.checks.verdict import Outcome
from faulhaber.cli.main import main
from faulhaber.core import build
from faulhaber.core.tree import Num, Sym, fold, rebuilt, walk
from faulhaber.families.powers import numbering
from faulhaber.forms.choose import FORMS
from faulhaber.results.number import Number
from faulhaber.results.wording import Written


@pytest.fixture
def run(capsys, monkeypatch):
    """Run the command with its answer passed through `spoil`; give the status and the last note."""
    answer = request._result

    def run(line, spoil=lambda result: result):
        monkeypatch.setattr(request, "_result", lambda *args: spoil(answer(*args)))
        status = main(["sum", *shlex.split(line), "--check"])
        out, err = capsys.readouterr()
        assert bool(out) == (status == 0)
        return status, err.splitlines()[-1]

    return run


def confirmed(outcome, method=""):
    status, note = outcome
    return status == 0 and "checked by" in note and method in note and "not" not in note[5:]


@pytest.mark.parametrize(
    ("line", "method"),
    [
        ("k^3 --to 100", "adding the 100 terms one by one."),
        ("k^3 --to -9 --repeat 3", "one by one"),
        ("k^3 --to 9 --repeat 0", "the 1 term"),
        ("k^3 --to -9 --backwards empty", "the 0 terms"),
        ("1/k --to 70000", "one by one, modulo 3 primes"),
        ("k^5 --to 10^18", "modulo 3 primes"),
        ("k^300 --to 10^300 --repeat 2", "interpolation"),
        ("(-1)^k*k^3+k --to -10^18 --repeat 4", "linear recurrence"),
        ("sum(sum(i*j,j,1,2i),i,1,10^18)", "modulo 3 primes"),
        ("k^5/2^k --to inf", "ball arithmetic"),
        ("1/(k(k+1)) --to 10^18", "ball arithmetic"),
        ("k^3 --to 100 --mod 1000", "one by one"),
        ("k^(10^100) --to 10^30 --mod 2^64", "periodicity"),
        ("k^(10^9)*(k+1)/2*6^k --to 10^30 --repeat 2 --mod 10^9", "periodicity"),
        ("k^40000 --to 10^18 --mod 998244353", "interpolation"),
        ("k^3000*5^k --to 10^18 --mod 2^61-1", "interpolation"),
        ("k^2 --repeat 300 --to 10^18 --mod 10^9+7", "interpolation"),
        ("k^5/2^k --to inf --mod 101", "residue of the exact value"),
    ],
)
def test_a_number_that_is_off_by_one_fails(run, line, method):
    def spoil(number):
        value = number.value + fmpq(1, number.value.q)
        return replace(number, value=fmpq(value.p % number.modulus) if number.modulus else value)

    assert confirmed(run(line), method)
    assert run(line, spoil)[0] == 1


@pytest.mark.parametrize(
    "line",
    [
        "sqrt(k) --to 100",
        "k^(-1/3) --to 10^12 --digits 50",
        "k^-1 --to 10^400 --digits 200",
        "k^pi --from 10^60 --to 10^60+5000",
        "k^(-1/2-14i) --to 10^6",
        "(-1)^k/sqrt(k) --to inf",
        "k/(k+1)-(k+1)/(k+2)+1/k^2 --to inf",
        "sqrt(k) --from -10^9 --to 10^9 --repeat 3",
        "cbrt(k) --from -10^9 --to 10^9+1",
        "(1+I*k)^(-5/2) --from -10^6 --to 10^9",
        "sqrt(k) --to -10^9 --repeat 2",
        "k^(10^9) --to 10^9 --digits 20",
        "k^20*0.999^k --to 10^18 --digits 20",
        "k --from pi --to pi+5",
        "sqrt(k) --to 5-pi/10^100",
    ],
)
def test_a_wrong_last_digit_but_one_fails(run, line):
    def spoil(name):
        def spoiled(number):
            part = getattr(number, name)
            with localcontext() as context:
                context.prec, context.Emax = 1000, 10**17
                place = Decimal((0, (1,), part.as_tuple().exponent + 1))
                return replace(number, **{name: part + place}, error=number.error + 2 * place)

        return spoiled

    assert confirmed(run(line), "ball arithmetic")
    assert run(line, spoil("real"))[0] == 1
    assert run(line, spoil("imag"))[0] == 1


def test_too_small_a_stated_error_fails(run):
    assert run("sqrt(k) --to 9", lambda number: replace(number, error=Decimal("1e-60")))[0] == 1


def with_a_wrong_number(formula, place):
    """Add 1 to one number of the first line."""
    numbers = [node for node in walk(formula._tree) if isinstance(node, Num)]
    chosen = numbers[place]
    tree = fold(
        formula._tree,
        lambda node, args: Num(node.value + 1) if node is chosen else rebuilt(node, args),
    )

    class Layout(Written):
        where = formula._layout.where

    return replace(formula, _layout=Layout("", tree))


@pytest.mark.parametrize(
    "line",
    [
        *(f"k^30 --repeat 2 --form {form}" for form in FORMS),
        "k^300",
        "pi*k^40",
        "(2k-1)^3 --from a --to b",
        "k^2 --from a --to b --step h --backwards empty",
        "k^2*x^k",
        "k*x^k --to inf",
        "1/k^2 --from n --to 2n",
        "(-1)^k/(2k+1)",
        "k^m",
        "1/k^2 --to inf --form factored",
        "sum(sum(i*j,j,1,i),i,1,n)",
    ],
)
def test_a_formula_with_one_wrong_number_fails(run, line):
    assert confirmed(run(line))
    for place in (0, -1):
        assert run(line, lambda formula, p=place: with_a_wrong_number(formula, p))[0] == 1


def with_solution(**changes):
    def spoil(formula):
        new = {name: change(formula._solution) for name, change in changes.items()}
        return replace(formula, _solution=replace(formula._solution, **new))

    return spoil


def test_the_lines_below_a_formula_are_checked(run):
    def wrong_cases(solution):
        return tuple(case._replace(value=case.value + 1) for case in solution.others)

    def wrong_count(solution):
        return solution.count[0], build.call("floor", build.divide(Sym("n"), 3))

    status, note = run("k*x^k", with_solution(others=wrong_cases))
    assert (status, "x = 1" in note) == (1, True)
    assert run("k --step 3", with_solution(count=wrong_count))[0] == 1
    assert run("k --backwards empty", with_solution(guards=lambda _: ()))[0] == 1


def test_an_exception_that_cannot_be_tried_is_admitted(run):
    assert "1 of its cases could not be tried" in run("x^(3k)")[1]


@pytest.mark.parametrize(
    "line",
    [
        "1/k^2 --terms 5",
        "1/k --terms 4 --variable n",
        "k^7 --terms 9",
        "a*k^s --terms 3",
        "k^(1/2+3I)+k^(1/2-3I) --terms 6",
        "k^(-1/3) --from 5 --terms 20",
    ],
)
def test_a_series_with_a_wrong_last_term_or_constant_fails(run, line):
    def wrong_term(series):
        *others, last = series._expansion.terms
        terms = (*others, last._replace(coefficient=last.coefficient * fmpq(1001, 1000)))
        return replace(series, _expansion=series._expansion._replace(terms=terms))

    def wrong_constant(series):
        constant = series._expansion.constant + fmpq(1, 1000)
        return replace(series, _expansion=series._expansion._replace(constant=constant))

    assert confirmed(run(line), "the series")
    assert run(line, wrong_term)[0] == run(line, wrong_constant)[0] == 1


@pytest.mark.parametrize("summand", ["log(k)/k", "1/(2k-1)", "1/sqrt(k^3+1)", "1/(k+10^15)"])
def test_a_series_of_other_terms(run, summand):
    def wrong_term(series):
        first, second, *others = series._expansion.terms
        terms = (first, second._replace(coefficient=second.coefficient * fmpq(1001, 1000)), *others)
        return replace(series, _expansion=series._expansion._replace(terms=terms))

    assert confirmed(run(f"{summand} --terms 4"), "the series")
    assert run(f"{summand} --terms 4", wrong_term)[0] == 1


def test_a_wrong_constant_of_such_a_series_is_not_confirmed(run):
    def spoil(series):
        constant = series._expansion.constant + fmpq(1, 10**6)
        return replace(series, _expansion=series._expansion._replace(constant=constant))

    assert "its constant is not confirmed" in run("log(k)/k --terms 6", spoil)[1]


def test_a_wrong_normal_form_is_noticed(run, monkeypatch):
    progression = numbering.progression

    def shifted(summand):
        found = progression(summand)
        terms = tuple(term._replace(offset=term.offset + Scalar.of(1)) for term in found.terms)
        return found._replace(terms=terms)

    monkeypatch.setattr(numbering, "progression", shifted)
    status, note = run("sqrt(k) --to 10^9")
    assert (status, "differ from those of the summand" in note) == (1, True)


def test_a_check_that_is_out_of_reach_says_so():
    total = Sum("k^(10^12)", stop=10**18)
    outcome, how = check(sigma_of(total), Number(fmpq(1), 2**61 - 1))
    assert outcome is Outcome.NOT_CONFIRMED
    assert how.startswith("the answer is not confirmed")
    assert "cut to 20 terms" in how


def test_a_part_of_the_modulus_is_checked_alone():
    sigma, large = sigma_of(Sum("k^(10^12)", stop=10**18)), 2**61 - 1
    residue = Sum("k^(10^12)", stop=10**18).mod(9)
    outcome, how = check(sigma, Number(fmpq(residue), 9 * large))
    assert outcome is Outcome.NOT_CONFIRMED
    assert "modulo 9; the rest of the modulus is not confirmed" in how
    assert not check(sigma, Number(fmpq(residue + 1), 9 * large)).agrees


@pytest.mark.parametrize(
    "line", ["1/(n+1-k) --repeat 3", "sqrt(7-k) --from 3 --step h", "k^2 --explain"]
)
def test_a_formula_is_tried_only_where_it_applies(run, line):
    assert confirmed(run(line))


@pytest.mark.parametrize("summand", ["k^(sqrt(2)*k)", "k^(I*k)", "k^(pi + k)"])
def test_a_zero_base_under_an_irrational_exponent(run, summand):
    status, how = run(f"'{summand}' --from 0 --to 3")
    assert status == 0 and "checked by adding" in how


@pytest.mark.parametrize("summand", ["k", "1/k^2"])
def test_a_series_is_checked_beyond_its_start(run, summand):
    status, how = run(f"{summand} --terms 4 --from 10^40 --backwards empty")
    assert status == 0 and "at n = 10^50 and 10^70" in how
