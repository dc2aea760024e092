"""The exact value of a tree without sums, as a scalar."""

from collections.abc import Collection, Mapping, Sequence

from faulhaber.algebra import constants, piecewise, polynomials, powers, special
from faulhaber.algebra.piecewise import floor as floor
from faulhaber.algebra.scalar import ZERO, Scalar, product, total
from faulhaber.algebra.write import opaque as opaque
from faulhaber.core.errors import FaulhaberError, UnsupportedError
from faulhaber.core.tree import Expr, Num, Op, Sym, fold
from faulhaber.functions import TABLE, exact

SHORT_HARMONIC = 10_000  # harmonic(n, s) is added up while n * |s| is at most this.

# A formula shows these as they were typed, even where their value is rational.
_KEPT = ("zeta", "bernoulli", "harmonic")

# A false bracket: the zero that makes a product 0 even if another factor is undefined.
_STRONG_ZERO = -ZERO


def scalar(
    expr: Expr, integers: Collection[str] = (), values: Mapping[str, Scalar] | None = None
) -> Scalar:
    """Return the value of `expr`, where the letters `integers` are whole and some have `values`."""

    def visit(node: Expr, args: Sequence[Scalar | FaulhaberError]) -> Scalar | FaulhaberError:
        if values and isinstance(node, Sym) and node.name in values:
            return values[node.name]
        defined = [arg for arg in args if isinstance(arg, Scalar)]
        if len(defined) < len(args):
            return _despite_faults(str(node.label[0]), args)
        try:
            return apply(node, defined, integers)
        except FaulhaberError as fault:
            return fault

    if isinstance(value := fold(expr, visit), FaulhaberError):
        raise value
    return value


def _is_annulled(name: str, args: Sequence[object]) -> bool:
    factors = args if name == "*" else args[:1] if name in ("/", "-") else ()
    return any(factor is _STRONG_ZERO for factor in factors)


def _despite_faults(name: str, args: Sequence[Scalar | FaulhaberError]) -> Scalar | FaulhaberError:
    """Return the value of a node that does not need its undefined arguments, or else a fault."""
    if _is_annulled(name, args):
        return _STRONG_ZERO
    if name in ("and", "or"):
        first = next(arg for arg in args if arg != int(name == "and"))
        if first == int(name == "or"):
            return first
    if name == "cases":
        place = next((i for i in range(0, len(args), 2) if args[i] != 0), len(args) - 1)
        if place == len(args) - 1 and not place % 2:
            return args[place]
        if not place % 2 and args[place] == 1:
            return args[place + 1]
    return next(arg for arg in args if isinstance(arg, FaulhaberError))


def apply(node: Expr, args: Sequence[Scalar], integers: Collection[str] = ()) -> Scalar:
    """Return the value of one node from those of its arguments."""
    match node:
        case Num(value):
            return Scalar.of(value)
        case Sym("inf"):
            raise FaulhaberError("infinity can only be the stop of a sum.")
        case Sym(name):
            return powers.IMAGINARY if name == "I" else Scalar.letter(name)
        case Op("+"):
            return total(args) or ZERO
        case Op(name) if _is_annulled(name, args):
            return _STRONG_ZERO
        case Op("*"):
            return product(args)
        case Op("-"):
            return -args[0]
        case Op("/"):
            return args[0] / (ZERO if constants.is_zero(args[1]) else args[1])
        case Op(name):
            return function(name, *args, integers=integers)
    raise UnsupportedError("a sum cannot stand here.")


def root_order(order: Scalar) -> int:
    """Return the order of a root, which has to be a positive integer."""
    return exact.root_order(order.rational)


def function(name: str, *args: Scalar, integers: Collection[str] = ()) -> Scalar:
    """Return the value of a function in the table: exact where that is simple, else an atom.

    >>> function("log", Scalar.of(8), Scalar.of(4)).rational
    3/2
    """
    if name == "^":
        vanishes = (args[1].rational or 0) < 0 and constants.is_zero(args[0])
        return powers.raised(ZERO if vanishes else args[0], args[1], integers)
    if name == "root":
        return powers.root(args[0], root_order(args[1]))
    if name == "cases":
        return piecewise.cases(args)
    if name == "iverson" and not args[0]:
        return _STRONG_ZERO
    args = tuple(map(powers.worked_out, args))
    row = TABLE[name]
    numbers = [arg.rational for arg in args if arg.rational is not None]
    if len(numbers) == len(args) and name not in _KEPT:
        if row.bits and row.bits(*numbers) > powers.LARGE_BITS:
            return opaque(name, *args)
        if (value := row.exact(*numbers)) is not None:
            return Scalar.of(value)
    if row.linear:
        return piecewise.function(name, args, integers)
    if name == "binomial" and args[1].integer is not None:
        return polynomials.binomial(args[0], args[1].integer)
    if name == "harmonic":
        return _harmonic(*args)
    return special.function(name, args, integers)


def _harmonic(*args: Scalar) -> Scalar:
    count, order = args[0].integer, args[1].integer if args[1:] else 1
    short = order is not None and (count or 0) * (abs(order) or 1) <= SHORT_HARMONIC
    if count is not None and (count <= 1 or short):
        return Scalar.of(exact.harmonic(count, order or 0) or 0)
    return opaque("harmonic", *args[: 1 if order == 1 else 2])
