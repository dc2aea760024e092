"""What a workload is, and how each of its sides is timed in a fresh process.

A file in workloads/ lists its `Workload`s as `WORKLOADS`, and run.py finds them:

    WORKLOADS = [
        Workload(
            "S5",
            "Value, n = m = 10,000",
            ours=Python("value = fh.power_sum(10**4, 10**4)", answer="value % 1000003"),
            peer=GP("v = dirpowerssum(10^4, 10^4)", answer="v % 1000003", label="GP"),
            target=1.8,
            aim=5,
        )
    ]

Each side gives its answer as short text, worked out after the clock stops: a residue stands in
for a long number.
"""

import json
import operator
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Protocol

HERE = Path(__file__).parent
FIRST_RELEASE = "3e69039"  # The commit of version 1.0.0.

PRIME = 2**61 - 1  # Long answers are compared modulo this.
RESIDUE = f"def residue(x): return x.numerator * pow(x.denominator, -1, {PRIME}) % {PRIME}\n"


class Run(NamedTuple):
    """One measurement."""

    seconds: float
    answer: str
    peak_bytes: int | None = None


class Side(Protocol):
    """One way to do a workload."""

    @property
    def label(self) -> str: ...

    def run(self) -> Run: ...


@dataclass(frozen=True)
class Python:
    """Python statements, with the package at hand as `fh` and all its imports done.

    `setup` runs before the clock starts, and the expression `answer` after it stops. With
    `loops` above 1 the time is that of one warm pass.
    """

    timed: str
    answer: str
    setup: str = ""
    label: str = "faulhaber"
    loops: int = 1

    def run(self, environment: dict[str, str] | None = None) -> Run:
        job = json.dumps([self.setup, self.timed, self.answer, self.loops])
        return Run(*json.loads(_output([sys.executable, HERE / "stopwatch.py"], job, environment)))


@dataclass(frozen=True)
class Earlier:
    """A Python side, run on the package as it was in the first release."""

    side: Python
    label: str = "version 1.0.0"

    def run(self) -> Run:
        archive = ["git", "-C", HERE.parent, "archive", FIRST_RELEASE, "src", "--output"]
        with tempfile.TemporaryDirectory() as folder:
            _output([*archive, Path(folder, "old.zip")])
            shutil.unpack_archive(Path(folder, "old.zip"), folder)
            return self.side.run({**os.environ, "PYTHONPATH": str(Path(folder, "src"))})


@dataclass(frozen=True)
class GP:
    """One line of PARI/GP, with a stack large enough that it never has to start again."""

    timed: str
    answer: str
    setup: str = ""
    label: str = "GP"

    def run(self) -> Run:
        script = (
            f"{self.setup};\nstarted = getwalltime(); {self.timed};"
            f"print(getwalltime() - started); print({self.answer});\n"
        )
        milliseconds, answer = _output(["gp", "-q", "-f", "-s", "4G"], script).split("\n", 1)
        return Run(int(milliseconds) / 1000, answer)


@dataclass(frozen=True)
class Command:
    """A whole process, from start to exit. Its answer is what it prints."""

    argv: tuple[str, ...]
    label: str = "faulhaber"

    def run(self) -> Run:
        started = time.perf_counter()
        answer = _output(list(self.argv))
        return Run(time.perf_counter() - started, answer)


@dataclass(frozen=True)
class C:
    """A C program, compiled with -O2 and then timed as a `Command`."""

    source: Path
    arguments: tuple[str, ...] = ()
    label: str = "C"

    def run(self) -> Run:
        with tempfile.TemporaryDirectory() as folder:
            program = str(Path(folder, "peer"))
            _output(["cc", "-O2", "-o", program, self.source, "-lm"])
            return Command((program, *self.arguments)).run()


@dataclass(frozen=True)
class Workload:
    """One row of the table: our side, the peer beside it, and the bounds that we must keep."""

    id: str  # Short and unique. Rows that differ only in size share a stem: "S1a", "S1b".
    title: str
    ours: Side
    peer: Side | None = None
    target: float | None = None  # The least ratio, the peer's time over ours.
    aim: float | None = None  # The ratio hoped for.
    max_seconds: float | None = None
    max_megabytes: float | None = None
    agree: Callable[[str, str], bool] = operator.eq  # Given our answer and the peer's.
    charted: bool = True  # False where the peer is our own time on another job.


class Outcome(NamedTuple):
    """The median runs of a workload's sides."""

    workload: Workload
    ours: Run
    peer: Run | None

    def faults(self) -> list[str]:
        """Name each bound that was missed."""
        workload, ours, peer = self
        faults = []
        if peer and not workload.agree(ours.answer, peer.answer):
            faults.append("answers differ")
        if peer and workload.target and ours.seconds * workload.target > peer.seconds:
            faults.append("below target")
        if workload.max_seconds and ours.seconds > workload.max_seconds:
            faults.append("too slow")
        if workload.max_megabytes and (ours.peak_bytes or 0) > workload.max_megabytes * 1e6:
            faults.append("too much memory")
        return faults


def measure(workload: Workload, runs: int = 3) -> Outcome:
    """Run the sides in turn, so that a busy spell falls on both, and keep each one's median."""
    ours, theirs = [], []
    while len(ours) < runs or (len(ours) < 3 * runs and _is_short(ours, theirs)):
        ours.append(workload.ours.run())
        if workload.peer:
            theirs.append(workload.peer.run())
    median = statistics.median_high
    return Outcome(workload, median(ours), median(theirs) if theirs else None)


def _is_short(*sides: list[Run]) -> bool:
    """Tell runs that one busy spell can swamp, and that are cheap to repeat."""
    return all(side[0].seconds < 1 for side in sides if side)


def _output(argv: list[str | Path], given: str = "", env: dict[str, str] | None = None) -> str:
    done = subprocess.run(argv, input=given, capture_output=True, text=True, env=env, check=False)
    if done.returncode or not (done.stdout or argv[0] in ("cc", "git")):
        raise RuntimeError(f"{argv[0]} failed:\n{done.stderr}")
    return done.stdout.strip()
