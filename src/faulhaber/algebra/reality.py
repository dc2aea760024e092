"""Tell from its tree that a sum is real, since no precision shows that an imaginary part is 0."""

from collections.abc import Sequence

from faulhaber.algebra import evaluate, polynomials
from faulhaber.algebra.scalar import Scalar
from faulhaber.core.tree import Expr, Num, Op, Sigma, Sym, fold, holds_sum, walk

_UNKNOWN, _REAL, _NONNEGATIVE = range(3)
_KEEP_REAL = {"-", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "coth", "atan", "floor"}
_KEEP_REAL |= {"ceil", "factorial", "gamma", "digamma", "binomial", "fibonacci", "min", "max"}


def is_real_sum(sigma: Sigma) -> bool:
    """Tell whether every term of a single sum without letters is surely real.

    >>> from faulhaber.syntax.parser import read
    >>> [is_real_sum(read(f"sum(sin(k)/sqrt(2k - 1), k, {a}, inf)").expr) for a in (1, 0)]
    [True, False]
    """
    summand, start, stop, step = sigma.args
    if holds_sum(summand) or not (isinstance(start, Num) and isinstance(step, Num)):
        return False
    k, whole = sigma.index, [sigma.index] if start.value.q == step.value.q == 1 else []
    last = stop.value if isinstance(stop, Num) else start.value - (stop != Sym("inf"))
    rises = step.value > 0 and last >= start.value

    def polynomial(node: Expr) -> Scalar | None:
        """Return a node that is plainly a polynomial in the index."""
        plain = all(isinstance(x, Num) or x.label[0] in ("+", "-", "*", k) for x in walk(node))
        return evaluate.scalar(node) if plain else None

    def is_nonnegative(node: Expr, known: int) -> bool:
        if known != _REAL or not rises or (poly := polynomial(node)) is None:
            return known == _NONNEGATIVE
        shifted = polynomials.substituted(poly, k, Scalar.letter(k) + start.value)
        return all(c > 0 for c in shifted.top.coeffs())

    def visit(node: Expr, args: Sequence[int]) -> int:
        least = min(args, default=_REAL)
        match node:
            case Num(value):
                return _NONNEGATIVE if value >= 0 else _REAL
            case Sym(name):
                may_be_negative = name == k and not (rises and start.value >= 0)
                return _UNKNOWN if name == "I" else _REAL if may_be_negative else _NONNEGATIVE
            case Op("+" | "*" | "/"):
                return least
            case Op("^" | "root" | "log" | "harmonic" as name, (x, *others)) if least:
                if is_nonnegative(x, args[0]) and (name != "log" or not others or args[1] > _REAL):
                    return _REAL if name in ("log", "harmonic") else _NONNEGATIVE
                power = polynomial(others[0]) if name == "^" else None
                is_whole = power is not None and polynomials.is_integer_valued(power, whole)
                return _REAL if is_whole else _UNKNOWN
            case Op(name) if name in _KEEP_REAL:
                return min(least, _REAL)
        return _UNKNOWN

    return fold(summand, visit) != _UNKNOWN
