"""Smooth functions of scalars: symmetries, special values and poles. What is left is an atom."""

from collections.abc import Collection, Sequence

from flint import fmpq

from faulhaber.algebra import constants, polynomials, powers
from faulhaber.algebra.scalar import ONE, ZERO, Scalar, monomial, product, total
from faulhaber.algebra.write import opaque, tree
from faulhaber.functions import TABLE, PoleError, Rational, exact
from faulhaber.render.printer import excerpt

_PI, _E, _HALF = Scalar.letter("pi"), Scalar.letter("e"), fmpq(1, 2)
_FARTHEST_HALF = 1000  # The gamma function is worked out at halves up to this size.
_SINES_SQUARED = {fmpq(0): 0, fmpq(1, 6): 1, fmpq(1, 4): 2, fmpq(1, 3): 3, _HALF: 4}  # Times 4.
_COFUNCTIONS = {"sin": "cos", "cos": "sin", "tan": "cot", "cot": "tan"}


def function(name: str, args: Sequence[Scalar], integers: Collection[str]) -> Scalar:
    """Return the value of a smooth function whose arguments, or value, are not all rational."""
    x, parity = args[0], TABLE[name].parity
    if name in _COFUNCTIONS:
        return _circular(name, x, integers)
    if parity and x.top.leading_coefficient() < 0:
        return parity * function(name, [-x], integers)
    match name:
        case "log":
            return _log(x, args[1] if args[1:] else _E, integers)
        case "zeta":
            return _zeta(*args)
        case "atan" if (square := (x * x).rational) in (1, 3, fmpq(1, 3)):
            if sign := constants.sign(x):  # (-1)^k has a square, but no sign.
                return _PI * sign / (4 if square == 1 else 3 if square == 3 else 6)
        case "atan" if x * x == -1:
            raise PoleError("atan has poles at I and -I.")
        case "gamma" | "factorial" if (2 * x).integer is not None and x.rational is not None:
            if abs(n := int(x.rational.floor()) + (name == "factorial")) < _FARTHEST_HALF:
                steps = (Scalar.of(i + _HALF) for i in range(min(n, 0), max(n, 0)))
                return powers.root(_PI, 2) * product(steps) ** (1 if n > 0 else -1)
        case "re" | "im":
            return _part(name, x, integers)
        case "polylog" if not args[1]:
            return ZERO
    return opaque(name, *args)


def _log(x: Scalar, base: Scalar, integers: Collection[str]) -> Scalar:
    exact.log(x.rational if x.rational is not None else 2, base.rational)  # For its poles.
    if x in (1, base):
        return ZERO if x == 1 else ONE
    # With letters, the natural logarithm stays as it was typed.
    if (
        len(x.top) == len(x.bottom) == 1
        and constants.sign(base) == 1
        and not (x.letters and base == _E)
    ):
        [(coefficient, over)], [(_, under)] = x.terms(), x.denominator.terms()
        powers_of = [(Scalar.of(coefficient), ONE)] + [
            (atom.base or Scalar.atom(atom), (atom.exponent or ONE) * times * sign)
            for sign, part in ((1, over), (-1, under))
            for atom, times in part
        ]
        logs = [_rational_log(b, base) if _is_real(y, integers) else None for b, y in powers_of]
        if None not in logs:
            return total(y * (log or 0) for log, (_, y) in zip(logs, powers_of, strict=True))
    return opaque("log", x) if base == _E else opaque("log", x, base)


def _rational_log(x: Scalar, base: Scalar) -> Rational | None:
    if x.rational is None or base.rational is None:
        return 1 if x == base else 0 if x == 1 else None
    return exact.log(x.rational, base.rational)


def _is_real(x: Scalar, integers: Collection[str]) -> bool:
    return polynomials.has_whole_atoms(x, integers) or constants.is_real(x)


def _zeta(s: Scalar, a: Scalar = ONE, derivative: Scalar = ZERO) -> Scalar:
    stand_ins = (1 if s == 1 else 2, a.rational, derivative.rational)
    exact.zeta(*(2 if x is None else x for x in stand_ins))  # For its poles.
    return opaque("zeta", *(s, a, derivative)[: 3 if derivative else 1 if a == 1 else 2])


def _circular(name: str, x: Scalar, integers: Collection[str]) -> Scalar:
    """Take whole half turns and quarter turns out of the angle, and then its sign."""
    parts = (c * monomial(part) / _PI for c, part in x.terms()) if x.is_polynomial else ()
    turns = total(part for part in parts if polynomials.has_whole_atoms(part, integers))
    fraction = polynomials.constant_term(turns)
    whole = turns - fraction if polynomials.is_integer_valued(turns - fraction, integers) else ZERO
    rest, sign = x - _PI * (whole + fraction), ONE
    if rest.top.leading_coefficient() < 0:
        rest, fraction, sign = -rest, -fraction, ONE * TABLE[name].parity
    is_wave, written = name in ("sin", "cos"), name
    sign *= powers.raised(-ONE, whole, integers) if is_wave else 1
    quarters = int((2 * fraction).floor())
    fraction -= fmpq(quarters, 2)
    for _ in range(quarters % 4):
        name, sign = _COFUNCTIONS[name], sign if name == "sin" else -sign
    if not rest and fraction in _SINES_SQUARED:
        sine, cosine = (
            powers.root(Scalar.of(_SINES_SQUARED[angle]), 2) / 2
            for angle in (fraction, _HALF - fraction)
        )
        top, bottom = (sine, cosine) if name in ("sin", "tan") else (cosine, sine)
        if not is_wave and not bottom:
            raise PoleError(f"{written} has a pole at {excerpt(tree(x))}.")
        return sign * (top if is_wave else top / bottom)
    if not rest and 4 * fraction > 1:
        name, fraction = _COFUNCTIONS[name], _HALF - fraction
    return sign * opaque(name, rest + _PI * fraction)


def _part(name: str, x: Scalar, integers: Collection[str]) -> Scalar:
    """Return the real or imaginary part, term by term where the other factors are plainly real."""
    if not x.is_polynomial:
        return (x if name == "re" else ZERO) if constants.is_real(x) else opaque(name, x)
    parts = []
    for coefficient, factors in x.terms():
        term = monomial(factors)
        turned = powers.IMAGINARY.atoms[0] in term.atoms
        unit = term / powers.IMAGINARY if turned else term
        if all(_is_real(Scalar.atom(atom), integers) for atom in unit.atoms):
            parts.append(coefficient * unit if turned == (name == "im") else ZERO)
        else:
            parts.append(coefficient * opaque(name, term))
    return total(parts)
