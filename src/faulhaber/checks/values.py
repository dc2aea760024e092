"""Check an exact value or a residue."""

from contextlib import suppress

from flint import acb, arb, fmpq

from faulhaber.algebra.rational import rational
from faulhaber.checks.balls import Balls, settle
from faulhaber.checks.evaluator import Rationals
from faulhaber.checks.residues import TERMWISE, Residues, parts
from faulhaber.checks.verdict import Budget, OutOfReachError, Verdict, counted, verdict
from faulhaber.core.numbers import brief
from faulhaber.core.tree import Num, Sigma
from faulhaber.exact.values import choose
from faulhaber.solve import values

PRIMES = (4294967291, 4294967279, 4294967231, 4294967197, 4294967189)  # The last below 2^32.

_PRIMES_USED = 3
_QUICK = 1.0  # Seconds. Up to here, the plainest method is worth its cost.
_MOST_BITS = 10_000  # Of a rational number that is held against a ball.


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
    return _against_a_ball(sigma, value)


def _modulo_primes(sigma: Sigma, value: fmpq) -> Verdict:
    budget, methods = Budget(), []
    for prime in [p for p in PRIMES if value.q % p][:_PRIMES_USED]:
        residues = Residues(budget, prime)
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
    return " and ".join(sorted(methods - {TERMWISE})) or TERMWISE


def _against_a_ball(sigma: Sigma, value: fmpq) -> Verdict:
    bits = min(value.p.bit_length() + value.q.bit_length(), _MOST_BITS) + 170

    def ask(balls: Balls) -> Verdict | None:
        true, size = balls.total(sigma), abs(arb(value)) if value else arb(1)
        if true.overlaps(acb(value)) and not true.rad() < size * arb(2) ** -bits:
            return None
        return verdict(true.overlaps(acb(value)), f"{balls.method}, to {bits * 3 // 10} digits")

    return settle(ask, bits, Budget())


def check_residue(sigma: Sigma, residue: fmpq, modulus: int) -> Verdict:
    """Add the terms exactly; or else work modulo each prime power; or else check the value."""
    if residue.q != 1 or not 0 <= residue < modulus:
        return Verdict(False, "the residue is not one of 0..modulus-1.")

    def is_residue_of(value: fmpq) -> bool:
        return (value.p - value.q * residue.p) % modulus == 0

    with suppress(OutOfReachError):
        true, method = _added(sigma)
        return verdict(is_residue_of(true), method)
    with suppress(OutOfReachError):
        return _by_parts(sigma, int(residue.p), modulus)
    progression = rational(found_terms) if (found_terms := values.progression(sigma)) else None
    if progression is None or choose.seconds(progression) > _QUICK:
        raise OutOfReachError
    value = choose.value(progression)
    found = check_value(sigma, value)
    if not is_residue_of(value):
        return verdict(False, "reducing the exact value")
    return found._replace(how=f"it is the residue of the exact value: {found.how}")


def _by_parts(sigma: Sigma, residue: int, modulus: int) -> Verdict:
    budget, confirmed = Budget(), 1
    methods: set[str] = set()
    for base, exponent in sorted(parts(modulus)):
        residues = Residues(budget, base, exponent)
        with suppress(OutOfReachError):
            if residues.total(sigma) != residue % residues.modulus:
                return verdict(False, _named(residues.methods))
            methods, confirmed = methods | residues.methods, confirmed * residues.modulus
    if modulus == 1:
        return verdict(True, "the fact that every residue modulo 1 is 0")
    if confirmed == 1:
        raise OutOfReachError
    rest = f" modulo {brief(confirmed)}; the rest of the modulus is not confirmed"
    return verdict(True, _named(methods) + (rest if confirmed < modulus else ""))
