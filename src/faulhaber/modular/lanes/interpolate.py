"""Lagrange's interpolation of partial sums, in time linear in the degree.

Each function returns Y(x) = f(0) + ... + f(x - 1) at any points x >= 0. Every prime of the
modulus must exceed the degree by more than 2. The weights t_i of `fold` are Lagrange's times a
common factor, which their sum reveals; so one inverse serves for the whole.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from flint import fmpz, fmpz_poly

from faulhaber.modular import costs
from faulhaber.modular.integers import power
from faulhaber.modular.lanes.fold import Weights, fold
from faulhaber.modular.lanes.ring import Array
from faulhaber.modular.lanes.terms import Terms
from faulhaber.modular.summand import Summand

_ONE, _TWO = np.uint64(1), np.uint64(2)


def interpolate(f: Summand, count: int, modulus: fmpz) -> fmpz:
    """Return f(0) + ... + f(count - 1), where the slope is a unit and the ratio is 1 or a unit
    that differs from 1 by a unit.

    The sum is moved along until its base is k = 0, 1, 2, ..., whose powers come from a table.
    """
    shift = costs.shift(f, modulus)
    moved = f._replace(
        slope=fmpz(1), offset=fmpz(0), poly=f.poly(fmpz_poly([-shift, 1])), top=f.top + shift
    ).reduced(modulus)
    method: Callable[[Terms, int, Sequence[int]], list[fmpz]]
    method = halved if f.is_bare_power else plain if f.ratio == 1 else weighted
    nodes = costs.nodes(f)
    terms = Terms(moved, nodes + 1, modulus)
    if shift <= nodes:
        (upper,), lower = method(terms, nodes, [shift + count]), terms.total(0, shift)
    else:
        upper, lower = method(terms, nodes, [shift + count, shift])
    scale = power(f.slope, f.exponent, modulus) * power(f.ratio, -shift, modulus)
    return (upper - lower) * scale % modulus


def plain(terms: Terms, nodes: int, points: Sequence[int]) -> list[fmpz]:
    """Interpolate at 0, ..., nodes - 1, where Y is a polynomial of degree below `nodes`."""
    ring = terms.ring

    def weights(x: fmpz, i: Array) -> tuple[Array, Array]:
        gap = ring.minus(x, i)
        return ring.times_small(ring.negate(gap), np.uint64(nodes - 1) - i), ring.times_small(
            gap, i
        )

    folds = fold(terms, nodes, [partial(weights, x % ring.modulus) for x in points])
    return [one.weighted * power(one.plain, -1, ring.modulus) for one in folds]


def halved(terms: Terms, nodes: int, points: Sequence[int]) -> list[fmpz]:
    """Interpolate the sum of k^m, m >= 1, on half the points, by Faulhaber's theorem.

    With n = x - 1 the sum, over 2n + 1 if m is even, is a polynomial in u = n(n + 1) of degree
    w = nodes - 1. Its weights at u = i(i + 1) are (-1)^i (2i + 1) C(2w + 1, w - i)/(u - i(i + 1)).
    """
    ring, modulus, odd = terms.ring, terms.ring.modulus, terms.f.exponent % 2

    def weights(u: fmpz, i: Array) -> tuple[Array, Array]:
        following = i + _ONE
        gap = ring.minus(u, i * following)
        a = ring.times_small(ring.negate(gap), np.uint64(nodes - 1) - i)
        b = ring.times_small(gap, np.uint64(nodes) + i)
        if odd:  # For even m the factors 2i + 1 cancel. Nothing depends on b_0.
            a = ring.times_small(a, _TWO * following + _ONE)
            b = ring.times_small(b, _TWO * np.maximum(i, _ONE) - _ONE)
        return a, b

    each = [partial(weights, (x - 1) % modulus * x % modulus) for x in points]
    values = []
    for x, one in zip(points, fold(terms, nodes, each, moment=not odd, first=1), strict=True):
        if one.moment is None:
            values.append(one.weighted * power(one.plain, -1, modulus))
        else:
            values.append(
                one.weighted * (2 * x - 1) * power(2 * one.moment + one.plain, -1, modulus)
            )
    return values


def weighted(terms: Terms, nodes: int, points: Sequence[int]) -> list[fmpz]:
    """Interpolate G in Y(x) + K = q^x G(x), where G has degree below n = nodes - 1.

    The n-th difference of G is zero, which gives the constant K. The weights of that difference
    add up to n! (1 - 1/q)^n, which gives the common factor (-1)^n n!^2 of Lagrange's.
    """
    ring, modulus, q, n = terms.ring, terms.ring.modulus, terms.f.ratio, nodes - 1
    inverse = power(q, -1, modulus)
    damping = ring.constant(-inverse)

    def differences(i: Array) -> tuple[Array, Array]:
        return ring.times_small(damping, np.uint64(n) - i), i

    def weights(x: fmpz, i: Array) -> tuple[Array, Array]:
        gap = ring.minus(x, i)
        a = ring.times_small(ring.times(damping, gap), np.uint64(n) - i)
        return a, ring.times_small(gap, i)

    each: list[Weights] = [differences, *(partial(weights, x % modulus) for x in points)]
    difference, *folds = fold(terms, nodes, each)
    reciprocal = power(difference.plain, -1, modulus)
    constant = -difference.weighted * reciprocal
    scale = (-1) ** n * (reciprocal * power(1 - inverse, n, modulus)) ** 2
    return [
        power(q, x, modulus) * (one.weighted + constant * one.plain) * scale - constant
        for x, one in zip(points, folds, strict=True)
    ]
