"""Make the closure of an operation from those of its arguments."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from flint import ctx, fmpq

from faulhaber.algebra.compiled.arithmetic import SMALL_BITS, Number, Operation, divide, plain
from faulhaber.core import limits, numbers
from faulhaber.functions.record import NoCaseError, PoleError

Frame = list[Any]  # The working modulus, and then the value of each letter.
Closure = Callable[[Frame], Number]


def constant(value: int | fmpq) -> Closure:
    def run(_: Frame) -> int | fmpq:
        return value

    run.__dict__["value"] = value
    return run


def fixed(run: Closure) -> Number | None:
    """Return the value of a closure that `constant` made."""
    return getattr(run, "value", None)


def remembered(run: Closure) -> Closure:
    """Have a part with no letters computed once for each precision and modulus."""
    last: list[Any] = [(None, None)]

    def once(v: Frame) -> Number:
        setting, value = last[0]
        if setting != (now := (v[0], ctx.prec)):
            last[0] = now, (value := run(v))
        return value

    return once if fixed(run) is None else run


def arithmetic(sign: str, args: Sequence[Closure]) -> Closure:
    """Return + * / or negation. Constants are combined beforehand."""
    values = [fixed(f) for f in args]
    if sign == "-":
        (f,) = args
        return (lambda v: -f(v)) if values[0] is None else constant(-values[0])
    if sign == "/":
        f, g = args
        if values[0] is not None and values[1]:
            return constant(plain(divide(*values)))
        return lambda v: divide(f(v), g(v))
    join: Any = sum if sign == "+" else math.prod
    c, rest = join(x for x in values if x is not None), [f for f in args if fixed(f) is None]
    if not rest:
        return constant(plain(c))
    if c != join(()):
        f = arithmetic(sign, rest)
        return (lambda v: f(v) + c) if sign == "+" else (lambda v: f(v) * c)
    if len(rest) == 1:
        return rest[0]
    f, g = arithmetic(sign, rest[: len(rest) // 2]), arithmetic(sign, rest[len(rest) // 2 :])
    return (lambda v: f(v) + g(v)) if sign == "+" else (lambda v: f(v) * g(v))


def power(raised: Operation, f: Closure, g: Closure) -> Closure:
    base, times = fixed(f), fixed(g)
    if not isinstance(times, int):
        return call(raised, [f, g])
    if base and limits.height(base) * limits.size(times) < SMALL_BITS:
        return constant(plain(numbers.power(fmpq(base), times)))
    high = 1 << SMALL_BITS // times if times > 0 else 0
    low = -high

    def run(v: Frame) -> Number:
        x = f(v)
        return x**times if type(x) is int and low < x < high else raised(v[0], x, times)

    return run


def call(operation: Operation, args: Sequence[Closure]) -> Closure:
    f, g = args[0], args[-1]
    if len(args) == 1:
        return lambda v: operation(v[0], f(v))
    if len(args) == 2:
        return lambda v: operation(v[0], f(v), g(v))
    return lambda v: operation(v[0], *[each(v) for each in args])


def connective(name: str, tests: Sequence[Closure]) -> Closure:
    """Return "and" or "or", which stops at the first test that settles it."""
    if len(tests) == 1:
        return tests[0]
    f, g = connective(name, tests[: len(tests) // 2]), connective(name, tests[len(tests) // 2 :])
    return (lambda v: f(v) and g(v)) if name == "and" else (lambda v: f(v) or g(v))


def cases(arms: Sequence[tuple[Closure, Closure]], otherwise: Closure | None) -> Closure:
    def run(v: Frame) -> Number:
        for test, value in arms:
            if test(v):
                return value(v)
        if otherwise is None:
            raise NoCaseError
        return otherwise(v)

    return run


def bracketed(tests: Sequence[Closure], rest: Closure) -> Closure:
    """Return a product with Iverson brackets: 0 if one is false, whatever else is undefined."""
    if len(tests) == 1:
        (test,) = tests
        return lambda v: rest(v) if test(v) else 0

    def run(v: Frame) -> Number:
        undefined = None
        for test in tests:
            try:
                if not test(v):
                    return 0
            except PoleError as pole:
                undefined = pole
        if undefined:
            raise undefined
        return rest(v)

    return run
