"""Arithmetic that never needs the factors of the modulus."""

from collections.abc import Iterable

from flint import fmpq, fmpz, fmpz_poly

from faulhaber.exact.values.integer_sum import IntegerSum

Integer = int | fmpz


def power(base: Integer, exponent: Integer, modulus: Integer) -> fmpz:
    """Return base^exponent mod `modulus`; `ZeroDivisionError` if that needs a missing inverse.

    >>> power(3, -1, 10)
    7
    """
    base = fmpz(base)
    if exponent < 0 and base.gcd(modulus) != 1:  # FLINT would end the process.
        raise ZeroDivisionError("not invertible")
    return pow(base, exponent, modulus)


def reduced(f: IntegerSum, modulus: fmpz) -> IntegerSum:
    """Return a congruent sum with numbers in 0..modulus-1. The ratio's denominator is a unit."""
    return f._replace(
        poly=fmpz_poly([coefficient % modulus for coefficient in f.poly.coeffs()]),
        ratio=fmpq(f.ratio.p * power(f.ratio.q, -1, modulus) % modulus),
        slope=f.slope % modulus,
        offset=f.offset % modulus,
    )


def remove(number: Integer, base: Integer) -> tuple[fmpz, int]:
    """Return (rest, k) with number = rest * base^k and k greatest, for number != 0, base > 1.

    >>> remove(-96, 2)
    (-3, 5)
    """
    if number % base:
        return fmpz(number), 0
    rest, pairs = remove(fmpz(number) // base, fmpz(base) ** 2)
    return (rest, 2 * pairs + 1) if rest % base else (rest // base, 2 * pairs + 2)


def shared_part(number: fmpz, modulus: Integer) -> fmpz:
    """Return the greatest divisor of `number` != 0 whose primes all divide `modulus`.

    >>> shared_part(fmpz(720), 10)
    80
    """
    shared = number.gcd(modulus)
    while shared != 1 and (more := number.gcd(shared * shared)) != shared:
        shared = more
    return shared


def coprime_base(numbers: Iterable[fmpz]) -> list[fmpz]:
    """Return coprime integers above 1 such that each of `numbers` is a product of their powers.

    >>> sorted(coprime_base([fmpz(2**5 * 35), fmpz(4)]))
    [2, 35]
    """
    base: list[fmpz] = []
    pending = list(numbers)
    while pending:
        number = pending.pop()
        if number == 1:
            continue
        other = next((known for known in base if known.gcd(number) != 1), None)
        if other is None:
            base.append(number)
            continue
        base.remove(other)
        common = other.gcd(number)
        pending += [common, remove(other, common)[0], remove(number, common)[0]]
    return base


def chinese_remainder(congruences: Iterable[tuple[fmpz, fmpz]]) -> fmpz:
    """Return the least x >= 0 that meets each (residue, modulus), for coprime moduli.

    >>> chinese_remainder([(fmpz(2), fmpz(3)), (fmpz(3), fmpz(5))])
    8
    """
    solution, product = fmpz(0), fmpz(1)
    for residue, modulus in congruences:
        solution += product * ((residue - solution) * power(product, -1, modulus) % modulus)
        product *= modulus
    return solution
