"""Time workloads beside their peers, and rewrite their rows in docs/performance.md."""

import argparse
import compileall
import importlib
import re
import sys

import chart
import page
from harness import HERE, Workload, measure

import faulhaber


def discover() -> list[Workload]:
    """Return the workloads of every file in workloads/, the numbered ones first."""
    found = []
    for path in sorted((HERE / "workloads").glob("*.py")):
        found += importlib.import_module(f"workloads.{path.stem}").WORKLOADS
    if len({workload.id for workload in found}) < len(found):
        sys.exit(f"two workloads share an id: {' '.join(workload.id for workload in found)}")
    return sorted(found, key=_number)


def _number(workload: Workload) -> float:
    match = re.match(r"S(\d+)", workload.id)
    return int(match[1]) if match else float("inf")


def is_named(workload: Workload, name: str) -> bool:
    """Tell whether `name` is the workload's id or its stem: S1 names S1a, but not S10."""
    return bool(re.match(re.escape(name) + r"(?!\d)", workload.id, re.IGNORECASE))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="ids to run (default: all)")
    parser.add_argument("--runs", type=int, default=3, help="runs of each side (default: 3)")
    parser.add_argument("--no-write", action="store_true", help="leave the docs as they are")
    options = parser.parse_args()

    workloads = discover()
    for name in options.names:
        if not any(is_named(workload, name) for workload in workloads):
            parser.error(f"no workload {name}; choose from {' '.join(w.id for w in workloads)}")

    compileall.compile_dir(faulhaber.__path__[0], quiet=1)  # As pip has done for the peers.
    outcomes = []
    for workload in workloads:
        if not options.names or any(is_named(workload, name) for name in options.names):
            outcomes.append(measure(workload, options.runs))
            print(page.line(page.row(outcomes[-1])), flush=True)
            if not options.no_write:  # At once, so that a run cut short keeps what it has.
                chart.draw(page.update(workloads, outcomes), workloads)
    return any(outcome.faults() for outcome in outcomes)


if __name__ == "__main__":
    sys.exit(main())
