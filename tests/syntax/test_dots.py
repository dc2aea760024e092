"""Sums with dots: a reading gives every term shown, or there is none."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import faulhaber as fh
from faulhaber.syntax.parser import read


@pytest.mark.parametrize(
    ("typed", "ours"),
    [
        ("1^m + ... + n^m", "sum(k^m, k, 1, n)"),
        ("1^n + ... + m^n", "sum(k^n, k, 1, m)"),
        ("1 + 4 + 9 + … + n²", "sum(k^2, k, 1, n)"),
        ("1+3+5+...+2n-1", "n^2"),
        ("1+2+...+2^n", "2^(n+1) - 1"),
        ("1+2+3+...+n^2+5x", "sum(k, k, 1, n^2) + 5x"),
        ("1+2+...+n-1+n", "sum(k, k, 1, n)"),
        ("1+2+...+k+...+n", "sum(k, k, 1, n)"),
        ("1+2+...+n+(n-1)+...+1", "n^2"),
        ("n+n-1+n-2+...+1", "sum(k, k, 1, n)"),
        ("n + n/2 + n/4 + ... + 1", "2n - 1"),
        (r"1^2-2^2+3^2- \cdots +(-1)^{n-1} n^2", "sum(-(-1)^k k^2, k, 1, n)"),
        ("1 - 1/2 + ... + 1/(2n-1) - 1/(2n)", "sum(1/k, k, n+1, 2n)"),
        (r"\frac1{n+1} + \dots + \frac1{2n}", "sum(1/k, k, n+1, 2n)"),
        (r"m + (m+x)v + (m+2x)v^2 + \dots + (m+(n-1)x)v^{n-1}", "sum((m+k*x)v^k, k, 0, n-1)"),
        ("m^2 + (m+1)^2 + ... + n^2", "sum(k^2, k, m, n)"),
        ("x^n + x^(n-1)v + ... + v^n", "sum(x^k v^(n-k), k, 0, n)"),
        ("1/n + 2/n + ... + n/n", "(n+1)/2"),
        ("C(n,0) + C(n,1) + ... + C(n,n)", "2^n"),
        ("1 + (1+2) + (1+2+3) + ... + (1+2+...+n)", "C(n+2, 3)"),
        ("(1+2+...+n)^2", "sum(k^3, k, 1, n)"),
        ("1/1.2 + 1/2.3 + ... + 1/99.100", "99/100"),
        ("1 + 2 + ... + floor(n/2)", "10"),
        ("1 + 4 + 9 + ... + floor(n/2)^2", "30"),
        ("1 + 2 + ... + 2^floor(lg(n))", "15"),
        ("2^0 + 2^1 + ... + 2^lg(n)", "15"),
        ("1 + 1 + 2 + 2 + ... + ceil(n/2)", "20"),
        ("floor(1/2) + floor(2/2) + ... + floor(n/2)", "16"),
        ("n + n/2 + n/3 + · · · + 1", "n*harmonic(n)"),
        ("1*2 + 2*2^2 + ... + n2^n", "sum(k*2^k, k, 1, n)"),
        ("1+3+5+... (n terms)", "n^2"),
        ("1.2 + 2.3 + ... + 8.9", "40.4"),
        ("1.2 + 2.3 + ... + 9.10", "330"),
        ("1+2+...+64", "2080"),
        ("1+2+4+...+64", "127"),
        ("1^2+2^2+...+10^2", "385"),
        ("S = 100^2 - 99^2 + 98^2 - .... + 2^2 - 1^2", "5050"),
        ("10+7+4+...+(-20)", "-55"),
        ("3+7+11+... to n terms", "n(2n+1)"),
        ("1/2 + 2/4 + 3/8 + ...", "2"),
        ("0.9 + 0.09 + 0.009 + ...", "1"),
        ("1 + 2v + 3v^2 + ...", "1/(1-v)^2"),
    ],
)
def test_a_sum_with_dots_has_the_value_of_ours(typed, ours):
    tail = " + 0*(m + n + x + v)"
    point = {"m": 3, "n": 8, "x": 5, "v": Fraction(1, 3)}
    dotted = f"({typed.removeprefix('S = ')}){tail}"
    found, expected = (fh.Sum(t, index="t", stop=1).at(**point) for t in (dotted, ours + tail))
    assert found.exact() == expected.exact()
    assert "is read as" in read(typed).notes[-1]


PATTERNS = st.sampled_from(
    [
        lambda a, d, j: a + d * j,
        lambda a, d, j: a - d * j,
        lambda a, d, j: (-1) ** j * (a + d * j),
        lambda a, d, j: a * (d + 1) ** j,
        lambda a, d, j: Fraction(a, (-d - 1) ** j),
        lambda a, d, j: (a + d * j) ** 3,
        lambda a, d, j: Fraction(1, (a + d * j) ** 2),
    ]
)


def dotted(head, tail):
    return "+".join([*map(str, head), "...", *map(str, tail)]).replace("+-", "-")


@given(pattern=PATTERNS, a=st.integers(1, 9), d=st.integers(1, 5), count=st.integers(7, 30))
def test_numbers_that_follow_a_pattern_are_added_up(pattern, a, d, count):
    terms = [pattern(a, d, j) for j in range(count)]
    assert fh.Sum(dotted(terms[:4], terms[-2:])).exact() == sum(terms)


@given(pattern=PATTERNS, a=st.integers(1, 9), d=st.integers(1, 5), wrong=st.integers(0, 5))
def test_one_term_off_the_pattern_is_refused(pattern, a, d, wrong):
    terms = [pattern(a, d, j) + 1009 * (i == wrong) for i, j in enumerate((0, 1, 2, 3, 9, 10))]
    with pytest.raises(fh.ParseError, match="general term"):
        fh.Sum(dotted(terms[:4], terms[4:]))


@pytest.mark.parametrize(
    ("typed", "reason"),
    [
        ("2+3+5+7+11+...+97", "no pattern"),
        ("1+1+2+3+5+8+...", "no pattern"),
        ("100-1-2-...-10", "no pattern"),
        ("a+b+...+z", "no pattern"),
        ("1+3+5+...+100", "last term"),
        ("1+3+5+...+2n", "last term"),
        ("1-2+3-4+...+100", "last term"),
        ("1+2+...+10+12", "last term"),
        ("3 + -1/3 + ... + digamma(tan(j)) + ... + 2", "last term"),
        ("1+1+...+1", "last term"),
        ("n + 2(n/2) + 4(n/4) + ... + n(n/n)", "last term"),
        ("1+...", "one term"),
        ("1+...+10^6", "one term"),
        ("x_1+...+x_n", "sequence"),
        ("1*2*...*n", "n!"),
        ("1, 2, ..., n", "Join the terms"),
    ],
)
def test_nothing_is_guessed(typed, reason):
    with pytest.raises(fh.ParseError, match=reason):
        fh.Sum(typed)
