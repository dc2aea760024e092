"""Constants that are rational in disguise, and others that only come close."""

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from faulhaber.algebra import constants, evaluate, identities
from faulhaber.core.state import precision
from faulhaber.functions import PoleError
from faulhaber.syntax.parser import parse


def constant(text):
    return evaluate.scalar(parse(text))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("log(1024)/log(2)", 10),
        ("log(12) - 2*log(2) - log(3)", 0),
        ("log((10^40 + 121)^6)/log((10^40 + 121)^4)", fmpq(3, 2)),
        ("log(sqrt(8), 4)", fmpq(3, 4)),
        ("log(-1)/(I*pi)", 1),
        ("log(e^(3*pi*I))/(I*pi)", 1),
        ("sqrt(2)*sqrt(8)", 4),
        ("sqrt(6)/(sqrt(2)*sqrt(27))", fmpq(1, 3)),
        ("sqrt(2)*2^(1/3)*2^(1/6)", 2),
        ("sqrt(3 + 2*sqrt(2)) - sqrt(2)", 1),
        ("cbrt(2 + sqrt(5)) + cbrt(2 - sqrt(5))", 1),
        ("sqrt(2*pi)/(sqrt(pi)*sqrt(2))", 1),
        ("e^(2*pi*I)", 1),
        ("e^(10^30*pi*I + pi*I)", -1),
        ("1 + e^(2*pi*I/3) + e^(4*pi*I/3)", 0),
        ("e^(3*log(2))", 8),
        ("2^(log(5)/log(2))", 5),
        ("I^I*e^(pi/2)", 1),
        ("cos(pi/7) - cos(2*pi/7) + cos(3*pi/7)", fmpq(1, 2)),
        ("sin(1)^2 + cos(1)^2", 1),
        ("tanh(log(2))", fmpq(3, 5)),
        ("zeta(2)/pi^2 + zeta(-1)", fmpq(1, 12)),
        ("gamma(7/3)/gamma(1/3)", fmpq(4, 9)),
        ("digamma(3) - digamma(1)", fmpq(3, 2)),
        ("factorial(log(8)/log(2))", 6),
    ],
)
def test_rationals_in_disguise(text, value):
    assert constants.exactly(constant(text)) == value
    assert constant(f"floor({text})") == fmpq(value).floor()
    assert constant(f"[{text} = {value}]") == 1
    with pytest.raises(PoleError):
        constant(f"1/({text} - ({value}))")


@pytest.mark.parametrize(
    "text",
    [
        "e^(pi*sqrt(163))",
        "sqrt(10^400 + 1)",
        "(1 + sqrt(2))^1000",
        "log(2^2000 + 1)/log(2)",
        "sqrt(3 + 2*sqrt(2) + 10^-300) - sqrt(2)",
        "sqrt(2)*sqrt(8) + e^-2000",
    ],
)
def test_closeness_is_not_enough(text):
    assert constants.exactly(constant(text)).rational is None


SPELLINGS = st.recursive(
    st.sampled_from(["2", "-3", "8", "1/12", "-1", "I", "pi", "e", "pi*I/3", "1 + I"]),
    lambda texts: st.builds(
        str.format,
        st.sampled_from(
            [
                "({})*({})",
                "({})/({})",
                "({})+({})",
                "({})^(({})/7)",
                "log({})",
                "sqrt({})",
                "cbrt({})",
                "cos({})",
            ]
        ),
        texts,
        texts,
    ),
    max_leaves=4,
)


@given(SPELLINGS)
def test_respelling_keeps_the_value(text):
    try:
        value = constant(text)
        other = identities.respelled(value)
    except PoleError:
        return
    with precision(200):
        assert value.ball().overlaps(other.ball())
