"""What a check finds, and how much work it may do."""

from typing import NamedTuple

from faulhaber.core import limits

_SHARE = 1 / 15  # Of the limits on time: 40 seconds. Past that a weaker check takes over.


class Verdict(NamedTuple):
    """`agrees` is false only if the answer is wrong. `how` says what was and was not confirmed."""

    agrees: bool
    how: str


def verdict(agrees: bool, method: str) -> Verdict:
    """Return the finding of a method, which is named by a phrase such as "adding the terms"."""
    return Verdict(agrees, f"checked by {method}." if agrees else f"{method} gives another answer.")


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

    def spend(self, seconds: float, memory: float = 0) -> None:
        """Book work before it starts, or raise `OutOfReachError` and book nothing."""
        total = self.spent + seconds
        too_long = self.most is not None and total > self.most
        if too_long or not limits.affordable(seconds=total / _SHARE, memory=memory):
            raise OutOfReachError
        self.spent = total
