"""What the page in the browser shows for a question, as JSON. web/src/protocol.ts has the types."""

import json
import pkgutil
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import replace
from importlib import import_module
from typing import Any

from faulhaber import families
from faulhaber.api import follow_ups
from faulhaber.api.request import Answer, Request, answer, stated
from faulhaber.api.sums import Sum
from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError
from faulhaber.render.rows import Row, show_row
from faulhaber.results.base import Result

# A phone gives a tab about this much, and WebAssembly takes several times the estimated seconds.
_MEMORY, _SECONDS = 2**29, 120.0
_SECONDS_UNASKED = 0.2  # For each thing that is worked out before anyone has asked for it.
_WAY_PAST = "The installed package has higher limits, and is faster."
_REHEARSED = (
    "k^6",
    "k^2*3^k",
    "1+2+...+n",
    "sum(k^20, k, 1, 10^9)",
    "sum(sqrt(k), k, 1, 10^9)",
    "sum(k^20, k, 1, 10^9) mod 10007",
    "for (i = 0; i < n; i++) for (j = 0; j < i; j++) s += j;",
    "1/k",
    "1/(k*(k+3))",
    "k^(1/5)",
)


def replies(question: str) -> Iterator[str]:
    """Yield the answer to a `Request` in JSON, then what goes with it. The page may stop early.

    An empty string is only a pause, in which the page can turn to a newer question.

    >>> json.loads(next(replies('{"summand": "k", "stop": "4"}')))["answer"]["text"]
    '10'
    """
    request = Request(**json.loads(question))
    notes: list[str] = []
    found, total = None, None
    with _limited(_SECONDS):
        try:
            found = answer(request, notes.append)
            total = found.total
            reply: dict[str, Any] = {"answer": _printed(found.result), "failure": found.failure}
            if request.check and not found.failure:
                reply["verdict"] = notes.pop()
        except FaulhaberError as error:
            place = error.place if error.text == request.summand else None
            reply = {"error": str(error), "place": place}
            total = follow_ups.attempt(stated, request)
    yield json.dumps({**reply, "notes": notes, "sum": total and _printed(total)})
    if total is not None:
        steps = _extras(request, found)
        while True:
            with _limited(_SECONDS_UNASKED):  # Never across a yield: the caller would inherit it.
                extra = next(steps, None)
            if extra is None:
                return
            yield json.dumps(extra) if extra else ""


def rehearsal() -> Iterator[None]:
    """Import the families and answer a few sums, with pauses, so that no question waits for it."""
    for module in pkgutil.walk_packages(families.__path__, f"{families.__name__}."):
        import_module(module.name)
        yield
    for summand in _REHEARSED:
        answer(Request(summand))
        yield


def _limited(seconds: float) -> AbstractContextManager[None]:
    return limits.at_most(seconds=seconds, memory=_MEMORY, way_past=_WAY_PAST)


def _printed(result: Result | Sum) -> dict[str, Any]:
    return {"text": result.render(), "lines": [_line(row) for row in result._rows()]}


def _line(row: Row) -> list[str | dict[str, str]]:
    """Return prose as it is and mathematics in LaTeX, so that the page can wrap between them."""
    return [p if isinstance(p, str) else {"latex": show_row((p,), "latex")} for p in row if p != ""]


def _extras(request: Request, found: Answer | None) -> Iterator[dict[str, Any]]:
    if found:
        with _limited(_SECONDS):
            copies = {"latex": found.result.render("latex")}
        yield {"copies": copies}
        for language in ("python", "c"):
            if code := follow_ups.attempt(found.result.render, language):
                yield {"copies": {language: code}}
    plain = replace(request, form=None, mod=None, digits=None, terms=None, variable=None)
    plain = replace(plain, values={}, explain=False, check=False)
    if total := follow_ups.attempt(stated, plain):
        values = follow_ups.sample_values(total, request.values)
        yield from follow_ups.offers(plain, total, values)
        yield from follow_ups.partial_sums(total, values)
