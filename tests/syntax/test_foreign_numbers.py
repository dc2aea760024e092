"""A number of another library keeps its value, whatever that library's settings for printing."""

from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import faulhaber as fh


def read(number):
    return fh.Sum("x", stop=1, index="k").at(x=number).exact()


@given(st.integers(-(2**53), 2**53), st.integers(-400, 400), st.integers(0, 2**20))
def test_mpmath_keeps_whole_numbers_and_short_binary_fractions(whole, shift, short):
    assert read(mpmath.mpf(whole)) == whole
    assert read(mpmath.ldexp(short, shift)) == short * Fraction(2) ** shift


@given(st.integers(-(10**15), 10**15), st.integers(-40, 40))
def test_mpmath_keeps_the_decimal_that_was_typed(digits, power):
    assert read(mpmath.mpf(f"{digits}e{power}")) == digits * Fraction(10) ** power


def test_mpmath_at_another_precision_than_it_was_made_in():
    with mpmath.workdps(60):
        numbers = [mpmath.mpf(3**80 * 2**10), mpmath.mpf(10**40 + 1), mpmath.mpf("0.1")]
    assert list(map(read, numbers)) == [3**80 * 2**10, 10**40 + 1, Fraction(1, 10)]
    large = mpmath.mpf(2**53 - 1)
    with mpmath.workdps(3):
        assert read(large) == 2**53 - 1


def test_mpmath_beyond_the_finite_and_the_real():
    assert fh.Sum("1/2^k", stop=mpmath.inf).exact() == 1
    assert fh.Sum(mpmath.mpc(2**53 - 1, 0.5)) == fh.Sum(f"{2**53 - 1} + 0.5*I")
    with pytest.raises(fh.FaulhaberError, match="NaN"):
        read(mpmath.nan)
    with pytest.raises(fh.LimitError):
        read(mpmath.ldexp(1, 10**15))


@pytest.mark.parametrize(
    "options", [{}, {"legacy": "1.13"}, {"precision": 2, "floatmode": "fixed"}]
)
def test_numpy_under_its_print_options(options):
    with np.printoptions(**options):
        assert read(np.float64(2**53 - 1)) == read(np.array(2.0**53 - 1)) == 2**53 - 1
        assert read(np.float32(16777215)) == 16777215
        assert read(np.float32(0.1)) == read(np.float16(0.1)) == Fraction(1, 10)
        assert read(np.longdouble("-2.5e-30")) == Fraction(-25, 10**31)


@pytest.mark.parametrize("kind", [float, Decimal])
def test_a_subclass_that_prints_otherwise(kind):
    class Price(kind):
        __str__ = __repr__ = lambda self: "1.23"

    assert read(Price("1.234")) == Fraction(1234, 1000)


@pytest.mark.parametrize("masked", [np.ma.masked, np.ma.array(5, mask=True)])
def test_a_masked_value_is_no_number(masked):
    for call in (lambda: fh.power_sum(masked, 2), lambda: fh.expand(lambda n: masked, 3)):
        with pytest.raises(fh.FaulhaberError, match="masked"):
            call()
    assert fh.power_sum(np.ma.array(3, mask=False), 2) == 14


def test_a_length_of_time_is_no_number():
    with pytest.raises(TypeError, match="timedelta"):
        fh.power_sum(np.timedelta64(3, "D"), 1)


@pytest.mark.parametrize("kind", [np.int8, np.uint64, np.bool_])
def test_arrays_as_values_do_not_wrap_around(kind):
    exact = fh.expand(lambda n: int(n > 0), 80)
    assert fh.expand(lambda n: np.array(n > 0, kind), 80) == exact
    assert [pair[1] for pair in fh.expand(lambda n: np.array([0, n > 0], kind), 80)] == exact
    h, exact_h = (
        fh.decompose(f, 1, 0)[1] for f in (lambda n: np.array(n % 2, kind), lambda n: n % 2)
    )
    assert h(999) == exact_h(999)


@pytest.mark.parametrize("ten", ["log(1024)/log(2)", "sqrt(2)*sqrt(50)"])
def test_a_whole_number_in_disguise(ten):
    assert fh.power_sum(ten, 1) == 55
    assert fh.expand(f"2^n*({ten})", 2) == [10, 5]
