import cmath
import math
from fractions import Fraction

import pytest

import faulhaber as fh


@pytest.mark.parametrize(
    ("summand", "options", "value"),
    [
        ("k", {"stop": "3/2"}, 1),
        ("k", {"stop": "10pi"}, 496),
        ("x^2", {"start": 0, "stop": 2.5, "step": 0.5}, Fraction(55, 4)),
        ("k^2", {"start": -4, "stop": -8}, -110),
        ("k^2", {"start": -4, "stop": -8, "backwards": "empty"}, 0),
        ("k^2", {"start": -4, "stop": -8, "step": -1}, 190),
        ("k^2", {"stop": 9, "step": 3, "repeat": 0}, 49),
        ("k^0", {"start": 0, "stop": 0}, 1),
        ("0^(5-k)*k", {"stop": 5}, 5),
        ("cbrt(k - 8) + 0^k", {"start": 0, "stop": 7, "step": 7}, -2),
        ("sqrt(k^2)", {"start": -2, "stop": 2}, 6),
        ("4^(k/2)", {"stop": 3}, 14),
        ("(-1)^((k-1)/2)/k", {"stop": 5, "step": 2}, Fraction(13, 15)),
        ("pi*k", {"start": -20, "stop": 20}, 0),
        ("I^k", {"stop": 403}, -1),
        ("k^5/2^k", {"start": 0, "stop": "inf"}, 1082),
        ("2^k", {"start": 0, "stop": "-inf", "step": -1}, 2),
        ("1/(k(k+1))", {"stop": 10**18}, Fraction(10**18, 10**18 + 1)),
        ("1/(k(k+1)(k+2))", {"stop": "inf"}, Fraction(1, 4)),
        ("1/(4k^2-1)", {"stop": "inf"}, Fraction(1, 2)),
        ("(k(k+1))^100000/2^100000", {"stop": 2}, 1 + 3**100000),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_exact_values(summand, options, value):
    found = fh.Sum(summand, **options).exact()
    assert found == value and type(found) is type(value)


def test_huge_powers_are_not_worked_out_to_be_read():
    p = 10**9 + 7
    assert fh.Sum("2^k", start=10**18, stop=10**18 + 5).mod(p) == 63 * pow(2, 10**18, p) % p
    assert (
        fh.Sum("(2k+1)^(10^30)*k", stop=2).mod(p) == (pow(3, 10**30, p) + 2 * pow(5, 10**30, p)) % p
    )
    assert fh.Sum("9^9^9", stop=3).mod(p) == 3 * pow(9, 9**9, p) % p


def test_a_cube_root_is_real_and_a_power_is_principal():
    assert complex(fh.Sum("cbrt(k)", start=-8, stop=-8).approx()) == -2
    assert complex(fh.Sum("k^(1/3)", start=-8, stop=-8).approx()) == pytest.approx(1 + 3**0.5 * 1j)
    assert complex(fh.Sum("sqrt(k^3)", start=-4, stop=-4).approx()) == 8j
    assert complex(fh.Sum("sqrt(1/k)", start=-4, stop=-4).approx()) == 0.5j


@pytest.mark.parametrize(
    ("summand", "options", "message"),
    [
        ("1/k", {"start": -3, "stop": 3}, "pole at k = 0"),
        ("1/k", {"stop": -1}, "pole at k = 0"),
        ("k^2/k", {"start": 0, "stop": 3}, "pole at k = 0"),
        ("1/(2k-5)", {"stop": "inf", "step": 0.5}, "pole at k = 5/2"),
        ("0^(3-k)", {"stop": 4}, "pole"),
        ("sum(j*0^(3-k), j, -2, 2)", {"stop": 4}, "pole at k = 4"),
        ("1/k", {"stop": "inf"}, "diverges"),
        ("k", {"stop": "inf"}, "diverges"),
        ("(-1)^k", {"stop": "inf"}, "diverges"),
        ("2^k", {"stop": "inf"}, "diverges"),
        ("1/k^2", {"stop": "inf"}, "digits"),
        ("sqrt(k)", {"stop": 10}, "digits"),
        ("k", {"stop": 3, "step": 0}, "step must not be 0"),
        ("k", {"stop": "I"}, "stop must be a real number"),
        ("k", {"start": math.inf, "stop": 3}, "start of -inf needs"),
        ("1/k^2", {"stop": "inf", "step": -1}, "leads away"),
        ("1/k^2", {"stop": "inf", "repeat": 2}, "only repeat = 1"),
        ("k", {"stop": 3, "repeat": -1}, "repeat must be at least 0"),
        ("k", {"stop": 3, "backwards": "up"}, "backwards must be one of"),
        ("k", {}, "give a number for n"),
        ("i*j", {"stop": 3}, "index"),
        ("n", {"stop": "2n"}, "index"),
        ("sum(k, k, 1, n)", {"stop": 3}, "whole sum"),
        ("k", {"stop": 3, "index": "e"}, "index must be one letter"),
    ],
)
def test_refusals_name_their_cause(summand, options, message):
    with pytest.raises(fh.FaulhaberError, match=message):
        fh.Sum(summand, **options).exact()


def test_at_replaces_letters_and_nothing_else():
    total = fh.Sum("k^-s")
    assert total.at(s=2).at(n=2).exact() == Fraction(5, 4)
    assert total.at(s="1/2+14i", n=5) == fh.Sum("k^-(1/2+14i)", stop=5)
    assert float(total.at(s=2, n=math.inf).approx()) == pytest.approx(math.pi**2 / 6)
    with pytest.raises(fh.FaulhaberError, match="no letter 'k'"):
        total.at(k=1)
    with pytest.raises(fh.FaulhaberError, match="n must be a number"):
        total.at(n="m")


def test_power_sum_and_sum_agree_on_poles():
    assert fh.Sum("k^-2", stop=-1, repeat=2).exact() == fh.power_sum(-1, -2, repeat=2) == 0
    for n, repeat in [(-1, 1), (-2, 2), (0, 0)]:
        with pytest.raises(fh.FaulhaberError, match="k = 0"):
            fh.Sum("k^-2", stop=n, repeat=repeat).exact()
        for mod in (None, 7):
            with pytest.raises(fh.FaulhaberError, match="k = 0"):
                fh.power_sum(n, -2, repeat=repeat, mod=mod)


def test_a_zero_hidden_in_zeta_values_is_given_up_on():
    hidden = fh.Sum("sum(sum((j + 1/3)^(3I), j, 1, i), i, 9, 9) - sum((j + 1/3)^(3I), j, 1, 9)")
    assert complex(hidden.approx(10)) == 0


def test_irrational_sums_three_deep():
    total = fh.Sum("sum(sum(sum((2i - 1)^(3/2), i, 1, j), j, 1, 6), k, 1, 3)")
    loops = 3 * sum((2 * i - 1) ** 1.5 for j in range(1, 7) for i in range(1, j + 1))
    assert float(total.approx()) == pytest.approx(loops)


def test_arithmetic_around_a_sum_does_not_need_its_exact_value():
    assert str(fh.Sum("sum(1/k, k, 1, 10^12) - log(10^12)").approx(10)) == "0.5772156649"
    assert str(fh.Sum("sum(1/k, k, 1, 10^12) - sum(1/k, k, 1, 10^11)").approx(5)) == "2.3026"
    assert fh.Sum("3sum(2^k, k, 1, 10^18) + 6").mod(10**9) == 6 * pow(2, 10**18, 10**9) % 10**9
    assert fh.Sum("2sum(1/(k(k+1)), k, 1, 10^18) + 1").exact() == 3 - Fraction(2, 10**18 + 1)
    assert fh.Sum("2sum(1/2^k, k, 1, inf) + 1").exact() == 3
    assert fh.Sum("2sum(k, k, 1, 0) + 1").exact() == 1


@pytest.mark.parametrize(
    ("summand", "value"),
    [
        ("sqrt(1 - pi)*k", 6j * math.sqrt(math.pi - 1)),
        ("cbrt(1 - pi)*k", -6 * (math.pi - 1) ** (1 / 3)),
        ("sqrt(sqrt(2)^(k/3))", sum(2 ** (k / 12) for k in (1, 2, 3))),
        ("k*(sqrt(2)^(3/2))^k", sum(k * 2 ** (0.75 * k) for k in (1, 2, 3))),
    ],
)
def test_roots_of_irrational_constants(summand, value):
    printed = fh.Sum(summand).formula().to_sympy().subs("n", 3)
    assert complex(printed) == pytest.approx(value)
    assert complex(fh.Sum(summand, stop=3).approx()) == pytest.approx(value)


def test_terms_that_leave_the_principal_branch_of_a_formula_are_added():
    found = fh.Sum("sqrt((log(-2)*k)^(-2))", start=-4, stop=-2).approx()
    true = sum(cmath.sqrt((cmath.log(-2) * k) ** -2) for k in (-4, -3, -2))
    assert complex(found) == pytest.approx(true)
    assert complex(fh.Sum("(-1)^k", stop=2, step=0.5).approx()) == pytest.approx(-1j)


def test_an_inner_sum_with_an_irrational_start_may_stand_under_any_function():
    found = fh.Sum("sum(csc(sum(k, i, sqrt(k), k + 3)), k, 1, 2)").approx()
    assert complex(found) == pytest.approx(1 / cmath.sin(4) + 1 / cmath.sin(8))
    assert fh.Sum("sum(floor(sum(i, i, sqrt(k), k + 3)), k, 1, 3)").exact() == 10 + 11 + 18
