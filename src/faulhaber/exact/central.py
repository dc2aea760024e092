"""Central factorial numbers T(m,k), and the polynomials U_k and T_k of Knuth's paper.

The central factorials are x^[0] = 1, x^[1] = x and x^[k+2] = x^[k] (x^2 - k^2/4), and
x^m = sum T(m,k) x^[k].
"""

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from faulhaber.algebra.newton import to_newton, with_roots
from faulhaber.core import costs, limits, progress
from faulhaber.core.numbers import brief, factorial
from faulhaber.exact import dense


def central_factorial(m: int, k: int) -> fmpq:
    """Return T(m,k) for m >= 0: the k-th central difference of x^m/k! at 0.

    Cost: k/2 powers of m log k bits.

    >>> central_factorial(6, 4), central_factorial(3, 1)
    (5, 1/4)
    """
    if not 0 < k < m or (m - k) % 2:
        return fmpq(k == m)
    if k == 2:
        return fmpq(1)
    bits = limits.size(m) * limits.height(k + 1)
    seconds = limits.size(k) * costs.power(bits)
    limits.require(
        f"T({brief(m)}, {brief(k)})", seconds=seconds, memory=bits, way_out="Use smaller indices."
    )
    total = fmpz(0)
    for j, binomial in enumerate(dense.binomial_row(k, (k + 1) // 2)):
        progress.report(2 * j, k)
        total += (-1) ** j * binomial * fmpz(k - 2 * j) ** m
    return fmpq(total, factorial(k) << (m - 1))


def central_row(m: int) -> list[fmpq]:
    """Return T(m,0), ..., T(m,m).

    >>> central_row(4), central_row(3)
    ([0, 0, 1, 0, 1], [0, 1/4, 0, 1])
    """
    dense.require_products(
        f"the central factorial numbers of row {brief(m)}", m // 2, dense.factorial_bits(m), 8
    )
    indices = range(m % 2, m + 1, 2)
    weights = to_newton(fmpz_poly([1]).left_shift(m // 2), [k * k for k in indices])
    row = [fmpq(0)] * (m + 1)
    for k, weight in zip(indices, weights, strict=True):
        row[k] = fmpq(weight, 1 << (m - k))
    return row


def central_weights(m: int) -> list[fmpz]:
    """Return the integers that weight the central binomials k = 1, 2, ... in x^m, for m >= 1.

    They are (2k-1)! T(m+1,2k) for odd m, and k (2k-1)! T(m,2k) for even m.

    >>> central_weights(5), central_weights(6)
    ([1, 30, 120], [1, 60, 360])
    """
    numbers = central_row(m + m % 2)[2::2]
    factors = ((2 * k + 1 - m % 2) * (2 * k + 2 - m % 2) for k in range(1, len(numbers)))
    return [t.p * scale for t, scale in zip(numbers, dense.running_products(factors), strict=True)]


def u_polynomial(k: int) -> fmpq_poly:
    """Return U_k(n) = C(n+k,2k) + C(n+k-1,2k), an even polynomial.

    >>> u_polynomial(1)
    x^2
    """
    return _binomial_pair(k, 2 * k)


def t_polynomial(k: int) -> fmpq_poly:
    """Return T_k(n) = C(n+k+1,2k+1) + C(n+k,2k+1), the sum of U_k for k >= 1.

    >>> t_polynomial(0)
    2*x + 1
    """
    return _binomial_pair(k + 1, 2 * k + 1)


def _binomial_pair(shift: int, degree: int) -> fmpq_poly:
    """Return C(x + shift, degree) + C(x + shift - 1, degree)."""
    what = f"a polynomial of degree {brief(degree)}"
    dense.require_products(what, degree, dense.factorial_bits(degree), 2, "Use a smaller index.")
    first, second = (with_roots(range(-top, degree - top)) for top in (shift, shift - 1))
    return fmpq_poly(first + second, factorial(degree))
