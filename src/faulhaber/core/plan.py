"""Work that has been priced but not started, and the choice among such plans."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from faulhaber.core import limits

T = TypeVar("T")
U = TypeVar("U")
T_co = TypeVar("T_co", covariant=True)


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Generic[T_co]):
    """`run` takes about so many seconds and peak bytes, and gives a number of so many digits."""

    seconds: float
    memory: float
    run: Callable[[], T_co]
    digits: float = 0

    @property
    def is_affordable(self) -> bool:
        """Tell whether the limits let it start."""
        fits = limits.affordable(seconds=self.seconds, memory=self.memory, digits=self.digits)
        return fits and self.seconds < math.inf

    def carry_out(self, what: str, way_out: str = "") -> T_co:
        """Run it, or raise `LimitError` about `what` before any work."""
        limits.require(
            what, seconds=self.seconds, memory=self.memory, digits=self.digits, way_out=way_out
        )
        return self.run()


def cheapest(plans: Iterable[Plan[T]]) -> Plan[T]:
    """Return the fastest plan that fits the limits, or the fastest of all if none does.

    >>> cheapest([Plan(1, 2**50, lambda: "vast"), Plan(2, 0, lambda: "slow")]).run()
    'slow'
    """
    return min(plans, key=lambda plan: (not plan.is_affordable, plan.seconds))


def together(plans: Sequence[Plan[T]], join: Callable[[list[T]], U]) -> Plan[U]:
    """Return the plan that runs these one after another, and joins their results."""
    return Plan(
        sum(plan.seconds for plan in plans),
        max((plan.memory for plan in plans), default=0),
        lambda: join([plan.run() for plan in plans]),
        max((plan.digits for plan in plans), default=0),
    )
