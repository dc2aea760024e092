"""From a question, as a person types it, to its answer with notes. The command and the page
both come here, so that they choose alike."""

import re
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from flint import fmpq

from faulhaber.api import defaults, stating
from faulhaber.api.sums import Sum, sigma_of
from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.tree import ONE, Expr, Sym, holds_sum, letters, substitute
from faulhaber.render.printer import excerpt, show
from faulhaber.results.base import PRINTED, Result
from faulhaber.results.number import Number
from faulhaber.syntax import arguments, parser
from faulhaber.syntax.cursor import naming

Say = Callable[[str], None]


@dataclass(frozen=True, eq=False, repr=False)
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

    total, modulus = _understood(request, note)
    if modulus:
        request = _with_modulus(request, modulus, note)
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
    return _understood(request, note)[0]


def _understood(request: Request, note: Say) -> tuple[Sum, Expr | None]:
    """Return the sum, and the modulus that its text ends in, if any."""
    spelled = {re.sub(r"[\\{}]", "", name): text for name, text in request.values.items()}
    names = [name for name in spelled if len(name) > 1]  # Even lo, which looks like l*o.
    notes: list[str] = []

    def read(text: str, argument: str, exponent: bool = False) -> Expr:
        with naming(argument):
            reading = parser.read(text, names, exponent=exponent)
        notes.extend(reading.notes)
        return reading.expr

    start = ONE if request.start is None else read(request.start, "start")
    stop = None if request.stop is None else read(request.stop, "stop")
    step = read(request.step, "step")
    index = None if request.index is None else stating.index_name(request.index, {})
    reading = stating.read_summand(request.summand, (start, stop, step), index, names)
    if request.start and stop is None and holds_sum(reading.expr):
        stop = Sym("n")  # Even --from 1 asks for a further sum.
    values = {name: read(text, name, exponent=True) for name, text in spelled.items()}
    if request.mod is not None:
        read(request.mod, "--mod")
    for remark in dict.fromkeys([*reading.notes, *notes]):
        note(remark)
    modulus = reading.modulus and substitute(reading.modulus, {**values, **reading.values})
    own = letters(reading.modulus or ONE) - letters(reading.expr, start, stop or Sym("n"), step)
    given = {name: value for name, value in reading.values.items() if name not in own}
    total = Sum(
        reading._replace(modulus=None, values=given),
        start=start,
        stop=stop,
        index=request.index,
        step=step,
        repeat=request.repeat,
        backwards=request.backwards,
    )
    values = {name: value for name, value in values.items() if name not in own}
    return total.at(**values) if values else total, modulus


def _with_modulus(request: Request, modulus: Expr, note: Say) -> Request:
    """Return the request with the modulus of its text as the answer that it asks for."""
    if request.explain or request.form or request.mod or request.digits or request.terms:
        raise FaulhaberError(
            "the text ends in a modulus, which does not go with --mod, --form, --digits, --terms "
            "or --explain. For the remainder of each term, write %."
        )
    note(f"the end of the text is read as --mod {excerpt(modulus)!r}, for the whole sum.")
    return replace(request, mod=show(modulus))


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
    from faulhaber.digits.decimals import in_brief
    from faulhaber.results.series import Series

    assert isinstance(series, Series)
    value = series(n)
    error = in_brief(series.error(n), value.error)
    note(f"this is the truncated series, which is within {error} of the sum.")
    return value


def _check(total: Sum, result: Result, note: Say) -> str | None:
    from faulhaber.checks.choose import check

    verdict = check(sigma_of(total), result)
    if not verdict.agrees:
        return verdict.how
    note(verdict.how)
    return None
