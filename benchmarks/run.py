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

GROUPS = "SRFGDEM"


def discover() -> list[Workload]:
    """Return the workloads of every file in workloads/, in the order of the table."""
    found = []
    for path in sorted((HERE / "workloads").glob("*.py")):
        found += importlib.import_module(f"workloads.{path.stem}").WORKLOADS
    if len({workload.id for workload in found}) < len(found):
        sys.exit(f"two workloads share an id: {' '.join(workload.id for workload in found)}")
    return sorted(found, key=_place)


def _place(workload: Workload) -> tuple[int, int]:
    return GROUPS.index(workload.id[0]), int(re.findall(r"\d+", workload.id)[0])


def is_named(workload: Workload, name: str) -> bool:
    """Tell whether `name` is the workload's id, stem or group: S1 names S1a, but not S10."""
    return bool(re.match(re.escape(name) + r"(?!(?<=\d)\d)", workload.id, re.IGNORECASE))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help="ids or groups, as S4 or R (default: all)"
    )
    parser.add_argument(
        "--runs", type=int, default=7, help="runs of each side, tripled if short (default: 7)"
    )
    parser.add_argument("--no-write", action="store_true", help="leave the docs as they are")
    options = parser.parse_args()

    workloads = discover()
    for name in options.names:
        if not any(is_named(workload, name) for workload in workloads):
            parser.error(f"no workload {name}; choose from {' '.join(w.id for w in workloads)}")

    compileall.compile_dir(faulhaber.__path__[0], quiet=1)  # As pip has done for the peers.
    outcomes, broken = [], False
    for workload in workloads:
        if options.names and not any(is_named(workload, name) for name in options.names):
            continue
        try:
            outcomes.append(measure(workload, options.runs))
        except (RuntimeError, OSError) as error:  # A missing peer need not stop the other rows.
            print(f"{workload.id} could not be run: {error}", file=sys.stderr)
            broken = True
            continue
        print(page.line(page.row(outcomes[-1])), flush=True)
        if not options.no_write:  # At once, so that a run cut short keeps what it has.
            chart.draw(page.update(workloads, outcomes), workloads)
    return broken or any(outcome.faults() for outcome in outcomes)


if __name__ == "__main__":
    sys.exit(main())
