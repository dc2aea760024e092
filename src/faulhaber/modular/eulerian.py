"""Sums repeated very many times, by the Eulerian form of the summand's generating function."""

from flint import fmpz, fmpz_poly

from faulhaber.exact.values.integer_sum import IntegerSum
from faulhaber.modular import binomials, loop


def repeated_sum(f: IntegerSum, degree: int, modulus: fmpz) -> fmpz:
    """Return the sum of f(j) = C(top - j, choose) g(j) over 0 <= j <= top - choose.

    g is a polynomial of at most this degree d <= top - choose, so its generating function is
    A(x)/(1 - x)^(d + 1) with A of degree d, and the sum is that of A_i C(top + d + 1 - i,
    choose + d + 1). Cost: d + 1 terms, a product of polynomials, and one large binomial.
    """
    order = degree + 1
    sums = loop.partial_sums(f._replace(choose=0), range(1, order + 1), modulus)
    row = [*binomials.row(order + 1, order, modulus)]  # One more difference undoes the sums.
    differences = fmpz_poly([-c if i % 2 else c for i, c in enumerate(row)])
    numerator = fmpz_poly(sums).mul_low(differences, order)
    column = binomials.column(f.top + order, f.choose + order, order, modulus)
    return sum((numerator[i] * weight for i, weight in enumerate(column)), fmpz(0)) % modulus
