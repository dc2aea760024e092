"""From balls to digits, and from digits to text."""

import decimal
import json
import pickle
from decimal import Decimal
from fractions import Fraction

import pytest
from flint import acb, arb, ctx, fmpq
from hypothesis import example, given
from hypothesis import strategies as st

from faulhaber.algebra import balls
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.state import precision
from faulhaber.digits.certify import certify
from faulhaber.results.approximation import Approximation
from faulhaber.syntax.parser import parse


@given(st.fractions().filter(bool), st.integers(-400, 400), st.integers(1, 60))
@example(Fraction(9999996, 10**7), 0, 5)
@example(Fraction(1), 0, 1)
def test_digits_are_within_half_a_unit_and_the_error_covers_them(fraction, shift, digits):
    true = fraction * Fraction(10) ** shift
    real, imag, error = certify(lambda: acb(fmpq(*true.as_integer_ratio())), digits)
    unit = Fraction(10) ** (real.adjusted() - digits + 1)
    assert (len(real.as_tuple().digits), imag) == (digits, 0)
    assert abs(Fraction(real) - true) <= Fraction(error) <= unit * Fraction(51, 100)


def test_each_part_has_its_own_digits():
    real, imag, _ = certify(lambda: acb(1, (1 + arb(10) ** -3000).sqrt() - 1), 3)
    assert (str(real), str(imag)) == ("1.00", "5.00E-3001")


def test_a_zero_comes_with_a_tiny_error():
    real, imag, error = certify(lambda: acb.pi().sin(), 30)
    assert real == imag == 0 < error < Decimal("1e-10000")


def test_a_wide_ball_is_not_called_zero():
    real, _, _ = certify(lambda: acb(arb(3) ** 200_000 + 7) - arb(3) ** 200_000, 2)
    assert real == 7


def test_the_caller_can_ask_for_more_patience():
    def tiny():
        return acb(1 + arb(2) ** -300_000) - 1

    assert certify(tiny, 3)[0] == 0
    assert certify(tiny, 3, lambda: 300_000)[0] == Decimal("1.00E-90309")


def test_the_decimal_context_plays_no_part():
    def answer():
        result = Approximation(*certify(lambda: acb(-arb.pi() * 10**50, arb(1) / 3), 20))
        return result, str(result), result.render("json"), complex(result)

    expected = answer()
    hostile = decimal.Context(1, decimal.ROUND_UP, -1, 1, 0, traps=list(decimal.Context().traps))
    with decimal.localcontext(hostile):
        assert answer() == expected


def test_a_hundred_thousand_digits():
    assert str(Approximation(*certify(lambda: acb(2) / 3, 10**5))) == "0." + "6" * 99_999 + "7"


@pytest.mark.parametrize(("sign", "size"), [(1, "large"), (-1, "small")])
def test_the_range_of_decimals(sign, size):
    real, _, _ = certify(lambda: acb(10) ** (sign * 10**15), 3)
    assert real == Decimal(f"1e{sign * 10**15}")
    with pytest.raises(UnsupportedError, match=f"too {size}"):
        certify(lambda: acb(10) ** (sign * 10**19), 3)


def test_a_ball_that_stays_infinite_is_refused():
    with pytest.raises(UnsupportedError, match="cannot be bounded"):
        certify(lambda: 1 / acb.pi().sin(), 3)


@pytest.mark.parametrize(
    ("real", "imag", "text"),
    [
        ("0", "0", "0"),
        ("1.25e-7", "0", "1.25e-7"),
        ("-0.000125", "0", "-0.000125"),
        ("125", "0", "125"),
        ("1.25e3", "0", "1.25e+3"),
        ("0.5", "-1.25", "0.5 - 1.25*I"),
        ("0", "1.0", "0 + 1.0*I"),
    ],
)
def test_text(real, imag, text):
    assert str(Approximation(Decimal(real), Decimal(imag), Decimal(0))) == text


def test_an_approximation_is_a_value():
    result = Approximation(Decimal("0.5"), Decimal("-1.25"), Decimal("1e-9"))
    assert {pickle.loads(pickle.dumps(result))} == {result}
    assert complex(result) == 0.5 - 1.25j
    fields = {"kind": "approximation", "real": "0.5", "imag": "-1.25", "error": "1e-9"}
    assert json.loads(result.render("json")) == fields
    with pytest.raises(TypeError, match="imaginary"):
        float(result)
    assert float(Approximation(Decimal("0.5"), Decimal(0), Decimal(0))) == 0.5


def test_the_precision_grows_geometrically_where_a_ball_hides_its_need():
    attempts = []

    def enclose():
        attempts.append(ctx.prec)
        return acb(10**60000).cos()

    real, _, _ = certify(enclose, 10)
    with precision(300_000):
        assert abs(arb(10**60000).cos() - arb(str(real))) < 1e-9
    assert len(attempts) < 40


@pytest.mark.parametrize("constant", ["harmonic(pi)", "digamma(pi)", "binomial(pi, e)"])
def test_the_search_for_a_zero_counts_the_cost_of_gamma_and_its_relatives(constant):
    tried, zero = [], parse(f"{constant} - {constant}")

    def enclose():
        tried.append(ctx.prec)
        return balls.ball(zero)

    assert certify(enclose, 40)[:2] == (0, 0)
    assert max(tried) < 2**16
