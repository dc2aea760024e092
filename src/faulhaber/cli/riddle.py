"""`faulhaber riddle`."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

from faulhaber.cli.options import command
from faulhaber.results.base import PRINTED
from faulhaber.theory.functions import riddle

if TYPE_CHECKING:
    from faulhaber.cli.options import Commands


def add_to(commands: Commands) -> None:
    summary = "work out the riddle that Faulhaber set in 1631"
    command(commands, "riddle", _run, summary, PRINTED, ["riddle", "riddle --format json"])


def _run(options: Namespace) -> str:
    return riddle().render(options.format)
