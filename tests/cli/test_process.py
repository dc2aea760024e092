"""The command as a process: terminals, pipes and signals."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

pty = pytest.importorskip("pty")

COMMAND = [sys.executable, "-m", "faulhaber", "sum"]


def start_on_a_terminal(arguments, **environment):
    ours, theirs = pty.openpty()
    env = {
        **os.environ,
        "TERM": "xterm",
        "PYTHONIOENCODING": "utf-8",
        "NO_COLOR": "",
        **environment,
    }
    process = subprocess.Popen([*COMMAND, *arguments], stdout=theirs, stderr=theirs, env=env)
    os.close(theirs)
    return process, ours


def screen(arguments, **environment):
    process, terminal = start_on_a_terminal(arguments, **environment)
    shown = b""
    with process, suppress(OSError):
        while chunk := os.read(terminal, 4096):
            shown += chunk
    os.close(terminal)
    return shown.decode().strip()


def test_a_terminal_gets_unicode_if_it_speaks_it():
    assert screen(["k^3"]) == "n²(n + 1)²/4"
    assert screen(["k^3"], PYTHONIOENCODING="ascii") == "n^2*(n + 1)^2/4"


def test_no_color():
    assert "\x1b[1;31m" in screen(["k^"])
    assert "\x1b[1" not in screen(["k^"], NO_COLOR="1")


def test_long_work_shows_progress_and_stops_on_ctrl_c():
    process, terminal = start_on_a_terminal(["k^40000", "--form", "expanded", "--no-limit"])
    with process:
        assert b"working" in os.read(terminal, 4096)
        process.send_signal(signal.SIGINT)
    os.close(terminal)
    assert process.returncode == -signal.SIGINT


def test_a_closed_pipe_is_silent():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "k^1000"], **pipes) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 0
