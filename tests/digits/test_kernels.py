"""Each kernel alone. Short expansions make the remainder, not rounding, the bulk of the radius."""

import pytest
from digits.digit_cases import PI, I, number
from flint import acb, arb, fmpq
from hypothesis import given
from hypothesis import strategies as st

from faulhaber.algebra.progression import Progression
from faulhaber.core.numbers import binomial
from faulhaber.core.state import precision
from faulhaber.digits.constants import Raiser
from faulhaber.digits.euler_maclaurin import span, tail
from faulhaber.digits.geometric import by_integral, closed_form
from faulhaber.digits.powers import PREPARED_FROM, from_integer
from faulhaber.digits.profile import Profile
from faulhaber.digits.run import Run
from faulhaber.digits.terms import add_terms, by_primes
from faulhaber.digits.weighted import repeats

shifts = st.sampled_from([0, "2/3", PI - 3, number("1/2") + 30 * I, -5 * I]).map(number)
ratios = st.sampled_from(["1/2", "-2/3", "0.99", "1.01", 3, I, (3 - 4 * I) / 6]).map(number)
exponents = st.builds(
    lambda a, b: number(a) / 3 + b * I, st.integers(-90, 90), st.integers(-20, 20)
)


def terms_of(run):
    ratio, shift, exponent = run.ratio.ball(), run.shift.ball(), run.exponent.ball()
    return [ratio**i * (shift + i) ** exponent for i in range(run.first, run.stop)]


def holds_the_terms(ball, run):
    with precision(1500):
        return ball.is_finite() and ball.overlaps(sum(terms_of(run)))


@given(exponents, st.integers(1, 400))
def test_the_primes_give_the_whole_sum(exponent, n):
    with precision(100):
        ball = by_primes(Raiser(exponent), n)
    assert holds_the_terms(ball, Run(exponent, number(1), number(0), 1, n + 1))
    assert ball.rel_accuracy_bits() > 60


@given(exponents.filter(lambda a: a != -1), shifts, st.integers(1, 12))
def test_a_tail_taken_too_early_still_holds_the_value(exponent, shift, first):
    with precision(300):
        ball = tail(Run(exponent, number(1), shift, first, None))
        assert ball.is_finite()
        assert ball.overlaps((-exponent.ball()).zeta(shift.ball() + first))


@given(exponents, shifts, st.integers(1, 50), st.integers(1, 80), st.sampled_from([2, 4, 10]))
def test_a_span_holds_the_value_at_any_order(exponent, shift, first, count, terms):
    run = Run(exponent + 40, number(1), shift, first, first + count)
    with precision(300):
        assert holds_the_terms(span(run, run.stop, terms), run)


@given(ratios, shifts, st.integers(0, 40), st.integers(1, 50), st.integers(1, 150))
def test_weighted_powers_three_ways(ratio, shift, degree, first, count):
    run = Run(number(degree), ratio, shift, first, first + count)
    with precision(700):
        exact = closed_form(run, degree), by_integral(run, degree, run.stop, degree + 2)
        rough = [by_integral(run, degree, run.stop, terms) for terms in (2, 7)]
    assert all(holds_the_terms(ball, run) for ball in (*exact, *rough))
    assert all(0 in ball or ball.rel_accuracy_bits() > 100 for ball in exact)


@given(st.one_of(st.tuples(exponents, st.just(1)), st.tuples(st.integers(0, 90), ratios)), shifts)
def test_the_profile_bounds_every_term_and_trimming_keeps_the_value(pair, shift):
    run = Run(*map(number, pair), shift, 1, 200)
    with precision(60):
        bound, ball = Profile(run).highest(1, 199).exp(), add_terms(run, 200)
        assert not any(abs(term) > bound for term in terms_of(run))
    assert holds_the_terms(ball, run)


def test_a_narrow_peak_leaves_few_terms():
    with precision(100):
        profile = Profile(Run(number(1000), number("1/100"), number(0), 1, None))
        low, high, rest = profile.window(1, 10**9)
        assert 100 < low < 1000 / arb(100).log() < high < 400
        assert acb(0) in rest


@pytest.mark.parametrize("length", [-7, 7])
@pytest.mark.parametrize("repeat", [1, 2, 5])
def test_the_weight_of_a_repeat_is_a_binomial_coefficient(length, repeat):
    for j in range(min(length, 0), max(length, 0)):
        weight = repeats(Progression((), length, repeat), j)
        assert weight.unique_fmpz() == binomial(length - j + repeat - 2, repeat - 1)


@pytest.mark.parametrize("exponent", ["-1/3", "-7", "77/2", "-77/2", PI, 14 * I - fmpq(1, 2)])
@pytest.mark.parametrize("bits", [30, 600])
def test_a_prepared_series_encloses_the_terms(exponent, bits):
    with precision(bits):
        found = from_integer(number(exponent), 2, bits)(PREPARED_FROM)
    with precision(2 * bits):
        power = number(exponent).ball()
        assert found.contains(sum(acb(i) ** power for i in range(2, PREPARED_FROM)))
        assert found.rel_accuracy_bits() > bits - 100
