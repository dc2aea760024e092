"""The methods of the check meet a plain loop."""

from fractions import Fraction
from itertools import accumulate

import pytest
from flint import acb
from hypothesis import given
from hypothesis import strategies as st

from faulhaber import Sum
from faulhaber.api.sums import sigma_of
from faulhaber.checks import long_sums, recurrences
from faulhaber.checks.balls import Balls
from faulhaber.checks.evaluator import Evaluator, Rationals
from faulhaber.checks.lanes import lanes
from faulhaber.checks.residues import Residues
from faulhaber.checks.verdict import Budget, OutOfReachError
from faulhaber.core.numbers import to_fraction
from faulhaber.core.state import precision
from faulhaber.solve.values import progression

SUMMANDS = {
    "k^9": lambda k: k**9,
    "k(k+1)/2 * k^70": lambda k: k * (k + 1) // 2 * k**70,
    "binomial(k, 3)": lambda k: k * (k - 1) * (k - 2) // 6,
    "(-1)^k k^2 + 7": lambda k: (-1) ** (k % 2) * k * k + 7,
    "sum(j k, j, 1, k)": lambda k: k * k * (k + 1) // 2,
}


def loop(f, n, repeat):
    """V(r, c) - V(r, c - 1) = V(r - 1, c) and V(r, 0) = 0, for c of either sign."""
    if not repeat:
        return f(n)
    values = [f(k) for k in (range(1, n + 1) if n >= 0 else range(0, n - 1, -1))]
    for _ in range(repeat):
        values = list(accumulate(values)) if n >= 0 else [0, *(-x for x in accumulate(values[:-1]))]
    return values[-1] if values else 0


@given(st.sampled_from(sorted(SUMMANDS)), st.integers(-25, 25), st.integers(0, 4))
def test_rationals(summand, n, repeat):
    sigma = sigma_of(Sum(summand, stop=n, repeat=repeat))
    assert to_fraction(Rationals(Budget()).total(sigma)) == loop(SUMMANDS[summand], n, repeat)


@pytest.mark.parametrize("power", [(2, 5), (2, 32), (3, 25), (7, 1), (101, 2), (2**61 - 1, 1)])
@pytest.mark.parametrize("summand", SUMMANDS)
@pytest.mark.parametrize(("n", "repeat"), [(9, 1), (5000, 1), (-4000, 3)])
def test_residues(summand, n, repeat, power):
    sigma = sigma_of(Sum(summand, stop=n, repeat=repeat))
    true = loop(SUMMANDS[summand], n, repeat)
    assert Residues(Budget(), *power).total(sigma) == true % power[0] ** power[1]


@pytest.mark.parametrize("modulus", [4294967291, 2**61 - 1])
@pytest.mark.parametrize("ratio", [1, 3])
@pytest.mark.parametrize("chunk", [4, 5, 100])
def test_lagrange_and_the_recurrence(modulus, ratio, chunk, monkeypatch):
    monkeypatch.setattr(recurrences, "CHUNK", chunk)
    sums = [s % modulus for s in accumulate((k**9 * ratio**k for k in range(300)), initial=0)]
    roots = {1: 11} if ratio == 1 else {1: 1, ratio: 10}
    for n in (3, 300):
        assert recurrences.by_lagrange(lanes(sums[:11], modulus), ratio, n, modulus) == sums[n]
        assert recurrences.by_recurrence(sums, roots, n, modulus) == sums[n]


def test_many_running_sums_at_once():
    sums = recurrences.running_sums(lanes([k * k for k in range(9)], 1000), 250, 1000)
    assert sums[8] == loop(lambda k: k * k, 8, 250) % 1000


@pytest.mark.parametrize(
    "summand",
    [
        "sqrt(k-200)",
        "cbrt(3-k)",
        "(-1)^k k/(2k+1)",
        "(I k - 90 I - 1)^(1/3+I)",
        "k^3 (I/2)^k",
        "k^90",
    ],
)
@pytest.mark.parametrize(("stop", "repeat"), [(500, 1), (-450, 3)])
def test_long_sums(summand, stop, repeat):
    sigma = sigma_of(Sum(summand, stop=stop, repeat=repeat))
    with precision(150):
        added = Evaluator.total(Balls(Budget(), 150), sigma)
        found = long_sums.total(progression(sigma), 150, Budget())
        assert found.overlaps(added)
        assert not found.overlaps(added * (1 + acb(2) ** -90))


def test_work_that_is_refused_is_not_booked():
    budget = Budget(1.0)
    with pytest.raises(OutOfReachError):
        Rationals(budget).total(sigma_of(Sum("k", stop=10**9)))
    assert to_fraction(Rationals(budget).total(sigma_of(Sum("1/k", stop=3)))) == Fraction(11, 6)
