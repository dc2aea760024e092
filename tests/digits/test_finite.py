"""Finite sums of the whole class, against their terms and against closed forms."""

import pytest
from digits.digit_cases import PI, E, I, check, number, term
from flint import acb, arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from faulhaber import Sum
from faulhaber.algebra.progression import Progression
from faulhaber.core.errors import FaulhaberError, LimitError, UnsupportedError
from faulhaber.core.state import precision
from faulhaber.digits.choose import approximate, enclose, split

small = st.builds(lambda p, q: number(p) / q, st.integers(-9, 9), st.integers(1, 4))
constants = st.one_of(small, small, st.builds(lambda a, b: a + b * I, small, small), st.just(PI))
nonzero = constants.filter(bool)
degrees = st.integers(0, 6) | st.integers(100, 400)


@st.composite
def terms(draw):
    slope, offset = draw(nonzero), draw(constants) * draw(st.sampled_from([1, 1, 30, 10**20]))
    poly = [*draw(st.lists(constants, max_size=2)), draw(nonzero)]
    if draw(st.booleans()):
        ratio = draw(nonzero | st.sampled_from([I, 1 / E, 1 + number("1e-25"), "-0.999"]))
        return term(draw(degrees), poly=poly, ratio=ratio, slope=slope, offset=offset)
    exponent = draw(nonzero) * draw(st.sampled_from([1, 1, 1, 40]))
    if (offset / slope).integer is not None and not exponent.ball().real > 0:
        offset += slope / 7
    ratio, phase = draw(st.sampled_from([1, -1])), 1 if exponent == fmpq(1, 3) else None
    return term(exponent, poly=poly, ratio=ratio, slope=slope, offset=offset, phase=phase)


@settings(max_examples=60)
@given(
    st.lists(terms(), min_size=1, max_size=2),
    st.integers(-30, 30) | st.sampled_from([-300, -130, 130, 300]),
    st.sampled_from([0, 1, 1, 1, 2, 3]),
    st.sampled_from([1, 30, 250]),
)
def test_matches_the_definition(summand, length, repeat, digits):
    check(summand, length, repeat=repeat, digits=digits, bits=3000)


@pytest.mark.parametrize("exponent", ["-1/3", PI, "7/2", number("-1/2") + 14 * I, "-201/2", 5])
@pytest.mark.parametrize("digits", [30, 190, 205, 500])
@pytest.mark.parametrize("offset", [1, "5/3"])
def test_long_sums_match_arbs_zeta_difference(exponent, digits, offset):
    def truth():
        s, a = -number(exponent).ball(), number(offset).ball()
        return s.zeta(a) - s.zeta(a + 10**12)

    check([term(exponent, offset=offset)], 10**12, truth, digits=digits, bits=200)


@pytest.mark.parametrize("nearness", [0, "1e-12", "-1e-300", I * number("1e-300")])
def test_at_and_near_the_harmonic_series(nearness):
    check([term(number(nearness) - 1)], 200, bits=1500)


@pytest.mark.parametrize("exponent", [-1, "-7/2", "1/2", PI + I])
@pytest.mark.parametrize("repeat", [1, 3])
def test_close_bounds_far_out(exponent, repeat):
    check([term(exponent, offset=10**1000)], 100, repeat=repeat)


def test_a_huge_exponent():
    m, n = 10**12, 10**18

    def truth():
        return (
            arb(n) ** m * (arb(n) / (m + 1) + arb(1) / 2 + arb(m) / (12 * n)) * (1 + arb(0, 1e-26))
        )

    check([term(m)], n, truth, digits=20)


@pytest.mark.parametrize("n", [10**3, 10**11, 2 * 10**12])
def test_the_last_terms_of_a_steep_sum_decide_it(n):
    m = number(10**12) + fmpq(1, 2)
    check([term(m)], n, lambda: sum(acb(n - j) ** m.ball() for j in range(400)))


def test_the_first_term_decides_with_a_huge_negative_exponent():
    check([term(-(10**400))], 10**1000, lambda: 1)


def test_a_large_imaginary_part():
    s = number("1/2") + 10**4 * I
    check([term(-s)], 10**9, lambda: s.ball().zeta() - s.ball().zeta(10**9 + 1), bits=20)


@pytest.mark.parametrize("ratio", ["1/2", "-9/10", I, "1/1000", 3, "0.9999", (3 + 4 * I) / 6])
@pytest.mark.parametrize(("degree", "length"), [(50, 60), (700, 500)])
def test_weights_with_large_exponents(ratio, degree, length):
    check([term(degree, ratio=ratio)], length, bits=1500, digits=15)


def test_many_repeats():
    check([term("-1/2")], 10, lambda: _ten_terms(10**30), repeat=10**30)
    check([term("1/3")], 600, repeat=20)


def _ten_terms(repeat):
    return sum(arb(repeat).rising(9 - j) / arb.fac_ui(9 - j) / arb(j + 1).sqrt() for j in range(10))


@pytest.mark.parametrize(
    "odd", [term(3), term("1/3", phase=1), term(10**12 + 1), term(7, poly=["1/3"], ratio=-1)]
)
def test_an_odd_function_over_a_symmetric_range_is_zero(odd):
    n = 10**30
    whole = Progression((odd._replace(offset=number(-n)),), 2 * n + 1, 1)
    real, imag, error = approximate(whole, 30)
    assert real == imag == 0
    assert error < 1e-300


def test_a_zero_that_no_term_shows():
    twice = term("1/2", slope=4, offset=4), term("1/2", poly=[-2])
    assert check(twice, 1000, lambda: 0)[2] < 1e-300


def test_a_short_decimal():
    steps = term("1/2", offset=2), term("1/2", poly=[-1])
    assert check(steps, 10**40 - 1, lambda: 10**20 - 1)[0] == 10**20 - 1


@pytest.mark.parametrize("gap", [number("1e-2500"), E**-3000])
def test_deep_cancellation_keeps_its_digits(gap):
    close = term("1/2", offset=1 + gap), term("1/2", poly=[-1])
    assert check(close, 20, bits=9000)[0]


def test_a_rational_zero_is_exact():
    thirds = term(2, poly=["1/3"]), term(0, poly=["-77/6"])
    assert approximate(Progression(thirds, 10, 1), 30) == (0, 0, 0)


def test_a_rational_sum_keeps_its_digits_however_deep_it_cancels():
    n = 200_000
    summand = term(0, ratio="1/2"), term(0, poly=[number(-2) / n])
    check(summand, n, lambda: -(arb(2) ** (1 - n)))


@pytest.mark.parametrize("summand", [term(PI), term("1/3", ratio=-1), term(900, ratio="-0.99")])
def test_a_real_sum_has_no_imaginary_radius(summand):
    progression = Progression((summand,), 10**4, 1)
    with precision(1000):
        assert enclose(progression, split(progression)).imag.is_zero()


@pytest.mark.parametrize("summand", ["k^(1/{})", "1/(k + 1/{})", "(k/{} + 1)^(1/2)", "k^2/{}^k"])
def test_a_constant_that_divides_by_a_hidden_zero_is_refused(summand):
    with pytest.raises(FaulhaberError, match=r"cannot be bounded|division by zero"):
        Sum(summand.format("(sqrt(2)*sqrt(8) - 4)"), stop=100).approx(5)


def test_an_exponent_that_is_unbounded_at_first_gets_more_bits():
    exponent = "10^-40/(cbrt(10^60 + 1) - 10^20)"  # 3, to about 60 digits.
    assert Sum(f"k^({exponent})", stop=100).approx(10).real == 5050**2


def test_the_real_part_of_imaginary_terms_is_zero():
    assert check([term("1/2", slope=-1, offset=-1)], 500)[0] == 0


@pytest.mark.parametrize(
    ("summand", "length", "repeat", "digits"),
    [
        (term("1/2"), 10**12, 1, 10**7),
        (term("1/2"), 10, 1, 10**400),
        (term("1/2"), 10**12, 10**9, 30),
        (term(10**30 * I), 10**20, 1, 30),
        (term(10**400 * I), 10**500, 1, 30),
    ],
)
def test_work_past_the_limits_is_refused(summand, length, repeat, digits):
    with pytest.raises(LimitError, match="limit"):
        approximate(Progression((summand,), length, repeat), digits)


def test_a_value_past_the_range_of_decimals_is_refused():
    with pytest.raises(UnsupportedError, match="too large"):
        approximate(Progression((term(0, ratio=2),), 10**1000, 1), 30)
