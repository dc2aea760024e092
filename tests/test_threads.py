"""Threads and forks: FLINT's workers are used only where that is safe, and nothing is left over."""

import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from flint import ctx

import faulhaber as fh
from faulhaber.core import state
from faulhaber.core.cached import cached_property

forks = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(state, "cores", lambda: 2)


def threads_in_use():
    with state.all_cores():
        return ctx.threads


def in_a_thread(job):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(job).result()


@contextmanager
def another_thread(job, kind=threading.Thread):
    """Run `job(pause)`, and keep it at its pause for the length of the block."""
    arrived, done = threading.Event(), threading.Event()
    thread = kind(target=job, args=[lambda: (arrived.set(), done.wait())])
    thread.start()
    arrived.wait()
    try:
        yield
    finally:
        done.set()
        thread.join()


def holds_in_a_child(test):
    if not (child := os.fork()):
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(20)
        try:
            os._exit(not test())
        finally:
            os._exit(2)
    return os.waitpid(child, 0)[1] == 0


@forks
def test_only_a_thread_that_is_alone_gets_workers():
    def test():
        with another_thread(lambda pause: pause()):
            beside_another = threads_in_use()
        with another_thread(lambda pause: pause(), state.Bystander):
            beside_our_own = threads_in_use()
        found = beside_another, beside_our_own, threads_in_use(), in_a_thread(threads_in_use)
        return found == (1, 2, 2, 1)

    assert holds_in_a_child(test)


@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="counts threads in /proc")
def test_the_callers_own_pool_is_left_alone():
    before = set(os.listdir("/proc/self/task"))
    ctx.threads = 3
    try:
        workers = set(os.listdir("/proc/self/task")) - before
        in_a_thread(fh.Sum("k^1001").formula)
        assert threads_in_use() == 3
        assert len(workers & set(os.listdir("/proc/self/task"))) == 2
    finally:
        ctx.threads = 1


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit")
def test_a_process_that_can_start_no_thread_still_answers():
    line = 'ulimit -s 4000000 && ulimit -v 3000000 || exit 77; exec "$0" -m faulhaber sum k^1001'
    done = subprocess.run(["bash", "-c", line, sys.executable], capture_output=True, timeout=60)
    if done.returncode == 77:
        pytest.skip("the limits cannot be set")
    assert (done.returncode, done.stdout[:12]) == (0, b"n^1002/1002 ")


@forks
def test_a_child_is_free_of_what_another_thread_was_doing():
    class Slow:
        def __init__(self, pause):
            self.pause = pause

        @cached_property
        def value(self):
            return self.pause()

    def job(pause):
        with state.all_cores(), state.precision(500), state.precision(900):
            return Slow(pause).value

    def test():
        formula, digits = fh.Sum("k^1001").formula(), fh.Sum("sqrt(k)", stop=4).approx(3)
        return (formula(1), str(digits), ctx.prec, Slow(int).value) == (1, "6.15", 53, 0)

    with another_thread(job):
        assert holds_in_a_child(test)


TOTAL, FORMULA = fh.Sum("k^2", stop=10**30), fh.Sum("k*2^k").formula()


@pytest.mark.parametrize(
    "call",
    [
        lambda: fh.power_sum(10**30, 200),
        lambda: fh.power_sum(10**30, 2, mod=7),
        lambda: fh.bernoulli(100),
        lambda: fh.Sum("k", stop=10**30),
        lambda: FORMULA(500),
        lambda: pickle.loads(pickle.dumps(FORMULA)).render(),
        lambda: fh.expand("n^50", 3),
        TOTAL.exact,
        TOTAL.formula,
        TOTAL.approx,
        TOTAL.explain,
        fh.riddle,
    ],
)
def test_a_thread_is_swept_once_when_it_ends(call, monkeypatch):
    swept = []
    monkeypatch.setattr(state._Sweeper, "cleanup", lambda self: swept.append(threading.get_ident()))
    assert [in_a_thread(lambda: (call(), call(), threading.get_ident())[-1])] == swept
