"""The entry points: any term, any length, and refusals."""

import math
from fractions import Fraction
from functools import cache

import pytest
from flint import fmpq, fmpq_poly, fmpz
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from faulhaber.algebra.progression import RationalProgression, RationalTerm, powers
from faulhaber.core.errors import FaulhaberError, LimitError
from faulhaber.core.numbers import to_fraction
from faulhaber.exact.values import (
    closed_form,
    geometric,
    harmonic,
    interpolation,
    power_sums,
    termwise,
)
from faulhaber.exact.values.choose import power_sum, seconds, value
from faulhaber.exact.values.integer_sum import power_job
from faulhaber.exact.values.plans import unscaled

GIANT = 10**400
RATIONALS = st.builds(fmpq, st.integers(-6, 6), st.integers(1, 4))
NONZERO = RATIONALS.filter(bool)


def term(exponent, *, poly=(1,), ratio=1, slope=1, offset=1, scale=()):
    numbers = map(fmpq, (ratio, slope, offset))
    return RationalTerm(fmpq_poly(list(poly)), *numbers, exponent, scale)


def single(length, *terms, repeat=1):
    return RationalProgression(terms, length, repeat)


@st.composite
def terms(draw):
    exponent = draw(st.integers(-3, 9))
    return term(
        exponent,
        poly=draw(st.lists(RATIONALS, max_size=4)),
        ratio=draw(NONZERO if exponent >= 0 else st.sampled_from([1, -1])),
        slope=draw(NONZERO),
        offset=draw(RATIONALS),
        scale=tuple(draw(st.lists(st.tuples(NONZERO, st.integers(-3, 3)), max_size=2))),
    )


def by_definition(progression):
    @cache
    def total(repeat, count):
        if repeat == 0:
            j = count - 1
            return sum(
                math.prod(base**exponent for base, exponent in t.scale)
                * (t.poly(j) * t.ratio**j * (t.slope * j + t.offset) ** t.exponent)
                for t in progression.terms
            )
        added = sum(total(repeat - 1, c) for c in range(1, count + 1))
        return added - sum(total(repeat - 1, c) for c in range(count + 1, 1))

    return total(progression.repeat, progression.length)


@settings(max_examples=250)
@given(st.lists(terms(), max_size=3), st.integers(-40, 40), st.integers(0, 4))
def test_value_matches_the_definition(summand, length, repeat):
    progression = single(length, *summand, repeat=repeat)
    try:
        expected = by_definition(progression)
    except ZeroDivisionError:
        assume(False)
    assert value(progression) == expected
    assert 0 < seconds(progression) < 0.1


@pytest.mark.parametrize("m", [-2, -1, 0, 1, 2, 5, 100, 101])
@pytest.mark.parametrize("repeat", [0, 1, 2, 3, 20, 21])
def test_power_sum_matches_the_definition(m, repeat):
    for n in [*range(-5, 6), -25, 30]:
        try:
            expected = to_fraction(fmpq(by_definition(powers(n, m, repeat))))
        except ZeroDivisionError:
            with pytest.raises(FaulhaberError, match="k = 0"):
                power_sum(n, m, repeat)
        else:
            found = power_sum(n, m, repeat)
            assert (found, type(found)) == (expected, Fraction if m < 0 else int)


@given(st.integers(-(10**60), 10**60), st.integers(0, 300), st.integers(1, 30))
def test_consecutive_sums_differ_by_the_sum_below(n, m, repeat):
    assert power_sum(n, m, repeat) - power_sum(n - 1, m, repeat) == power_sum(n, m, repeat - 1)


@pytest.mark.parametrize(
    ("n", "m"), [(2**256, 9), (10**3000, 40), (10**18, 1500), (1200, 1200)], ids=range(4)
)
def test_large_sums_differ_by_their_last_term(n, m):
    assert power_sum(n, m) - power_sum(n - 1, m) == n**m


def test_bernoulli_s_own_example():
    assert power_sum(1000, 10) == 91409924241424243424241924242500


def test_giant_arguments_with_small_answers():
    assert power_sum(1, GIANT) == power_sum(1, -GIANT) == power_sum(1, 5, GIANT) == 1
    assert power_sum(0, GIANT) == power_sum(-1, GIANT) == power_sum(-(10**9), 3, GIANT) == 0
    assert (power_sum(-2, GIANT), power_sum(-2, GIANT + 1)) == (-1, 1)
    assert power_sum(2, 3, GIANT) == GIANT + 8
    assert power_sum(GIANT, 0) == GIANT
    assert power_sum(10**4, 1, 10**5) == math.comb(10**4 + 10**5, 10**5 + 1)
    assert value(single(GIANT, term(1, ratio=-1))) == -GIANT // 2
    assert value(single(1, term(GIANT, slope=fmpq(1, 1000)))) == 1
    assert value(single(2, term(-GIANT, slope=2, offset=-1))) == 2
    assert value(single(0, term(1, scale=((fmpq(2), GIANT),)))) == 0


@pytest.mark.parametrize(
    "progression",
    [
        powers(10**18, 10**9, 1),
        powers(2, GIANT, 1),
        powers(2, GIANT, 0),
        powers(2, -GIANT, 1),
        powers(10**12, -1, 1),
        powers(10**100000, 10**100000, 10**100000),
        powers(-(10**100000), 10**5, 2),
        powers(GIANT, GIANT**2, GIANT),
        powers(10**12, 1, 10**12),
        single(10**18, term(0, ratio=2)),
        single(GIANT, term(-2, ratio=-1, slope=2)),
        single(3, term(1, scale=((fmpq(2), 10**18),))),
    ],
)
def test_too_much_is_refused_with_the_way_out(progression):
    assert seconds(progression) == math.inf
    with pytest.raises(LimitError, match=r"(?s)digits.*limit.*--mod"):
        value(progression)


@pytest.mark.parametrize(
    ("method", "ratio", "slope", "exponent", "length"),
    [
        (termwise, 1, 3, 10**5, 10),
        (power_sums, 1, 1, 10**4, 10**4),
        (power_sums, 1, 1, 10**4, 10**18),
        (interpolation, 1, 3, 10**4, 10**18),
        (geometric, 3, 1, 1000, 10**5),
        (closed_form, 1, 1, 100, 10**1000),
        (harmonic, 1, 1, -2, 10**6),
    ],
    ids=range(7),
)
def test_large_jobs_get_the_method_made_for_them(method, ratio, slope, exponent, length):
    job = power_job(length, exponent)._replace(ratio=fmpq(ratio), slope=fmpz(slope))
    assert unscaled(job).seconds == method.plan(job).seconds
