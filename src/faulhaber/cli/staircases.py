"""`faulhaber staircases`."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

from faulhaber.cli.options import command
from faulhaber.cli.terminal import say
from faulhaber.results.base import PRINTED
from faulhaber.syntax.arguments import integer

if TYPE_CHECKING:
    from faulhaber.cli.options import Commands


def add_to(commands: Commands) -> None:
    summary = "count the fillings of a staircase, and draw the first few"
    examples = ["staircases 5 2", "staircases 5 3 --first 36"]
    parser = command(commands, "staircases", _run, summary, PRINTED, examples)
    parser.add_argument("w", metavar="W", help="the largest entry of the last row")
    parser.add_argument("k", metavar="K", help="the number of rows")
    parser.add_argument("--first", default=4, metavar="N", help="draw N fillings (default: 4)")


def _run(options: Namespace) -> str:
    from faulhaber.theory.drawing import TALLEST, gallery

    w, k = integer(options.w, "W", minimum=0), integer(options.k, "K", minimum=0)
    most = integer(options.first, "--first", minimum=0)
    found = gallery(w, k, most)
    if most and found.count and k > TALLEST:
        say("note", f"a staircase of more than {TALLEST} rows is counted, but not drawn.")
    return found.render(options.format)
