"""Powers and roots of scalars, on the principal branch."""

from collections.abc import Collection

from flint import fmpq

from faulhaber.algebra import constants, polynomials, sparse
from faulhaber.algebra.scalar import ONE, ZERO, Atom, Monomial, Scalar, monomial, product, total
from faulhaber.algebra.write import tree
from faulhaber.core import build, limits
from faulhaber.core.tree import Op, Sym
from faulhaber.functions import TABLE, PoleError
from faulhaber.render.printer import excerpt

# A power of more bits than this stays an atom until its value is needed: its residue and its
# leading digits cost far less than it does. So does one of higher degree, as x^(10^9).
LARGE_BITS = 2**22
_LARGE_DEGREE = 2**16

IMAGINARY = Scalar.atom(Atom(Sym("I"), cycle=(2, -ONE)))


def unexpanded(base: Scalar, exponent: Scalar, cycle: tuple[int, Scalar] | None = None) -> Scalar:
    """Return base^exponent as an atom."""
    return Scalar.atom(Atom(build.power(tree(base), tree(exponent)), base, exponent, cycle))


def is_postponed(atom: Atom) -> bool:
    """Tell whether the atom is a rational number that was too large to work out unasked."""
    return bool(atom.base and atom.exponent and atom.exponent.integer and is_rational(atom.base))


def is_rational(value: Scalar) -> bool:
    """Tell whether the value is plainly a rational number, however large."""
    return all(map(is_postponed, value.atoms))


def _is_postponed_call(atom: Atom) -> bool:
    """Tell whether the atom is an integer such as factorial(10^7)."""
    row = TABLE.get(atom.expr.name) if isinstance(atom.expr, Op) and atom.args else None
    return bool(row and row.whole and row.bits) and all(x.integer is not None for x in atom.args)


def worked_out(value: Scalar) -> Scalar:
    """Return the value with its postponed powers and functions worked out, within the limits."""
    if not any(is_postponed(atom) or _is_postponed_call(atom) for atom in value.atoms):
        return value

    def known(atom: Atom) -> Scalar:
        if _is_postponed_call(atom):
            row, args = TABLE[str(atom.expr.label[0])], [x.integer for x in atom.args]
            limits.require_argument(excerpt(atom.expr), row.bits(*args) if row.bits else 0)
            return Scalar.of(row.exact(*args) or 0)
        if atom.base and atom.exponent and is_postponed(atom):
            base, exponent = worked_out(atom.base), atom.exponent.integer or 0
            bits = limits.height(base.rational or 0) * limits.size(exponent)
            limits.require_argument(excerpt(atom.expr), bits)
            return base**exponent
        return Scalar.atom(atom)

    top = total(c * product(known(a) ** k for a, k in powers) for c, powers in value.terms())
    return top / worked_out(value.denominator)


def raised(base: Scalar, exponent: Scalar, integers: Collection[str] = ()) -> Scalar:
    """Return base^exponent, where the letters `integers` are whole. 0^0 is 1.

    >>> raised(Scalar.of(-4), Scalar.of(fmpq(3, 2))) == -8 * IMAGINARY
    True
    """
    if base == 1:
        return base
    exponent = worked_out(exponent)
    if exponent.integer is not None:
        return _whole_power(base, exponent.integer)
    if not base:
        return _power_of_zero(exponent)
    if exponent.rational is not None and exponent.rational < 0 and base.letters:
        return raised(base, -exponent) ** -1  # As sqrt(x)/x it would seem to be 1 at x = 0.
    if exponent.rational is not None:
        whole, rest = divmod(int(exponent.rational.p), int(exponent.rational.q))
        return _whole_power(base, whole) * _fractional_power(base, fmpq(rest, exponent.rational.q))
    if not exponent.is_polynomial:
        return unexpanded(base, exponent)
    if base.rational is not None and base.rational.q > 1:
        top, bottom = Scalar.of(base.rational.p), Scalar.of(base.rational.q)
        return raised(top, exponent, integers) / raised(bottom, exponent, integers)
    if (parts := _as_monomial(base)) and polynomials.is_integer_valued(exponent, integers):
        return product(
            raised(atom.base or Scalar.atom(atom), (atom.exponent or ONE) * exponent * k, integers)
            for atom, k in parts
        )
    # b^(2n + 1) is (b^n)^2 * b, so that powers of one base can cancel.
    return product(_power_term(base, c, monomial(part), integers) for c, part in exponent.terms())


def _as_monomial(base: Scalar) -> Monomial:
    """Return the powers of atoms in the likes of x^2, x^h and y/x; nothing for x or for 2x."""
    if len(base.top) != 1 or len(base.bottom) != 1:
        return ()
    (coefficient, over), (_, under) = next(base.terms()), next(base.denominator.terms())
    parts = (*over, *((atom, -k) for atom, k in under))
    is_plain = [(atom.base, k) for atom, k in parts] == [(None, 1)]
    return parts if coefficient == 1 and not is_plain else ()


def _power_term(base: Scalar, c: fmpq, part: Scalar, integers: Collection[str]) -> Scalar:
    if part == 1:
        return raised(base, Scalar.of(c))
    if base == -1 and c.q == 1 and polynomials.has_whole_atoms(part, integers):
        return unexpanded(base, part, cycle=(2, ONE)) ** int(c.p % 2)
    if abs(c.p) > _LARGE_DEGREE:
        return unexpanded(base, part * c)
    return unexpanded(base, part / c.q) ** int(c.p)


def _whole_power(base: Scalar, exponent: int) -> Scalar:
    if base.atoms and (cycle := base.atoms[0].cycle) and base == Scalar.atom(base.atoms[0]):
        turns, rest = divmod(exponent, cycle[0])
        return _whole_power(cycle[1], turns) * base**rest
    if not base or abs(exponent) <= 1:
        return base**exponent
    sizes = [sparse.power_size(part, abs(exponent)) for part in (base.top, base.bottom)]
    large = any(terms * bits > LARGE_BITS for terms, bits in sizes)
    if large or (base.atoms and abs(exponent) > _LARGE_DEGREE):
        return unexpanded(base, Scalar.of(abs(exponent))) ** (1 if exponent > 0 else -1)
    return base**exponent


def _fractional_power(base: Scalar, exponent: fmpq) -> Scalar:
    """Return base^exponent for 0 < exponent < 1."""
    order, value = int(exponent.q), base.rational
    if value is not None and value < 0 and value != -1:
        return _fractional_power(-ONE, exponent) * _fractional_power(-base, exponent)
    if value == 1 or (value == -1 and order == 2):
        return ONE if value == 1 else IMAGINARY
    if value is not None and value > 0 and order <= value.height_bits():
        root = fmpq(value.p.root(order), value.q.root(order))
        if root**order == value:
            return Scalar.of(root ** int(exponent.p))
    if order > _LARGE_DEGREE:
        return unexpanded(base, Scalar.of(exponent))
    unit = Scalar.of(fmpq(1, order))
    expr = build.call("root", tree(base), 2) if order == 2 else build.power(tree(base), tree(unit))
    return Scalar.atom(Atom(expr, base, unit, (order, base))) ** int(exponent.p)


def _power_of_zero(exponent: Scalar) -> Scalar:
    if exponent.letters:
        return Scalar.atom(Atom(build.power(0, tree(exponent))))
    if constants.real_sign(exponent) != 1:
        raise PoleError("division by zero.")
    return ZERO


def root(value: Scalar, order: int) -> Scalar:
    """Return the principal root, except that an odd root of a real number is real."""
    unit = Scalar.of(fmpq(1, order))
    if order % 2 and value.letters:
        return Scalar.atom(Atom(build.call("root", tree(value), order)))
    if order % 2 and constants.sign(value) == -1:
        return -raised(-value, unit)
    return raised(value, unit)


def only_turns(q: Scalar) -> bool:
    """Tell a ratio like e^(I*x), which has letters and yet no real letter makes small."""
    exponents = [atom.exponent for atom in q.atoms if atom.letters]
    if not exponents or not all(x and IMAGINARY.atoms[0] in x.atoms for x in exponents):
        return False
    return bool(abs(q.top.leading_coefficient()) >= abs(q.bottom.leading_coefficient()))
