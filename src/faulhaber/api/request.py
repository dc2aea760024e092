"""From a question, as a person types it, to its answer with notes. The command and the page
both come here, so that they choose alike."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from typing import NamedTuple

from flint import fmpq

from faulhaber.api import defaults
from faulhaber.api.sums import Sum, sigma_of
from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.tree import holds_sum, letters
from faulhaber.results.base import PRINTED, Result
from faulhaber.results.number import Number
from faulhaber.syntax import arguments, parser

Say = Callable[[str], None]


@dataclass(frozen=True)
class Request:
    """A sum and the kind of answer wanted. The fields are the options of `faulhaber sum`."""

    summand: str
    start: str | None = None
    stop: str | None = None
    step: str = "1"
    repeat: str = "1"
    index: str | None = None
    values: Mapping[str, str] = field(default_factory=dict)
    backwards: str = "signed"
    form: str | None = None
    mod: str | None = None
    digits: str | None = None
    terms: str | None = None
    variable: str | None = None
    explain: bool = False
    check: bool = False
    plot: bool = False  # The answer goes with a picture of the series, and so is in digits.
    format: str = "text"


class Answer(NamedTuple):
    """The sum as it was read, its `result`, and that as `text` in the format asked for."""

    total: Sum
    result: Result
    text: str
    notes: tuple[str, ...]
    failure: str | None  # How the check disagrees, if one was asked for and does.


def answer(request: Request, say: Say = lambda note: None) -> Answer:
    """Return the answer. `say` hears each note as it arises, also on the way to an error.

    >>> found = answer(Request("k^1/2", stop="4"))
    >>> found.text, found.notes
    ('5', ('k^1/2 is read as (k^1)/2; use brackets if you mean otherwise.',))
    """
    notes: list[str] = []

    def note(text: str) -> None:
        notes.append(text)
        say(text)

    total = stated(request, note)
    if request.explain and (request.form or request.mod or request.digits or request.terms):
        raise FaulhaberError("--explain does not go with --form, --mod, --digits or --terms.")
    defaults.note_backward_range(total, note)
    subject, n = total, None
    if _wants_series(request) and not letters(sigma_of(total)):
        subject, n = up_to_a_letter(total, "--terms")
    with limits.to_be_printed() if letters(sigma_of(total)) else nullcontext():
        claim = result = _result(subject, request, note)
    if n is not None:
        result = _truncated(claim, n, note)
    text, failure = result.render(request.format), None
    if request.check:
        failure = _check(subject, subject.formula() if request.explain else claim, note)
    return Answer(total, result, text, tuple(notes), failure)


def stated(request: Request, note: Say = lambda note: None) -> Sum:
    """Return the sum that the request means, and note each choice that its reading involved."""
    stop = request.stop
    if (
        request.start
        and stop is None
        and holds_sum(arguments.expression(request.summand, "the summand"))
    ):
        stop = "n"  # Even --from 1 asks for a further sum.
    total = Sum(
        request.summand,
        start=1 if request.start is None else request.start,
        stop=stop,
        index=request.index,
        step=request.step,
        repeat=request.repeat,
        backwards=request.backwards,
    )
    sigma = sigma_of(total)
    real = letters(*sigma.args[1:]) | {sigma.index}
    texts = request.summand, request.start, request.stop, request.step, request.mod
    for text in filter(None, (*texts, *request.values.values())):
        for remark in parser.read(text, real).notes:
            note(remark)
    return total.at(**request.values) if request.values else total


def up_to_a_letter(total: Sum, option: str) -> tuple[Sum, int]:
    """Return a sum with no letters as a sum up to n, and its stop."""
    sigma = sigma_of(total)
    if left := letters(sigma):
        raise FaulhaberError(f"{option} needs a number for {min(left)}: give --to or --let.")
    summand, start, stop, step = sigma.args
    first = arguments.integer(start, f"with {option}, --from")
    n = arguments.integer(stop, f"with {option}, --to", minimum=max(first, 1))
    return Sum(summand, start=start, stop="n", index=sigma.index, step=step, repeat=sigma.repeat), n


def _wants_series(request: Request) -> bool:
    others = request.explain or request.mod is not None or request.digits is not None
    return not others and (request.terms is not None or bool(request.variable))


def _result(total: Sum, request: Request, note: Say) -> Result:
    if request.explain:
        return total.explain()
    if request.mod is not None:
        modulus = arguments.integer(request.mod, "--mod", minimum=1)
        return Number(fmpq(total.mod(modulus)), modulus)
    if request.digits is not None:
        return defaults.digits(total, request.digits, note)
    if _wants_series(request):
        return total.series(5 if request.terms is None else request.terms, request.variable or "u")
    if request.form or request.format not in PRINTED:
        return total.formula(request.form)
    return total.approx() if request.plot else defaults.answer(total, note)


def _truncated(series: Result, n: int, note: Say) -> Result:
    from faulhaber.results.series import Series

    assert isinstance(series, Series)
    note(f"this is the truncated series, which is within {series.error(n):.2g} of the sum.")
    return series(n)


def _check(total: Sum, result: Result, note: Say) -> str | None:
    from faulhaber.checks.choose import check

    verdict = check(sigma_of(total), result)
    if not verdict.agrees:
        return verdict.how
    note(verdict.how)
    return None
