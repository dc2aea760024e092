"""Every plan for one part of the modulus, against the terms added one by one."""

from math import comb

import pytest
from flint import fmpq, fmpz, fmpz_poly
from hypothesis import example, given, settings
from hypothesis import strategies as st

from faulhaber.exact.values.integer_sum import IntegerSum
from faulhaber.modular import binomials, blocks, estimates, extrapolate, loop, methods, parts
from faulhaber.modular.integers import reduced
from faulhaber.modular.lanes import terms
from faulhaber.modular.lanes.interpolate import interpolate
from faulhaber.modular.parts import ModulusPart

# The nearest primes on both sides of each power of two at which the arithmetic could change.
EDGES = [
    *(2**31 - 1, 2**31 + 11, 2**32 - 5, 2**32 + 15, 2**48 - 59, 2**48 + 21),
    *(2**63 - 25, 2**63 + 29, 2**64 - 59, 2**64 + 13),
]


def summand(m, count, repeat=1, slope=1, offset=1, ratio=1, poly=(1,)):
    numbers = fmpz_poly(list(poly)), fmpq(ratio), fmpz(slope), fmpz(offset)
    return IntegerSum(*numbers, m, count, count + repeat - 2, repeat - 1)


def definition(f, count, modulus):
    return (
        sum(
            comb(f.top - j, f.choose)
            * f.poly(j)
            * pow(int(f.ratio), j, modulus)
            * pow(int(f.base(j)), f.exponent, modulus)
            for j in range(count)
        )
        % modulus
    )


@st.composite
def jobs(draw, primes):
    p, e = draw(st.sampled_from(primes)), draw(st.sampled_from([1, 1, 1, 2, 4]))
    awkward = st.sampled_from([1, 1, 1, -1, 2, 5, p, p + 1, p * p + 1])
    count, repeat = draw(st.integers(1, 200)), draw(st.sampled_from([1, 1, 2, 3, 8]))
    poly = draw(st.sampled_from([[1], [1], [3, -1], [5, 0, 2]]))
    offset = draw(st.sampled_from([0, 1, 1, 3, -40, 10**20]))
    f = summand(draw(st.integers(0, 25)), count, repeat, draw(awkward), offset, draw(awkward), poly)
    return f, count, ModulusPart(fmpz(p), e, p)


@settings(max_examples=250)
@given(jobs([2, 3, 5, 7, 13, 23, 29, *EDGES]))
@example((summand(12, 150, ratio=3, poly=[1, 2]), 150, ModulusPart(fmpz(13), 1, 13)))  # By Fermat.
def test_every_plan_matches_the_definition(job):
    f, count, part = job
    expected = definition(f, count, int(part.modulus))
    assert {plan.run() for plan in methods.plans(reduced(f, part.modulus), part)} == {expected}
    assert methods.plan(f, part).run() == expected


@given(jobs(EDGES), st.lists(st.integers(0, 200), max_size=3))
def test_lanes_give_the_partial_sums_of_the_loop(job, stops):
    f, count, part = job
    stops = sorted([count, *(min(stop, count) for stop in stops)])
    arguments = reduced(f, part.modulus), stops, part.modulus
    assert terms.partial_sums(*arguments) == loop.partial_sums(*arguments)


@pytest.mark.parametrize("p", [17, 19])
@pytest.mark.parametrize("repeat", [1, 2, 4])
@pytest.mark.parametrize("ratio", [1, 3])
def test_primes_next_to_the_degree(p, repeat, ratio):
    for m in range(p - repeat - 3, p + 2):
        for e in 1, 2:
            f, part = summand(m, 120, repeat, ratio=ratio), ModulusPart(fmpz(p), e, p)
            found = {plan.run() for plan in methods.plans(f, part)}
            assert found == {definition(f, 120, p**e)}


@pytest.mark.parametrize("p", [998244353, 2**40 + 15, 2**61 - 1, 2**89 - 1])
@pytest.mark.parametrize(
    "shape",
    [{"m": 2000}, {"m": 2001}, {"m": 900, "repeat": 40}, {"m": 900, "ratio": 7, "slope": 3}],
)
def test_work_in_many_chunks_matches_the_loop(monkeypatch, p, shape):
    monkeypatch.setattr(estimates, "lanes", lambda modulus: 40)
    monkeypatch.setattr(estimates, "STEPS", 5)
    f, part = summand(count=3000, **shape), ModulusPart(fmpz(p), 1, p)
    expected = loop.partial_sums(f, [3000], part.modulus)
    assert [interpolate(f, part)] == terms.partial_sums(f, [3000], part.modulus) == expected


@pytest.mark.parametrize("p", EDGES[::3])
def test_negative_exponents_on_lanes(p):
    f = summand(-3, 777, slope=5, offset=2, ratio=p - 1)
    assert terms.partial_sums(f, [777], fmpz(p)) == [definition(f, 777, p)]
    with pytest.raises(ZeroDivisionError):
        terms.partial_sums(f._replace(offset=fmpz(p - 50)), [777], fmpz(p))


@given(
    st.builds(
        summand,
        st.integers(-3, -1),
        st.integers(12, 300),
        st.sampled_from([1, 1, 2, 4]),
        slope=st.sampled_from([6, 30]),
        ratio=st.sampled_from([1, -1, 5]),
        poly=st.sampled_from([[1], [3, -1], [5, 0, 2]]),
    ),
    st.sampled_from([2, 3**5, 6**30, 10007**2, *EDGES]),
)
def test_reciprocals_in_blocks_of_every_size(f, modulus):
    sizes = [2**i for i in range(f.length.bit_length())]
    found = {blocks.reciprocals(reduced(f, fmpz(modulus)), v, fmpz(modulus)) for v in sizes}
    assert found == {definition(f, f.length, modulus)}


@pytest.mark.parametrize("count", [1000, 1024])
def test_a_block_with_no_inverse_is_noticed(count):
    with pytest.raises(ZeroDivisionError):
        blocks.reciprocals(summand(-1, count), 32, fmpz(997 * 10007))


@given(
    st.integers(200, 400) | st.integers(10**30, 10**31),
    st.integers(0, 70),
    st.sampled_from([2, 12, 2**10, 97, 10**9]),
)
def test_binomials(top, k, modulus):
    def signed(top, k):
        return (comb(top, k) if top >= 0 else (-1) ** k * comb(k - top - 1, k)) % modulus

    for first in top, -top:
        row = binomials.row(first, k, fmpz(modulus))
        assert list(row) == [signed(first, i) for i in range(k + 1)]
        column = binomials.column(first, k, 40, fmpz(modulus))
        assert list(column) == [signed(first - j, k) for j in range(40)]


@pytest.mark.parametrize("modulus", [998244353, 30011, 2**89 - 1])
@pytest.mark.parametrize("n", [19999, 20000, 2**16, 2**16 + 1])
def test_factorials(n, modulus):
    numbers = [0, 5, n // 2, n]
    assert blocks.factorials(numbers, fmpz(modulus)) == [fmpz.fac_ui(k) % modulus for k in numbers]


def test_extrapolation_needs_only_integer_values():
    values, x = [fmpz(comb(i, 5)) for i in range(6)], 10**30
    assert extrapolate.polynomial(values, x, fmpz(30**4)) == comb(x, 5) % 30**4


def test_split_finds_the_primes_up_to_the_bound_and_the_factors_that_numbers_reveal():
    p, q, r = 2**89 - 1, 2**107 - 1, 2**127 - 1
    found = parts.split(12 * 99991**2 * p**2 * q * r, 99991, [fmpz(5 * p), fmpz(0)])
    assert sorted(found) == [
        (2, 2, 2),
        (3, 1, 3),
        (99991, 2, 99991),
        (p, 2, 99992),
        (q * r, 1, 99992),
    ]
