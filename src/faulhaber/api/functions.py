"""The public functions on plain numbers."""

from fractions import Fraction
from typing import overload

from faulhaber.algebra.progression import powers
from faulhaber.core.numbers import Exact, to_fraction
from faulhaber.exact import bernoulli as bernoulli_numbers
from faulhaber.exact.coefficients import coefficient, coefficient_polynomial
from faulhaber.exact.values.choose import power_sum as exact_power_sum
from faulhaber.exact.values.choose import require_no_pole
from faulhaber.results.formula import Formula, polynomial_formula
from faulhaber.syntax.arguments import integer, rational


def power_sum(n: object, m: object, *, repeat: object = 1, mod: object = None) -> Exact:
    """Return 1^m + ... + n^m for integers n and m: an `int`, or a `Fraction` if m < 0.

    `repeat` takes running sums so many times, and `mod` reduces the result without computing it.
    For n < 0 the sum is -((n+1)^m + ... + 0^m), so that its polynomial holds for all n.

    >>> power_sum(100, 2), power_sum(4, -1)
    (338350, Fraction(25, 12))
    >>> power_sum(10**18, 1000, mod=10**9 + 7)
    486176152
    """
    if type(n) is int and type(m) is int and type(repeat) is int and repeat >= 0 and mod is None:
        return exact_power_sum(n, m, repeat)
    n, m, repeat = integer(n, "n"), integer(m, "m"), integer(repeat, "repeat", minimum=0)
    if mod is None:
        return exact_power_sum(n, m, repeat)
    from faulhaber.modular.choose import residue

    modulus = integer(mod, "mod", minimum=1)
    require_no_pole(n, m, repeat)
    return residue(powers(n, m, repeat), modulus)


def bernoulli(k: object, *, plus: bool = False) -> Fraction:
    """Return the Bernoulli number B_k. B_1 is -1/2, or 1/2 with `plus`.

    >>> bernoulli(12), bernoulli(1), bernoulli(1, plus=True)
    (Fraction(-691, 2730), Fraction(-1, 2), Fraction(1, 2))
    """
    k = integer(k, "k", minimum=0)
    number = bernoulli_numbers.bernoulli(k)
    return to_fraction(-number if plus and k == 1 else number)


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
