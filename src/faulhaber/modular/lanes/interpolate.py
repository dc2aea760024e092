"""Lagrange's interpolation of partial sums, in time linear in the degree.

Each function returns Y(x) = f(0) + ... + f(x - 1) at any points x >= 0. Every prime of the
modulus must exceed the degree by more than 2. The weights t_i of `fold` are Lagrange's times a
product of factorials, so one inverse serves for the whole. `extrapolate` has the plain versions.
"""

from collections.abc import Sequence

from flint import fmpz, fmpz_poly

from faulhaber.exact.values.integer_sum import IntegerSum
from faulhaber.modular import estimates
from faulhaber.modular.blocks import factorials
from faulhaber.modular.integers import power, reduced
from faulhaber.modular.lanes.fold import Weights, fold
from faulhaber.modular.lanes.terms import TermArrays
from faulhaber.modular.parts import ModulusPart


def interpolate(f: IntegerSum, part: ModulusPart) -> fmpz:
    """Return the sum, where the slope and the ratio are units.

    It is moved along until its base is k = 0, 1, 2, ..., whose powers come from a table.
    If ratio - 1 is nilpotent, ratio^k is itself a polynomial in k.
    """
    modulus, nodes = part.modulus, estimates.nodes(f, part)
    shift = estimates.shift(f, modulus)
    moved = f._replace(
        slope=fmpz(1), offset=fmpz(0), poly=f.poly(fmpz_poly([-shift, 1])), top=f.top + shift
    )
    terms = TermArrays(reduced(moved, modulus), nodes + 1, modulus)
    lower = [] if shift > nodes else [terms.total(0, shift)]
    points = [shift + f.length] * (not f.infinite) + [shift] * (not lower)
    if part.nilpotency(f.ratio.p - 1):
        sums = (halved if f.is_bare_power else plain)(terms, nodes, points)
    else:
        sums = weighted(terms, nodes, points)[not f.infinite :]
    scale = power(f.slope, f.exponent, modulus) * power(f.ratio.p, -shift, modulus)
    upper, before = sums + lower
    return (upper - before) * scale % modulus


def plain(terms: TermArrays, nodes: int, points: Sequence[int]) -> list[fmpz]:
    """Interpolate at 0, ..., nodes - 1, where Y is a polynomial of degree below `nodes`."""
    n, modulus = nodes - 1, terms.ring.modulus
    scale = (-1) ** n * power(factorials([n], modulus)[0], -2, modulus)
    return [
        total * scale for (total,) in fold(terms, range(nodes), [_lagrange(n, x) for x in points])
    ]


def halved(terms: TermArrays, nodes: int, points: Sequence[int]) -> list[fmpz]:
    """Interpolate the sum of k^m, m >= 1, on half the points, by Faulhaber's theorem.

    With n = x - 1 the sum, over 2n + 1 if m is even, is a polynomial in u = n(n + 1) of degree
    w = nodes - 1. Its weights at u = i(i + 1) are (-1)^i (2i + 1) C(2w + 1, w - i)/(u - i(i + 1)).
    """
    modulus, k = terms.ring.modulus, fmpz_poly([0, 1])  # The term k follows the node i = k - 1.
    w, is_odd = nodes - 1, terms.f.exponent % 2

    def weights(x: int) -> Weights:
        gap = (x - k) * (x + k - 1)
        a, b = (k - nodes) * gap, (k + nodes - 1) * gap
        # The factor 2i + 1 brings in (2w - 1)!! as well. For even m it cancels.
        return Weights(a * (2 * k + 1), b * (2 * k - 3)) if is_odd else Weights(a, b)

    short, long = factorials([w, 2 * w], modulus)
    common = (-1) ** w * (2 * w + 1) * long * (long * power(2, -w, modulus) if is_odd else short)
    sums = fold(terms, range(1, nodes + 1), list(map(weights, points)))
    scale = power(common, -1, modulus)
    return [y * scale * (1 if is_odd else 2 * x - 1) for x, (y,) in zip(points, sums, strict=True)]


def weighted(terms: TermArrays, nodes: int, points: Sequence[int]) -> list[fmpz]:
    """Interpolate G in Y(x) + K = q^x G(x), where G has degree below n = nodes - 1.

    The n-th difference of G is zero, which gives the constant K. The weights of that difference
    add up to n! (1 - 1/q)^n. The infinite sum, -K, comes before the values at the points.
    """
    modulus, q, n = terms.ring.modulus, terms.f.ratio.p, nodes - 1
    inverse = power(q, -1, modulus)
    undamped = [_difference(n), *(_lagrange(n, x)._replace(plain=True) for x in points)]
    damped = [weights._replace(a=weights.a * inverse) for weights in undamped]
    (difference,), *sums = fold(terms, range(nodes), damped)
    reciprocal = power(factorials([n], modulus)[0], -1, modulus)
    constant = -difference * reciprocal * power(1 - inverse, -n, modulus)
    return [-constant] + [
        power(q, x, modulus) * (of_y + constant * of_one) * (-1) ** n * reciprocal**2 - constant
        for x, (of_y, of_one) in zip(points, sums, strict=True)
    ]


def _difference(n: int) -> Weights:
    """Return the weights (-1)^i n! C(n, i)."""
    return Weights(fmpz_poly([-n, 1]), fmpz_poly([0, 1]))


def _lagrange(n: int, x: int) -> Weights:
    """Return Lagrange's weights at x for the nodes 0..n, times (-1)^n n!^2."""
    difference, gap = _difference(n), fmpz_poly([x, -1])
    return Weights(difference.a * gap, difference.b * gap)
