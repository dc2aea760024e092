"""The installed command. It stands outside the package so that it runs before the package loads."""

import atexit
import gc
import os
import sys
from contextlib import suppress
from typing import NoReturn


def start() -> NoReturn:
    """Load with the collector paused: loading makes no garbage, and the search would cost 10%."""
    gc.disable()
    status: list[int] = []
    atexit.register(_leave, status)  # It runs after the handlers of all that is loaded later.
    from faulhaber.cli.main import run

    try:
        run()
    except SystemExit as stop:
        status += [stop.code] if isinstance(stop.code, int) else []
        raise


def _leave(status: list[int]) -> None:
    """End the process without taking each module apart, which would cost another 6%."""
    if status:
        for stream in filter(None, (sys.stdout, sys.stderr)):
            with suppress(OSError):  # The command has already met this, and set the status.
                stream.flush()
        os._exit(status[0])
