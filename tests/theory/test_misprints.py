"""Each wrong formula or claim of the preprint fails as printed, and holds as mended."""

from fractions import Fraction
from itertools import combinations, product
from math import comb, factorial, prod

import pytest
import sympy

import faulhaber as fh

A, D = fh.faulhaber_coefficient, fh.staircase_count
POINTS = range(1, 16)


def total(m, n):
    return sum(k**m for k in range(1, n + 1))


def triangle(n):
    return n * (n + 1) // 2


def eleventh_powers(last):
    return all(
        32 * N**6 - 64 * N**5 + 68 * N**4 - 40 * N**3 + last * N**2 == 6 * total(11, n)
        for n, N in zip(POINTS, map(triangle, POINTS), strict=True)
    )


def short_way_to_thirteenth_powers(ninth):
    return all(
        14 * total(13, n)
        == (n * (n + 1)) ** 7 - (70 * total(11, n) + 42 * ninth(n) + 2 * total(7, n))
        for n in POINTS
    )


def long_way_to_thirteenth_powers(seventh):
    weights = {j: Fraction((-1) ** j * comb(14, j), 14) for j in range(13)} | {7: seventh}
    return all(
        total(13, n) == Fraction(n**14, 14) + sum(c * total(j, n) for j, c in weights.items())
        for n in POINTS
    )


def riddle_polynomial(name, leading=triangle, last=None):
    m, over = {"c": (23, 3), "d": (24, 2), "e": (25, 3)}[name]
    top, *rest = (c * (-1) ** i for i, c in enumerate(getattr(fh.riddle(), name)[::-1]))
    denominator = top + sum(rest[:-1]) + (last * abs(rest[-1]) if last else rest[-1])

    def numerator(n):
        lower = sum(c * triangle(n) ** k for k, c in enumerate(rest[::-1]))
        return top * leading(n) ** len(rest) + lower

    return all(numerator(n) * total(over, n) == denominator * total(m, n) for n in POINTS)


def fourth_power_in_central_factorials(last_factor):
    def central(x, k):
        return x * prod(x + k // 2 - i for i in range(1, k - 1)) * last_factor(x, k)

    return all(
        x**4 == sum(fh.central_factorial(4, k) * central(x, k) for k in (2, 4)) for x in POINTS
    )


def tableau_for_seventh_powers(square):
    a, b, c = (A(k, 4) for k in (1, 2, 3))
    return all(
        8 * total(7, n)
        == (n**8 + 4 * n**7 + 6 * n**6 + 4 * n**5 + n**4)
        + a * (n**6 + 3 * n**5 + 3 * n**4 + n**3)
        + (b * n**4 + 2 * b * n**3 + square * n**2)
        + c * (n**2 + n)
        for n in POINTS
    )


def fourth_coefficient(denominator):
    return all(
        A(4, w) * denominator
        == prod(w - j for j in (0, 1, 2, 3, 5)) * (127 * w**3 - 691 * w**2 + 1038 * w - 384)
        for w in POINTS
    )


def staircase_inequality(cell_below):
    pairs = product([(1, 2, 3)], combinations(range(1, 5), 3))
    return sum(up[0] < down[cell_below] and up[1] < down[2] for up, down in pairs) == D(4, 2)


def short_recurrence_of_determinants(factor):
    return all(
        factor(w - k) * D(w, k - 1) == total(2, w - k - 1) * D(w, k) - total(2, w - 1) * D(w - 1, k)
        for k, w in combinations(POINTS, 2)
    )


def eulers_series_for_cube_roots(extra):
    z = Fraction(2, 3)
    second_term = fh.Sum("k^(-1/3)").series(2, "n").terms[1]
    return second_term == ((z * fh.bernoulli(1) + extra) / z, z - 1)


def riddle_numbers_are_whole(which):
    return all(isinstance(x, int) for x in getattr(fh.riddle(), which)[:4])


def odd_powers_give_polynomials_in_n_times_n_plus_r(repeats):
    return all(
        fh.power_sum(n, 3, repeat=r) == fh.power_sum(-r - n, 3, repeat=r)
        for n, r in product(POINTS, repeats)
    )


def signs_alternate(beyond):
    return all((-1) ** k * A(k, m) >= 0 for m in POINTS for k in range(m + beyond))


def derivative_of_a_sum(m):
    slope = fh.Sum(f"k^{m}").formula("expanded").coefficients
    return all(
        sum(k * c * n ** (k - 1) for k, c in slope.items()) == m * total(m - 1, n) + fh.bernoulli(m)
        for n in POINTS
    )


def sum_by_bernoulli_polynomials(m):
    def polynomial(x):
        return sum(comb(m + 1, k) * fh.bernoulli(k) * x ** (m + 1 - k) for k in range(m + 2))

    return all((m + 1) * total(m, n) == polynomial(n + 1) - polynomial(0) for n in POINTS)


def sum_by_stirling_numbers(m):
    subsets = sympy.functions.combinatorial.numbers.stirling
    return all(
        total(m, n) == sum(factorial(k) * subsets(m, k) * comb(n + 1, k + 1) for k in range(m + 1))
        for n in POINTS
    )


@pytest.mark.parametrize(
    ("holds", "printed", "mended"),
    [
        (eleventh_powers, 5, 10),
        (short_way_to_thirteenth_powers, lambda n: n**9, lambda n: total(9, n)),
        (long_way_to_thirteenth_powers, Fraction(1716, 7), Fraction(-1716, 7)),
        (lambda x: riddle_polynomial("c", leading=x), lambda n: n, triangle),
        (lambda x: riddle_polynomial("d", leading=x), lambda n: n, triangle),
        (lambda x: riddle_polynomial("e", leading=x), lambda n: n, triangle),
        (lambda sign: riddle_polynomial("d", last=sign), 1, -1),
        (lambda sign: riddle_polynomial("e", last=sign), 1, -1),
        (
            fourth_power_in_central_factorials,
            lambda x, k: x + k / 2 + 1,
            lambda x, k: x - k / 2 + 1,
        ),
        (tableau_for_seventh_powers, 1, Fraction(2, 3)),
        (fourth_coefficient, 6048000, 604800),
        (staircase_inequality, 0, 1),
        (short_recurrence_of_determinants, lambda x: 1, lambda x: x**2 * (x**2 - 1) // 12),
        (eulers_series_for_cube_roots, 1, Fraction(2, 3)),
        (riddle_numbers_are_whole, "stated", "repaired"),
        (odd_powers_give_polynomials_in_n_times_n_plus_r, [2], [1, 3, 5]),
        (signs_alternate, 1, 0),
        (derivative_of_a_sum, 1, 2),
        (sum_by_bernoulli_polynomials, 0, 1),
        (sum_by_stirling_numbers, 0, 1),
        (lambda m: A(m - 1, m) == 0, 1, 2),
    ],
)
def test_wrong_as_printed_and_right_as_mended(holds, printed, mended):
    assert not holds(printed)
    assert holds(mended)


@pytest.mark.parametrize(("r", "s", "free"), [(2, 0, {-1: 1}), (0, 3, {0: 0, -1: 1})])
def test_zero_has_a_second_decomposition_even_with_one_value_given(r, s, free):
    g, h = fh.decompose(0, r, s, free=free)
    assert (h(0), h(-1)) == (0, 1)
    assert all(g(-r - n) == g(n) == -h(n) == h(-s - n) for n in range(-9, 10))


def test_the_papers_asides_are_right():
    for n in POINTS:
        N = triangle(n)
        assert (12 * N**2 - 8 * N + 2) * fh.power_sum(n, 3) == 6 * fh.power_sum(n, 7)
    assert fh.Sum("1/k^2").series(5).terms[4][0].numerator == -11 * 41 * 71
