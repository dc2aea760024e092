"""Compile a tree to closures, for evaluation at many rational values of its letters.

>>> from faulhaber.core.build import call, power
>>> from faulhaber.core.tree import Sym
>>> k = Sym("k")
>>> exact(call("floor", call("root", power(k, 3), 2)), ["k"])(10)
31
>>> residue(power(k, k), ["k"], 10**10)(999)
499998999
"""

from collections.abc import Callable, Sequence

from flint import acb, fmpq

from faulhaber.algebra.compiled.arithmetic import Goal, IrrationalError
from faulhaber.algebra.compiled.compiler import Compiler
from faulhaber.algebra.congruence import (
    Congruence,
    NotInvertibleError,
    PrecisionLostError,
    residue_of,
)
from faulhaber.core.tree import Expr
from faulhaber.functions.record import NoCaseError

__all__ = ["IrrationalError", "NoCaseError", "NotInvertibleError", "ball", "exact", "residue"]


def exact(expr: Expr, names: Sequence[str] = ()) -> Callable[..., int | fmpq]:
    """Return the function of the letters `names`. It raises `PoleError` or `IrrationalError`."""
    compiler = Compiler(names)
    run = compiler.root(expr, Goal.RATIONAL)
    return lambda *args: run([0, *args])


def ball(expr: Expr, names: Sequence[str] = ()) -> Callable[..., acb]:
    """Return a function that encloses the value, at the precision in force when it is called."""
    compiler = Compiler(names)
    run = compiler.root(expr, Goal.BALL)
    return lambda *args: compiler.finite(expr, [0, *args], run([0, *args]))


def residue(expr: Expr, names: Sequence[str], modulus: int) -> Callable[..., int]:
    """Return a function that gives the residue. It may also raise `NotInvertibleError`."""
    run = Compiler(names).root(expr, Goal.RESIDUE)

    def function(*args: int | fmpq) -> int:
        try:
            return residue_of(lambda working: run([working, *args]), modulus)
        except (PrecisionLostError, IrrationalError):
            return Congruence.of(exact(expr, names)(*args), modulus).reduced(modulus)

    return function
