"""Gessel and Viennot's staircases, which Faulhaber's coefficients count.

A filling is k triples p < q < r, of which the j-th has r <= w - k + j. Each triple stands one cell
to the left of the one above, so its q exceeds the p above and its r the q above. Their number is

    D(w,k) = det C(w - k + i, 2(i - j) + 3) = (1 - w)(2 - w)...(k - w) A_k^(w).
"""

from collections.abc import Iterator

from flint import fmpq, fmpz

from faulhaber.core import costs, limits
from faulhaber.core.numbers import brief
from faulhaber.exact import dense
from faulhaber.exact.coefficients import coefficient, coefficients

Triple = tuple[int, int, int]
Filling = tuple[Triple, ...]

_FEW_ROWS = 6  # Up to here the determinant is as fast, at w = k + 2 and at w = 10^18.
_NOTHING_ABOVE = (0, 0, 0)
_BYTES_PER_ROW = 32


def count(w: int, k: int) -> fmpz:
    """Return D(w,k) for w, k >= 0."""
    if k and w <= k + 1:
        return fmpz(0)
    return by_determinant(w, k) if k <= _FEW_ROWS else by_coefficient(w, k)


def by_determinant(w: int, k: int) -> fmpz:
    """Return D(w,k) for any integer w. Cost: k^2/2 products, and no division.

    The matrix is zero above its superdiagonal, so each leading minor follows from the smaller ones
    by expansion along its last row.

    >>> by_determinant(7, 3)
    4720
    """
    bits = 3 * limits.size(k) * limits.height(w)
    seconds = limits.size(k) ** 2 * costs.power(bits)
    limits.require(f"D({brief(w)}, {brief(k)})", seconds=seconds, memory=limits.size(k) * bits / 4)
    minors = [fmpz(1)]
    for i in range(1, k + 1):
        last_row = list(dense.binomial_row(w - k + i, 2 * i + 2))[:2:-2]
        total = fmpz(0)
        for j, (entry, minor) in enumerate(zip(last_row, minors, strict=True)):
            total = entry * minor - (w - k + j) * total
        minors.append(total)
    return minors[k]


def by_coefficient(w: int, k: int) -> fmpz:
    """Return D(w,k) from A_k^(w). Cost: the Bernoulli numbers up to B_2k, and k products."""
    return (coefficient(k, fmpq(w)) * fmpz(1 - w).rising(k)).p


def count_row(w: int) -> list[fmpz]:
    """Return D(w,1), ..., D(w,w-2): all that are not 0. Cost: one polynomial product.

    >>> count_row(5)
    [10, 36, 36]
    """
    if w < 3:
        return []
    pairs = zip(coefficients(w - 1, fmpq(w)), dense.running_products(range(1 - w, -1)), strict=True)
    return [(a * scale).p for a, scale in pairs][1:]


def fillings(w: int, k: int) -> Iterator[Filling]:
    """Return the fillings in lexicographic order. Cost: O(k) each, as no row is a dead end."""
    if k and w <= k + 1:
        return iter(())
    limits.require(
        f"a staircase of {brief(k)} rows",
        memory=limits.size(k) * _BYTES_PER_ROW,
        way_out="Use a smaller k.",
    )
    return _from_the_first([(1, 2, 3)] * k, w - k + 1)


def _from_the_first(rows: list[Triple], first_bound: int) -> Iterator[Filling]:
    """Count upwards as an odometer does, the last row fastest."""
    while True:
        yield tuple(rows)
        for j in reversed(range(len(rows))):
            if row := _next_row(rows[j], rows[j - 1] if j else _NOTHING_ABOVE, first_bound + j):
                rows[j] = row
                break
        else:
            return
        for below in range(j + 1, len(rows)):
            rows[below] = 1, rows[below - 1][0] + 1, rows[below - 1][1] + 1


def _next_row(row: Triple, above: Triple, bound: int) -> Triple | None:
    p, q, r = row
    if r < bound:
        return p, q, r + 1
    if q + 1 < bound:
        q += 1
    elif p + 2 < bound:
        p, q = p + 1, max(p + 1, above[0]) + 1
    else:
        return None
    return p, q, max(q, above[1]) + 1
