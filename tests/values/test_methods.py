"""Each method alone, against the definition and against the others."""

from fractions import Fraction
from itertools import accumulate
from math import gcd

import pytest
from flint import fmpq, fmpq_poly, fmpz, fmpz_poly
from hypothesis import given
from hypothesis import strategies as st

from faulhaber.core.numbers import to_fraction
from faulhaber.core.primes import primes_up_to
from faulhaber.exact.values import (
    closed_form,
    geometric,
    harmonic,
    interpolation,
    power_sums,
    reciprocals,
    terms,
    termwise,
)
from faulhaber.exact.values.integer_sum import IntegerSum

ONE = st.just(1)
RATIOS = st.sampled_from([fmpq(-1), fmpq(2), fmpq(-3), fmpq(1, 2), fmpq(-5, 3), fmpq(10**20, 7)])
POLYS = st.lists(st.integers(-9, 9), max_size=4).map(lambda low: [*low, 1])


def repeated(poly, ratio, slope, offset, exponent, length, repeat):
    line = fmpz(slope), fmpz(offset)
    return IntegerSum(poly, ratio, *line, exponent, length, length + repeat - 2, repeat - 1)


def jobs(**chosen):
    """Draw `IntegerSum`s, with the given strategies for some of their fields."""
    fields = {
        "poly": POLYS,
        "ratio": ONE,
        "slope": st.integers(1, 6),
        "offset": st.integers(-40, 40),
        "exponent": st.integers(0, 12),
        "length": st.integers(1, 60),
        "repeat": st.integers(1, 5),
    } | chosen
    fields["poly"], fields["ratio"] = fields["poly"].map(fmpz_poly), fields["ratio"].map(fmpq)
    return st.builds(repeated, **fields).filter(
        lambda job: (
            gcd(job.slope, job.offset) == 1
            and (job.exponent >= 0 or all(map(job.base, range(job.length))))
        )
    )


def by_definition(job):
    sums = [
        job.poly(j) * job.ratio**j * fmpq(job.base(j)) ** job.exponent for j in range(job.length)
    ]
    for _ in range(job.choose + 1):
        sums = list(accumulate(sums))
    return sums[-1]


PLAIN = {"poly": st.just([1]), "repeat": ONE}
SIGNS = st.sampled_from([1, -1])
NEGATIVE = st.integers(-4, -1)
DOMAINS = {
    "termwise": (termwise, jobs(ratio=ONE | RATIOS)),
    "powers": (power_sums, jobs(**PLAIN, ratio=SIGNS, slope=ONE, exponent=st.integers(1, 40))),
    "odd powers": (power_sums, jobs(**PLAIN, slope=st.just(2), exponent=st.integers(1, 40))),
    "interpolation": (interpolation, jobs()),
    "many repeats": (interpolation, jobs(repeat=st.integers(6, 200))),
    "Bernoulli's formula": (closed_form, jobs(**PLAIN, slope=ONE, offset=ONE)),
    "geometric": (geometric, jobs(ratio=RATIOS, length=st.integers(21, 60))),
    "polynomial formula": (closed_form, jobs()),
    "geometric formula": (closed_form, jobs(ratio=RATIOS, repeat=ONE)),
    "reciprocals": (reciprocals, jobs(ratio=SIGNS, exponent=NEGATIVE)),
    "harmonic": (harmonic, jobs(**PLAIN, slope=ONE, offset=ONE, exponent=NEGATIVE)),
}


@pytest.mark.parametrize("domain", DOMAINS)
@given(data=st.data())
def test_matches_the_definition(domain, data):
    method, strategy = DOMAINS[domain]
    job = data.draw(strategy)
    assert method.plan(job).run() == by_definition(job)


@given(jobs(ratio=SIGNS, exponent=st.integers(-3, 5), length=st.integers(1, 12)))
def test_a_method_that_names_a_cost_is_right(job):
    for method, _ in DOMAINS.values():
        if plan := method.plan(job):
            assert plan.run() == by_definition(job)


@given(jobs(ratio=SIGNS, length=st.integers(30, 10**40)))
def test_interpolation_agrees_with_the_formula_far_out(job):
    if job.ratio == 1:
        assert interpolation.total(job) == closed_form.total(job)
    else:
        job = job._replace(choose=0)
        assert geometric.total(job) == closed_form.total(job)


@given(jobs())
def test_running_sums_agree(job):
    assert list(interpolation.by_additions(job)) == list(interpolation.by_convolution(job))


@pytest.mark.parametrize("method", [power_sums.by_sieve, power_sums.by_faulhaber])
@pytest.mark.parametrize("m", [1, 2, 7, 30])
def test_every_small_power_sum(method, m):
    bounds = range(1, 260)
    assert [method(n, m) for n in bounds] == list(accumulate(k**m for k in bounds))


def test_the_two_power_sums_agree_at_size():
    assert power_sums.by_sieve(20011, 601) == power_sums.by_faulhaber(20011, 601)


@pytest.mark.parametrize("s", [1, 2, 3])
def test_every_small_harmonic_number_is_in_lowest_terms(s):
    for n, total in enumerate(accumulate(Fraction(1, k**s) for k in range(1, 400)), 1):
        assert harmonic.lowest_terms(n, s) == total.as_integer_ratio()


def test_a_long_harmonic_number_matches_flint():
    assert harmonic.lowest_terms(30000, 1) == to_fraction(fmpq.harmonic(30000)).as_integer_ratio()


@given(st.lists(st.integers(-99, 99), max_size=60), st.integers(1, 10**9), st.integers(0, 70))
def test_evaluate_matches_flint(coefficients, odd, zeros):
    poly = fmpq_poly(coefficients, 6)
    assert closed_form.evaluate(poly, odd << zeros) == poly(odd << zeros)


def test_powers_stay_right_when_few_can_be_kept(monkeypatch):
    monkeypatch.setattr(terms, "_KEPT_BITS", 5000)
    job = repeated(fmpz_poly([1]), fmpq(1), 1, -3, 9, 100, 1)
    assert list(terms.powers(job, 100)) == [k**9 for k in range(-3, 97)]


def test_primes():
    for top in range(-1, 130):
        assert primes_up_to(top) == [k for k in range(2, top + 1) if fmpz(k).is_prime()]
    assert len(primes_up_to(10**6)) == 78498
