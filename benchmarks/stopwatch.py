"""The fresh process of a Python side: a job comes in as JSON, and its measurement goes out."""

import gc
import importlib
import json
import pkgutil
import resource
import sys
import time
import timeit
from pathlib import Path

import faulhaber


def import_everything() -> None:
    """Import what the package would import on first use, so that it is not timed."""
    for module in pkgutil.walk_packages(faulhaber.__path__, "faulhaber."):
        if not any(word in module.name for word in ("__main__", "cli", "plot", "sympy")):
            importlib.import_module(module.name)


def peak_bytes() -> int:
    """Return the most memory that this process has held."""
    status = Path("/proc/self/status")
    if status.exists():  # Linux counts the parent's memory in ru_maxrss, but not here.
        return 1024 * int(status.read_text().split("VmHWM:")[1].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def main() -> None:
    setup, timed, answer, loops = json.load(sys.stdin)
    import_everything()
    names = {"fh": faulhaber}
    exec(setup, names)
    gc.collect()
    gc.freeze()  # Or the collector would charge the job for walking all that was imported.
    code = compile(timed, "<timed>", "exec")
    started = time.perf_counter()
    exec(code, names)
    seconds = time.perf_counter() - started
    if loops > 1:
        seconds = min(timeit.repeat(timed, globals=names, number=loops, repeat=3)) / loops
    peak = peak_bytes()
    json.dump([seconds, str(eval(answer, names)), peak], sys.stdout)


if __name__ == "__main__":
    main()
