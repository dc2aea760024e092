"""Which other answers a sum has, and its first partial sums. Each is found by trying for it.

The generators yield an empty dict after each trial, so that their caller can stop between two.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, ParamSpec, TypeVar

from faulhaber.api import defaults
from faulhaber.api.request import Request, answer
from faulhaber.api.sums import Sum, sigma_of
from faulhaber.core import build
from faulhaber.core.errors import FaulhaberError, LimitError
from faulhaber.core.tree import INFINITY, Sigma, letters, one_term, rebuilt, walk
from faulhaber.forms.choose import FORMS

_P = ParamSpec("_P")
_T = TypeVar("_T")

_ROWS = 12
_WIDEST_EXACT = 22  # Characters. A longer partial sum is given in digits.
_DIGITS = 10
_ALWAYS = ("expanded", "factored")  # The forms that every formula has.


def attempt(work: Callable[_P, _T], *args: _P.args, **kwargs: _P.kwargs) -> _T | None:
    """Return the result, or None if it is refused."""
    try:
        return work(*args, **kwargs)
    except FaulhaberError:
        return None


def _applies(work: Callable[..., object], *args: object) -> bool:
    """Tell whether there is such an answer, even if it is too much work to find now."""
    try:
        work(*args)
    except FaulhaberError as error:
        return isinstance(error, LimitError)
    return True


def sample_values(total: Sum, given: Mapping[str, str]) -> dict[str, str]:
    """Return a number for each letter: the given one, or else one at which the sum has a value.

    >>> sample_values(Sum("x^k", start="a"), {}), sample_values(Sum("x^k", stop="inf"), {})
    ({'a': '1', 'n': '10', 'x': '2'}, {'x': '1/2'})
    """
    sums = [node for node in walk(sigma_of(total)) if isinstance(node, Sigma)]
    bounds = {name: "1" for sigma in sums for name in letters(sigma.args[1])}
    bounds |= {name: "10" for sigma in sums for name in letters(sigma.args[2])}
    names = sorted(letters(sigma_of(total)))
    guesses = [{x: given.get(x, bounds.get(x, other)) for x in names} for other in ("2", "1/2")]
    if guesses[0] != guesses[1] and not _applies(lambda: total.at(**guesses[0]).approx(3)):
        return guesses[1]
    return guesses[0]


def offers(plain: Request, total: Sum, values: dict[str, str]) -> Iterator[dict[str, Any]]:
    """Yield at last the forms and kinds of answer that can be asked of the sum that `plain` states.

    >>> found = [*offers(Request("2^k"), Sum("2^k"), {"n": "10"})][-1]["offers"]
    >>> found["forms"], found["kinds"]
    (['expanded', 'factored'], ['residue', 'digits', 'proof'])
    """
    forms, kinds = [], []
    endless = INFINITY in walk(sigma_of(total))
    if (values or endless) and _applies(answer, replace(plain, form=FORMS[0])):
        yield {}
        formula = attempt(total.formula, FORMS[0])
        for form in FORMS:
            yield {}
            if _applies(formula.to, form) if formula else form in _ALWAYS:
                forms.append(form)
    trials = {
        "residue": replace(plain, values=values, mod="10^9+7"),
        "digits": replace(plain, values=values, digits="3"),
    }
    if values:
        trials |= {"series": replace(plain, terms="1"), "proof": replace(plain, explain=True)}
    for kind, request in trials.items():
        yield {}
        if _applies(answer, request):
            kinds.append(kind)
    yield {"offers": {"values": values, "forms": forms, "kinds": kinds}}


def partial_sums(total: Sum, values: dict[str, str]) -> Iterator[dict[str, Any]]:
    """Yield at last the sum at the first values of its bound's letter, or of its first terms.

    >>> found = [*partial_sums(Sum("1/k^2", stop="inf"), {})][-1]["partial"]
    >>> found["rows"][1]
    {'label': '2', 'text': '5/4', 'height': 1.25}
    """
    sigma = sigma_of(total)
    summand, start, stop, step = sigma.args
    alone = sigma == one_term(summand)  # An expression that holds sums, and is none itself.
    running = (letters(stop) or letters(sigma)) if alone else letters(stop)
    letter = "n" if "n" in running else min(running, default=None)
    fixed = {name: value for name, value in values.items() if name != letter}

    def first_terms(count: int) -> Sum:
        last = build.add(start, build.multiply(count - 1, step))
        return Sum(rebuilt(sigma, [summand, start, last, step])).at(**fixed)

    if letter is None and (alone or INFINITY in walk(start)):
        return
    rows = []
    for count in range(1, _length(total, fixed) + 1 if letter is None else _ROWS + 1):
        part = (
            attempt(total.at, **fixed, **{letter: count}) if letter else attempt(first_terms, count)
        )
        if part is not None and (row := attempt(_row, part)):
            rows.append({"label": str(count), **row})
        yield {}
    if len(rows) > 1:
        yield {"partial": {"heading": letter or "terms", "fixed": fixed, "rows": rows}}


def _length(total: Sum, values: dict[str, str]) -> int:
    """Return the number of terms, or as many as there is room for."""
    _, start, stop, step = sigma_of(total).args
    if INFINITY in walk(stop):
        return _ROWS
    ones = Sum(1, start=start, stop=stop, step=step, index=sigma_of(total).index)
    own = {name: values[name] for name in letters(sigma_of(ones))}
    return int(min(attempt(lambda: ones.at(**own).exact()) or 0, _ROWS))


def _row(part: Sum) -> dict[str, Any]:
    digits = part.approx(_DIGITS)
    usual = attempt(lambda: defaults.answer(part, lambda note: None).render())
    text = usual if usual and len(usual) <= _WIDEST_EXACT else digits.render()
    drawn = not digits.imag and math.isfinite(float(digits))
    return {"text": text, "height": float(digits) if drawn else None}
