"""`faulhaber sum`."""

from __future__ import annotations

from argparse import Namespace
from contextlib import nullcontext
from typing import TYPE_CHECKING

from flint import fmpq

from faulhaber.cli.options import command
from faulhaber.cli.terminal import CheckFailedError, say
from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.tree import holds_sum, letters
from faulhaber.forms.choose import FORMS
from faulhaber.results.base import FORMATS, PRINTED, Result
from faulhaber.results.number import Number
from faulhaber.sums import defaults
from faulhaber.sums.total import Sum, sigma_of
from faulhaber.syntax import arguments, parser

if TYPE_CHECKING:
    from faulhaber.cli.options import Commands

_EXAMPLES = [
    'sum "k^7" --form faulhaber',
    'sum "k^6" --repeat 11 --form expanded',
    'sum "k^10000" --to 10^18',
    'sum "k^(10^7)" --to 1e18 --mod 998244353',
    'sum "k^(-1/3)" --to 1e12 --digits 50',
    'sum "1/k^2" --terms 5',
    'sum "(2k-1)^3 x^k" --from a --to b --let x=2',
    r"sum '\sum_{i=1}^{n} \sum_{j=1}^{i} ij' --format c",
]


def add_to(commands: Commands) -> None:
    summary = "work out a sum: its formula, value, residue, digits or series"
    top = command(commands, "sum", _run, summary, FORMATS, _EXAMPLES)
    top.usage = "%(prog)s SUMMAND [options]"
    top.add_argument("summand", metavar="SUMMAND", help="such as k^3, (2k-1)^2, 1/k^2 or k*2^k")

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
    total = _stated(options)
    if which := defaults.backward_range(total):
        meaning = "so the terms between its ends are subtracted; --backwards empty gives 0"
        meaning = "so it is empty" if sigma_of(total).empty else meaning
        say("note", f"{which} runs backwards, {meaning}.")
    if options.explain and (options.form or options.mod or options.digits or options.terms):
        raise FaulhaberError("--explain does not go with --form, --mod, --digits or --terms.")
    if options.plot is not None:
        _plot(total, options)
    with limits.to_be_printed() if letters(sigma_of(total)) else nullcontext():
        result = total.explain() if options.explain else _answer(total, options)
    text = result.render(options.format)
    if options.check:
        _check(total, total.formula() if options.explain else result)
    return text


def _stated(options: Namespace) -> Sum:
    stop = options.stop
    if (
        options.start
        and stop is None
        and holds_sum(arguments.expression(options.summand, "the summand"))
    ):
        stop = "n"  # Even --from 1 asks for a further sum.
    total = Sum(
        options.summand,
        start=1 if options.start is None else options.start,
        stop=stop,
        index=options.index,
        step=options.step,
        repeat=options.repeat,
        backwards=options.backwards,
    )
    values = _assignments(options.let)
    sigma = sigma_of(total)
    real = letters(*sigma.args[1:]) | {sigma.index}
    texts = options.summand, options.start, options.stop, options.step, options.mod
    for text in filter(None, (*texts, *values.values())):
        for note in parser.read(text, real).notes:
            say("note", note)
    return total.at(**values) if values else total


def _assignments(given: list[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for assignment in given:
        name, _, value = (part.strip() for part in assignment.partition("="))
        if not name or not value:
            raise FaulhaberError(f"--let takes a letter and its value, as a=3, not {assignment!r}.")
        if values.setdefault(name, value) != value:
            raise FaulhaberError(f"--let gives {name} two values.")
    return values


def _answer(total: Sum, options: Namespace) -> Result:
    if options.mod is not None:
        modulus = arguments.integer(options.mod, "--mod", minimum=1)
        return Number(fmpq(total.mod(modulus)), modulus)
    if options.digits is not None:
        return total.approx(options.digits)
    if options.terms is not None or options.variable:
        return _series(total, options)
    if options.form or options.format not in PRINTED:
        return total.formula(options.form)
    return defaults.answer(total) if options.plot is None else total.approx()


def _series(total: Sum, options: Namespace) -> Result:
    terms, variable = 5 if options.terms is None else options.terms, options.variable or "u"
    if letters(sigma_of(total)):
        return total.series(terms, variable)
    general, n = _up_to_a_letter(total, "--terms")
    series = general.series(terms, variable)
    if options.check:
        _check(general, series)
        options.check = False
    say("note", f"this is the truncated series, which is within {series.error(n):.2g} of the sum.")
    return series(n)


def _up_to_a_letter(total: Sum, option: str) -> tuple[Sum, int]:
    """Return a sum with no letters as a sum up to n, and its stop."""
    sigma = sigma_of(total)
    if left := letters(sigma):
        raise FaulhaberError(f"{option} needs a number for {min(left)}: give --to or --let.")
    summand, start, stop, step = sigma.args
    first = arguments.integer(start, f"with {option}, --from")
    n = arguments.integer(stop, f"with {option}, --to", minimum=max(first, 1))
    return Sum(summand, start=start, stop="n", index=sigma.index, step=step, repeat=sigma.repeat), n


def _plot(total: Sum, options: Namespace) -> None:
    from faulhaber.cli.plot import plot

    terms = None if options.terms is None else arguments.integer(options.terms, "--terms", 1)
    plot(*_up_to_a_letter(total, "--plot"), terms, options.plot)


def _check(total: Sum, result: Result) -> None:
    from faulhaber.checks.choose import check

    verdict = check(sigma_of(total), result)
    if not verdict.agrees:
        raise CheckFailedError(verdict.how)
    say("note", verdict.how)
