"""FLINT's polynomials under any modulus, whatever the size of a machine word."""

from collections.abc import Callable
from typing import Any

from flint import fmpz_mod_poly_ctx, nmod_poly

from faulhaber.core import costs, limits
from faulhaber.core.state import WORD_BITS
from faulhaber.modular.integers import Integer

_LARGEST_WORD = 2**WORD_BITS - 1

ResiduePolynomial = Any  # An `nmod_poly` or an `fmpz_mod_poly`: they have the same methods.


def polynomials_modulo(modulus: Integer) -> Callable[[Any], ResiduePolynomial]:
    """Return what makes a polynomial from a list of coefficients, for a modulus above 1."""
    if modulus > _LARGEST_WORD:
        return fmpz_mod_poly_ctx(int(modulus))
    word = int(modulus)
    return lambda coefficients: nmod_poly(coefficients, word)


def product_cost(length: int, modulus: Integer) -> tuple[float, float]:
    """Estimate the seconds and bytes of a product of two such polynomials, to and from lists."""
    count, bits = limits.size(length), 2 * modulus.bit_length() + 24
    lists = count * (1e-7 if modulus <= _LARGEST_WORD else 6e-7)
    return lists + costs.product(count * bits) / 3, count * (100 + bits)
