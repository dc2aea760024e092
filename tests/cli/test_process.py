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
    # A test run in the background ignores Ctrl-C, and the command would inherit that.
    found = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        process = subprocess.Popen([*COMMAND, *arguments], stdout=theirs, stderr=theirs, env=env)
    finally:
        signal.signal(signal.SIGINT, found)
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
    assert screen(["k^3"]).endswith("\nn²(n + 1)²/4")
    assert screen(["k^3"], PYTHONIOENCODING="ascii").endswith("\nn^2*(n + 1)^2/4")


def test_a_terminal_is_shown_the_sum_as_it_was_read():
    shown = screen(["2k^3", "--from", "a", "--let", "a=0"], PYTHONIOENCODING="ascii", NO_COLOR="1")
    assert shown.splitlines()[0].endswith("read as: sum(2*k^3, k, 0, n)")
    assert in_a_shell('"$@" k^3')[2] == ""


def test_no_color():
    assert "\x1b[1;31m" in screen(["k^"])
    assert "\x1b[1" not in screen(["k^"], NO_COLOR="1")


def test_long_work_shows_progress_and_stops_on_ctrl_c():
    process, terminal = start_on_a_terminal(["k^40000", "--form", "expanded", "--no-limit"])
    with process:
        while b"working" not in os.read(terminal, 4096):
            assert process.poll() is None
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


def in_a_shell(line, **streams):
    """Run `line`, in which "$@" is the command; give the status, stdout and stderr."""
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    done = subprocess.run(["sh", "-c", line, "sh", *COMMAND], text=True, **streams)
    return done.returncode, done.stdout, done.stderr


needs_a_full_disk = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


@pytest.mark.parametrize("how", ["2>&-", "", pytest.param("2>/dev/full", marks=needs_a_full_disk)])
def test_a_broken_stderr_changes_neither_the_answer_nor_the_status(how):
    unread, pipe = os.pipe()
    os.close(unread)
    assert in_a_shell(f'"$@" k^1/2 --to 4 {how}', stderr=pipe)[:2] == (0, "5\n")
    assert in_a_shell(f'"$@" k^ {how}', stderr=pipe)[:2] == (2, "")
    os.close(pipe)


@pytest.mark.parametrize("how", [">&-", pytest.param(">/dev/full", marks=needs_a_full_disk)])
@pytest.mark.parametrize("argument", ["k", "--help"])
def test_an_answer_that_cannot_be_written_is_an_error(argument, how):
    status, _, message = in_a_shell(f'"$@" {argument} {how}')
    assert (status, message.count("\n")) == (2, 1)
    assert message.startswith("error: cannot write the answer")


def test_an_ignored_interrupt_stays_ignored():
    line = ["sh", "-c", 'trap "" INT; exec "$@" k^1000', "sh", *COMMAND]
    with subprocess.Popen(line, stdout=subprocess.PIPE) as process:
        process.stdout.read(10)  # The rest does not fit into the pipe, so it is still writing.
        process.send_signal(signal.SIGINT)
        process.stdout.read()
    assert process.returncode == 0


@pytest.mark.parametrize(("setting", "status"), [("text.usetex: True", 0), ("savefig.dpi: 1e7", 2)])
def test_a_plot_under_unfit_settings(tmp_path, setting, status):
    pytest.importorskip("matplotlib")
    (tmp_path / "matplotlibrc").write_text(setting)
    line = f'MPLBACKEND=none-such MATPLOTLIBRC={tmp_path} "$@" 1/k --to 2 --plot {tmp_path}/a.png'
    found, _, message = in_a_shell(line)
    assert (found, (tmp_path / "a.png").exists()) == (status, not status)
    assert "Traceback" not in message


@pytest.mark.parametrize(
    ("summand", "status", "answer"), [("k^3", 0, "n^2*(n + 1)^2/4\n"), ("k^", 2, "")]
)
def test_the_installed_command_collects_garbage_and_runs_exit_handlers(summand, status, answer):
    script = (
        "import atexit, gc, importlib.metadata as metadata, faulhaber.cli.main as cli\n"
        "def main(arguments, main=cli.main):\n"
        "    atexit.register(print, gc.isenabled())\n"
        "    return main(arguments)\n"
        "cli.main = main\n"
        "metadata.entry_points(group='console_scripts')['faulhaber'].load()()"
    )
    done = subprocess.run([sys.executable, "-c", script, summand], text=True, capture_output=True)
    assert (done.returncode, done.stdout) == (status, f"{answer}True\n")
