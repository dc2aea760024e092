"""Floors, remainders and conditions. They jump, so their arguments have to be exact or decided."""

import math
from collections.abc import Callable, Sequence

from flint import acb, ctx, fmpz

from faulhaber.algebra import balls
from faulhaber.algebra.compiled.arithmetic import IrrationalError, Number, as_ball, divide, plain
from faulhaber.algebra.compiled.closures import Closure, Frame
from faulhaber.algebra.congruence import Congruence, NotInvertibleError
from faulhaber.core import costs, limits, state
from faulhaber.functions import Function, exact


def decided(row: Function, args: Sequence[Closure], by_algebra: Closure, tries: int) -> Closure:
    """Return the integer that a function takes: exactly, by so many balls, or else by algebra."""

    def by_balls(v: Frame, *xs: Number) -> Number:
        if (whole := _unique(row.ball(*map(as_ball, xs)))) is not None:
            return whole
        for attempt in range(tries):
            size = sum(balls.whole_bits(as_ball(x)) for x in xs)
            limits.require_argument("a number that is rounded", limits.size(size))
            bits = size + (ctx.prec + 128) * 4**attempt
            limits.require("a number that is rounded", seconds=200 * costs.product(bits))
            with state.precision(bits):
                xs = tuple(f(v) for f in args)
                if (whole := _unique(row.ball(*map(as_ball, xs)))) is not None:
                    return whole
        return by_algebra(v)

    f, g, rule = args[0], args[-1], row.exact

    def of_one(v: Frame) -> Number:
        return by_balls(v, x) if type(x := f(v)) is acb else rule(x)

    def of_two(v: Frame) -> Number:
        x, y = f(v), g(v)
        return by_balls(v, x, y) if type(x) is acb or type(y) is acb else rule(x, y)

    return of_one if len(args) == 1 else of_two


def _unique(x: acb) -> int | None:
    return int(x.unique_fmpz() or 0) if x.is_exact() and balls.whole_bits(x) < 10**7 else None


def _root(x: int, order: int, up: bool) -> int | None:
    if x <= up or order > x.bit_length():
        return None
    return (math.isqrt(x - up) if order == 2 else int(fmpz(x - up).root(order))) + up


# The floor, or the ceiling, of an operation on two integers of which the second is positive.
ROUNDINGS: dict[str, Callable[[int, int, bool], int | None]] = {
    "/": lambda a, b, up: -(-a // b) if up else a // b,
    "root": _root,
    "log": lambda x, b, up: exact.floor_log(x - up, b) + up if x > up and b > 1 else None,
}


def rounded(name: str, f: Closure, g: Closure, general: Closure, *, up: bool) -> Closure:
    """Return the floor or ceiling of one of the `ROUNDINGS`, in integers wherever that serves."""
    rule = ROUNDINGS[name]

    def run(v: Frame) -> Number:
        x, y = f(v), g(v)
        if type(x) is not int or type(y) is not int:
            if type(x) is acb or type(y) is acb:
                return general(v)
            if name == "/":
                return (exact.ceil if up else exact.floor)(divide(x, y))
            x, y = exact.integer(x) or 0, exact.integer(y) or 0
        found = rule(x, y, up) if y > 0 else None
        return general(v) if found is None else found

    return run


def remainder(f: Closure, g: Closure, quotient: Closure) -> Closure:
    def run(v: Frame) -> Number:
        x, y = f(v), g(v)
        if type(x) is int and type(y) is int and y:
            return x % y
        return x - y * quotient(v) if acb in (type(x), type(y)) else plain(exact.mod(x, y))

    return run


def by_residue(residue: Closure, g: Closure, otherwise: Closure) -> Closure:
    """Return the remainder of a number that may be vast, without its value if it is whole."""

    def run(v: Frame) -> Number:
        if type(y := g(v)) is not acb and y > 1 and y.denominator == 1:
            try:
                if type(x := residue([int(y), *v[1:]])) is not Congruence:
                    return plain(exact.mod(x, y))
                if x.whole:
                    return x.reduced(int(y))
            except (NotInvertibleError, IrrationalError):
                pass
        return otherwise(v)

    return run
