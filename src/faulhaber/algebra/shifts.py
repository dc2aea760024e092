"""Rewrite functions by their recurrences, on request: evaluation leaves them as they stand."""

from collections.abc import Collection, Sequence

from faulhaber.algebra import evaluate, polynomials
from faulhaber.algebra.scalar import Atom, Operand, Scalar, total
from faulhaber.algebra.substitution import call_of, replaced
from faulhaber.functions import TABLE, exact

FARTHEST = 200  # An argument is moved by at most this many steps.


def shifted(
    name: str, args: Sequence[Scalar], place: int, steps: int, integers: Collection[str] = ()
) -> tuple[Scalar, Scalar]:
    """Return (a, b) such that f, with `steps` added to one argument, is a*f(*args) + b.

    That holds wherever a, b and f(*args) are defined.

    >>> n = Scalar.letter("n")
    >>> shifted("factorial", [n], 0, 2) == ((n + 1) * (n + 2), 0)
    True
    """

    def call(inner: str, *operands: Operand) -> Scalar:
        return evaluate.function(inner, *map(Scalar.of, operands), integers=integers)

    factor, addend = Scalar.of(1), Scalar.of(0)
    for step in range(steps) if steps >= 0 else range(-1, steps - 1, -1):
        at = [arg + step if i == place else arg for i, arg in enumerate(args)]
        a, b = TABLE[name].shifts[place](call, *at)
        factor, addend = (
            (a * factor, a * addend + b) if steps > 0 else (factor / a, (addend - b) / a)
        )
    return factor, addend


def unshifted(value: Scalar, integers: Collection[str] = ()) -> Scalar:
    """Take whole numbers out of arguments that hold letters, so that neighbours can cancel.

    harmonic(n + 1) becomes harmonic(n) + 1/(n + 1). Each fibonacci(n + j) becomes a combination of
    fibonacci(n) and fibonacci(n + 1). The result may be undefined at points where `value` is not.
    """

    def rule(atom: Atom) -> Scalar | None:
        name, args = call_of(atom)
        if name == "fibonacci" and (steps := _offset(args[0])) not in (0, 1):
            return total(
                evaluate.opaque(name, args[0] - steps + i) * (exact.fibonacci(steps - 1 + i) or 0)
                for i in (0, 1)
            )
        for place in TABLE[name].shifts if name in TABLE else ():
            if place < len(args) and (steps := _offset(args[place])):
                at = [arg - steps if i == place else arg for i, arg in enumerate(args)]
                factor, addend = shifted(name, at, place, steps, integers)
                plain = evaluate.function(name, *at, integers=integers)
                return factor * unshifted(plain, integers) + addend
        return None

    return replaced(value, rule)


def _offset(arg: Scalar) -> int:
    steps = int(polynomials.constant_term(arg).floor()) if arg.letters else 0
    return steps if abs(steps) <= FARTHEST else 0
