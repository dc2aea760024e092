"""`faulhaber sum`."""

from __future__ import annotations

import sys
from argparse import Namespace
from contextlib import suppress
from dataclasses import fields
from functools import partial
from typing import TYPE_CHECKING, Any

from faulhaber.api.request import Request, answer, stated, up_to_a_letter
from faulhaber.cli.options import command
from faulhaber.cli.terminal import CheckFailedError, say, speaks_unicode, stderr_is_terminal
from faulhaber.core.errors import FaulhaberError
from faulhaber.forms.choose import FORMS
from faulhaber.results.base import FORMATS
from faulhaber.syntax import arguments

if TYPE_CHECKING:
    from faulhaber.cli.options import Commands

_LONGEST_READING = 600  # Characters.
_EXAMPLES = [
    'sum "k^7" --form faulhaber',
    'sum "k^6" --repeat 11 --form expanded',
    'sum "k^10000" --to 10^18',
    'sum "k^(10^7)" --to 1e18 --mod 998244353',
    'sum "k^(-1/3)" --to 1e12 --digits 50',
    'sum "1/k^2" --terms 5',
    'sum "(2k-1)^3 x^k" --from a --to b --let x=2',
    r"sum '\sum_{i=1}^{n} \sum_{j=1}^{i} ij' --format c",
    'sum "1 + 3 + 5 + ... + (2n-1)"',
    'sum "sum of k^2 from k = 1 to n"',
    'sum "Sum[k x^k, {k, 1, Infinity}]"',
    'sum "sum(i*j for i in range(n) for j in range(i))"',
    'sum "for (int i = 0; i < n; i += 2) count++;"',
]


def add_to(commands: Commands) -> None:
    summary = "work out a sum: its formula, value, residue, digits or series"
    top = command(commands, "sum", _run, summary, FORMATS, _EXAMPLES)
    top.usage = "%(prog)s SUMMAND [options]"
    kinds = "a term such as k^3 or k*2^k; a whole sum with dots, in words, in LaTeX or as a loop"
    top.add_argument("summand", metavar="SUMMAND", help=f"{kinds}; or - for standard input")

    add = top.add_argument_group("the sum").add_argument
    add("--from", dest="start", metavar="A", help="first index (default: 1)")
    add("--to", dest="stop", metavar="B", help="last index, or inf (default: n)")
    add("--step", default="1", metavar="H", help="distance between indices (default: 1)")
    add("--repeat", default="1", metavar="R", help="take running sums R times (default: 1)")
    add("--index", metavar="K", help="the letter to sum over (default: k, or the only one)")
    add("--let", action="append", default=[], metavar="a=3", help="give a letter a value")
    add(
        "--backwards",
        choices=("signed", "empty"),
        default="signed",
        help="a range that runs backwards subtracts its terms (the default) or is empty",
    )

    answer = top.add_argument_group(
        "the answer (default: the formula or, without letters, the value)"
    )
    add = answer.add_mutually_exclusive_group().add_argument
    add("--form", choices=FORMS, metavar="F", help=f"the formula: {', '.join(FORMS)}")
    add("--mod", metavar="M", help="the value modulo M")
    add("--digits", metavar="D", help="the value to D certified digits")
    add("--terms", metavar="T", help="T terms of the asymptotic series")
    add = answer.add_argument
    add("--variable", choices=("u", "n"), help="a series in u = n(n+1) (the default) or in n")
    add("--explain", action="store_true", help="derive the formula and prove it")
    add("--check", action="store_true", help="confirm the answer by an independent method")
    add("--plot", metavar="FILE", help="draw the errors of both series at the given --to")


def _run(options: Namespace) -> str:
    given: dict[str, Any] = {**vars(options), "plot": options.plot is not None}
    given["values"] = _assignments(options.let)
    request = Request(**{field.name: given[field.name] for field in fields(Request)})
    if stderr_is_terminal():
        _show_the_reading(request)
    if options.plot is not None:
        _plot(request, options.plot)
    found = answer(request, partial(say, "note"))
    if found.failure:
        raise CheckFailedError(found.failure)
    return found.text


def _show_the_reading(request: Request) -> None:
    """Show the sum before the work on it starts, so that a misreading is seen at once."""
    with suppress(FaulhaberError):  # The error comes again, after the notes that lead up to it.
        text = stated(request).render("unicode" if speaks_unicode(sys.stderr) else "text")
        half = _LONGEST_READING // 2
        say(
            "read as",
            text if len(text) <= _LONGEST_READING else f"{text[:half]} ... {text[-half:]}",
        )


def _assignments(given: list[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for assignment in given:
        name, _, value = (part.strip() for part in assignment.partition("="))
        if not name or not value:
            raise FaulhaberError(f"--let takes a letter and its value, as a=3, not {assignment!r}.")
        if values.setdefault(name, value) != value:
            raise FaulhaberError(f"--let gives {name} two values.")
    return values


def _plot(request: Request, path: str) -> None:
    from faulhaber.cli.plot import plot

    terms = None if request.terms is None else arguments.integer(request.terms, "--terms", 1)
    plot(*up_to_a_letter(stated(request), "--plot"), terms, path)
