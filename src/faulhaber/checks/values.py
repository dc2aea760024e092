"""Check an exact value or a residue."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from flint import acb, fmpq, fmpz

from faulhaber.checks.balls import compared, same
from faulhaber.checks.evaluator import Rationals
from faulhaber.checks.verdict import Budget, Outcome, OutOfReachError, Verdict, counted, verdict
from faulhaber.core import limits
from faulhaber.core.arrays import has_numpy
from faulhaber.core.numbers import brief
from faulhaber.core.tree import Num, Sigma
from faulhaber.solve.values import exact_value

if TYPE_CHECKING:
    from faulhaber.checks.residues import Residues

PRIMES = (4294967291, 4294967279, 4294967231, 4294967197, 4294967189)  # The last below 2^32.

_PRIMES_USED = 3
_QUICK = 1.0  # Seconds. Up to here, the plainest method is worth its cost.
_MOST_BITS = 10_000  # Of a rational number that is held against a ball.


def residues_modulo(budget: Budget, base: int, exponent: int = 1) -> Residues:
    """Return the arithmetic modulo base^exponent, which needs NumPy."""
    if not has_numpy():
        raise OutOfReachError
    from faulhaber.checks.residues import Residues

    return Residues(budget, base, exponent)


def _added(sigma: Sigma) -> tuple[fmpq, str]:
    rationals = Rationals(Budget(_QUICK))
    return rationals.total(sigma), f"adding {counted(rationals.walk(sigma).length or 0)}"


def check_value(sigma: Sigma, value: fmpq) -> Verdict:
    """Add the terms exactly; or else compare modulo primes; or else compare with a ball."""
    with suppress(OutOfReachError):
        true, method = _added(sigma)
        return verdict(true == value, method)
    with suppress(OutOfReachError):
        return _modulo_primes(sigma, value)
    bits = min(value.p.bit_length() + value.q.bit_length(), _MOST_BITS) + 170
    agrees, method = compared(sigma, lambda x, at: same(acb(value), x, bits, at), bits, Budget())
    return verdict(agrees, f"{method}, to {bits * 3 // 10} digits")


def _modulo_primes(sigma: Sigma, value: fmpq) -> Verdict:
    budget, methods = Budget(), []
    for prime in [p for p in PRIMES if value.q % p][:_PRIMES_USED]:
        residues = residues_modulo(budget, prime)
        try:
            agrees = residues.total(sigma) == residues.value(Num(value), {})
        except OutOfReachError:
            break
        methods.append(_named(residues.methods))
        if not agrees:
            return verdict(False, f"{methods[-1]}, modulo {prime},")
    if not methods:
        raise OutOfReachError
    primes = f"{len(methods)} primes" if methods[1:] else "a prime"
    return verdict(True, f"{methods[0]}, modulo {primes} of 32 bits")


def _named(methods: set[str]) -> str:
    return " and ".join(sorted(filter(None, methods))) or "adding the terms one by one"


def check_residue(sigma: Sigma, residue: fmpq, modulus: int) -> Verdict:
    """Add the terms exactly; or else work modulo each prime power; or else check the value."""
    if residue.q != 1 or not 0 <= residue < modulus:
        return Verdict(Outcome.REFUTED, "the residue is not one of 0..modulus-1.")

    def is_residue_of(value: fmpq) -> bool:
        return (value.p - value.q * residue.p) % modulus == 0

    with suppress(OutOfReachError):
        true, method = _added(sigma)
        return verdict(is_residue_of(true), method)
    with suppress(OutOfReachError):
        return _by_parts(sigma, int(residue.p), modulus)
    with limits.at_most(seconds=_QUICK, memory=limits.MAX_BYTES, way_past=""):
        value = exact_value(sigma)
    if not is_residue_of(value):
        return verdict(False, "reducing the exact value")
    found = check_value(sigma, value)
    return found._replace(how=f"it is the residue of the exact value: {found.how}")


def _by_parts(sigma: Sigma, residue: int, modulus: int) -> Verdict:
    if modulus == 1:
        return verdict(True, "the fact that every residue modulo 1 is 0")
    budget, confirmed = Budget(), 1
    methods: set[str] = set()
    # Coprime powers b^e, where each b is a prime or has no small factor.
    for base, exponent in sorted(fmpz(modulus).factor_smooth(26 if modulus < 2**2000 else 12, 0)):
        residues = residues_modulo(budget, int(base), int(exponent))
        with suppress(OutOfReachError):
            if residues.total(sigma) != residue % residues.modulus:
                return verdict(False, _named(residues.methods))
            methods, confirmed = methods | residues.methods, confirmed * residues.modulus
    if confirmed == 1:
        raise OutOfReachError
    if confirmed == modulus:
        return verdict(True, _named(methods))
    method = f"{_named(methods)} modulo {brief(confirmed)}"
    return verdict(True, method, but="the rest of the modulus is not confirmed")
