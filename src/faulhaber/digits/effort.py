"""The cost model at the current precision, and the limits on that precision."""

import math
from contextlib import AbstractContextManager

from flint import ctx

from faulhaber.core import costs, limits, meter
from faulhaber.core.state import precision

_SMALL_BITS = 2**20
_WAY_OUT = "Ask for fewer digits, or use a smaller exponent or repeat."


def foresee(seconds: float, balls: float = 0, memory: float = 0) -> None:
    """Refuse work of this length, holding these balls and other bytes, if it is past a limit."""
    memory += balls * (ctx.prec / 4 + 150)
    limits.require("these digits", seconds=seconds, memory=memory, way_out=_WAY_OUT)


def spend(seconds: float, balls: float = 0, memory: float = 0) -> None:
    """Put work that is about to start on the meter, and refuse it if the total is too much."""
    foresee(meter.spend(seconds), balls, memory)


def working(bits: int) -> AbstractContextManager[None]:
    """Work with this many bits, if that is within the limits."""
    if bits > _SMALL_BITS:
        memory = 4 * limits.size(bits)
        seconds = 200 * costs.product(limits.size(bits))
        limits.require(
            "the precision for these digits", seconds=seconds, memory=memory, way_out=_WAY_OUT
        )
    return precision(bits)


def guard(bits: int) -> AbstractContextManager[None]:
    """Work with this many bits more than now."""
    return working(ctx.prec + bits)


def product_seconds() -> float:
    """Estimate one product of real balls at the current precision, called from Python."""
    return costs.product(ctx.prec)


def power_seconds() -> float:
    """Estimate a logarithm and an exponential of real balls at the current precision."""
    return product_seconds() * max(6, 9 * (math.log2(ctx.prec) - 7))
