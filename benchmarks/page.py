"""The generated parts of docs/performance.md: the table, and the machine it was measured on."""

import platform
import re
import shutil
import subprocess
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from harness import HERE, Outcome, Workload

from faulhaber.core.state import cores

PAGE = HERE.parent / "docs" / "performance.md"
TIMES = "×"


class Row(NamedTuple):
    """The cells of one line of the table."""

    id: str
    workload: str
    ours: str
    memory: str
    peer: str
    ratio: str
    target: str
    aim: str
    verdict: str


HEADER = Row("Id", "Workload", "Time", "Peak", "Peer", "Ratio", "Target", "Aim", "Met")
RULE = Row("---", "---", "--:", "--:", "---", "--:", "---", "--:", "---")


def row(outcome: Outcome) -> Row:
    """Return the line of the table for a measured workload."""
    workload, ours, peer = outcome
    bounds = [
        workload.target and ratio(workload.target),
        workload.max_seconds and duration(workload.max_seconds),
        workload.max_megabytes and f"{workload.max_megabytes:.0f} MB",
    ]
    return Row(
        workload.id,
        workload.title,
        duration(ours.seconds),
        f"{ours.peak_bytes / 1e6:.0f} MB" if ours.peak_bytes else "",
        f"{workload.peer.label}: {duration(peer.seconds)}" if workload.peer and peer else "",
        ratio(peer.seconds / ours.seconds) if peer else "",
        ", ".join(filter(None, bounds)),
        ratio(workload.aim) if workload.aim else "",
        ", ".join(outcome.faults()) or "yes",
    )


def line(cells: Row) -> str:
    return f"| {' | '.join(cells)} |"


def ratio(value: float) -> str:
    """Return a ratio to two significant digits."""
    return f"{float(f'{value:.2g}'):,g}{TIMES}"


def duration(seconds: float) -> str:
    """Return a time to three significant digits, in the unit that suits it."""
    for unit, length in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= 0.9995 * length:
            return f"{seconds / length:.3g} {unit}"
    return f"{seconds * 1e9:.0f} ns"


def update(workloads: list[Workload], outcomes: list[Outcome]) -> list[Row]:
    """Rewrite the rows of `outcomes`, keep those of the other workloads, and return them all."""
    text = PAGE.read_text(encoding="utf-8")
    lines = _split(text, "table")[1].strip().splitlines()
    known = [Row(*map(str.strip, old.strip("|").split("|"))) for old in lines]
    by_id = {cells.id: cells for cells in [*known, *map(row, outcomes)]}
    rows = [by_id[workload.id] for workload in workloads if workload.id in by_id]
    table = "\n".join(map(line, [HEADER, RULE, *rows]))
    for name, content in (("table", table), ("machine", machine())):
        before, _, after = _split(text, name)
        text = f"{before}\n\n{content}\n\n{after}"
    PAGE.write_text(text, encoding="utf-8")
    return rows


def _split(text: str, name: str) -> tuple[str, str, str]:
    """Return the text before, within and after the generated block of this name."""
    opening = f"<!-- {name} -->"
    start = text.index(opening) + len(opening)
    end = text.index("<!-- end -->", start)
    return text[:start], text[start:end], text[end:]


def machine() -> str:
    """Describe the hardware and the versions of everything that is timed."""
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    versions = [f"CPython {platform.python_version()}"]
    for name in "python-flint", "numpy", "sympy", "scipy", "islpy-barvinok":
        with suppress(metadata.PackageNotFoundError):
            versions.append(f"{name} {metadata.version(name)}")
    for name, *argv in (("PARI/GP", "gp", "--version-short"), ("cc", "cc", "-dumpversion")):
        if shutil.which(argv[0]):
            versions.append(f"{name} {subprocess.check_output(argv, text=True).strip()}")
    return (
        f"- Hardware: {model[1] if model else platform.processor()}, {cores()} cores, "
        f"{platform.system()} {platform.machine()}.\n- Software: {', '.join(versions)}."
    )
