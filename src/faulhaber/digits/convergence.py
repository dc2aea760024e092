"""Decide whether an infinite sum converges, from the expansion of its summand at infinity."""

from collections.abc import Sequence
from functools import partial
from itertools import count

from flint import acb, arb

from faulhaber.algebra.progression import Term
from faulhaber.algebra.scalar import Scalar
from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.state import precision
from faulhaber.digits import effort
from faulhaber.digits.constants import natural, reach, sign
from faulhaber.digits.stretches import Stretch

_STEP_SECONDS = 2e-4  # For each pair of terms, at each power.


def shrinks(ratio: Scalar) -> bool:
    """Tell whether |ratio| < 1."""
    if (value := ratio.rational) is not None:
        return abs(value) < 1
    return sign(lambda: abs(ratio.ball()) - 1, [ratio]) < 0


def require_convergence(tails: Sequence[Stretch]) -> None:
    """Refuse the sum of these infinite stretches if it diverges.

    The summand is a sum of constants times q^j * j^p, where p steps down from each term's
    degree. The sum converges if and only if the constants cancel wherever |q| >= 1 and
    Re(p) >= 0, and also where q = 1 and Re(p) >= -1.
    """
    tails = [tail for tail in tails if not shrinks(tail.term.ratio)]
    for steps in count():
        tops = [(tail.term, tail.term.exponent + (len(tail.term.poly) - 1)) for tail in tails]
        suspects = [(term, top - steps) for term, top in tops if _too_large(term, top - steps)]
        if not suspects:
            return
        if steps == sum(len(tail.term.poly) for tail in tails):  # Only an identity lasts so long.
            with precision(64):
                left = max(reach(power.ball().real) for _, power in suspects)
            effort.foresee(limits.size(left) * _STEP_SECONDS * len(tails) ** 2)
        for term, power in suspects:
            alike = [tail for tail in tails if tail.term.ratio == term.ratio]
            constants = [constant for tail in alike for constant in constants_of(tail.term)]
            if sign(partial(_coefficient_size, alike, power), constants):
                raise FaulhaberError(f"the sum diverges: {_reason(power)}. Give a last index.")


def constants_of(term: Term) -> list[Scalar]:
    """Return the constants that make up a term."""
    return [*term.poly, term.ratio, term.slope, term.offset, term.exponent]


def _too_large(term: Term, power: Scalar) -> bool:
    return _real_sign(power + 1 if term.ratio.rational == 1 else power) >= 0


def _real_sign(constant: Scalar) -> int:
    return sign(lambda: constant.ball().real, [constant])


def _reason(power: Scalar) -> str:
    if _real_sign(power) >= 0:
        return "its terms do not tend to 0"
    return "its terms fall no faster than those of the harmonic series"


def _coefficient_size(tails: Sequence[Stretch], power: Scalar) -> arb:
    """Return the modulus of the coefficient of j^power, by the binomial series."""
    total = acb(0)
    for tail in tails:
        exponent = tail.term.exponent
        for degree, coefficient in enumerate(tail.term.poly):
            if (k := natural(exponent + degree - power)) is not None:
                choices = (exponent - k + 1).ball().rising(k) / arb(k + 1).gamma()
                total += tail.factor() * coefficient.ball() * choices * tail.origin().ball() ** k
    return abs(total)
