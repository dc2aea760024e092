"""The command stops work that runs far past its limit on time."""

import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from faulhaber.cli import sum_command
from faulhaber.cli.main import main
from faulhaber.core import limits

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer")

LIMIT = 0.05


@pytest.fixture
def job(monkeypatch):
    """Make `sum` use four times the limit, after it announces the estimate given as its summand."""

    def handler(options):
        limits.require("the work", seconds=float(options.summand))
        end = time.thread_time() + 4 * LIMIT
        while time.thread_time() < end:
            with suppress(Exception):  # As a method does that has another to fall back on.
                sum(range(10**5))
        return "done"

    def add_to(commands, add_to=sum_command.add_to):
        add_to(commands)
        commands.choices["sum"].set_defaults(handler=handler)

    monkeypatch.setattr(sum_command, "add_to", add_to)
    monkeypatch.setattr(limits, "MAX_SECONDS", LIMIT)


def test_work_with_no_estimate_is_stopped(job, capsys):
    before = signal.getsignal(signal.SIGVTALRM)
    assert main(["sum", "0"]) == 2
    out, err = capsys.readouterr()
    assert not out and "the work was stopped" in err and "--no-limit" in err
    assert signal.getitimer(signal.ITIMER_VIRTUAL) == (0, 0)
    assert signal.getsignal(signal.SIGVTALRM) is before


@pytest.mark.parametrize("arguments", [["0", "--no-limit"], [str(LIMIT)]])
def test_it_runs_on_without_the_limit_or_within_its_estimate(job, capsys, arguments):
    assert main(["sum", *arguments]) == 0
    assert capsys.readouterr().out == "done\n"


def test_another_thread_has_no_timer(job):
    with ThreadPoolExecutor() as pool:
        assert pool.submit(main, ["sum", "0"]).result() == 0
