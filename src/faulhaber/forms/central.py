"""The `central` form: binomials that are symmetric about -r/2, one of each degree.

Degree 2k-1+r has C(n+k-1+r, 2k-1+r), and degree 2k+r has C(n+k+r, 2k+r) + C(n+k-1+r, 2k+r),
which is U_k for r = 0 and T_k for r = 1. Odd powers need only the first kind, and even powers
only the second. Summing once more raises r and leaves the coefficients as they are.
"""

from flint import fmpq, fmpq_poly

from faulhaber.algebra.newton import to_newton
from faulhaber.core.numbers import factorial
from faulhaber.exact.central import central_weights
from faulhaber.exact.symmetric import even_and_odd
from faulhaber.forms.binomials import Binomials, Element
from faulhaber.forms.layout import Layout
from faulhaber.forms.subject import PowerSum, Subject, convertible


def central(subject: Subject, letter: str) -> Layout:
    """Return the subject in central binomials."""
    r = subject.repeat
    if r and subject == PowerSum(0, r):  # Not symmetric about -r/2, but a binomial as it stands.
        return Binomials(letter, ((Element(0, r - 1, r), fmpq(1)),), one_basis=False)
    if isinstance(subject, PowerSum) and (m := subject.exponent):
        weights = central_weights(m)
        by_degree = {2 * k - m % 2 + r: fmpq(c) for k, c in enumerate(weights, 1)}
    else:
        by_degree = _converted(convertible(subject, 5), r)
    terms = tuple((_element(d, r), c) for d, c in sorted(by_degree.items()) if c)
    return Binomials(letter, terms, one_basis=len({element.paired for element, _ in terms}) < 2)


def _element(degree: int, r: int) -> Element:
    return Element((degree - r + 1) // 2, (degree + r) // 2, degree, (degree - r) % 2 == 0)


def _converted(poly: fmpq_poly, r: int) -> dict[int, fmpq]:
    """Map each degree d to the coefficient of its element.

    In z = 2n + r the element is z^(d mod 2) (z^2 - a^2)(z^2 - (a+2)^2).../(2^d d!), and twice that
    if paired; a is 1 for odd r, and for even r it is 0 or 2 as d is even or odd.
    """
    by_degree = {}
    for parity, part in enumerate(even_and_odd(poly, r)):
        first = r % 2 or 2 * parity
        weights = to_newton(part.numer(), [(first + 2 * j) ** 2 for j in range(len(part))])
        denominator = part.denom() * (1 + _element(parity, r).paired)
        for j, weight in enumerate(weights):
            degree = 2 * j + parity
            by_degree[degree] = fmpq(weight * factorial(degree) << degree, denominator)
    return by_degree
