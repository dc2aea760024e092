"""The limits on cases and residue classes, whose numbers can explode."""

import math

from faulhaber.core import limits
from faulhaber.core.errors import LimitError

MOST_CASES = 200  # In a formula.
MOST_PIECES = 1500  # Regions on the way to one.
MOST_SUMS = 300  # Regions that are each a sum of their own, with factors other than polynomials.
MOST_WORK = 1_000_000  # Coefficients in all the systems that are tested: a few seconds.
MOST_CLASSES = 30_000  # Residue classes in all the tables of a nest.


class TooManyCasesError(LimitError):
    """A sum that falls into more regions or residue classes than the limits allow."""


def require_few(count: int, most: int, what: str) -> None:
    """Refuse more than `most` of something, unless the limits are lifted."""
    if count > most and not (count < 1000 * most and limits.affordable(seconds=math.inf)):
        raise TooManyCasesError(
            f"the sum needs more than {most:,} {what}. Give numbers for some letters, or "
            "split the sum. To try anyway, use --no-limit or faulhaber.unlimited()."
        )
