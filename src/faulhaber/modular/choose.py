"""Residues: price the modular methods and the exact value, and run the cheaper."""

import math
from collections.abc import Iterator, Sequence

from flint import fmpq, fmpz

from faulhaber.algebra.progression import RationalProgression
from faulhaber.core import limits
from faulhaber.core.errors import LimitError
from faulhaber.core.plan import Plan, together
from faulhaber.exact.values import choose as exact
from faulhaber.exact.values.integer_sum import IntegerSum, integer_sums
from faulhaber.modular import estimates, parts
from faulhaber.modular.integers import chinese_remainder, power
from faulhaber.modular.lifting import PartSum, no_residue

_PLANNING_SECONDS = 5e-5  # An exact value this cheap is ready before a plan would be.
_MOMENT = 0.3  # Seconds that one step may take on the way to a refusal.
_PROBE_BITS = (62, 1024)
_MAX_SEARCH = 2**28  # FLINT's table of the primes up to here takes 500 MB.

WAY_OUT = (
    "It is quicker with a smaller exponent or repeat, or if the modulus has only small primes."
)


def residue(progression: RationalProgression, modulus: int) -> int:
    """Return the value of a rational sum in lowest terms, reduced to 0..modulus-1.

    Raises `FaulhaberError` if its denominator is not invertible.

    >>> from faulhaber.algebra.progression import powers
    >>> residue(powers(987654321, 10**9, 1), 10**9)
    149498457
    """
    return plan(progression, modulus).carry_out("the residue", WAY_OUT)


def plan(progression: RationalProgression, modulus: int) -> Plan[int]:
    """Plan `residue`. Planning may already show that there is none, or that nothing can tell."""
    if modulus == 1:
        return Plan(0, 0, int)
    value = exact.plan(progression)
    by_value = together([value], lambda values: of_fraction(values[0], modulus))
    deadline = value.seconds if value.is_affordable else math.inf
    if deadline <= _PLANNING_SECONDS:
        return by_value

    def fallback() -> Plan[int]:
        if math.isinf(deadline):
            raise _undecided() from None
        return by_value

    try:
        modular = without_exact_value(progression, modulus, deadline)
    except ZeroDivisionError:
        return fallback()

    def run() -> int:
        try:
            return modular.run()
        except ZeroDivisionError:
            return fallback().run()

    is_quicker = deadline < (modular.seconds if modular.is_affordable else math.inf)
    return by_value if is_quicker else Plan(modular.seconds, modular.memory, run)


def of_fraction(value: fmpq, modulus: int) -> int:
    """Return the residue of a sum whose exact value is known."""
    if (common := value.q.gcd(modulus)) != 1:
        raise no_residue(common)
    return int(value.p * power(value.q, -1, modulus) % modulus)


def without_exact_value(
    progression: RationalProgression, modulus: int, deadline: float = math.inf
) -> Plan[int]:
    """Plan the modular methods, spending on that only a share of `deadline` seconds.

    This or the plan raises `ZeroDivisionError` if a term is not invertible and the methods cannot
    get round it.
    """
    jobs = list(integer_sums(progression))
    bound = _search_bound(jobs, modulus, deadline)
    sums = [PartSum(jobs, part) for part in parts.split(modulus, bound, _numbers(jobs))]
    moduli = [one.part.modulus for one in sums]
    whole = together(
        [one.plan() for one in sums],
        lambda residues: int(chinese_remainder(zip(residues, moduli, strict=True))),
    )
    for one in sums:
        _probe(one, min(whole.seconds, deadline))
    if math.isinf(whole.seconds):
        raise ZeroDivisionError("not invertible")
    return whole


def _probe(one: PartSum, full_seconds: float) -> None:
    """Try to show from a few digits that there is no residue, where that is much the cheaper."""
    bits = one.part.base.bit_length()
    for digits in sorted({1, *(max(1, length // bits) for length in _PROBE_BITS)}):
        if not one.lift or full_seconds < _MOMENT:
            return
        few = one.plan_digits(min(digits, one.lift))
        worthwhile = few.seconds < full_seconds / 4 and (digits == 1 or few.seconds < _MOMENT)
        if worthwhile and few.is_affordable:
            few.run()


def _search_bound(jobs: Sequence[IntegerSum], modulus: int, deadline: float) -> int:
    """Return how far to look for primes of the modulus: to the degree, if there is time."""
    bound = 0
    for f in jobs:
        bound = max(bound, min(f.degree + 3, 4 * f.length) if f.exponent >= 0 else f.length)
    # Where interpolation up to the bound is sure to be allowed, it dwarfs the search.
    interpolation = 30 * limits.size(bound) * estimates.lane_product(fmpz(modulus))
    patience = deadline if limits.affordable(seconds=interpolation) else min(deadline, _MOMENT)
    bound = min(bound, _MAX_SEARCH)
    while bound and parts.search_seconds(modulus, bound) > patience:
        bound = bound * 7 // 8
    return bound


def _numbers(jobs: Sequence[IntegerSum]) -> Iterator[fmpz]:
    """Yield the numbers that the methods need to be either units or nilpotent."""
    for f in jobs:
        yield from (f.slope, f.ratio.p - f.ratio.q)
        for fraction in (f.ratio, *(base for base, _ in f.scale)):
            yield from (fraction.p, fraction.q)


def _undecided() -> LimitError:
    return LimitError(
        "a term of the sum is not invertible under this modulus, and the exact value, which would "
        "show whether the total is, is past the limit.\n"
        "Choose a modulus that is coprime to every denominator, or ask for digits with --digits."
    )
