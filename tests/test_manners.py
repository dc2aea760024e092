"""What every part of the library promises: threads, forks, pickles, imports and limits."""

import copy
import multiprocessing
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import faulhaber as fh
from faulhaber.core import limits

JOBS = [
    lambda: fh.Sum("k^3*x^k", start="a", step=2),
    lambda: fh.Sum("k^3*x^k", start="a", step=2).formula(),
    lambda: fh.Sum("k^1200").formula(),
    lambda: fh.Sum("k^8", repeat=2).formula("faulhaber"),
    lambda: fh.Sum("sqrt(2)/k^2").formula(),
    lambda: fh.Sum("k^(-1/3)", stop=10**12).approx(400),
    lambda: fh.Sum("k^(-1/2-14i)", stop=10**6).approx(12),
    lambda: fh.Sum("k^(-1/3)").series(),
    lambda: fh.Sum("k^4").explain(),
    lambda: fh.power_sum(10**18, 50000, mod=998244353),
    lambda: fh.power_sum(10**18, 300),
    lambda: fh.harmonic(10**9, 0.99),
    lambda: fh.faulhaber_coefficient(5),
    fh.riddle,
]


def do(number):
    return JOBS[number % len(JOBS)]()


@pytest.mark.parametrize("number", range(len(JOBS)))
def test_results_are_values(number):
    result = do(number)
    for twin in (do(number), pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert twin == result and hash(twin) == hash(result)
    with pytest.raises(AttributeError):
        result.form = "other"


def test_sums_compare_by_what_they_state():
    assert fh.Sum("k²", stop="10^2") == fh.Sum("i**2", stop=100) == fh.Sum("k^m").at(m=2, n=100)
    assert (
        len({fh.Sum("k"), fh.Sum("k", repeat=2), fh.Sum("k", backwards="empty"), fh.Sum("2k")}) == 4
    )


def test_many_threads_give_the_answers_of_one():
    alone = [do(number) for number in range(len(JOBS))]
    found = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            assert list(pool.map(do, range(3 * len(JOBS)))) == 3 * alone
    finally:
        sys.setswitchinterval(found)


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_process_may_fork_after_work_on_all_cores():
    here = fh.Sum("k^3200").formula().coefficients
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(fh.Sum("k^3200").formula).get(60).coefficients == here


def test_the_import_and_a_formula_load_nothing_heavy_and_set_nothing():
    script = """
import sys, flint
def settings():
    return sys.get_int_max_str_digits(), sys.getrecursionlimit(), flint.ctx.prec, flint.ctx.threads
found = settings()
import faulhaber
str(faulhaber.Sum("k^2500").formula())
print(settings() == found, {"numpy", "sympy", "matplotlib", "rich"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "True set()\n"


@pytest.mark.parametrize(
    "job",
    [
        lambda: fh.Sum("9^9^9^9").formula(),
        lambda: fh.Sum("k", stop="9^9^9^9").exact(),
        lambda: fh.Sum("k", stop="1e999999999999").exact(),
        lambda: fh.Sum("k^(10^9)").formula(),
        lambda: fh.Sum("(2k+1)^1000000").formula(),
        lambda: fh.Sum("(a+b+c+k)^1000").formula(),
        lambda: fh.Sum("(2^k+3^k+k)^1000").formula(),
        lambda: fh.Sum("k^1000*x^k").formula(),
        lambda: fh.Sum("sum(0.99^k*k^(10^10^5), i, j, k)", index="k", stop=12).formula(),
        lambda: fh.Sum("k^(10^400)*x^k").formula(),
        lambda: fh.Sum("binomial(k, 10^9)").formula(),
        lambda: fh.Sum("k", repeat=10**9).formula(),
        lambda: fh.Sum("0*k", repeat=10**7).explain(),
        lambda: fh.Sum("2^k", stop=10**18).exact(),
        lambda: fh.Sum("k^(10^9)/2^k", stop="inf").exact(),
        lambda: fh.Sum("sum(sum(1/j, j, 1, i), i, 1, 10^9)").exact(),
        lambda: fh.Sum("sqrt(k)", stop=10).approx(10**12),
        lambda: fh.Sum("mod(k^2, k+1)", stop="10^10^5").exact(),
        lambda: fh.Sum("k^(10^400)", stop=3).exact(),
        lambda: fh.Sum(
            "sum(3*(k^2 - 9^9^9), j, 1, bernoulli(sqrt(k), (40 - 2k)^12))", stop=3, step="1/2"
        ).mod(10**9 + 7),
        lambda: fh.Sum("k!", stop="10^10^5").exact(),
        lambda: fh.Sum("k^(10^5)", start=0, repeat=7).formula(),
        lambda: fh.Sum("floor(10^(10^6)*loggamma(k/13))", stop=2).exact(),
        lambda: fh.Sum("k", step="bernoulli(I, -10^30)"),
        lambda: fh.Sum("k+" * 200_000 + "k"),
        lambda: fh.power_sum(10**18, 10**12),
        lambda: fh.bernoulli(10**10),
        lambda: fh.symmetry("n^(10^400) + 1"),
    ],
)
def test_work_past_the_limits_is_refused(job):
    with pytest.raises(fh.LimitError, match="limit"):
        job()


def test_lerchs_function_is_priced_by_its_last_argument(monkeypatch):
    monkeypatch.setattr(limits, "MAX_SECONDS", 0.5)
    assert fh.Sum("lerchphi(-2, 1/2, k)", stop=1).approx(10).real > 0
    with pytest.raises(fh.LimitError, match="Lerch"):
        fh.Sum("lerchphi(-2, 1/2, 10^9*k)", stop=1).approx(10)


def test_unlimited_lifts_the_limits_for_its_own_thread(monkeypatch):
    monkeypatch.setattr(limits, "MAX_SECONDS", 1e-9)
    elsewhere = []
    with fh.unlimited():
        assert fh.bernoulli(500).denominator == 8365830
        thread = threading.Thread(target=lambda: elsewhere.append(limits.affordable(seconds=1)))
        thread.start()
        thread.join()
        with pytest.raises(fh.LimitError, match="cannot be lifted"):
            fh.power_sum(10**18, 10**15)
    assert elsewhere == [False]
    with pytest.raises(fh.LimitError, match="--no-limit"):
        fh.Sum("k^500").formula()
