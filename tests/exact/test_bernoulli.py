import threading
from concurrent.futures import ThreadPoolExecutor
from math import comb

import pytest
from flint import ctx, fmpq

from faulhaber.core.errors import LimitError
from faulhaber.core.limits import unlimited
from faulhaber.core.state import _Sweeper
from faulhaber.exact.bernoulli import bernoulli, bernoulli_numbers


def test_the_defining_recurrence():
    numbers = bernoulli_numbers(60)
    assert numbers[:2] == [1, fmpq(-1, 2)]
    assert not any(sum(comb(k + 1, j) * numbers[j] for j in range(k + 1)) for k in range(1, 61))


@pytest.mark.parametrize("top", [0, 1, 999, 1000, 3000, 3001])  # Around both cut-offs.
def test_a_table_agrees_with_single_numbers(top):
    numbers = bernoulli_numbers(top)
    assert len(numbers) == top + 1
    assert all(numbers[k] == bernoulli(k) for k in (top // 2, max(top - 1, 0), top))


def test_an_odd_index_of_any_size_gives_zero():
    assert bernoulli(10**400 + 1) == 0


@pytest.mark.parametrize("function", [bernoulli, bernoulli_numbers])
@pytest.mark.parametrize("digits", [8, 400, 100_000])
def test_a_vast_index_is_refused(function, digits):
    with pytest.raises(LimitError, match="limit"):
        function(10**digits)


def test_the_longest_table_is_a_limit_that_stays():
    with unlimited(), pytest.raises(LimitError, match="cannot be lifted"):
        bernoulli_numbers(10**6 + 2)


def test_threads_that_free_their_tables_do_not_disturb_each_other():
    tops = [3002, 40, 1200, 3002]
    with ThreadPoolExecutor(3) as pool:
        tables = list(pool.map(bernoulli_numbers, tops))
    longest = bernoulli_numbers(3002)
    assert tables == [longest[: top + 1] for top in tops]


def test_a_thread_frees_its_own_table_when_it_ends(monkeypatch):
    freed, tables = [], []

    def cleanup(_):
        freed.append(threading.get_ident())
        ctx.cleanup()

    monkeypatch.setattr(_Sweeper, "cleanup", cleanup)
    thread = threading.Thread(target=lambda: tables.extend(map(bernoulli_numbers, (200, 300))))
    thread.start()
    thread.join()
    assert freed == [thread.ident]
    assert tables == [bernoulli_numbers(200), bernoulli_numbers(300)]
