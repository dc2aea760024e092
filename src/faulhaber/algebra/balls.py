"""Enclose the value of a tree that has no letters, at the current precision."""

import math
import operator
from collections.abc import Callable, Sequence

from flint import acb, arb, ctx

from faulhaber.core import limits, meter
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import Expr, Num, Op, Sym, fold


def _power(base: acb, exponent: acb) -> acb:
    if base.is_zero() and exponent.real > 0:
        return base
    return base**exponent


def _root(x: acb, degree: acb) -> acb:
    if x.imag.is_zero() and x.real < 0 and not (degree / 2).contains_integer():
        return -_power(-x, 1 / degree)
    return _power(x, 1 / degree)


def _zeta(s: acb, a: acb | None = None) -> acb:
    """Return Hurwitz's zeta. Arb adds terms until a is large beside s and the precision."""
    far = abs(s.imag) - s.real.min(0) - (0 if a is None else a.real.min(0))
    terms = ctx.prec + (float(far.upper()) if far.is_finite() else math.inf)
    seconds = meter.spend(terms * (2e-6 + 100 * limits.product_seconds(2 * ctx.prec)))
    limits.require("a value of the zeta function", seconds=seconds, memory=terms * ctx.prec / 8)
    return s.zeta() if a is None else s.zeta(a)


def _harmonic(n: acb, s: acb | None = None) -> acb:
    if s is None or s == 1:
        return (n + 1).digamma() + arb.const_euler()
    return _zeta(s) - _zeta(s, n + 1)


def _binomial(x: acb, k: acb) -> acb:
    return (x + 1).gamma() * (k + 1).rgamma() * (x - k + 1).rgamma()


def _bernoulli(m: acb, x: acb) -> acb:
    return acb(1) if m.is_zero() else -m * _zeta(1 - m, x)


_CONSTANTS: dict[str, Callable[[], acb]] = {
    "pi": acb.pi,
    "e": lambda: acb(arb.const_e()),
    "I": lambda: acb(0, 1),
}
_OPERATIONS: dict[str, Callable[..., acb]] = {
    "+": lambda *terms: sum(terms, acb(0)),
    "*": lambda *factors: math.prod(factors, start=acb(1)),
    "-": operator.neg,
    "/": operator.truediv,
    "^": _power,
    "root": _root,
    "harmonic": _harmonic,
    "zeta": _zeta,
    "digamma": acb.digamma,
    "log": acb.log,
    "binomial": _binomial,
    "bernoulli": _bernoulli,
}


def _visit(node: Expr, args: Sequence[acb]) -> acb:
    match node:
        case Num(value):
            return acb(value)
        case Sym(name) if name in _CONSTANTS:
            return _CONSTANTS[name]()
        case Op(name) if name in _OPERATIONS:
            return _OPERATIONS[name](*args)
    raise UnsupportedError(f"{node.label[0]} has no numerical value here.")


def ball(expr: Expr) -> acb:
    """Return a ball that holds the value of `expr`."""
    return fold(expr, _visit)
