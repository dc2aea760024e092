"""The two expansions that every function on the integers has.

f(n) = a_0 + a_1 C(n,1) + a_2 C(n+1,2) + a_3 C(n+1,3) + ... = b_0 T_0(n) + b_1 U_1(n) + ...
"""

from collections.abc import Sequence
from fractions import Fraction
from operator import sub

from flint import fmpq

from faulhaber.core import costs, limits, progress
from faulhaber.core.numbers import brief, to_exact, to_fmpq
from faulhaber.exact import dense
from faulhaber.theory.integer_function import IntegerFunction
from faulhaber.theory.values import Value, bits, plain

_SECONDS_PER_DIFFERENCE = 4e-8
_SECONDS_PER_BIT = 4e-11
_SECONDS_PER_SYMBOLIC_TERM = 5e-5  # A difference of order k has up to k + 1 terms.


def in_binomials(f: IntegerFunction, count: int) -> list[Value]:
    """Return a_0..a_(count-1), where a_k is the k-th backward difference of f at floor(k/2).

    Cost: count^2/2 subtractions; for a polynomial, degree^2/2.
    """
    _require(count, memory=8 * limits.size(count))
    nonzero = count if f.degree is None else min(count, f.degree + 1)
    points = range(-(nonzero // 2), (nonzero + 1) // 2)
    _require_differences(nonzero, 0, f.seconds)
    if nonzero > 2:
        length = max(bits(f(points[0])), bits(f(points[-1])))
        _require_differences(nonzero, length, f.seconds + 2 * costs.power(length))
    return _of_values([f(n) for n in points]) + [0] * (count - nonzero)


def in_t_and_u(f: IntegerFunction, count: int) -> list[Value]:
    """Return b_0..b_(count-1), from a_k = 2 b_(k-1) + (-1)^k b_k. Those of a polynomial go on."""
    found, last = in_binomials(f, count), 0
    for k, a in enumerate(found):
        if f.degree is not None and k == f.degree + 1:
            if not last:
                break
            _require(count, memory=limits.size(count) * (bits(last) + count / 2) / 7)
        found[k] = last = plain(2 * last - a if k % 2 else a - 2 * last)
    return found


def central_differences(values: Sequence[Value]) -> list[Value]:
    """Return the a_k from the values of f at ..., -1, 0, 1, ..., with 0 at `len(values) // 2`.

    >>> central_differences([-8, -1, 0, 1, 8])
    [0, 1, 0, 6, 0]
    """
    found, row, middle = [], values, len(values) // 2
    for k in range(len(values)):
        progress.report(k, len(values))
        found.append(row[middle - (k + 1) // 2])
        row = list(map(sub, row[1:], row))
    return found


def _of_values(values: list[Value]) -> list[Value]:
    """Return `central_differences`; fractions share one denominator, which saves every gcd."""
    count = len(values)
    if not all(isinstance(value, int | Fraction) for value in values):
        if not all(isinstance(value, int | Fraction | float | complex) for value in values):
            _require(count, seconds=limits.size(count) ** 3 / 6 * _SECONDS_PER_SYMBOLIC_TERM)
        return list(map(plain, central_differences(values)))
    numerators, denominator = dense.over_common_denominator(list(map(to_fmpq, values)))
    length = max((numerator.bit_length() for numerator in numerators), default=0)
    _require_differences(count, length, costs.gcd(denominator.bit_length()))
    return [to_exact(fmpq(a, denominator)) for a in central_differences(list(map(int, numerators)))]


def _require_differences(count: int, length: float, seconds_per_value: float) -> None:
    """Guard the table of differences of `count` values with `length` bits."""
    size = limits.size(count)
    each = _SECONDS_PER_DIFFERENCE + (length + size / 3) * _SECONDS_PER_BIT
    seconds = size * (seconds_per_value + size * each / 2)
    _require(count, seconds=seconds, memory=size * (length + size) * 0.7)


def _require(count: int, *, seconds: float = 0, memory: float = 0) -> None:
    what = f"an expansion to {brief(count)} terms"
    limits.require(what, seconds=seconds, memory=memory, way_out="Ask for fewer terms.")
