"""Calls in a loop and on arrays: what is prepared never changes an answer."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

import faulhaber as fh
from faulhaber.algebra.progression import powers
from faulhaber.core import arrays
from faulhaber.core.cache import Cache
from faulhaber.core.plan import Plan
from faulhaber.exact.values import prepared
from faulhaber.exact.values.choose import value
from faulhaber.modular import polynomials
from faulhaber.modular.prepared import formula

P = 10**9 + 7
MODULI = [2, 6, 101, 10**9, P, 2**32 + 15, 2**48 + 21, 2**62, 2**63 - 1, 2**64 + 13, 10**40]
BOUNDS = st.integers(-30, 200) | st.integers(-(2**260), 2**260)


@pytest.fixture(autouse=True)
def nothing_is_prepared():
    prepared.POWER_SUMS.clear()


def planned(n, m, repeat=1):
    return int(value(powers(n, m, repeat)).p)


@given(BOUNDS, st.integers(0, 40), st.integers(0, 25))
def test_prepared_polynomials_match_the_methods(n, m, repeat):
    found = prepared.plan(m, repeat).run().at(n)
    assert found == planned(n, m, repeat) or (found is None and abs(n) >= prepared.LONG_BOUND)


@pytest.mark.parametrize("word", [2**32 - 1, polynomials._LARGEST_WORD])
@given(BOUNDS, st.integers(0, 110) | st.just(1500), st.integers(0, 3), st.sampled_from(MODULI))
def test_prepared_residues_match_the_methods(word, n, m, repeat, modulus):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(polynomials, "_LARGEST_WORD", word)
        repeat = 1 if m > 1000 else repeat
        assert formula(m, repeat, modulus, 100).at(n) == planned(n, m, repeat) % modulus


@pytest.mark.parametrize("mod", [None, 10**9])
def test_a_loop_prepares_its_polynomial_and_a_single_call_does_not(mod):
    bounds = [10**9, *range(-160, 160, 3), 2**256 - 1, 2**256]
    found = [fh.power_sum(bounds[0], 600, mod=mod)]
    assert prepared.POWER_SUMS.get((600, 1, mod)) is None
    found += [fh.power_sum(n, 600, mod=mod) for n in bounds[1:] * 2]
    assert prepared.POWER_SUMS.get((600, 1, mod)) is not None
    expected = [planned(n, 600) for n in bounds]
    assert found == [x % mod if mod else x for x in expected + expected[1:]]


def test_what_is_prepared_lets_no_bad_argument_through():
    assert [fh.power_sum(3, 1, mod=mod) for mod in [None, 7] * 99] == [6] * 198
    for n, m, repeat in (True, 1, 1), (3, True, 1), (3, 1, True):
        with pytest.raises(TypeError):
            fh.power_sum(n, m, repeat=repeat)


def test_a_cache_stays_within_its_bytes_under_threads():
    cache = Cache(10**6)

    def ask(i):
        return cache.get(i % 70) or cache.once_paid(
            i % 70, 1, lambda: Plan(1, 10**5, lambda: [i % 70])
        )

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ask, range(3000))) == [[i % 70] for i in range(3000)]
    assert 0 < sum(cache.get(key) is not None for key in range(70)) < 10
    assert cache.once_paid("vast", 1, lambda: Plan(0, 10**6, list)) is None


def test_bernoulli_numbers_in_any_order():
    with ThreadPoolExecutor(1) as pool:  # A new thread has no table.
        for indices in range(1500, 1000, -7), range(900):
            expected = [Fraction(str(fmpq.bernoulli(k))) for k in indices]
            assert list(pool.map(fh.bernoulli, indices)) == expected


@pytest.mark.parametrize("modulus", [1, *MODULI])
@pytest.mark.parametrize("dtype", [np.int8, np.uint32, np.int64, np.uint64, object])
def test_arrays_of_residues(modulus, dtype):
    ends = [-(10**30), 10**30] if dtype is object else [np.iinfo(dtype).min, np.iinfo(dtype).max]
    few = [*ends, ends[0] + 1, ends[1] - 1, 0, 1, 77]
    for copies in 1, 80:  # Both sides of the cut-off for lanes.
        found = fh.power_sum(np.array([few] * copies, dtype).T, 5, repeat=2, mod=modulus)
        assert found.dtype == (np.int64 if modulus < 2**63 else object)
        assert found.tolist() == [[planned(n, 5, 2) % modulus] * copies for n in few]


def test_every_argument_broadcasts():
    bounds, exponents, moduli = range(40000), [[0], [3], [-1]], [[[P]], [[2**61 - 1]]]
    found = fh.power_sum(bounds, exponents[:2], mod=moduli)
    assert found.shape == (2, 2, 40000)
    assert found[1, 0].tolist() == list(bounds)
    assert found[0, 1].tolist() == [(n * (n + 1) // 2) ** 2 % P for n in bounds]
    exact = fh.power_sum([2, 3], exponents, repeat=(1, 2))
    assert exact.tolist() == [[2, 6], [9, 46], [Fraction(3, 2), Fraction(13, 3)]]
    assert fh.power_sum([], 3, mod=P).shape == fh.power_sum(np.arange(0), 3).shape == (0,)


def test_a_list_is_not_rounded():
    bounds = [2**63 + 1, -1, "10^20", np.int8(5)]
    assert fh.power_sum(bounds, 0).tolist() == [2**63 + 1, -1, 10**20, 5]


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        (([1, 2], [1, 2, 3]), fh.FaulhaberError, "broadcast"),
        ((np.full(999, 0.5), 2), fh.FaulhaberError, "integer"),
        ((np.ones(999, bool), 2), TypeError, "bool"),
        (([[1], [2, 3]], 2), TypeError, "list"),
        ((np.ma.array([1, 2], mask=[0, 1]), 2), fh.FaulhaberError, "masked"),
        ((range(10**20), 2), fh.LimitError, "memory"),
        ((np.broadcast_to(1, (10**6, 10**6)), 2), fh.LimitError, "memory"),
    ],
)
@pytest.mark.parametrize("mod", [None, P])
def test_bad_arrays_are_refused(arguments, error, words, mod):
    with pytest.raises(error, match=words):
        fh.power_sum(*arguments, mod=mod)


def test_many_long_values_are_refused_together():
    with pytest.raises(fh.LimitError, match="these sums"):
        fh.power_sum(np.full(10**6, 10**18), 5000)


def test_lists_need_no_numpy(monkeypatch):
    monkeypatch.setattr(arrays, "has_numpy", lambda: False)
    assert fh.power_sum([2, 3], [[0], [3]], mod=7) == [[2, 3], [2, 1]]
    with pytest.raises(fh.FaulhaberError, match="broadcast"):
        fh.power_sum([1, 2], [1, 2, 3])


def test_loops_do_not_load_numpy():
    script = (
        "import sys, faulhaber as fh\n"
        "[fh.power_sum(n, 300, mod=998244353) for n in range(10**9, 10**9 + 99)]\n"
        "sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
