"""The exact value of a tree without sums, as a scalar."""

from collections.abc import Collection, Sequence

from flint import fmpq

from faulhaber.algebra import constants, polynomials, powers
from faulhaber.algebra.scalar import ONE, ZERO, Atom, Scalar, monomial, product, total
from faulhaber.algebra.write import factored, tree
from faulhaber.core import build, numbers
from faulhaber.core.errors import FaulhaberError, UnsupportedError
from faulhaber.core.tree import Expr, Num, Op, Sym, fold

SHORT_HARMONIC = 10_000  # harmonic(n, s) is added up while n * |s| is at most this.


def scalar(expr: Expr, integers: Collection[str] = ()) -> Scalar:
    """Return the value of `expr`, where the letters `integers` are whole."""
    return fold(expr, lambda node, args: apply(node, args, integers))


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
            return total(args)
        case Op("*"):
            return product(args)
        case Op("-"):
            return -args[0]
        case Op("/"):
            return args[0] / args[1]
        case Op("^"):
            return powers.raised(args[0], args[1], integers)
        case Op("root"):
            return powers.root(args[0], root_order(args[1]))
        case Op("floor"):
            return floor(args[0], integers)
        case Op(name):
            return function(name, *map(powers.worked_out, args))
    raise UnsupportedError("a sum cannot stand here.")


def root_order(order: Scalar) -> int:
    """Return the order of a root, which has to be a positive integer."""
    if order.integer is None or order.integer < 1:
        raise UnsupportedError("the order of a root must be a positive integer; write a power.")
    return order.integer


def floor(value: Scalar, integers: Collection[str] = ()) -> Scalar:
    """Return the floor, with whole parts taken out: what stays inside has no negative term."""
    value = powers.worked_out(value)
    if not value.letters:
        if (whole := constants.floor(value)) is None:
            raise FaulhaberError(
                "cannot find the floor of a number that is not real or is too near an integer: "
                "the bounds and the step must give a real number of terms."
            )
        return Scalar.of(whole)
    if not polynomials.has_whole_atoms(value, integers):
        return opaque("floor", value)
    constant = polynomials.constant_term(value)
    if polynomials.is_integer_valued(value - constant, integers):
        return value - constant + constant.floor()
    outside = total(c.floor() * monomial(part) for c, part in value.terms())
    return outside + Scalar.atom(Atom(build.call("floor", factored(value - outside))))


def function(name: str, *args: Scalar) -> Scalar:
    """Return a named function's value: exact where that is simple, else an atom."""
    first, last = args[0].integer, args[-1].integer
    if name == "binomial" and last is not None:
        return polynomials.binomial(args[0], last)
    if name == "harmonic":
        return _harmonic(*args)
    if name == "log" and (args[0] == 1 or args[0] == Scalar.letter("e")):
        return ZERO if args[0] == 1 else ONE
    nonpositive = last is not None and last <= 0
    if (name == "zeta" and first == 1) or (name == "log" and last == 0):
        raise FaulhaberError(f"{name} has a pole at {first}.")
    if nonpositive and (name == "digamma" or (name == "zeta" and len(args) == 2)):
        raise FaulhaberError(f"{name} has a pole at {numbers.brief(last or 0)}.")
    return opaque(name, *(args[:1] if name == "zeta" and last == 1 else args))


def _harmonic(n: Scalar, s: Scalar = ONE) -> Scalar:
    count = n.integer
    if count is not None and count < 0:
        raise FaulhaberError("harmonic(n, s) needs n >= 0.")
    if count is not None and count <= 1:
        return n
    if (
        count is not None
        and s.integer is not None
        and count * (abs(s.integer) or 1) <= SHORT_HARMONIC
    ):
        return Scalar.of(sum((fmpq(k) ** -s.integer for k in range(1, count + 1)), fmpq(0)))
    return opaque("harmonic", n) if s == 1 else opaque("harmonic", n, s)


def opaque(name: str, *args: Scalar) -> Scalar:
    """Return a function's value as an atom."""
    return Scalar.atom(Atom(build.call(name, *map(tree, args))))
