"""The public functions on plain numbers."""

from fractions import Fraction
from typing import Any, overload

from faulhaber.core.arrays import is_array
from faulhaber.core.numbers import Exact, to_fraction
from faulhaber.exact import bernoulli as bernoulli_numbers
from faulhaber.exact.coefficients import coefficient, coefficient_polynomial
from faulhaber.exact.values.choose import power_sum as exact_power_sum
from faulhaber.exact.values.prepared import POWER_SUMS
from faulhaber.results.formula import Formula, polynomial_formula
from faulhaber.syntax.arguments import integer, rational

Single = int | str

_prepared = POWER_SUMS.get


@overload
def power_sum(n: Single, m: Single, *, repeat: Single = 1, mod: Single | None = None) -> Exact: ...
@overload
def power_sum(n: object, m: object, *, repeat: object = 1, mod: object = None) -> Any: ...
def power_sum(n: object, m: object, *, repeat: object = 1, mod: object = None) -> Any:
    """Return 1^m + ... + n^m for integers n and m: an `int`, or a `Fraction` if m < 0.

    `repeat` takes running sums so many times, and `mod` reduces the result without computing it.
    For n < 0 the sum is -((n+1)^m + ... + 0^m), so that its polynomial holds for all n.
    Arrays and lists broadcast, to an array of `int64` if `mod` is below 2^63, else of objects.

    >>> power_sum(100, 2), power_sum(4, -1)
    (338350, Fraction(25, 12))
    >>> power_sum(10**18, 1000, mod=10**9 + 7)
    486176152
    >>> power_sum([10, 100], 2, mod=1000)
    array([385, 350])
    """
    if type(n) is type(m) is type(repeat) is int and (mod is None or type(mod) is int):
        if (formula := _prepared((m, repeat, mod))) and (found := formula.at(n)) is not None:
            return found
    elif any(map(is_array, (n, m, repeat, mod))):
        from faulhaber.api.arrays import power_sums

        return power_sums(_one_power_sum, n, m, repeat, mod)
    return _one_power_sum(n, m, repeat, mod)


def _one_power_sum(n: object, m: object, repeat: object, mod: object) -> Exact:
    n, m, repeat = integer(n, "n"), integer(m, "m"), integer(repeat, "repeat", minimum=0)
    modulus = None if mod is None else integer(mod, "mod", minimum=1)
    if (formula := _prepared((m, repeat, modulus))) and (found := formula.at(n)) is not None:
        return found
    if modulus is None:
        return exact_power_sum(n, m, repeat)
    from faulhaber.modular import prepared

    return prepared.power_sum(n, m, repeat, modulus)


@overload
def bernoulli(k: object, *, plus: bool = False, mod: None = None) -> Fraction: ...
@overload
def bernoulli(k: object, *, plus: bool = False, mod: object) -> int: ...
def bernoulli(k: object, *, plus: bool = False, mod: object = None) -> Exact:
    """Return the Bernoulli number B_k, or its residue. B_1 is -1/2, or 1/2 with `plus`.

    >>> bernoulli(12), bernoulli(1), bernoulli(1, plus=True)
    (Fraction(-691, 2730), Fraction(-1, 2), Fraction(1, 2))
    >>> bernoulli(32, mod=37)
    0
    """
    k = integer(k, "k", minimum=0)
    sign = -1 if plus and k == 1 else 1
    if mod is None:
        return to_fraction(sign * bernoulli_numbers.bernoulli(k))
    from faulhaber.modular.bernoulli import bernoulli as residue

    modulus = integer(mod, "mod", minimum=1)
    return sign * residue(k, modulus) % modulus


@overload
def faulhaber_coefficient(k: object, w: None = None) -> Formula: ...
@overload
def faulhaber_coefficient(k: object, w: object) -> Fraction: ...
def faulhaber_coefficient(k: object, w: object = None) -> Formula | Fraction:
    """Return A_k^(w), for any rational w or as a polynomial in w.

    The sum of (2w-1)-th powers is (A_0 u^w + A_1 u^(w-1) + ...)/(2w), where u = n(n + 1).

    >>> faulhaber_coefficient(2, 4)
    Fraction(2, 3)
    >>> faulhaber_coefficient(2)
    w*(w - 1)*(w - 3)*(7*w - 8)/360
    """
    k = integer(k, "k", minimum=0)
    if w is None:
        return polynomial_formula(coefficient_polynomial(k), "w", "factored")
    return to_fraction(coefficient(k, rational(w, "w")))
