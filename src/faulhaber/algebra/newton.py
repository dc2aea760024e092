"""Between powers of x and Newton's basis 1, (x - x_0), (x - x_0)(x - x_1), ... for integer nodes.

Binomials and central factorials are such bases. Each conversion halves the nodes and recurses, so
it costs a few polynomial products at each of log(degree) levels. Callers guard the cost.
"""

from collections.abc import Sequence
from itertools import accumulate
from operator import mul

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

_ONE_BY_ONE = 16  # With this few nodes, halving gains nothing.


def with_roots(nodes: Sequence[int]) -> fmpz_poly:
    """Return the product of x - node.

    >>> with_roots([0, 1, 2])
    x^3 + (-3)*x^2 + 2*x
    """
    if len(nodes) <= 1:
        return fmpz_poly([-nodes[0], 1] if nodes else [1])
    half = len(nodes) // 2
    return with_roots(nodes[:half]) * with_roots(nodes[half:])


def from_newton(weights: Sequence[fmpz], nodes: Sequence[int]) -> fmpz_poly:
    """Return the sum of weights[k] * with_roots(nodes[:k]), given as many nodes as weights.

    >>> from_newton([0, 1, 3, 1], range(4))
    x^3
    """
    if len(nodes) <= _ONE_BY_ONE:
        total = fmpz_poly()
        for weight, node in zip(weights[::-1], nodes[::-1], strict=True):
            total = total * fmpz_poly([-node, 1]) + weight
        return total
    half = len(nodes) // 2
    low, high = from_newton(weights[:half], nodes[:half]), from_newton(weights[half:], nodes[half:])
    return low + with_roots(nodes[:half]) * high


def to_newton(poly: fmpz_poly, nodes: Sequence[int]) -> list[fmpz]:
    """Return the weights of a polynomial of degree below len(nodes); `from_newton` undoes it.

    >>> to_newton(fmpz_poly([0, 0, 0, 1]), range(4))
    [0, 1, 3, 1]
    """
    if len(nodes) <= 1:
        return [poly[0]] * len(nodes)
    half = len(nodes) // 2
    high, low = divmod(poly, with_roots(nodes[:half]))
    return to_newton(low, nodes[:half]) + to_newton(high, nodes[half:])


def differences(poly: fmpq_poly, nodes: range) -> list[fmpq]:
    """Return the differences of every order at the first node, taken towards the others.

    >>> differences(fmpq_poly([0, 0, 0, 1]), range(4))
    [0, 1, 6, 6]
    """
    weights, denominator = to_newton(poly.numer(), nodes), poly.denom()
    factorials = accumulate(range(1, len(nodes)), mul, initial=fmpz(1))
    return [fmpq(c * scale, denominator) for c, scale in zip(weights, factorials, strict=False)]
