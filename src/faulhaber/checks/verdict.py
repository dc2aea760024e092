"""What a check finds, and how much work it may do."""

from enum import Enum, auto
from typing import NamedTuple

from faulhaber.core import limits

_SHARE = 1 / 15  # Of the limits on time: 40 seconds. Past that a weaker check takes over.


class Outcome(Enum):
    CONFIRMED = auto()
    REFUTED = auto()
    NOT_CONFIRMED = auto()  # Nothing was found against the answer, but not all of it was tested.


class Verdict(NamedTuple):
    """`how` says what was and was not confirmed."""

    outcome: Outcome
    how: str

    @property
    def agrees(self) -> bool:
        return self.outcome is not Outcome.REFUTED


def verdict(agrees: bool, method: str, but: str = "") -> Verdict:
    """Return the finding of a method, such as "adding the terms", that tested all `but` a part."""
    if not agrees:
        return Verdict(Outcome.REFUTED, f"{method} gives another answer.")
    if but:
        return Verdict(Outcome.NOT_CONFIRMED, f"checked by {method}; {but}.")
    return Verdict(Outcome.CONFIRMED, f"checked by {method}.")


def counted(count: int) -> str:
    """Return "the 1,000 terms one by one", or the like."""
    if count > 1:
        return f"the {count:,} terms one by one"
    return "the 1 term" if count else "the 0 terms"


class OutOfReachError(Exception):
    """A method does not apply, meets a pole, or would take too long. It proves nothing."""


class Budget:
    """Adds up estimated seconds, so that the same sum always gets the same check."""

    def __init__(self, most: float | None = None) -> None:
        self.most, self.spent = most, 0.0

    def foresee(self, seconds: float, memory: float = 0) -> None:
        """Raise `OutOfReachError` unless there is room for so much work."""
        total = self.spent + seconds
        too_long = self.most is not None and total > self.most
        if too_long or not limits.affordable(seconds=total / _SHARE, memory=memory):
            raise OutOfReachError

    def spend(self, seconds: float, memory: float = 0) -> None:
        """Book work before it starts, or raise `OutOfReachError` and book nothing."""
        self.foresee(seconds, memory)
        self.spent += seconds
