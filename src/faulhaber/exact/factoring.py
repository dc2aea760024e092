"""Irreducible factors over the rationals, quick for the polynomials that sums give.

These are mostly linear factors times one long irreducible one. FLINT's general method would lift
and recombine the factors of that one modulo a prime. It is far cheaper to prove it irreducible
from the degrees of its factors modulo a few primes.
"""

from fractions import Fraction
from itertools import count, islice

from flint import fmpq, fmpq_poly, fmpz, fmpz_mod_poly_ctx, fmpz_poly, nmod_poly

from faulhaber.core import costs, limits
from faulhaber.core.numbers import brief
from faulhaber.exact import dense
from faulhaber.exact.symmetric import even_and_odd

Factors = list[tuple[fmpz_poly, int]]

_ROOT_PRIME = 2**61 - 1
_MIRROR_PRIME = 2**31 - 1  # It fits every machine's word, as a modulus of `nmod_poly` has to.
_ROOT_DENOMINATOR = 2**24
_SIEVE_PRIMES = 16  # About five prove a typical polynomial irreducible, whatever its degree.
_WAY_OUT = "Ask for --form expanded."


def factors(poly: fmpq_poly) -> tuple[fmpq, Factors]:
    """Return a constant, and the primitive irreducible factors with their multiplicities.

    >>> factors(fmpq_poly([2, 4, 2, 4], 3))
    (2/3, [(2*x + 1, 1), (x^2 + 1, 1)])
    """
    if poly.degree() < 1:
        return poly[0], []
    require_factoring(poly.degree(), poly.numer().height_bits())
    content = dense.content(poly)
    rest, linear = without_small_roots((poly / content).numer())
    return content, linear + _other_factors(rest)


def require_factoring(degree: int, bits: float) -> None:
    """Guard the search for roots and the test for irreducibility."""
    length = limits.size(degree)
    seconds = length**2 * (1e-6 + 2e-11 * bits)
    limits.require(_subject(degree), seconds=seconds, memory=length * bits, way_out=_WAY_OUT)


def without_small_roots(poly: fmpz_poly) -> tuple[fmpz_poly, Factors]:
    """Divide a primitive polynomial by its linear factors with small coefficients.

    Each is read off a root modulo a large prime, as the simplest fraction with that residue.
    """
    found = []
    for root, most in fmpz_mod_poly_ctx(_ROOT_PRIME)(poly).roots():
        near = Fraction(int(root), _ROOT_PRIME).limit_denominator(_ROOT_DENOMINATOR)
        top = int(root) * near.denominator - near.numerator * _ROOT_PRIME
        factor = fmpz_poly([-top, near.denominator])
        quotient, remainder = divmod(poly, factor**most)
        if not remainder:
            poly = quotient
            found.append((factor, most))
    return poly, found


def proved_irreducible(poly: fmpz_poly) -> bool:
    """Tell whether no degree is left that a proper factor could have modulo each of some primes.

    False proves nothing: x^4 + 1 splits modulo every prime.

    >>> proved_irreducible(fmpz_poly([1, 1, 0, 0, 1])), proved_irreducible(fmpz_poly([-1, 0, 1]))
    (True, False)
    """
    degree, leading = poly.degree(), poly.leading_coefficient()
    possible = (1 << degree) - 2  # Bit d stands for a factor of degree d.
    # Smaller primes divide the denominators of Bernoulli numbers, and tell little.
    primes = (p for p in count(2 * degree + 3, 2) if fmpz(p).is_prime() and leading % p)
    for prime in islice(primes, _SIEVE_PRIMES):
        sums = 1
        for factor, multiplicity in nmod_poly(poly, prime).factor()[1]:
            for _ in range(multiplicity):
                sums |= sums << factor.degree()
        possible &= sums
        if not possible:
            return True
    return False


def _other_factors(poly: fmpz_poly) -> Factors:
    """Factor a primitive polynomial, at half the degree if it is r-reflective for some r."""
    degree = poly.degree()
    if degree == 0:
        return []
    r = int(2 * poly[degree - 1] // (degree * poly[degree]))  # The roots have the mean -r/2.
    residues = nmod_poly(poly, _MIRROR_PRIME)
    if residues(1) == residues((-r - 1) % _MIRROR_PRIME):
        even, odd = even_and_odd(fmpq_poly(poly), r)
        if not odd:
            halves = factors(even)[1]
            return [(f, times * more) for h, times in halves for f, more in _of_square(h, r)]
    return [(poly, 1)] if proved_irreducible(poly) else _by_lifting(poly)


def _of_square(half: fmpz_poly, r: int) -> Factors:
    """Factor half((2x + r)^2), for an irreducible `half`.

    It splits only if a root of `half` is a square in its field, and then so is the root's norm.
    """
    poly = half(fmpz_poly([r, 2]) ** 2)
    poly //= poly.content()
    norm = (-1) ** half.degree() * half[0] * half.leading_coefficient()
    return _by_lifting(poly) if norm.is_square() else [(poly, 1)]


def _by_lifting(poly: fmpz_poly) -> Factors:
    degree, bits = poly.degree(), poly.height_bits()
    seconds = 5e-8 * degree**3 + 200 * costs.power(degree * bits)
    limits.require(_subject(degree), seconds=seconds, memory=8 * degree * bits, way_out=_WAY_OUT)
    return poly.factor()[1]


def _subject(degree: int) -> str:
    return f"factoring a polynomial of degree {brief(degree)}"
