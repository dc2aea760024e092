"""Pickles that outlive the classes inside. `load` is the only name that they hold.

A pickle has a version, a kind, and the question that was asked, as tuples, text and integers. It is
answered again on loading. The caller's own objects, such as SymPy's symbols, go in as they are.
"""

from collections.abc import Callable
from typing import Any

from faulhaber.core.errors import FaulhaberError
from faulhaber.core.limits import unlimited
from faulhaber.pickles import kinds

VERSION = 1  # Raise it when the fields of a kind change, and have `load` convert the older ones.


def reduced(result: object) -> tuple[Callable[..., Any], tuple[Any, ...]] | None:
    """Return what `__reduce__` does for a public result; None for any other class."""
    name = f"{type(result).__module__.partition('.')[0]}.{type(result).__name__}"
    if name not in kinds.KINDS:
        return None
    return load, (VERSION, name, *kinds.KINDS[name].fields(result))


def load(version: int, name: str, *fields: Any) -> Any:
    """Return the result. It was within the limits once, or they had been lifted for it."""
    if version > VERSION or name not in kinds.KINDS:
        raise FaulhaberError("this pickle was written by a newer faulhaber; upgrade to open it.")
    with unlimited():
        return kinds.KINDS[name].rebuild(*fields)
