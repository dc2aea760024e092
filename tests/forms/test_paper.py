"""The tables of Knuth's paper, with its misprints mended. Rows start at the highest k."""

import pytest
from flint import fmpq

from faulhaber.forms.choose import write
from faulhaber.forms.subject import PowerSum

IN_N = {
    1: "1",
    3: "1",
    5: "4 -1 : 3",
    7: "12 -8 2 : 6",
    9: "16 -20 12 -3 : 5",
    11: "32 -64 68 -40 10 : 6",
    13: "960 -2800 4592 -4720 2764 -691 : 105",
    15: "192 -768 1792 -2816 2872 -1680 420 : 12",
    17: "1280 -6720 21120 -46880 72912 -74220 43404 -10851 : 45",
}
IN_U = {1: "1 : 2", 3: "1 : 4", 5: "1 -1/2 : 6", 7: "1 -4/3 2/3 : 8"}
COFACTORS = {
    (2, 4): "4 -1 : 5",
    (3, 4): "4 -1 : 7",
    (4, 4): "6 -1 : 14",
    (6, 4): "4 1 : 15",
    (2, 6): "6 -5 1 : 7",
    (3, 6): "10 -10 1 : 21",
    (4, 6): "4 -4 -1 : 14",
    (2, 8): "16 -28 18 -3 : 15",
    (2, 5): "8 -2 -1 : 14",
    (2, 7): "40 -40 6 6 : 60",
}
CENTRAL = {
    1: "1",
    2: "1",
    3: "6 1",
    4: "12 1",
    5: "120 30 1",
    6: "360 60 1",
    7: "5040 1680 126 1",
    8: "20160 5040 252 1",
    9: "362880 151200 17640 510 1",
    10: "1814400 604800 52920 1020 1",
    11: "39916800 19958400 3160080 168960 2046 1",
    12: "239500800 99792000 12640320 506880 4092 1",
    13: "6227020800 3632428800 726485760 57657600 1561560 8190 1",
}


def table(row, top):
    numerators, _, divisor = row.partition(":")
    return {top - i: fmpq(c) / int(divisor or 1) for i, c in enumerate(numerators.split())}


def coefficients(form, m, r=1):
    return write(form, PowerSum(m, r)).coefficients


@pytest.mark.parametrize(("form", "rows"), [("faulhaber", IN_N), ("jacobi", IN_U)])
def test_odd_powers(form, rows):
    for m, row in rows.items():
        assert coefficients(form, m) == table(row, (m + 1) // 2)


@pytest.mark.parametrize(("r", "m"), COFACTORS)
def test_repeated_sums(r, m):
    assert coefficients("faulhaber", m, r) == table(COFACTORS[r, m], (m - 1) // 2)


@pytest.mark.parametrize("r", [0, 1])
@pytest.mark.parametrize("m", CENTRAL)
def test_central_binomials_and_u_and_t(m, r):
    assert coefficients("central", m, r) == table(CENTRAL[m], (m + 1) // 2)


def test_stirling_numbers():
    assert coefficients("stirling", 7) == table("5040 15120 16800 8400 1806 126 1", 7)
    assert coefficients("stirling-rising", 7) == table("5040 -15120 16800 -8400 1806 -126 1", 7)


def test_faulhabers_elevenfold_sum_of_sixth_powers():
    row = """6 561 23936 617100 10728564 132902770 1208226448 8177397800 41338556974 155027658357
        423402217056 812536224500 1021675563656 709177112512 90994289760 -203020963200
        -96598656000 : 2964061900800"""
    assert coefficients("expanded", 6, 11) == table(row, 17)


@pytest.mark.parametrize("m", range(3, 20))
def test_patterns_of_odd_powers_and_the_passage_to_even_ones(m):
    odd = coefficients("faulhaber", 2 * m - 1)
    assert odd[m] == fmpq(2 ** (m - 1), m)
    assert [k for k, c in odd.items() if (-1) ** (m - k) * c > 0] == list(range(2, m + 1))
    assert odd[3] == -4 * odd[2]
    derived = {k - 2: fmpq(3 * k, 4 * m - 2) * c for k, c in odd.items()}
    assert coefficients("faulhaber", 2 * m - 2) == derived
