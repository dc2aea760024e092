"""What the commands' arguments have in common."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NoReturn

from faulhaber.cli.terminal import default_format, write
from faulhaber.core.errors import FaulhaberError

if TYPE_CHECKING:
    Commands = argparse._SubParsersAction["Parser"]

# argparse takes "-k^2" for an option, but not with this in front. No shell can pass it.
_GUARD = "\0"


class Parser(argparse.ArgumentParser):
    """Reports a wrong argument as any other error, and lets values begin with a minus sign."""

    def __init__(self, **settings: Any) -> None:
        # Left to find the width itself, argparse imports shutil, and with it bz2 and lzma.
        layout = partial(argparse.RawDescriptionHelpFormatter, width=78)
        super().__init__(**settings, formatter_class=layout, allow_abbrev=False)

    def _print_message(self, message: str, file: object = None) -> None:
        write(message, end="")  # Help and the version are answers; argparse would hide a failure.

    def error(self, message: str) -> NoReturn:
        plain = message.replace(_GUARD, "").replace(r"\x00", "")
        if plain.startswith("unrecognized arguments") and " --" not in plain:
            plain += "\nText with spaces needs quotes around it."
        raise FaulhaberError(f"{plain}\nSee `{self.prog} --help`.")


def protect_minus_signs(arguments: Sequence[str]) -> list[str]:
    """Mark each argument that begins with a minus sign but is no option."""
    marked: list[str] = []
    for argument in arguments:
        is_value = marked[-1:] in (["--from"], ["--to"], ["--step"])
        is_option = argument.startswith("--") or (argument == "-h" and not is_value)
        marked.append(_GUARD + argument if argument.startswith("-") and not is_option else argument)
    return marked


def command(
    commands: Commands,
    name: str,
    handler: Callable[[argparse.Namespace], str],
    summary: str,
    formats: Sequence[str],
    examples: Sequence[str] = (),
) -> Parser:
    """Add a command that takes --format and --no-limit. Its `handler` returns what to print."""
    parser = commands.add_parser(
        name,
        help=summary,
        description=f"{summary[0].upper()}{summary[1:]}.",
        epilog="\n  faulhaber ".join(["examples:", *examples]) if examples else None,
    )
    parser.register("type", None, lambda text: text.removeprefix(_GUARD))
    output = parser.add_argument_group("output and limits")
    output.add_argument(
        "--format",
        choices=formats,
        default=default_format(),
        metavar="FORMAT",
        help=f"{', '.join(formats)} (default: unicode on a terminal, else text)",
    )
    output.add_argument(
        "--no-limit", action="store_true", help="start work estimated above 2 GiB or ten minutes"
    )
    parser.set_defaults(handler=handler)
    return parser
