"""How each form reads, and what it refuses."""

import pytest
from flint import fmpq, fmpq_poly

from faulhaber import Sum
from faulhaber.core.errors import FaulhaberError, LimitError
from faulhaber.exact.coefficients import coefficient_polynomial
from faulhaber.forms.choose import FORMS, write
from faulhaber.forms.subject import Polynomial, PowerSum
from faulhaber.render.printer import show

X = fmpq_poly([0, 1])


def text(form, subject, letter="n"):
    layout = write(form, subject, letter)
    definitions = (f"{name} = {show(definition)}" for name, definition in layout.where)
    return ", ".join([show(layout.tree()), *definitions])


def polynomial(poly, repeat=1):
    return Polynomial(tuple(poly.coeffs()), repeat)


@pytest.mark.parametrize(
    ("form", "m", "r", "expected"),
    [
        ("expanded", 5, 1, "n^6/6 + n^5/2 + 5*n^4/12 - n^2/12"),
        ("expanded", 10**12, 0, "n^1000000000000"),
        ("factored", 5, 1, "n^2*(n + 1)^2*(2*n^2 + 2*n - 1)/12"),
        ("factored", 2, 1, "n*(n + 1)*(2*n + 1)/6"),
        ("factored", 5, 2, "n*(n + 1)*(n + 2)*(n^2 + 2*n - 1)*(2*n^2 + 4*n + 1)/84"),
        ("factored", 10**12, 0, "n^1000000000000"),
        ("faulhaber", 7, 1, "(6*N^4 - 4*N^3 + N^2)/3, N = n*(n + 1)/2"),
        ("faulhaber", 3, 1, "N^2, N = n*(n + 1)/2"),
        ("faulhaber", 4, 1, "(6*N - 1)*(2*n + 1)*N/15, N = n*(n + 1)/2"),
        ("faulhaber", 4, 2, "(4*N - 1)*(n + 1)*binomial(n + 2, 3)/10, N = n*(n + 2)/2"),
        ("faulhaber", 1, 2, "binomial(n + 2, 3)"),
        ("faulhaber", 3, 0, "2*N*n, N = n^2/2"),
        ("faulhaber", 0, 1, "n"),
        ("jacobi", 5, 1, "(u^3 - u^2/2)/6, u = n*(n + 1)"),
        ("jacobi", 2, 1, "(2*n + 1)*u/6, u = n*(n + 1)"),
        ("central", 5, 1, "120*binomial(n + 3, 6) + 30*binomial(n + 2, 4) + binomial(n + 1, 2)"),
        ("central", 2, 1, "binomial(n + 2, 3) + binomial(n + 1, 3)"),
        ("central", 0, 3, "binomial(n + 2, 3)"),
        ("stirling", 2, 1, "2*binomial(n + 1, 3) + binomial(n + 1, 2)"),
        ("stirling", 0, 1, "binomial(n + 1, 1) - 1"),
        ("stirling-rising", 2, 1, "2*binomial(n + 2, 3) - binomial(n + 1, 2)"),
    ],
)
def test_sums_of_powers(form, m, r, expected):
    assert text(form, PowerSum(m, r)) == expected


@pytest.mark.parametrize("form", FORMS)
def test_constants(form):
    assert [text(form, polynomial(c * X**0, 2)) for c in (0, fmpq(-3, 2))] == ["0", "-3/2"]


def test_a_polynomial_with_two_parts_has_no_coefficients():
    subject = polynomial(X**2)
    assert text("faulhaber", subject) == "(4*N + 1)/2 - (2*n + 1)/2, N = n*(n + 1)/2"
    for form in "factored", "faulhaber", "jacobi", "central":
        assert write(form, subject).coefficients is None
        assert write(form, PowerSum(0, 2)).coefficients is None


def test_a_coefficient_factors_as_in_the_paper():
    expected = "-w*(w - 1)*(w - 2)*(w - 4)*(31*w^2 - 89*w + 48)/15120"
    assert text("factored", polynomial(coefficient_polynomial(3), 0), "w") == expected


def test_a_letter_that_clashes_gets_a_suffix():
    assert text("faulhaber", PowerSum(3, 1), "N") == "N1^2, N1 = N*(N + 1)/2"


def test_an_unknown_form_is_named():
    with pytest.raises(FaulhaberError, match=r"form must be one of expanded, .* not 'jacobian'"):
        Sum("k").formula("jacobian")


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("r", [1, 2])
@pytest.mark.parametrize("digits", [6, 400, 100_000])
def test_a_vast_exponent_is_refused(form, r, digits):
    with pytest.raises(LimitError, match="limit"):
        write(form, PowerSum(10**digits, r))


@pytest.mark.parametrize("form", ["expanded", "factored", "faulhaber", "stirling"])
def test_a_vast_repeat_is_refused_where_the_formula_grows_with_it(form):
    with pytest.raises(LimitError, match="limit"):
        write(form, PowerSum(0, 10**400))
