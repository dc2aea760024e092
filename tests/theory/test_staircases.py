from itertools import combinations, islice, pairwise, product
from math import comb, factorial

import pytest
from flint import fmpz_mat
from hypothesis import given
from hypothesis import strategies as st

import faulhaber as fh
from faulhaber.core.numbers import binomial
from faulhaber.exact.central import t_polynomial, u_polynomial
from faulhaber.theory.staircase import by_coefficient, by_determinant, count_row

D = fh.staircase_count


@pytest.mark.parametrize("w", range(7))
def test_the_fillings_are_those_of_the_definition(w):
    for k in range(7):
        rows = (combinations(range(1, w - k + j + 1), 3) for j in range(1, k + 1))
        expected = [
            filling
            for filling in product(*rows)
            if all(up[0] < down[1] and up[1] < down[2] for up, down in pairwise(filling))
        ]
        assert list(fh.staircases(w, k)) == expected
        assert D(w, k) == len(expected)


def test_a_row_of_counts():
    expected = [35, 574, 4720, 16584, 16584]
    assert [sum(1 for _ in fh.staircases(7, k)) for k in range(1, 6)] == expected == count_row(7)
    for w in (0, 2, 3, 30):
        assert count_row(w) == [D(w, k) for k in range(1, w - 1)]


@given(w=st.integers(-20, 40) | st.integers(0, 10**30), k=st.integers(0, 14))
def test_both_methods_give_the_determinant(w, k):
    indices = range(1, k + 1)
    matrix = fmpz_mat([[binomial(w - k + i, 2 * (i - j) + 3) for j in indices] for i in indices])
    assert by_determinant(w, k) == by_coefficient(w, k) == matrix.det()


@given(w=st.integers(1, 60), k=st.integers(1, 30))
def test_both_recurrences(w, k):
    left, here, above, gap = D(w, k - 1), D(w, k), D(w - 1, k), w - k
    assert gap**2 * (gap + 1) * (gap - 1) * left == (
        2 * gap * (2 * gap - 1) * (gap - 1) * here - 2 * w * (2 * w - 1) * (w - 1) * above
    )
    t = t_polynomial(1)
    assert u_polynomial(2)(gap) * left == t(gap - 1) * here - t(w - 1) * above


@pytest.mark.parametrize("m", [*range(1, 12), 60])
def test_staircases_count_the_bernoulli_numbers(m):
    expected = factorial(m) * comb(2 * m + 2, 2) * abs(fh.bernoulli(2 * m))
    assert D(m + 1, m - 1) == int(by_determinant(m + 1, m - 1)) == expected


def test_vast_staircases():
    first, second = islice(fh.staircases(10**400, 50_000), 2)
    assert first == ((1, 2, 3),) * 50_000
    assert second == (*first[1:], (1, 2, 4))
    assert D(10**400, 1) == comb(10**400, 3)
    assert (D(5, 10**400), list(fh.staircases(5, 10**400))) == (0, [])


@pytest.mark.parametrize("function", [D, fh.staircases])
@pytest.mark.parametrize(
    ("w", "k", "error"),
    [
        (-1, 2, fh.FaulhaberError),
        (5, -1, fh.FaulhaberError),
        (2.5, 1, fh.FaulhaberError),
        (None, 1, TypeError),
        (10**400, 10**399, fh.LimitError),
    ],
    ids=range(5),
)
def test_refusals_come_with_the_call(function, w, k, error):
    with pytest.raises(error):
        function(w, k)


def test_central_factorial_numbers_are_plain_numbers():
    found = [fh.central_factorial(*pair) for pair in [("6", 4.0), (3, 1), (4, -2), (0, 0)]]
    assert list(map(repr, found)) == ["5", "Fraction(1, 4)", "0", "1"]
    with pytest.raises(fh.FaulhaberError, match="m must be at least 0"):
        fh.central_factorial(-1, 1)
