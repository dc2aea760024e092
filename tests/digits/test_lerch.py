"""Powers and logarithms with any weight, against the definition and against Arb's functions."""

import pytest
from digits.digit_cases import PI, E, I, check, number, term
from flint import acb, acb_poly, acb_series, arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from faulhaber import FaulhaberError
from faulhaber.algebra.powers import raised
from faulhaber.core.state import precision
from faulhaber.digits.lerch import lerch_sum
from faulhaber.digits.lerch_term import LerchTerm

TURNS = [raised(E, I), raised(E, I / 100), (3 + 4 * I) / 5, I]
RATIOS = [*map(number, ["1/2", "-9/10", "99/100", "101/100", "2", "-3", "999999/1000000"]), *TURNS]
NEAR_ONE = [1 - number(1) / 10**9, 1 - number(1) / 10**40, raised(E, I / 10**9)]
EXPONENTS = [*map(number, ["-1", "-3", "1/2", "-5/2", "41/2"]), PI, 3 * I - 1]


@given(
    ratio=st.sampled_from([number(1), number(-1), *RATIOS]),
    exponent=st.sampled_from([number(0), number(2), *EXPONENTS]),
    logs=st.sampled_from([fmpq(0), fmpq(0), fmpq(1), fmpq(3), fmpq(-1), fmpq(1, 2)]),
    poly=st.sampled_from([[1], [3, 0, -2]]),
    start=st.sampled_from([2, 2.25, 500, 10**6]),
    count=st.sampled_from([1, 30, 300, 3000]),
)
@settings(max_examples=40)
def test_every_zone_encloses_the_terms_tightly(ratio, exponent, logs, poly, start, count):
    with precision(60):
        found = lerch_sum(LerchTerm(ratio, exponent, logs, acb_poly(poly)), acb(start), count)
    with precision(200):
        q, a, p = ratio.ball(), exponent.ball(), acb_poly(poly)
        points = [acb(start) + i for i in range(count)]
        terms = [q**i * p(x) * x**a * x.log() ** logs for i, x in enumerate(points)]
        assert found.overlaps(sum(terms))
        assert found.rad() < 1e-11 * sum(map(abs, terms))


@pytest.mark.parametrize("ratio", RATIOS)
@pytest.mark.parametrize("offset", [number("-7/2"), 2 + 3000 * I])
def test_any_base_with_any_weight(ratio, offset):
    check([term(I - fmpq(1, 3), poly=(1, 2), ratio=ratio, offset=offset)], 1500, digits=12, bits=90)
    check([term("-1/2", ratio=ratio, slope=-2, offset=offset)], 700, digits=12, bits=90)


@pytest.mark.parametrize("exponent", ["-1", "-5/2", "-1/3"])
@pytest.mark.parametrize(
    "ratio",
    [*RATIOS[:3], *TURNS, *NEAR_ONE],
)
def test_infinite_sums_are_polylogarithms(ratio, exponent):
    def truth():
        return ratio.ball().polylog(-number(exponent).ball()) / ratio.ball()

    check([term(exponent, ratio=ratio)], None, truth, bits=300)


@pytest.mark.parametrize("ratio", [1 - number(1) / 10**18, 1 + number(1) / 10**17, TURNS[0]])
def test_a_long_sum_is_its_two_parts(ratio):
    summand, cut = LerchTerm(ratio, number("-1/2"), fmpq(1)), 10**17 + 3
    with precision(150):
        whole = lerch_sum(summand, acb(1), 10**21)
        second = ratio.ball() ** cut * lerch_sum(summand, acb(1 + cut), 10**21 - cut)
        assert whole.rel_accuracy_bits() > 100
        assert whole.overlaps(lerch_sum(summand, acb(1), cut) + second)


@pytest.mark.parametrize("exponent", ["-1", "-3", "1/2", "2"])
def test_logarithms_give_derivatives_of_zeta(exponent):
    with precision(200):
        found = lerch_sum(LerchTerm(number(1), number(exponent), fmpq(2)), acb(1.5), None)
        series = acb_series([-number(exponent).ball(), 1]).zeta(1.5, deflate=exponent == "-1")
        assert found.overlaps(2 * series[2])
        assert found.rel_accuracy_bits() > 150


def test_a_steep_exponent_takes_only_the_terms_that_matter():
    def truth():  # The terms are a bell so wide that their sum is its integral.
        return arb(10**4 + 1.5).gamma() / arb(2).log() ** (10**4 + 1.5) * 2

    check([term("20001/2", ratio="1/2")], None, truth, digits=15)


@pytest.mark.parametrize(("ratio", "exponent"), [(2, -5), ("-101/100", "-1/2"), (I, "1/2")])
def test_a_weight_that_does_not_shrink_can_diverge(ratio, exponent):
    with pytest.raises(FaulhaberError, match="diverges"):
        check([term(exponent, ratio=ratio)], None)
