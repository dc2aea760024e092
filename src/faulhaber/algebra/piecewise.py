"""Floors, residues, extremes and conditions of scalars: decided where they can be, else atoms."""

from collections.abc import Collection, Sequence

from faulhaber.algebra import constants, polynomials, powers
from faulhaber.algebra.scalar import ONE, ZERO, Atom, Scalar, monomial, total
from faulhaber.algebra.write import factored, opaque
from faulhaber.core import build
from faulhaber.core.errors import FaulhaberError
from faulhaber.functions import RELATIONS, TABLE
from faulhaber.functions.record import NoCaseError
from faulhaber.render.printer import excerpt


def function(name: str, args: Sequence[Scalar], integers: Collection[str]) -> Scalar:
    """Return the value of a function that the table calls linear."""
    first = args[0]
    match name:
        case "floor" | "ceil":
            return floor(first, integers) if name == "floor" else ceil(first, integers)
        case "mod":
            return _mod(first, args[1], integers)
        case "abs":
            return _abs(first)
        case "min" | "max":
            return _extreme(name, args)
        case "and" | "or":
            decisive = Scalar.of(int(name == "or"))
            undecided = list(dict.fromkeys(arg for arg in args if arg.atoms))
            if decisive in args or len(undecided) < 2:
                return decisive if decisive in args else undecided[0]
            return opaque(name, *undecided)
        case "integer" if polynomials.is_integer_valued(first, integers):
            return ONE
        case "integer" if not first.letters:
            real = constants.is_real(first)
            return _relation("=", first, floor(first)) if real else ZERO
        case _ if name in RELATIONS:
            return _relation(name, *args)
    return opaque(name, *args)


def floor(value: Scalar, integers: Collection[str] = ()) -> Scalar:
    """Return the floor, with whole parts taken out: what stays inside has no negative term."""
    return _rounded("floor", value, integers)


def ceil(value: Scalar, integers: Collection[str] = ()) -> Scalar:
    """Return the ceiling, with whole parts taken out as from a floor."""
    return _rounded("ceil", value, integers)


def _rounded(name: str, value: Scalar, integers: Collection[str]) -> Scalar:
    value, sign = powers.worked_out(value), 1 if name == "floor" else -1
    if not value.letters:
        if (whole := constants.floor(value * sign)) is None:
            raise FaulhaberError(
                f"cannot find the {name} of a number that is not real or is too near an integer: "
                "the bounds and the step must give a real number of terms."
            )
        return Scalar.of(whole * sign)
    if not polynomials.has_whole_atoms(value, integers):
        return opaque(name, value)
    constant = polynomials.constant_term(value)
    if polynomials.is_integer_valued(value - constant, integers):
        return value - constant + (constant * sign).floor() * sign
    outside = total(c.floor() * monomial(part) for c, part in value.terms())
    inside = value - outside
    return outside + Scalar.atom(Atom(build.call(name, factored(inside)), args=(inside,)))


def _mod(a: Scalar, b: Scalar, integers: Collection[str]) -> Scalar:
    quotient = a / b
    constant = polynomials.constant_term(quotient)
    if not quotient.letters or polynomials.is_integer_valued(quotient - constant, integers):
        return a - b * floor(quotient, integers)
    if polynomials.has_whole_atoms(quotient, integers):
        a -= b * total(c.floor() * monomial(part) for c, part in quotient.terms())
    return opaque("mod", a, b)


def _abs(value: Scalar) -> Scalar:
    if (sign := constants.sign(value)) is not None:
        return value * sign
    lead = value.top.leading_coefficient()
    return opaque("abs", value if lead > 0 else -value)


def _extreme(name: str, args: Sequence[Scalar]) -> Scalar:
    """Leave out each argument that differs from a better one by a constant."""
    better, kept = 1 if name == "max" else -1, list[Scalar]()
    for arg in args:
        if not any(constants.sign(other - arg) in (0, better) for other in kept):
            kept = [other for other in kept if constants.sign(arg - other) != better] + [arg]
    kept.sort(key=lambda arg: (not arg.letters, repr(arg)))
    return opaque(name, *kept) if len(kept) > 1 else kept[0]


def _relation(name: str, left: Scalar, right: Scalar) -> Scalar:
    difference, atom = left - right, opaque(name, left, right)
    if difference.letters:
        return atom
    unequal = name in ("=", "!=") and constants.is_nonzero(difference)
    if (sign := 1 if unequal else constants.sign(difference)) is None:
        raise FaulhaberError(
            f"cannot decide whether {excerpt(atom.atoms[0].expr)}: "
            "its sides are not real, or are too near one another."
        )
    return Scalar.of(TABLE[name].exact(sign, 0) or 0)


def cases(args: Sequence[Scalar]) -> Scalar:
    """Return the value after the first true condition, or the odd one at the end."""
    kept: list[Scalar] = []
    otherwise = args[len(args) // 2 * 2 :]
    for test, value in zip(args[::2], args[1::2], strict=False):
        if test == 1:
            otherwise = [value]
            break
        kept += [test, value] if test else []
    if not kept and not otherwise:
        raise NoCaseError
    return opaque("cases", *kept, *otherwise) if kept else otherwise[0]
