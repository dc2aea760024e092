"""Residues: price the modular methods and the exact value, and run the cheaper."""

import math
from collections.abc import Iterator, Sequence

from flint import fmpz

from faulhaber.algebra.progression import RationalProgression, powers
from faulhaber.core import limits
from faulhaber.core.errors import LimitError
from faulhaber.exact.values import choose as exact
from faulhaber.modular import costs, methods, parts
from faulhaber.modular.integers import chinese_remainder, power
from faulhaber.modular.lifting import PartSum, no_residue
from faulhaber.modular.pieces import Piece, pieces

_SMALL_BOUND = 2**128
_PLANNING_SECONDS = 5e-5  # An exact value this cheap is ready before a plan would be.
_MOMENT = 0.3  # Seconds that one step may take on the way to a refusal.
_PROBE_BITS = (62, 1024)
_MAX_SEARCH = 2**28  # FLINT's table of the primes up to here takes 500 MB.

_WAY_OUT = (
    "It is quicker with a smaller exponent or repeat, or if the modulus has only small primes."
)


def residue(progression: RationalProgression, modulus: int) -> int:
    """Return the value of a finite rational sum in lowest terms, reduced to 0..modulus-1.

    Raises `FaulhaberError` if its denominator is not invertible.

    >>> residue(powers(987654321, 10**9, 1), 10**9)
    149498457
    """
    if modulus == 1:
        return 0
    if _is_small_power_sum(progression):
        terms, n, repeat = progression
        return int(exact.power_sum(n, terms[0].exponent, repeat)) % modulus
    exact_seconds = exact.seconds(progression)
    try:
        if exact_seconds > _PLANNING_SECONDS:
            found = without_exact_value(progression, modulus, exact_seconds)
            if found is not None:
                return found
    except ZeroDivisionError:
        if math.isinf(exact_seconds):
            raise _undecided() from None
    value = exact.value(progression)
    if (common := value.q.gcd(modulus)) != 1:
        raise no_residue(common)
    return int(value.p * power(value.q, -1, modulus) % modulus)


def without_exact_value(
    progression: RationalProgression, modulus: int, deadline: float = math.inf
) -> int | None:
    """Return the residue by modular methods, or None if they need more seconds than `deadline`.

    Raises `ZeroDivisionError` if a term is not invertible and the methods cannot get round it.
    """
    all_pieces = list(pieces(progression))
    bound = _search_bound(all_pieces, modulus, deadline)
    sums = [PartSum(all_pieces, part) for part in parts.split(modulus, bound, _numbers(all_pieces))]
    plans = [one.plan() for one in sums]
    moduli = [one.part.modulus for one in sums]
    whole = methods.together(
        plans, lambda: chinese_remainder(zip((plan.run() for plan in plans), moduli, strict=True))
    )
    for one in sums:
        _probe(one, min(whole.seconds, deadline))
    if math.isinf(whole.seconds):
        raise ZeroDivisionError("not invertible")
    fits = limits.affordable(seconds=whole.seconds, memory=whole.memory)
    if deadline < (whole.seconds if fits else math.inf):
        return None
    limits.require("the residue", seconds=whole.seconds, memory=whole.memory, way_out=_WAY_OUT)
    return int(whole.run())


def _is_small_power_sum(progression: RationalProgression) -> bool:
    """Tell whether this is a sum of k^m whose exact value takes less time than any estimate."""
    terms, n, repeat = progression
    m = terms[0].exponent if terms else -1
    small = 0 <= m <= exact.SMALL_EXPONENT and repeat <= exact.SMALL_REPEAT
    return small and abs(n) < _SMALL_BOUND and progression == powers(n, m, repeat)


def _probe(one: PartSum, full_seconds: float) -> None:
    """Try to show from a few digits that there is no residue, where that is much the cheaper."""
    bits = one.part.base.bit_length()
    for digits in sorted({1, *(max(1, length // bits) for length in _PROBE_BITS)}):
        if not one.lift or full_seconds < _MOMENT:
            return
        seconds, memory, run = one.plan_digits(min(digits, one.lift))
        worthwhile = seconds < full_seconds / 4 and (digits == 1 or seconds < _MOMENT)
        if worthwhile and limits.affordable(seconds=seconds, memory=memory):
            run()


def _search_bound(all_pieces: Sequence[Piece], modulus: int, deadline: float) -> int:
    """Return how far to look for primes of the modulus: to the degree, if there is time."""
    bound = 0
    for term, length, _, choose in all_pieces:
        degree = term.exponent + term.poly.length() + choose + 2
        bound = max(bound, min(degree, 4 * length) if term.exponent >= 0 else length)
    # Where interpolation up to the bound is sure to be allowed, it dwarfs the search.
    interpolation = 30 * limits.size(bound) * costs.lane_product(fmpz(modulus))
    patience = deadline if limits.affordable(seconds=interpolation) else min(deadline, _MOMENT)
    bound = min(bound, _MAX_SEARCH)
    while bound and parts.search_seconds(modulus, bound) > patience:
        bound = bound * 7 // 8
    return bound


def _numbers(all_pieces: Sequence[Piece]) -> Iterator[fmpz]:
    """Yield the numbers that the methods need to be either units or nilpotent."""
    for term, *_ in all_pieces:
        yield from (term.slope.p, term.ratio.p - term.ratio.q)
        for fraction in (term.ratio, *(base for base, _ in term.scale)):
            yield from (fraction.p, fraction.q)


def _undecided() -> LimitError:
    return LimitError(
        "a term of the sum is not invertible under this modulus, and the exact value, which would "
        "show whether the total is, is past the limit.\n"
        "Choose a modulus that is coprime to every denominator, or ask for digits with --digits."
    )
