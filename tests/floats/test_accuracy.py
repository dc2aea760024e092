"""Every route to a harmonic number in binary64, against Arb."""

import math

import numpy as np
import pytest
from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st

from faulhaber.floats import arrays, from_one, tail, zipf
from faulhaber.floats.harmonic import harmonic
from faulhaber.floats.single import tail_in_balls, tail_in_floats

BOUND = 2e-15
NEAR_ONE = [1 + sign * 2.0**-bits for sign in (1, -1) for bits in (3, 4, 7, 20, 40, 52)]
CUT_OFFS = [0.5, math.nextafter(0.5, 0), 1 - 1 / 12, 0.9167, 1 + 1 / 12, 1.0834, 32.0, -32.0]
EXPONENTS = [-10.0, -9.7, -2.0, -1.0, -0.5, 0.0, 1e-20, 0.1, 1.0, 1.5, 2.0, 3.0, 7.3, 10.0]


def truth(start, n, s):
    with ctx.workprec(200 + 2 * n.bit_length() - min(math.frexp(s)[1], 0)):
        if n - start < 30:
            return float(sum(arb(k) ** -s for k in range(start, n + 1)))
        if s == 1:
            return float(arb(n + 1).digamma() - arb(start).digamma())
        return float(arb(s).zeta(arb(start)) - arb(s).zeta(arb(n + 1)))


def close(expected):
    return pytest.approx(expected, rel=BOUND, abs=2e-323)


@pytest.mark.parametrize("start", [1, 7, 3000, 2**20])
@pytest.mark.parametrize("s", EXPONENTS + NEAR_ONE + CUT_OFFS)
def test_the_three_routes_on_both_sides_of_each_cut_off(s, start):
    turn = math.ceil(abs(s)) + tail.HEAD
    further = [0, 1, turn - 2, turn - 1, turn, 4095, 4096, 4097, 2 * start, 10**7, 10**11]
    stops = [start + gap for gap in further] + [2**52, 2**52 + 1, 2**53 + 1, 2**63 - 513]
    expected = close([truth(start, n, s) for n in stops])
    assert [harmonic(n, s, start=start) for n in stops] == expected
    with np.errstate(all="ignore"):
        for method in (arrays.by_element, arrays.by_table):
            assert method(np.array(start), np.array(stops), np.array(s)).tolist() == expected


@pytest.mark.parametrize("s", [-0.02, 1e-17, 0.1, 0.3, 0.49, 0.7, 0.92, 0.999, 1.0, 1.001, 1.1])
def test_far_out_the_rounding_of_one_minus_s_does_not_show(s):
    stops = [1e100, 1e300, 1.7e308]
    expected = [truth(1, int(n), s) for n in stops]
    assert [harmonic(n, s) for n in stops] == close(expected)
    assert harmonic(stops, s).tolist() == close(expected)
    assert harmonic(stops * 400, s)[:3].tolist() == close(expected)


@given(start=st.integers(1, 2**63 - 10**6), gap=st.integers(0, 10**5), s=st.floats(-10, 10))
def test_close_integer_bounds_are_taken_exactly(start, gap, s):
    expected = close(truth(start, start + gap, s))
    assert harmonic(start + gap, s, start=start) == expected
    assert harmonic([start + gap], [s], start=[start])[0] == expected
    assert harmonic(np.array([start + gap], np.uint64), s, start=start)[0] == expected


@pytest.mark.parametrize("start", [10**25 + 1, 2**100 + 1, 10**200 + 1, 2**800, 10**400])
@pytest.mark.parametrize("s", [-0.7, 0.4, 1.0, 1.5, 2.0])
def test_integers_of_any_size(start, s):
    stops = [start, start + 1000, 3 * start]
    expected = close([truth(start, n, s) for n in stops])
    assert [harmonic(n, s, start=start) for n in stops] == expected
    assert harmonic(stops, s, start=start).tolist() == expected


@given(start=st.integers(1, 200), gap=st.integers(0, 300), s=st.floats(-400, 400))
def test_steep_exponents_up_to_overflow_and_underflow(start, gap, s):
    with ctx.workprec(100):
        expected = close(float(sum(arb(k) ** -s for k in range(start, start + gap + 1))))
    assert harmonic(start + gap, s, start=start) == expected
    assert harmonic([start + gap], s, start=start)[0] == expected


@given(first=st.integers(19, 10**25), gap=st.integers(0, 10**25), s=st.floats(-10, 10))
def test_floats_and_balls_agree(first, gap, s):
    assert tail_in_floats(first, first + gap, s) == close(tail_in_balls(first, first + gap, s))


@pytest.mark.parametrize("start", [1, 50, 10**18 + 1, 10**300])
@pytest.mark.parametrize("s", [1 + 2.0**-52, 1.01, 2.0, 9.5])
def test_infinite_sums_are_zeta_values(s, start):
    with ctx.workprec(200):
        expected = close(float(arb(s).zeta(arb(start))))
    assert harmonic(math.inf, s, start=start) == expected
    assert harmonic(np.full(300, np.inf), s, start=start)[0] == expected


def test_the_weights_are_bernoulli_numbers_over_factorials():
    exact = [float(arb.bernoulli(2 * j) / math.factorial(2 * j)) for j in range(1, 11)]
    assert list(tail.WEIGHTS) == close(exact)


@pytest.mark.parametrize("m", [0, 1, 2, 3])
def test_sums_of_integers_are_exact_while_they_are_small(m):
    n = np.arange(1, 5500)
    expected = np.cumsum(n**m).tolist()
    assert harmonic(n, -m).tolist() == harmonic(n, np.full(n.size, -m)).tolist() == expected
    assert [harmonic(k, -m) for k in range(1, 300)] == expected[:299]


TINY = [sign * 10.0**-digits for sign in (1, -1) for digits in (12, 25, 39, 40, 100, 323)]
BESIDE_WHOLE = [math.nextafter(m, way) for m in (-2.0, -1.0, 2.0) for way in (-9, 9)]


@pytest.mark.parametrize("start", [1, 30])
@pytest.mark.parametrize("s", [*TINY, *BESIDE_WHOLE, -0.0])
def test_tiny_and_nearly_whole_exponents_by_every_route(s, start):
    stops = [35, 100, 5000, 10**6, 10**15]
    expected = close([truth(start, n, s) for n in stops])
    assert [harmonic(n, s, start=start) for n in stops] == expected
    for copies in (1, 60):
        assert harmonic(stops * copies, s, start=start)[:5].tolist() == expected


@pytest.mark.parametrize("s", [32.5, 159.9, 160.0, 1075.0, 1e19, 1e308, math.inf, math.nan])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_routes_agree_at_huge_and_special_exponents(sign, s):
    stops = [0, 1, 2, 9, 10, 64, 5000, 1e18, 1e308, math.inf, math.nan]
    expected = [harmonic(n, sign * s) for n in stops]
    for n, start in ((stops, 1), (stops * 30, 1), (stops, [1] * len(stops))):
        found = harmonic(n, sign * s, start=start)[: len(stops)]
        np.testing.assert_allclose(found, expected, rtol=BOUND)


@pytest.mark.parametrize("s", [1e-3, 0.3, 0.5, 0.9, *NEAR_ONE, 1.0, 1.3, 2.5, 3.3, 6.0, 25.0])
def test_sums_from_one_on_both_sides_of_each_cut_off(s):
    apart = from_one.TURN * math.exp(min(1 / abs(1 - s or 1), 600))
    edges = [*from_one.CORRECTIONS, apart]
    stops = [float(int(edge) + step) for edge in edges for step in (-1, 0, 1)] + [1.0, 2.0]
    expected = [truth(1, int(n), s) for n in stops]
    assert [harmonic(n, s) for n in stops] == close(expected)
    assert harmonic(stops, [s] * len(stops)).tolist() == close(expected)
    assert [harmonic([n], s)[0] for n in stops] == close(expected)


def test_pairs_agree_with_the_general_route_across_blocks():
    random = np.random.default_rng(1)
    n, s = 10 ** random.uniform(-1, 5, 40_000), random.uniform(-2, 8, 40_000)
    np.testing.assert_allclose(harmonic(n, s), harmonic(n, s, start=np.ones(n.size)), rtol=BOUND)


def test_blocks_join_up():
    n = np.arange(70_000)[::-1].reshape(2, -1).T
    assert np.allclose(harmonic(n, 0.7), harmonic(n, [0.7, 0.7]), rtol=BOUND, atol=0)


@pytest.mark.parametrize("s", [0.5, 0.7, 1.1, 1.5, 2.0, 3.0, 10.0, 32.0])
@pytest.mark.parametrize("start", [1, 1000, 2**20])
def test_both_sides_of_the_midpoint_rule(start, s):
    sums = zipf.Zipf(start, s)
    edge = math.ceil(max(sums.far, sums.low))
    for least in (edge // 2, edge, 2**53 + 2, 10**300):
        n = np.full(200, float(least))
        assert harmonic(n, s, start=start)[0] == close(truth(start, int(n[0]), s))
