"""Exact values: estimate the work, refuse it if it is past the limits, and otherwise do it."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from flint import fmpq

from faulhaber.algebra.progression import RationalProgression, powers
from faulhaber.core import limits, state
from faulhaber.core.errors import FaulhaberError, LimitError
from faulhaber.core.numbers import brief, to_fraction
from faulhaber.core.plan import Plan
from faulhaber.exact.values import prepared

T = TypeVar("T")

_PLANNING_SECONDS = 1e-4
_PREPARED_AT_ONCE = 3e-4  # Seconds; loading the methods would take longer.
_THREADS_FROM_DIGITS = 10**6  # FLINT shares only long products among the cores.


def power_sum(n: int, m: int, repeat: int = 1) -> int | Fraction:
    """Return the `repeat`-fold sum of k^m up to n: an `int`, or a `Fraction` if m < 0.

    >>> power_sum(10, 3), power_sum(3, -1), power_sum(-3, 2)
    (3025, Fraction(11, 6), -5)
    """
    if m >= 0:
        return _natural_power_sum(n, m, repeat)
    require_no_pole(n, m, repeat)
    progression = powers(n, m, repeat)
    if repeat == 1 and n > 1:  # Spare the gcd that making an `fmpq` would cost.
        from faulhaber.exact.values.harmonic import lowest_terms

        work = plan(progression)
        coprime = Plan(work.seconds, work.memory, lambda: lowest_terms(n, -m), work.digits)
        return to_fraction(_carried_out(_on_all_cores(coprime)))
    return to_fraction(value(progression))


def _natural_power_sum(n: int, m: int, repeat: int) -> int:
    """Use the sum's polynomial if it is at hand or has paid for itself, and otherwise a plan."""
    key, work = (m, repeat, None), None
    formula = prepared.POWER_SUMS.get(key)
    if formula is None and prepared.least_bound(m + repeat) <= abs(n) < prepared.LONG_BOUND:
        preparation, loss = prepared.plan(m, repeat), _PREPARED_AT_ONCE
        if preparation.seconds > loss:
            work = plan(powers(n, m, repeat))
            loss = _PLANNING_SECONDS + work.seconds / 2
        formula = prepared.POWER_SUMS.once_paid(key, loss, lambda: preparation)
    if formula and (found := formula.at(n)) is not None:
        return found
    return int(_carried_out(work or plan(powers(n, m, repeat))).p)


def require_no_pole(n: int, m: int, repeat: int) -> None:
    """Refuse a sum of negative powers whose range, running backwards, takes in k = 0."""
    if m < 0 and (n <= -repeat if repeat else n == 0):
        raise FaulhaberError(f"the range includes k = 0, where k^({brief(m)}) has a pole.")


def plan(progression: RationalProgression) -> Plan[fmpq]:
    """Plan the exact value of a rational sum."""
    from faulhaber.exact.values import integer_sum, plans

    return _on_all_cores(plans.total(integer_sum.integer_sums(progression)))


def value(progression: RationalProgression) -> fmpq:
    """Return the exact value of a rational sum, or raise `LimitError` before any work."""
    return _carried_out(plan(progression))


def seconds(progression: RationalProgression) -> float:
    """Estimate the time of `value`; infinite if it would be refused."""
    try:
        work = plan(progression)
    except LimitError:
        return math.inf
    return work.seconds if work.is_affordable else math.inf


def _carried_out(work: Plan[T]) -> T:
    return work.carry_out("the exact sum", limits.RESIDUE_OR_DIGITS)


def _on_all_cores(work: Plan[T]) -> Plan[T]:
    if work.digits <= _THREADS_FROM_DIGITS:
        return work

    def run() -> T:
        with state.all_cores():
            return work.run()

    return replace(work, run=run)
