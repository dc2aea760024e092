"""Open the pickles of the first release, which name its private classes.

Each such pickle names a module that is gone before any class that has changed, and asking for one
imports this. Stand-ins take in the old fields, and the question is read from them and asked again.
"""

from functools import partial
from types import ModuleType
from typing import Any

from faulhaber import pickles
from faulhaber.algebra import write
from faulhaber.api.sums import Sum
from faulhaber.core import build
from faulhaber.core.tree import ONE, Num, Sigma, Sym, fresh, letters
from faulhaber.pickles.kinds import formula_fields
from faulhaber.pickles.trees import plain
from faulhaber.theory import reading


class OldObject:
    """Holds the attributes of an instance."""


class OldTuple(tuple[Any, ...]):
    """Holds the fields of a named tuple."""

    def __new__(cls, *fields: Any) -> "OldTuple":
        return super().__new__(cls, fields)


def _function(value: Any, *_: Any) -> Any:
    ours = isinstance(value, partial) and getattr(value.func, "__module__", "") == reading.__name__
    return reading.function(value.args[0] if ours else value)


def _polynomial(coefficients: Any) -> Any:
    powers = ((c, build.power(Sym("n"), k)) for k, c in enumerate(coefficients))
    return reading.function(build.combination(powers))


_OLD_NAMES: dict[str, dict[str, Any]] = {
    "sums.total": {"Sum": Sum},
    "closed.solution": {"Solution": OldObject},
    "closed.cases": {"Case": OldTuple},
    "closed.conditions": {"Condition": OldTuple},
    "numeric.series.expansion": {"Expansion": OldTuple},
    "numeric.series.terms": {"Power": OldTuple},
    "theory.function": {"Function": _function, "Expression": _function, "Polynomial": _polynomial},
}


def fill(module: ModuleType) -> None:
    """Give a module that is gone the names that pickles ask of it."""
    vars(module).update(_OLD_NAMES.get(module.__name__.removeprefix("faulhaber."), {}))


def formula(form: str, solution: OldObject, layout: Any, symbols: Any) -> dict[str, Any]:
    """Return the attributes of today's formula for those of an old one."""
    fields = formula_fields(form, solution, layout, symbols)
    return dict(vars(pickles.load(1, "faulhaber.Formula", *fields)))


def series(state: dict[str, Any]) -> dict[str, Any]:
    """Return the attributes of today's series for those of an old one."""
    (powers, start, variable, _, _, terms, _), n = state["_expansion"], state["_letter"]
    pairs = [(write.tree(c), write.tree(exponent)) for c, exponent in powers]
    k = fresh("k", letters(*(part for both in pairs for part in both)) | {n})
    summand = build.add(*(build.multiply(c, build.call("^", Sym(k), a)) for c, a in pairs))
    sigma = Sigma(k, 1, False, [summand, Num(start), Sym(n), ONE])
    # Each family of exponents that differ by numbers got the same count of terms, or ended.
    count = max((sum(not (a - b).letters for _, b in terms) for _, a in terms), default=1)
    return dict(vars(pickles.load(1, "faulhaber.Series", plain(sigma), count, variable)))
