"""P(k) * q^k * (a*k + b)^alpha, where q is 1 or -1 unless alpha is a natural number.

These are the sums that the kernels take, with any step and repeat. They get all such terms at
once, since a total may have a residue or a limit that its parts lack.
"""

from contextlib import suppress

from flint import acb, fmpq

from faulhaber.algebra.cases import Case
from faulhaber.algebra.powers import is_rational
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.progression import RationalProgression
from faulhaber.algebra.rational import rational
from faulhaber.algebra.scalar import total
from faulhaber.algebra.terms import Shape, separated
from faulhaber.core.errors import LimitError, UnsupportedError
from faulhaber.core.plan import Plan
from faulhaber.families.powers import geometric, zeta
from faulhaber.families.powers.numbering import progression

METHOD = "As a sum of powers"
_LONG = 1000  # From this many terms on, it pays to look whether a sum telescopes.
_BALL_SECONDS = 1e-3  # The kernels of digits meter their own work, which does not grow with n.


def claims(shape: Shape, problem: Problem) -> bool:
    return shape.is_power


def formula(problem: Problem) -> Case:
    """Return the sum for a range that runs forwards or is signed."""
    span, terms = problem.span, problem.terms
    if span.repeat == 0 and span.length is not None:
        return Case((), problem.at(span.length - 1))
    if span.repeat > 1 and not all(shape.is_polynomial for shape in terms):
        terms = {shape: geometric.weighted(poly, span) for shape, poly in terms.items()}
        span = span._replace(repeat=1)
    terms = separated(terms, span.letter)
    parts = [
        Case((), geometric.polynomial_sum(poly, span))
        if problem.vanishes(shape.ratio - 1)
        else geometric.geometric_sum(poly, shape.ratio, span)
        for shape, poly in terms.items()
        if shape.base == 1
    ]
    if powers := {shape: c for shape, c in terms.items() if shape.base != 1}:
        parts.append(zeta.power_sums(powers, span))
    guards = tuple(guard for part in parts for guard in part.guards)
    return Case(guards, total(part.value for part in parts))


def exact(problem: Problem) -> Plan[fmpq] | None:
    from faulhaber.exact.values.choose import plan

    found = for_kernels(problem)
    return found and plan(found)


def residue(problem: Problem, modulus: int) -> Plan[int] | None:
    from faulhaber.modular.choose import plan

    found = for_kernels(problem)
    return found and plan(found, modulus)


def ball(problem: Problem) -> Plan[acb]:
    from faulhaber.digits.choose import enclosure

    return Plan(_BALL_SECONDS, 0, enclosure(progression(problem))[0])


def for_kernels(problem: Problem) -> RationalProgression | None:
    """Return the sum in rational numbers, unless it has others or is long and telescopes."""
    found = rational(progression(problem))
    reciprocals = sum(term.exponent < 0 for term in found.terms) if found else 0
    if found and reciprocals > 1 and abs(found.length or 0) > _LONG:
        with suppress(UnsupportedError, LimitError):
            return None if is_rational(formula(problem).value) else found
    return found
