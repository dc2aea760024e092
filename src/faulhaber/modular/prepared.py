"""Residues of sums of powers in a loop: their polynomial modulo the modulus, once that pays."""

from typing import cast

from flint import fmpz

from faulhaber.algebra.progression import powers
from faulhaber.core.plan import Plan, cheapest
from faulhaber.core.state import sweep_after_this_thread
from faulhaber.exact.values import choose as exact
from faulhaber.exact.values import prepared
from faulhaber.modular import bernoulli, choose, estimates
from faulhaber.modular.integers import power, shared_part
from faulhaber.modular.polynomials import polynomials_modulo

_SHORT_BITS = 2**14  # An exact value this short is ready before a plan would be.
_SHORT_DEGREE = 120
_PLANNING_SECONDS = 2e-4
_LONGEST_MODULUS = 2**512  # FLINT first tests a modulus for primality.
_HIGHEST_DEGREE = 2**21


class ResidueFormula:
    """The sum is numerator(n)/shared, where `shared` has only primes of the modulus."""

    def __init__(self, coefficients: list[int], shared: int, modulus: int) -> None:
        self.numerator, self.shared = polynomials_modulo(modulus * shared)(coefficients), shared

    def at(self, n: int) -> int:
        sweep_after_this_thread()
        return int(self.numerator(n)) // self.shared


def power_sum(n: int, m: int, repeat: int, modulus: int) -> int:
    """Return the `repeat`-fold sum of k^m up to n, reduced to 0..modulus-1.

    >>> {power_sum(10**18, 1000, 1, 10**9 + 7) for _ in range(50)}
    {486176152}
    """
    exact.require_no_pole(n, m, repeat)
    if m >= 0 and m + repeat <= _SHORT_DEGREE and (m + repeat) * n.bit_length() <= _SHORT_BITS:
        found = formula(m, repeat, modulus, 1e-5)
        return found.at(n) if found else int(exact.power_sum(n, m, repeat)) % modulus
    work = choose.plan(powers(n, m, repeat), modulus)
    if work.is_affordable and (
        found := formula(m, repeat, modulus, work.seconds + _PLANNING_SECONDS)
    ):
        return found.at(n)
    return work.carry_out("the residue", choose.WAY_OUT)


def formula(
    m: int, repeat: int, modulus: int, seconds: float, calls: int = 1
) -> ResidueFormula | None:
    """Return the polynomial, if it pays now that so many more calls would take `seconds` each."""
    if not (0 <= m <= _HIGHEST_DEGREE - repeat and 1 < modulus < _LONGEST_MODULUS):
        return None
    key = m, repeat, modulus
    found = prepared.POWER_SUMS.get(key)
    if found is None:
        saved = seconds - (m + repeat) * estimates.product(fmpz(modulus)) / 8
        found = prepared.POWER_SUMS.once_paid(key, calls * max(saved, 0), lambda: _plan(*key))
    return cast(ResidueFormula | None, found)


def _plan(m: int, repeat: int, modulus: int) -> Plan[ResidueFormula]:
    whole = prepared.plan(m, repeat)
    size = (m + repeat + 1) * (8 if modulus < 2**31 and repeat == 1 else 200 + repeat / 4)
    plans = [Plan(whole.seconds + 1e-4, size, lambda: _from_exact(m, repeat, modulus))]
    if repeat == 1 and bernoulli.primes_exceed(m + 1, modulus):
        seconds = 1e-4 + 2 * bernoulli.series_plan(m, modulus).seconds
        plans.append(Plan(seconds, size, lambda: _from_series(m, modulus)))
    return cheapest(plans)


def _from_exact(m: int, repeat: int, modulus: int) -> ResidueFormula:
    in_n = prepared.polynomial(m, repeat)
    shared = shared_part(in_n.denom(), modulus)
    inverse, wide = power(in_n.denom() // shared, -1, modulus), modulus * shared
    coefficients = [int(c * inverse % wide) for c in in_n.numer().coeffs()]
    return ResidueFormula(coefficients, int(shared), modulus)


def _from_series(m: int, modulus: int) -> ResidueFormula:
    """Return the single sum: n^(m+1-k) has (B_k/k!) m!/(m+1-k)!, with B_1 = 1/2."""
    coefficients = [0] * (m + 2)
    falling = pow(m + 1, -1, modulus)
    for k, number in zip(range(0, m + 1, 2), bernoulli.series(m, modulus), strict=True):
        coefficients[m + 1 - k] = number * falling % modulus
        falling = falling * (m + 1 - k) * (m - k) % modulus
    coefficients[m] = (modulus + 1) // 2 if m else 0
    return ResidueFormula(coefficients, 1, modulus)
