"""Prove that a polynomial in radicals is 0, by Liouville's bound on how small it could else be.

If x is not 0, d*x is an algebraic integer of degree at most D, and no conjugate of it is above H
in size, then the product of those conjugates is a whole number, so |d*x| >= H^(1 - D).
"""

import math
from collections.abc import Iterator
from fractions import Fraction

from flint import arb, fmpq, fmpz

from faulhaber.algebra import balls
from faulhaber.algebra.scalar import Atom, Scalar
from faulhaber.core import numbers
from faulhaber.core.state import precision

_MOST_BITS = 2**14


def is_algebraic(atom: Atom) -> bool:
    """Tell whether the atom is a root of a polynomial in such atoms."""
    power = atom.cycle[1] if atom.cycle else None
    return power is not None and power.is_polynomial and all(map(is_algebraic, power.atoms))


def _tower(x: Scalar) -> Iterator[tuple[Atom, int, Scalar]]:
    for atom in x.atoms:
        if atom.cycle:
            yield atom, *atom.cycle
            yield from _tower(atom.cycle[1])


def _bounds(x: Scalar) -> tuple[float, float]:
    """Return the bits in a denominator d of x, and in the largest conjugate of x."""
    common, below, sizes = fmpz(1), 0.0, []
    for atom, degree in zip(x.atoms, x.top.degrees(), strict=True):
        order, power = atom.cycle or (1, x)
        denominator, size = _bounds(power)
        below += denominator * int(degree)
        sizes.append(size / order * int(degree))
    for coefficient in x.top.coeffs():
        common = common.lcm(coefficient.q)
    largest = sum(abs(c.p) for c in x.top.coeffs())
    return below + (common - 1).bit_length(), sum(sizes) + fmpz(largest - 1).bit_length()


def is_zero(x: Scalar) -> bool:
    """Tell whether a polynomial in algebraic atoms is surely 0."""
    if not x.atoms:
        return not x
    tower = set(_tower(x))
    degree = math.lcm(*(order for _, order, power in tower if power == -1))
    degree *= math.prod(order for _, order, power in tower if power != -1)
    if degree > _MOST_BITS or (bits := degree * math.ceil(sum(_bounds(x)) + 1)) > _MOST_BITS:
        return False
    for working in (64, 2 * bits + 64):
        with precision(working):
            size = abs(x.ball())
            if size > 0 or size < arb(2) ** -bits:
                return not size > 0
    return False


def likely_ratio(top: Scalar, bottom: Scalar) -> fmpq | None:
    """Return the one short fraction that the quotient could be, if there is one."""
    with precision(64):
        size = balls.whole_bits(top.ball() / bottom.ball())
    with precision(min(size, _MOST_BITS) + 512):
        ratio = top.ball() / bottom.ball()
        if not (ratio.is_finite() and ratio.imag.contains(0) and size < _MOST_BITS):
            return None
        scaled = int((ratio.real.mid() * 2**400).floor().fmpz())
    return numbers.to_fmpq(Fraction(scaled, 2**400).limit_denominator(2**128))
