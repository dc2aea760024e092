"""The terms of the series for 1^alpha + ... + n^alpha, apart from its constant and logarithm.

    in u = n(n + 1):   sum_k A_k^(w)/(alpha + 1) * u^(w-k),   w = (alpha + 1)/2
    in n:              n^(alpha+1)/(alpha + 1) + n^alpha/2 + sum_j B_2j/(2j)! * (n^alpha)^(2j-1)

where the last bracket is a derivative. At alpha = -1 the first term gives way to a logarithm.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq

from faulhaber.algebra import sparse
from faulhaber.algebra.scalar import ONE, Scalar, composed
from faulhaber.core import costs, limits, progress
from faulhaber.digits.constants import natural
from faulhaber.exact.bernoulli import bernoulli_numbers
from faulhaber.exact.coefficients import coefficient_polynomial, coefficients


class Power(NamedTuple):
    """coefficient * x^exponent * log(x)^logs, where x is k in a summand, and u or n in a series."""

    coefficient: Scalar
    exponent: Scalar
    logs: int = 0


def length(alpha: Scalar, variable: str) -> int | None:
    """Return the number of terms of a series that ends, or None if it does not.

    A term in u^0 or n^0 is not one of them: it cancels the constant zeta(-alpha).
    """
    m = natural(alpha)
    if m is None:
        return None
    if variable == "n":
        return m // 2 + 2 if m else 1
    return (m + 1) // 2 if m % 2 else None


def in_u(alpha: Scalar, count: int) -> list[Power]:
    """Return the first terms of Knuth's series.

    >>> [term.coefficient.rational for term in in_u(Scalar.of(-2), 3)]
    [-1, 5/24, -161/1920]
    """
    w = (alpha + 1) / 2
    if not w:
        return [Power(Scalar.of(c), -ONE * k) for k, c in enumerate(_logarithmic(count), 1)]
    if w.rational is not None:
        row = [Scalar.of(a / (2 * w.rational)) for a in coefficients(count, w.rational)]
    else:
        row = [1 / (alpha + 1)]
        for k in range(1, count):
            progress.report(k**3, count**3)
            row.append(composed(coefficient_polynomial(k).right_shift(1) / 2, w))
    return [Power(c, w - k) for k, c in enumerate(row)]


def _logarithmic(count: int) -> Iterator[fmpq]:
    """Yield the limits c_k of A_k^(w)/(2w) at w = 0, for k = 1..count.

    The recurrence that links w to w - 1 becomes 2k(2k + 1) c_k + k(k - 1) c_(k-1) = -A_k^(-1),
    in which the second term is -1/2 for k = 1.
    """
    carried = fmpq(-1, 2)
    for k, a in enumerate(coefficients(count + 1, fmpq(-1))[1:], 1):
        c = -(a + carried) / (2 * k * (2 * k + 1))
        carried = k * (k + 1) * c
        yield c


def in_n(alpha: Scalar, count: int) -> list[Power]:
    """Return the first terms of Euler-Maclaurin's series.

    >>> [term.coefficient.rational for term in in_n(Scalar.of(fmpq(-1, 3)), 3)]
    [3/2, 1/2, -1/36]
    """
    terms = [Power(1 / (alpha + 1), alpha + 1)] if alpha != -1 else []
    terms.append(Power(ONE / 2, alpha))
    derivative = alpha / 2  # The factor that 2j - 1 derivatives bring down, over (2j)!.
    for j, number in enumerate(bernoulli_numbers(2 * (count - len(terms)))[2::2], 1):
        progress.report(j**2, count**2)
        terms.append(Power(derivative * number, alpha - (2 * j - 1)))
        derivative *= (alpha - (2 * j - 1)) * (alpha - 2 * j) / ((2 * j + 1) * (2 * j + 2))
    return terms[:count]


def stream(power: Power, variable: str, expected: int) -> Iterator[Power]:
    """Yield the terms for one power of k, largest first, in batches that start at `expected`."""
    scale, alpha, _ = power
    method, end = in_u if variable == "u" else in_n, length(alpha, variable)
    done = 0
    while done != end:
        count = max(expected, 2 * done)
        count = min(count, end or count)
        for coefficient, exponent, _ in method(alpha, count)[done:]:
            yield Power(scale * coefficient, exponent)
        done = count


def cost(alpha: Scalar, variable: str, count: int) -> tuple[float, float]:
    """Estimate the seconds and bytes that so many terms take, printing included."""
    terms = limits.size(min(count, length(alpha, variable) or count))
    height = sparse.height(alpha.top) + sparse.height(alpha.bottom)
    bits = 2 * terms * (math.log2(terms + 1) + height)
    seconds = terms * (2e-4 + costs.gcd(bits) * (1.5 if variable == "u" else 0.2))
    # The coefficients are polynomials in these atoms; in n, the likes of I drop out at each step.
    atoms = sum(1 for atom in alpha.atoms if variable == "u" or not atom.cycle)
    monomials = math.prod(min(2 * terms / i + 1, 1e9) for i in range(1, min(atoms, 20) + 1))
    if atoms:
        seconds += terms * monomials * (terms * 1e-7 * (1 + bits / 5000) + 1e-5)
    return seconds, terms * monomials * (100 + bits / 4)
