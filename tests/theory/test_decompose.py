import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import product

import pytest
import sympy
from flint import fmpq_mat, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st

import faulhaber as fh
from faulhaber.theory.decomposition import free_points
from faulhaber.theory.reflection import anti_reflective_part

PAIRS = list(product(range(-4, 6), repeat=2))
N, C = sympy.symbols("n C")
F = sympy.Function("f")


def scrambled(n):
    return pow(7, n + 1000, 1009) - 500


def assert_split(f, r, s, g, h, points):
    for n in points:
        assert g(n) + h(n) == f(n)
        assert g(n) == g(-r - n)
        assert h(n) == -h(-s - n)


def test_every_pair_with_and_without_free_values():
    for (r, s), scale in product(PAIRS, (0, Fraction(1, 3))):
        chosen = {point: scale * (point + 7) for point in free_points(r, s)}
        g, h = fh.decompose(scrambled, r, s, free=chosen if scale else None)
        assert_split(scrambled, r, s, g, h, range(-13, 14))
        assert {point: h(point) for point in chosen} == chosen


def test_there_are_as_many_free_points_as_the_equations_leave():
    for r, s in PAIRS:
        window = range(-12 - s, 13)
        rows = [
            [(y == x) + sign * (y == -centre - x) for y in window]
            for (centre, sign), x in product([(r, -1), (s, 1)], window)
            if -centre - x in window
        ]
        count = len(free_points(r, s))
        assert count == len(window) - fmpq_mat(rows).rank() == (abs(r - s) + 1 - r % 2) // 2


@pytest.mark.parametrize(
    ("r", "s", "n", "g_of_n", "h_of_n"),
    [
        (1, 0, 0, F(0), 0),
        (1, 0, 1, F(1) - F(0) + F(-1), F(0) - F(-1)),
        (1, 0, 2, F(2) - F(1) + F(0) - F(-1) + F(-2), F(1) - F(0) + F(-1) - F(-2)),
        (0, 1, 0, F(0) - C, C),
        (0, 1, 1, F(-1) + C, F(1) - F(-1) - C),
        (0, 1, 2, F(1) - F(-1) + F(-2) - C, F(2) - F(1) + F(-1) - F(-2) + C),
    ],
)
def test_the_papers_values(r, s, n, g_of_n, h_of_n):
    g, h = fh.decompose(F, r, s, free={0: C} if s else {})
    assert (g(n), h(n)) == (g_of_n, h_of_n)


@pytest.mark.parametrize(
    ("given_as", "f"),
    [
        ("k^3/2 - k + 5", lambda n: Fraction(n**3, 2) - n + 5),
        ("7", lambda n: 7),
        ("0", lambda n: 0),
        ("n (-2)^n + n^2", lambda n: n * Fraction(-2) ** n + n**2),
        ("1/(2n + 1)", lambda n: Fraction(1, 2 * n + 1)),
        ("1/(n^2 + 1)", lambda n: Fraction(1, n * n + 1)),
        ("sum(k^2, k, 1, n)", lambda n: n * (n + 1) * (2 * n + 1) // 6),
        (fh.Sum("k^3").formula("faulhaber"), lambda n: (n * (n + 1) // 2) ** 2),
        (fh.Sum("2^k").formula(), lambda n: Fraction(2) ** (n + 1) - 2),
        (fh.Sum("1", backwards="empty").formula(), lambda n: max(n, 0)),
        (fh.Sum("1", step=2).formula(), lambda n: (n + 1) // 2),
        (N * 3**N, lambda n: n * Fraction(3) ** n),
        (sympy.floor(N / 3), lambda n: n // 3),
        (sympy.Abs(N), abs),
    ],
    ids=range(14),
)
def test_every_shape_of_f_gives_the_parts_of_the_plain_callable(given_as, f):
    for r, s, n in [(1, 0, 3), (1, 0, 34), (0, 1, -35), (-3, 2, 71), (2, 2, 5)]:
        found, expected = ([part(n) for part in fh.decompose(x, r, s)] for x in (given_as, f))
        assert found == expected
        assert [type(x) for x in found] == [int if x == int(x) else Fraction for x in found]


def test_large_arguments():
    g, h = fh.decompose(scrambled, 3, 0, free={-1: 4})
    assert_split(scrambled, 3, 0, g, h, [13_001])
    vast = 10**400
    assert_split(lambda n: n**4, 2, 7, *fh.decompose("n^4", 2, 7), [vast, -vast - 1])
    assert_split(abs, vast, -vast, *fh.decompose(abs, vast, -vast), [5, 9 * vast])
    g, h = fh.decompose("(-1)^n n", 1, 0)
    assert_split(lambda n: -n if n % 2 else n, 1, 0, g, h, [vast + 1])


def test_neighbours_share_their_work():
    calls = []
    _, h = fh.decompose(lambda n: calls.append(n) or n, 1, 0)
    assert [h(n) for n in range(5000, 5100)] == list(range(5000, 5100))
    assert len(calls) < 3 * 5000


def test_floats_do_not_depend_on_what_was_asked_before():
    g, h = fh.decompose(math.sin, 0, 3)
    rising = [h(n) for n in range(200)]
    assert rising[199] == fh.decompose(math.sin, 0, 3)[1](199)
    assert g(199) == pytest.approx(g(-199))


@pytest.mark.parametrize("f", [abs, "n^3", "2^n", fh.Sum("2^k").formula(), 2**N, sympy.Abs(N)])
def test_parts_pickle(f):
    parts = fh.decompose(f, 0, 1, free={0: "1/2"})
    assert [part(9) for part in parts] == [part(9) for part in pickle.loads(pickle.dumps(parts))]


def test_threads_share_one_part():
    points = range(-700, 700)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(fh.decompose(scrambled, 1, 0)[1], points))
    assert found == list(map(fh.decompose(scrambled, 1, 0)[1], points))


@given(st.lists(st.integers(-9, 9), max_size=8), st.integers(-9, 9), st.integers(-9, 9))
def test_a_polynomial_has_polynomial_parts(coefficients, r, s):
    f = fmpq_poly(coefficients)
    h = anti_reflective_part(f, r, s)
    assert h == -h(fmpq_poly([-s, -1]))
    assert f - h == (f - h)(fmpq_poly([-r, -1]))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: fh.decompose(abs, 1, 0, free={0: 0}), fh.FaulhaberError, "split is unique"),
        (lambda: fh.decompose(abs, 4, 0, free={0: 1}), fh.FaulhaberError, "only at -2..-1"),
        (lambda: fh.decompose(abs, 0, 1, free=[0]), TypeError, "free must map"),
        (lambda: fh.decompose(abs, 0, 1, free={0: None}), TypeError, "a value of free"),
        (lambda: fh.decompose(abs, 0.5, 1), fh.FaulhaberError, "r must be an integer"),
        (lambda: fh.decompose(abs, 0, 0)[0](0.5), fh.FaulhaberError, "n must be an integer"),
        (lambda: fh.decompose("1/n", 1, 0)[0](2), fh.FaulhaberError, r"f\(0\)"),
        (lambda: fh.decompose("1/(n - 50)", 1, 0)[1](99), fh.FaulhaberError, "pole"),
        (lambda: fh.decompose(abs, 1, 0)[0](10**400), fh.LimitError, "limit"),
        (lambda: fh.decompose(2**N, 1, 0)[0](10**18), fh.LimitError, "limit"),
        (lambda: fh.decompose("n^50000", 0, 0)[0](10**100000), fh.LimitError, "limit"),
        (lambda: fh.decompose(lambda n: Fraction(1, n), 1, 0)[1](10**8), fh.LimitError, "limit"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
