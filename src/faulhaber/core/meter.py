"""Add up the estimates of the parts of one evaluation."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Meter:
    """The estimated seconds of the work begun so far."""

    seconds = 0.0


_meter: ContextVar[Meter | None] = ContextVar("meter", default=None)


@contextmanager
def metered() -> Iterator[Meter]:
    """Add up what the block spends. These are estimates, so every run reads the same."""
    meter = Meter()
    token = _meter.set(meter)
    try:
        yield meter
    finally:
        _meter.reset(token)


def spend(seconds: float) -> float:
    """Put work that is about to start on the meter, if one is running, and return the total."""
    meter = _meter.get() or Meter()
    meter.seconds += seconds
    return meter.seconds
