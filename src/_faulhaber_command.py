"""The installed command. It stands outside the package so that it runs before the package loads."""

import gc
from typing import NoReturn


def start() -> NoReturn:
    """Load with the collector paused: loading makes no garbage, and the search would cost 10%."""
    gc.disable()
    from faulhaber.cli.main import run

    run()
