"""Formulas for small exponents, kept as Python's own integers for calls in a loop."""

from functools import lru_cache

from flint import fmpq_poly

from faulhaber.exact.polynomials import power_sum_coefficients


@lru_cache(maxsize=256)
def formula_in_u(m: int, repeat: int) -> tuple[int, tuple[int, ...], int, bool]:
    """Write the r-fold sum of k^m, m >= 1, as a polynomial in u = n(n + r), perhaps times 2n + r.

    Return the leading coefficient, the lower ones in falling order, and their denominator.
    """
    has_odd_factor = (m + repeat) % 2 == 1
    in_n = fmpq_poly(power_sum_coefficients(m, repeat))
    if has_odd_factor:
        in_n //= fmpq_poly([repeat, 2])
    in_square = fmpq_poly(in_n(fmpq_poly([-repeat, 1]) / 2).coeffs()[::2])  # In (2n + r)^2.
    in_u = in_square(fmpq_poly([repeat**2, 4]))
    leading, *lower = map(int, reversed(in_u.numer().coeffs()))
    return leading, tuple(lower), int(in_u.denom()), has_odd_factor
