"""Zeta and digamma values are written as a textbook would, and keep their value."""

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

import faulhaber as fh
from faulhaber.algebra.evaluate import scalar
from faulhaber.algebra.scalar import Scalar, total
from faulhaber.algebra.substitution import substituted
from faulhaber.algebra.textbook import hurwitz, simplified
from faulhaber.core.state import precision
from faulhaber.syntax.arguments import expression

N = Scalar.letter("n")


def read(text):
    return scalar(expression(text, "a constant"), "n")


def assert_equal(first, second):
    with precision(150):
        assert abs(first.ball() - second.ball()) < 1e-25


@pytest.mark.parametrize(
    ("given_as", "simpler"),
    [
        ("zeta(4)", "pi^4/90"),
        ("zeta(3, 1/2)", "7*zeta(3)"),
        ("zeta(2, 5/2)", "pi^2/2 - 40/9"),
        ("zeta(3, 1/4) - zeta(3, 3/4)", "2*pi^3"),
        ("zeta(2, 1/3) + zeta(2, 2/3)", "4*pi^2/3"),
        ("digamma(3/4) - digamma(1/4)", "pi"),
        ("digamma(1) - digamma(-1/2)", "2*log(2) - 2"),
        ("digamma(p/q + 1) - digamma(p/q)", "q/p"),
        ("digamma(n + 1/2) - digamma(1/2)", "2*harmonic(2n) - harmonic(n)"),
    ],
)
def test_known_constants(given_as, simpler):
    assert simplified(read(given_as), N) == read(simpler)


@pytest.mark.parametrize(
    "text",
    [
        "zeta(3) + zeta(2, 5/4) + zeta(1/2, 1/2)",
        "digamma(n + 2/3) - digamma(2/3)",
        "digamma(1/5) - digamma(1)",
        "digamma(a) + digamma(a + 1)",
        "digamma(a + 1000) - digamma(a)",
        "digamma(3/2) - digamma(1/2 - n)",
        "digamma(n - 9/2) - digamma(-9/2)",
    ],
)
def test_what_would_not_be_removed_stays(text):
    assert simplified(read(text), N) == read(text)


@pytest.mark.parametrize("denominator", [2, 3, 4, 6, 8, 12])
def test_gauss_removes_every_difference_of_digamma_values(denominator):
    for top in range(-denominator + 1, 2 * denominator):
        value = hurwitz(1, Scalar.of(fmpq(top or 1, denominator))) - hurwitz(1, Scalar.of(1))
        assert "digamma" not in repr(simplified(value))
        assert_equal(simplified(value), value)


@given(
    s=st.integers(1, 7),
    denominator=st.sampled_from([2, 3, 4, 5, 6, 8, 12]),
    tops=st.lists(st.integers(-12, 24), min_size=1, max_size=3),
    sign=st.sampled_from([1, -1]),
)
def test_the_value_stays(s, denominator, tops, sign):
    points = [Scalar.of(fmpq(top, denominator)) for top in tops if top % denominator]
    value = total(hurwitz(s, a) + sign * hurwitz(s, 2 - a) for a in points)
    assert_equal(simplified(value), value)


@pytest.mark.parametrize("s", [1, 2, 3])
@pytest.mark.parametrize("first", [1, 7])
def test_sums_over_odd_numbers_become_harmonic_numbers(s, first):
    start = Scalar.of(fmpq(first, 2))
    value = simplified(hurwitz(s, start) - hurwitz(s, start + N), N)
    assert {atom.expr.label[0] for atom in value.atoms} == {"harmonic"}
    for n in range(4):
        assert substituted(value, {"n": Scalar.of(n)}) == total((start + j) ** -s for j in range(n))


@pytest.mark.parametrize(("scale", "part"), [("1", 4), ("sqrt(3)", 3), ("1/sqrt(3)", 6)])
def test_the_arctangent_of_an_alternating_number(scale, part):
    total = fh.Sum(f"atan((-1)^k*{scale})", stop=3)
    assert float(total.approx(20).real) == pytest.approx(-3.141592653589793 / part)
