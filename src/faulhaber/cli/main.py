"""The `faulhaber` command: one answer on stdout, or one message on stderr."""

import gc
import io
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from faulhaber import __version__
from faulhaber.cli.options import Parser, protect_minus_signs
from faulhaber.cli.overrun import Overrun, stopping_overruns
from faulhaber.cli.terminal import CheckFailedError, say, showing_progress, write
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.limits import unlimited

# The module of each command.
_COMMANDS = {
    "sum": "sum_command",
    "table": "tables",
    "coefficient": "coefficient",
    "decompose": "decompose",
    "staircases": "staircases",
    "riddle": "riddle",
}
_MISTAKEN_FOR_COMMANDS = {
    "help": "--help",
    "-v": "--version",
    "version": "--version",
    "bernoulli": "table bernoulli",
}
_EXAMPLES = """\
The command `sum` may be left out. A sum given as - is read from standard input.

examples:
  faulhaber "1^2 + 2^2 + ... + n^2"           a formula
  faulhaber "k^7" --form faulhaber            a formula in Faulhaber's form
  faulhaber "k^100" --to 10^18                an exact value
  faulhaber "k^1000" --to 1e18 --mod 1e9+7    a residue
  faulhaber "k^-0.99" --to 1e12               certified digits
  faulhaber "1/k^2" --terms 5                 an asymptotic series
  faulhaber - < loops.c                       how often a loop's body runs
  faulhaber table sums

Run `faulhaber COMMAND --help` for the options of a command."""


def _parser(wanted: str = "") -> Parser:
    """Return the parser: of the `wanted` command alone, if there is one, since that is quicker."""
    parser = Parser(
        prog="faulhaber", description="Sums of powers, and their relatives.", epilog=_EXAMPLES
    )
    parser.add_argument("--version", action="version", version=f"faulhaber {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in [wanted] if wanted in _COMMANDS else _COMMANDS:
        import_module(f"faulhaber.cli.{_COMMANDS[name]}").add_to(commands)
    return parser


def _with_a_command(arguments: Sequence[str]) -> Sequence[str]:
    """Put `sum` in front of arguments that neither name a command nor nearly do."""
    first = arguments[0] if arguments else "--help"
    if first in (*_COMMANDS, "-h", "--help", "--version"):
        return arguments or [first]
    if first.startswith("--") and (named := [word for word in arguments if word in _COMMANDS]):
        raise FaulhaberError(f"the command comes first: faulhaber {named[0]} {first} ...")
    is_word = first.isalpha() and len(first) > 2
    meanings = {name: name for name in _COMMANDS} | _MISTAKEN_FOR_COMMANDS
    if is_word or first.lower() in meanings:
        from difflib import get_close_matches

        for near in get_close_matches(first.lower(), meanings, n=1, cutoff=0.66):
            raise FaulhaberError(
                f"there is no command {first!r}. Did you mean `faulhaber {meanings[near]}`?\n"
                f"If it is the summand, write `faulhaber sum {first}`."
            )
    meant_as_command = is_word and arguments[1:] and not arguments[1].startswith("-")
    return arguments if meant_as_command else ["sum", *arguments]


def main(arguments: Sequence[str]) -> int:
    """Run one command and return its exit status."""
    try:
        words = protect_minus_signs(_with_a_command(arguments))
        options = _parser(words[0]).parse_args(words)
        if getattr(options, "summand", None) == "-":  # Before progress shows: this may wait.
            from faulhaber.cli import standard_input

            options.summand = standard_input.read()
        with unlimited() if options.no_limit else stopping_overruns(), showing_progress():
            text = options.handler(options)
        write(text)
    except CheckFailedError as failure:
        say("check failed", str(failure))
        return 1
    except (FaulhaberError, Overrun) as error:
        say("error", str(error))
        return 2
    except OSError as error:
        say("error", f"{error}.")
        return 2
    except MemoryError:
        say("error", "the work ran past this machine's limit on memory.")
        return 2
    return 0


def run() -> NoReturn:
    """Be the process: Ctrl-C stops it even inside FLINT, and a closed pipe ends it silently."""
    gc.freeze()  # Searching the modules for garbage would take a tenth of a short run.
    gc.enable()  # The installed command pauses it for the loading.
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:  # As it is in a background job.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    sys.exit(main(sys.argv[1:]))
