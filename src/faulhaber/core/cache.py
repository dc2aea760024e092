"""What repeated calls prepare once: kept when it has paid for itself, within a bound in bytes."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Generic, TypeVar

from faulhaber.core.errors import LimitError
from faulhaber.core.plan import Plan

V = TypeVar("V")

_MOST_ACCOUNTS = 4096
_BYTES_PER_ENTRY = 1000
_LEAST_PRICE = 2e-4  # Seconds: about what it takes to work a price out.


class Cache(Generic[V]):
    """Values by key, the oldest given up first. Keys are short, and values never change.

    There is no lock to be inherited by a fork: each step is one operation on a dictionary, so
    threads that race at worst prepare the same value twice.

    >>> cache, work = Cache(10**6), lambda: Plan(1.0, 100, lambda: "ready")
    >>> [cache.once_paid("key", 0.4, work) for _ in range(3)], cache.get("key")
    ([None, None, 'ready'], 'ready')
    """

    def __init__(self, most_bytes: float) -> None:
        self.most_bytes = most_bytes
        self._values: dict[Hashable, V] = {}
        self._bytes: dict[Hashable, float] = {}
        self._lost: dict[Hashable, float] = {}
        self.get: Callable[[Hashable], V | None] = self._values.get

    def once_paid(self, key: Hashable, loss: float, plan: Callable[[], Plan[V]]) -> V | None:
        """Count `loss` seconds against the want of a value; prepare it once they match its price.

        The memory of the plan is that of the value.
        """
        lost = self._lost.pop(key, 0) + loss
        if lost >= _LEAST_PRICE:
            work = plan()
            if lost >= work.seconds and work.memory <= self.most_bytes / 2 and work.is_affordable:
                with suppress(LimitError):
                    return self._keep(key, work.run(), work.memory + _BYTES_PER_ENTRY)
        if len(self._lost) >= _MOST_ACCOUNTS:
            self._lost.clear()
        self._lost[key] = lost
        return None

    def clear(self) -> None:
        """Forget everything."""
        for entries in self._values, self._bytes, self._lost:
            entries.clear()

    def _keep(self, key: Hashable, value: V, size: float) -> V:
        self._bytes[key], self._values[key] = size, value
        sizes = {k: self._bytes.get(k, self.most_bytes) for k in self._values.copy()}
        held = sum(sizes.values())
        for oldest, freed in sizes.items():
            if held <= self.most_bytes:
                break
            self._values.pop(oldest, None)
            self._bytes.pop(oldest, None)
            held -= freed
        return value
