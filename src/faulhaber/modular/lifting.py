"""Add sums modulo one part b^e, when their constants may have b in the denominator.

If b^v clears every denominator, b^v times the total is found modulo b^(v + e). Its last v digits
in base b are zero exactly when the total has a residue, and the e digits above are that residue.
"""

import math
from collections.abc import Iterable, Iterator

from flint import fmpq, fmpz

from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.numbers import brief
from faulhaber.core.plan import Plan, together
from faulhaber.exact.values.integer_sum import IntegerSum
from faulhaber.modular import estimates, methods
from faulhaber.modular.integers import power, remove
from faulhaber.modular.parts import ModulusPart

_MAX_LIFT_BITS = 2**21  # Beyond this, even making a plan is slow.
_MAX_LEVEL_BITS = 2**28  # Rewriting this much by `_levels` takes a fraction of a second.


class PartSum:
    """The total of some sums modulo `part`."""

    def __init__(self, jobs: Iterable[IntegerSum], part: ModulusPart) -> None:
        self.part = part
        self._all = [_valued(one, part.base) for job in jobs for one in _adapted(job, part)]
        self.lift = max([0, *(-valuation for _, valuation in self._all)])

    def plan(self) -> Plan[fmpz]:
        """Plan the residue."""
        return self.plan_digits(self.lift + self.part.exponent)

    def plan_digits(self, digits: int) -> Plan[fmpz]:
        """Plan only so many of the last digits. A few usually show that there is no residue."""
        base = self.part.base
        if self.part._replace(exponent=digits).bits > self.part.bits + _MAX_LIFT_BITS:
            return Plan(math.inf, 0, fmpz)  # Its price keeps it from being run.

        def join(values: list[fmpz]) -> fmpz:
            total = sum(values, fmpz(0)) % base**digits
            residue, fraction = divmod(total, base ** min(self.lift, digits))
            if fraction:
                raise no_residue(base)
            return residue

        return together([_plan(f, self.part, self.lift + v, digits) for f, v in self._all], join)


def no_residue(divisor: fmpz) -> FaulhaberError:
    """Return the error for a sum whose denominator is not coprime to this divisor of mod."""
    return FaulhaberError(
        f"the sum has no residue: its denominator is not invertible modulo {brief(divisor)}.\n"
        "Choose a modulus that is coprime to it, or ask for the exact value."
    )


def _adapted(f: IntegerSum, part: ModulusPart) -> Iterator[IntegerSum]:
    if f.ratio.q % part.base == 0:
        return f.backwards()
    return _levels(f, part.base) if f.exponent < 0 and part.is_prime_power else iter([f])


def _levels(f: IntegerSum, prime: fmpz) -> Iterator[IntegerSum]:
    """Split a sum of negative powers by how often `prime` divides the base.

    In the sums yielded, a term whose base is a multiple of `prime` counts as 0: it is part of
    the next sum. Raises `ZeroDivisionError` if that is too much to write out.
    """
    pending = [f]
    while pending:
        yield (f := pending.pop())
        root = f.first_multiple(prime)
        if root is None or root >= f.length:
            return
        degree = limits.size(f.poly.length() + f.choose)
        if (degree * (f.length + abs(f.top)).bit_length()) ** 2 * 64 > _MAX_LEVEL_BITS:
            raise ZeroDivisionError("not invertible")
        pending += f.every(root, int(prime))


def _valued(f: IntegerSum, base: fmpz) -> tuple[IntegerSum, int]:
    """Take a power of `base` out of the scale, which leaves whole units; return its exponent."""
    valuation, units = 0, []
    for fraction, times in f.scale:
        for number, exponent in (fraction.p, times), (fraction.q, -times):
            unit, multiplicity = remove(number, base)
            valuation += multiplicity * exponent
            units += [(fmpq(unit), exponent)] if unit != 1 else []
    return f._replace(scale=tuple(units)), valuation


def _plan(f: IntegerSum, part: ModulusPart, zeros: int, digits: int) -> Plan[fmpz]:
    """Plan b^zeros times a sum with its scale, modulo b^digits."""
    # A denominator that is not in the scale may cancel the zeros, unless it is found invertible.
    may_cancel = f.infinite or (f.exponent < 0 and not part.is_prime_power)
    if zeros >= digits and not may_cancel:
        return Plan(0, 0, fmpz)
    part = part._replace(exponent=max(1, digits - zeros))
    modulus, terms = part.modulus, methods.plan(f, part)

    def run() -> fmpz:
        total = terms.run()
        for unit, exponent in f.scale:
            total = total * power(unit.p, exponent, modulus) % modulus
        return total * part.base ** min(zeros, digits)

    seconds = sum(estimates.one_power(exponent, modulus) for _, exponent in f.scale)
    return Plan(terms.seconds + seconds, terms.memory, run)
