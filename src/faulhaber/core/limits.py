"""The limits: every engine estimates its work and asks here before it starts.

FLINT ends the process when it cannot allocate, and cannot be interrupted, so a refusal has to
come first. Estimates are in the seconds of `costs`, and in peak bytes.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from flint import fmpq, fmpz

from faulhaber.core import costs, progress
from faulhaber.core.errors import LimitError

MAX_BYTES = 2 * 2**30
MAX_SECONDS = 600.0
MAX_DEPTH = 200
MAX_DIGITS = 10**7  # Of a power that is typed as a bound, an exponent or a modulus.
MAX_LENGTH = 10**8  # Characters of text.
MAX_TOKENS = 200_000  # Numbers, letters and signs in that text.

# GMP aborts on an integer of 2^37 bits, whatever memory there is, so this holds even unlimited.
_IMPOSSIBLE_BYTES = 2.0**40
_IMPOSSIBLE_DIGITS = 2.0**36 * math.log10(2)
_SATURATION = 10**60

RESIDUE_OR_DIGITS = "Ask for a residue with --mod, or for leading digits with --digits."
_TRY_ANYWAY = "To try anyway, use --no-limit or faulhaber.unlimited()."

_ceiling: ContextVar[tuple[float, float, str] | None] = ContextVar("ceiling", default=None)
_lifted: ContextVar[bool] = ContextVar("lifted", default=False)
_copies: ContextVar[float] = ContextVar("copies", default=1)


@contextmanager
def to_be_printed() -> Iterator[None]:
    """Count the room that printing will take into every estimate, so that it is refused early."""
    token = _copies.set(3)
    try:
        yield
    finally:
        _copies.reset(token)


@contextmanager
def at_most(*, seconds: float, memory: float, way_past: str) -> Iterator[None]:
    """Hold estimates against other limits. `way_past` ends each refusal.

    >>> with at_most(seconds=30, memory=2**29, way_past="Use the command."):
    ...     require("the sum", seconds=45)
    Traceback (most recent call last):
    faulhaber.core.errors.LimitError: the sum would take about 45 seconds (the limit is 30 seconds).
    Use the command.
    """
    token = _ceiling.set((seconds, memory, way_past))
    try:
        yield
    finally:
        _ceiling.reset(token)


@contextmanager
def unlimited() -> Iterator[None]:
    """Lift the limits on memory and time, for this thread or task alone.

    >>> with unlimited():
    ...     require("a day's work", seconds=86400)
    """
    token = _lifted.set(True)
    try:
        yield
    finally:
        _lifted.reset(token)


def _in_force() -> tuple[float, float, str]:
    return _ceiling.get() or (MAX_SECONDS, MAX_BYTES, _TRY_ANYWAY)


def size(number: int | fmpz) -> float:
    """Return |number| as a float for use in estimates, capped so that it cannot overflow."""
    return float(min(abs(int(number)), _SATURATION))


def height(number: int | fmpz | fmpq) -> float:
    """Return the bits that each factor `number` adds to a product; 0 for 0, 1 and -1."""
    if isinstance(number, fmpq):
        return height(number.p) + height(number.q)
    bits = number.bit_length()
    return math.log2(abs(int(number))) if 1 < bits < 64 else float(bits if bits > 1 else 0)


def affordable(*, seconds: float = 0, memory: float = 0, digits: float = 0) -> bool:
    """Tell whether `require` would let this work start."""
    if _lifted.get():
        return memory < _IMPOSSIBLE_BYTES and digits < _IMPOSSIBLE_DIGITS
    most_seconds, most_bytes, _ = _in_force()
    return seconds <= most_seconds and memory * _copies.get() <= most_bytes


def require(
    what: str, *, seconds: float = 0, memory: float = 0, digits: float = 0, way_out: str = ""
) -> None:
    """Raise `LimitError` unless work of this many seconds and peak bytes may start.

    `what` is the subject of the message, `digits` the length of the answer if that is one
    number, and `way_out` a sentence that names a cheaper kind of answer.

    >>> require("the residue", seconds=7200, way_out="Use a smaller exponent.")
    Traceback (most recent call last):
    faulhaber.core.errors.LimitError: the residue would take about 2 hours (the limit is 10 minutes).
    Use a smaller exponent. To try anyway, use --no-limit or faulhaber.unlimited().
    """  # noqa: E501
    if affordable(seconds=seconds, memory=memory, digits=digits):
        progress.expect(seconds)
        return
    memory *= _copies.get()
    length = f"have {_about(digits)} digits and " if digits else ""
    if _lifted.get():
        need = f"need {_about(memory / 2**30)} GiB, which is past a limit that cannot be lifted"
        raise LimitError(f"{what} would {length}{need}.\n{way_out}".rstrip())
    most_seconds, most_bytes, way_past = _in_force()
    if memory > most_bytes:
        need, most = f"need {_about(memory / 2**30)} GiB of memory", f"{most_bytes / 2**30:.2g} GiB"
    else:
        need, most = f"take {duration(seconds)}", duration(most_seconds).removeprefix("about ")
    advice = f"{way_out} {way_past}".lstrip()
    raise LimitError(f"{what} would {length}{need} (the limit is {most}).\n{advice}")


def require_integer(what: str, bits: float, way_out: str = "") -> None:
    """Guard a power, factorial or product of `bits` bits, with room to work on it and print it."""
    if bits > 2**20:
        seconds = 10 * costs.power(bits)
        require(what, seconds=seconds, memory=bits, digits=bits * math.log10(2), way_out=way_out)


def require_argument(what: str, bits: float) -> None:
    """Guard a power that has to be worked out before the work that it leads to can be judged."""
    digits = bits * math.log10(2)
    if digits > MAX_DIGITS and not _lifted.get():
        raise LimitError(
            f"{what} would have {_about(digits)} digits (the limit for a bound, an exponent or a "
            f"modulus is {MAX_DIGITS:,}).\n{_in_force()[2]}"
        )


def duration(seconds: float) -> str:
    """Return a rough length of time in words.

    >>> duration(1500)
    'about 25 minutes'
    """
    for unit, length in (("years", 365 * 86400), ("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{_about(seconds / length)} {unit}"
    return f"{_about(seconds)} seconds"


def _about(amount: float) -> str:
    if not amount < 1e45:
        return "more than 10^45"
    if amount >= 1e15:
        return f"about 10^{round(math.log10(amount))}"
    rounded = float(f"{amount:.2g}")
    return f"about {rounded:,.0f}" if rounded >= 10 else f"about {rounded:g}"
