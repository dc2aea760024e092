"""The operations of compiled trees, on numbers that stay exact for as long as that is wanted.

A number is an `int` or an `fmpq`; or an `acb` if it is irrational; or, where it has grown large
and the `Goal` allows, an `acb` or a `Congruence`. Python's + - * serve for all of them.
"""

from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import Any

from flint import acb, ctx, fmpq, fmpz

from faulhaber.algebra.congruence import Congruence, PrecisionLostError, modular_power
from faulhaber.core import costs, limits, meter
from faulhaber.core.errors import UnsupportedError
from faulhaber.functions import TABLE, Function, PoleError, Rational, exact

Number = Any  # The union of the four types would refuse every operator.
Operation = Callable[..., Number]  # Takes the working modulus, and then its arguments.

SMALL_BITS = 256  # Up to this size, an exact number costs no more than a ball or a residue.
FARTHEST_STEP = 64  # A running value is carried at most this far by its recurrence.


class IrrationalError(UnsupportedError):
    """A value that was wanted exactly, but is not known to be rational."""


class Goal(Enum):
    """What is wanted of a value."""

    RATIONAL = auto()  # A rational number, or else an error.
    EXACT = auto()  # A rational number of any size if it is one, and else a ball.
    BALL = auto()
    RESIDUE = auto()


def plain(x: Rational) -> int | fmpq:
    """Return a rational in the type that is fastest for it."""
    if isinstance(x, int):
        return x
    return int(x.numerator) if x.denominator == 1 and x.height_bits() < 2048 else fmpq(x)


def as_ball(x: Number) -> acb:
    return x if type(x) is acb else acb(x.p if type(x) is fmpq and x.q == 1 else x)


def shrunk(goal: Goal, modulus: int, x: Number) -> Number:
    """Give up the exact value of a large number, if the goal does not need it."""
    bits = x.bit_length() if type(x) is int else x.height_bits() if type(x) is fmpq else 0
    if bits <= SMALL_BITS:
        return x
    if goal is Goal.RESIDUE:
        return Congruence.of(x, modulus)
    return acb(x) if goal is Goal.BALL else fmpq(x) if type(x) is int else x


def divide(a: Number, b: Number) -> Number:
    if type(b) is not acb and not b:
        raise PoleError("division by zero.")
    return fmpq(a, b) if type(a) is int and type(b) is int else a / b


def power(goal: Goal) -> Operation:
    """Return the operation ^. For a residue, the exponent has to be whole."""
    general = _operation(TABLE["^"], goal)

    def run(modulus: int, x: Number, y: Number) -> Number:
        if type(y) is not int and (type(y) is not fmpq or y.q != 1):
            return general(modulus, x, y)
        y = int(y)
        if type(x) is int:
            if y >= 0 and x.bit_length() * y <= SMALL_BITS:
                return x**y
            if x == -1:
                return -1 if y & 1 else 1
            if goal is Goal.RESIDUE and y > 0:
                return Congruence(modular_power(x, y, modulus), modulus, 1, modulus, True)
            x = fmpq(x)
        elif type(x) is not fmpq:
            return general(modulus, x, y) if type(x) is acb and not y else x**y
        if not x and y < 0:
            raise PoleError("division by zero.")
        if (bits := x.height_bits() * abs(y)) <= SMALL_BITS:
            return x**y
        if goal is Goal.RESIDUE:
            return Congruence.of(x if y > 0 else 1 / x, modulus) ** abs(y)
        if goal is Goal.BALL:
            return acb(x) ** y
        # An exponent is exact even within a ball, where no plan has priced it.
        if 2**16 < bits < 2**25:
            limits.require("the exact powers", seconds=meter.spend(costs.power(bits)))
        return x**y if bits < 2**20 else exact.power(x, y)

    return run


def _operation(row: Function, goal: Goal) -> Operation:
    bits = row.bits if goal in (Goal.BALL, Goal.RESIDUE) else None

    def run(modulus: int, *args: Number) -> Number:
        if acb not in map(type, args):
            large = bits and bits(*args) > (SMALL_BITS if goal is Goal.BALL else 16 * SMALL_BITS)
            if large and goal is Goal.RESIDUE and row.residue:
                whole = [int(x) for x in args if x.denominator == 1]
                found = row.residue(modulus, *whole) if len(whole) == len(args) else None
                if found is not None:
                    return Congruence(found, modulus, 1, modulus, bool(row.whole))
            if not (large and goal is Goal.BALL) and (value := row.exact(*args)) is not None:
                return shrunk(goal, modulus, plain(value)) if bits else plain(value)
        return row.ball(*map(as_ball, args))

    return run


def operation(row: Function, goal: Goal, *, running: bool) -> Operation:
    """Return a function of the table. A `running` one steps on from its last value if it can."""
    afresh, raised = _operation(row, goal), power(goal)
    if not (running and row.residue and row.shifts):
        return afresh
    last: list[Any] = [None, (), None]

    def stepped(modulus: int, args: Sequence[int]) -> Number:
        def call(_: str, x: Number, y: Number) -> Number:
            return raised(modulus, x, y)

        at, value = list(last[1]), last[2]
        for place, rule in row.shifts.items():
            while at[place] < args[place]:
                a, b = rule(call, *at)
                value = value + b if type(b) is not int or b else value * a
                at[place] += 1
            while at[place] > args[place]:
                at[place] -= 1
                a, b = rule(call, *at)
                value = value - b if type(b) is not int or b else divide(value, a)
        if isinstance(value, Congruence):
            value.whole = bool(row.whole)
            if value.known.bit_length() < modulus.bit_length() - SMALL_BITS // 8:
                raise PrecisionLostError
        return shrunk(goal, modulus, value)

    def run(modulus: int, *args: Number) -> Number:
        setting, moving = (modulus, ctx.prec), len(row.shifts)
        args = tuple(plain(x) if type(x) in (fmpq, fmpz) else x for x in args)
        if not all(type(x) is int and x >= 0 for x in args[:moving]):
            return afresh(modulus, *args)
        value = None
        if setting == last[0] and args[moving:] == last[1][moving:]:
            distance = sum(abs(a - b) for a, b in zip(args[:moving], last[1], strict=False))
            try:
                value = stepped(modulus, args) if distance <= FARTHEST_STEP else None
            except (PoleError, PrecisionLostError):
                value = None
        last[:] = setting, args, afresh(modulus, *args) if value is None else value
        return last[2]

    return run
