"""How a result hands itself to `faulhaber.pickles`, which is loaded only then."""

from importlib import import_module
from typing import Any, SupportsIndex, TypeVar

T = TypeVar("T")


def reduced(result: object, protocol: SupportsIndex) -> Any:
    """Return what `__reduce_ex__` does. A caller's subclass is pickled in the usual way."""
    found = import_module("faulhaber.pickles").reduced(result)
    return found or object.__reduce_ex__(result, protocol)


def first_release() -> Any:
    """Return the module that converts what the first release pickled."""
    return import_module("faulhaber.pickles.first_release")


class Pickled:
    """An immutable object that is pickled as plain data, and is its own copy."""

    def __reduce_ex__(self, protocol: SupportsIndex, /) -> Any:
        return reduced(self, protocol)

    def __copy__(self: T) -> T:
        return self

    def __deepcopy__(self: T, memo: object) -> T:
        return self
