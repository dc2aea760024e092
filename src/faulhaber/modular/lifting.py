"""Add pieces modulo one part b^e, when their constants may have b in the denominator.

If b^v clears every denominator, b^v times the sum is found modulo b^(v + e). Its last v digits
in base b are zero exactly when the sum has a residue, and the e digits above are that residue.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from flint import fmpz

from faulhaber.core.errors import FaulhaberError
from faulhaber.core.numbers import brief
from faulhaber.modular import costs, methods
from faulhaber.modular.integers import power, remove
from faulhaber.modular.methods import Plan
from faulhaber.modular.parts import Part
from faulhaber.modular.pieces import Piece, backwards, levels

_MAX_LIFT_BITS = 2**21  # Beyond this, even making a plan is slow.
_ZERO = Plan(0, 0, lambda: fmpz(0))
_OUT_OF_REACH = _ZERO._replace(seconds=math.inf)  # Its price keeps it from being run.


class Scaled(NamedTuple):
    """A piece whose scale is b^valuation times the powers of some units."""

    piece: Piece
    valuation: int
    units: list[tuple[fmpz, int]]


class PartSum:
    """The sum of some pieces modulo `part`."""

    def __init__(self, pieces: Iterable[Piece], part: Part) -> None:
        self.part = part
        self._all = [_scaled(one, part.base) for piece in pieces for one in _adapted(piece, part)]
        self.lift = max([0, *(-scaled.valuation for scaled in self._all)])

    def plan(self) -> Plan:
        """Plan the residue."""
        return self.plan_digits(self.lift + self.part.exponent)

    def plan_digits(self, digits: int) -> Plan:
        """Plan only so many of the last digits. A few usually show that there is no residue."""
        base = self.part.base
        if self.part._replace(exponent=digits).bits > self.part.bits + _MAX_LIFT_BITS:
            return _OUT_OF_REACH
        plans = [_plan(one, self.part, self.lift + one.valuation, digits) for one in self._all]

        def run() -> fmpz:
            total = sum((plan.run() for plan in plans), fmpz(0)) % base**digits
            residue, fraction = divmod(total, base ** min(self.lift, digits))
            if fraction:
                raise no_residue(base)
            return residue

        return methods.together(plans, run)


def no_residue(divisor: fmpz) -> FaulhaberError:
    """Return the error for a sum whose denominator is not coprime to this divisor of mod."""
    return FaulhaberError(
        f"the sum has no residue: its denominator is not invertible modulo {brief(divisor)}.\n"
        "Choose a modulus that is coprime to it, or ask for the exact value."
    )


def _adapted(piece: Piece, part: Part) -> Iterator[Piece]:
    if piece.term.ratio.q % part.base == 0:
        return backwards(piece)
    if piece.term.exponent < 0 and part.is_prime_power:
        return levels(piece, part.base)
    return iter([piece])


def _scaled(piece: Piece, base: fmpz) -> Scaled:
    valuation, units = 0, []
    for fraction, times in piece.term.scale:
        for number, exponent in (fraction.p, times), (fraction.q, -times):
            unit, multiplicity = remove(number, base)
            valuation += multiplicity * exponent
            units += [(unit, exponent)] if unit != 1 else []
    return Scaled(piece, valuation, units)


def _plan(scaled: Scaled, part: Part, zeros: int, digits: int) -> Plan:
    """Plan b^zeros times the piece's units and terms, modulo b^digits."""
    # Without `levels` a reciprocal may cancel the zeros; only inverting it shows that it does not.
    may_cancel = scaled.piece.term.exponent < 0 and not part.is_prime_power
    if zeros >= digits and not may_cancel:
        return _ZERO
    part = part._replace(exponent=max(1, digits - zeros))
    modulus = part.modulus
    terms = methods.cheapest(scaled.piece.summand(modulus), scaled.piece.length, part)

    def run() -> fmpz:
        total = terms.run()
        for unit, exponent in scaled.units:
            total = total * power(unit, exponent, modulus) % modulus
        return total * part.base ** min(zeros, digits)

    seconds = sum(costs.one_power(exponent, modulus) for _, exponent in scaled.units)
    return Plan(terms.seconds + seconds, terms.memory, run)
