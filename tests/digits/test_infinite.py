"""Infinite sums: their values, and which of them converge."""

import pytest
from digits.digit_cases import PI, E, I, by_definition, check, number, term
from flint import acb, arb

from faulhaber.algebra.powers import raised
from faulhaber.algebra.progression import Progression
from faulhaber.core.errors import FaulhaberError, LimitError
from faulhaber.digits.choose import approximate

MINUS = [-1]
NEAR_ONE = 1 - number("1e-40")

CONVERGENT = {
    "squares": ([term(-2)], lambda: arb.pi() ** 2 / 6),
    "telescoping": ([term(-1), term(-1, offset=2, poly=MINUS)], lambda: 1),
    "odd less even": (
        [term(-1, slope=2), term(-1, slope=2, offset=2, poly=MINUS)],
        arb.const_log2,
    ),
    "two slopes": ([term(-1, slope=3), term(-1, poly=["-1/3"])], lambda: _two_slopes()),
    "telescoping roots": ([term("-1/2"), term("-1/2", offset=2, poly=MINUS)], lambda: 1),
    "polynomial factor": ([term(-3, poly=[2, 1])], lambda: arb(2).zeta() + arb(3).zeta()),
    "polynomial part": ([term(-2, poly=[2, 2, 1]), term(0, poly=MINUS)], lambda: arb(2).zeta()),
    "second difference": (
        [term("1/2", offset=0), term("1/2", poly=[-2]), term("1/2", offset=2)],
        lambda: -1,
    ),
    "alternating harmonic": ([term(-1, ratio=-1)], arb.const_log2),
    "Leibniz": ([term(-1, ratio=-1, slope=2)], lambda: arb.pi() / 4),
    "alternating roots": ([term("-1/2", ratio=-1)], lambda: acb(0.5).dirichlet_eta()),
    "alternating complex": (
        [term(I - number("1/8"), ratio=-1)],
        lambda: acb(0.125, -1).dirichlet_eta(),
    ),
    "through zero": ([term(-2, offset="-41/2")], lambda: acb(2).zeta(-20.5)),
    "complex offset": ([term(-PI, offset=I - 50)], lambda: acb.pi().zeta(acb(-50, 1))),
    "barely": ([term(NEAR_ONE - 2)], lambda: (2 - NEAR_ONE).ball().zeta()),
    "halves": ([term(2, ratio="1/2")], lambda: 12),
    "exponential": ([term(0, ratio=1 / E)], lambda: 1 / (1 - arb(-1).exp())),
    "near one": ([term(1, ratio=NEAR_ONE)], lambda: 10**80),
    "near minus one": ([term(1, ratio=-NEAR_ONE)], lambda: (1 + NEAR_ONE).ball() ** -2),
    "spiral": ([term(3, ratio=I / 2)], lambda: acb(0, 0.5).polylog(-3) / acb(0, 0.5)),
}


def _two_slopes():
    return (arb(1).digamma() - (arb(1) / 3).digamma()) / 3


@pytest.mark.parametrize("name", CONVERGENT)
@pytest.mark.parametrize("digits", [30, 300])
def test_known_values(name, digits):
    summand, truth = CONVERGENT[name]
    check(summand, None, truth, digits=digits)


@pytest.mark.parametrize("degree", [500, 5000, 10**12])
def test_a_high_power_under_a_weight_sums_to_its_integral(degree):
    """By Poisson's formula the rest is (log 2 / 2 pi)^degree of it."""
    summand = [term(degree, ratio="1/2", offset=0)]
    check(summand, None, lambda: arb.fac_ui(degree) / arb.const_log2() ** (degree + 1))


def test_a_narrow_peak():
    summand = [term(5000, ratio="1e-20")]
    check(summand, None, lambda: by_definition(summand, 300))


@pytest.mark.parametrize(
    "summand",
    [
        [term(-1)],
        [term(I - 1)],
        [term(0, ratio=-1)],
        [term(0, ratio=I)],
        [term(0, ratio=(3 + 4 * I) / 5)],
        [term(0, ratio=2 - NEAR_ONE)],
        [term(I, ratio=-1)],
        [term(-2, poly=[0, 1])],
        [term("1/2", offset=2), term("1/2", poly=MINUS)],
        [term(10**9, offset=2), term(10**9, poly=MINUS)],
        [term(-1), term(-1, offset=2, poly=[number("1e-3000") - 1])],
        [term(-1), term(-1, ratio=-1, poly=MINUS)],
    ],
)
def test_divergence_is_refused(summand):
    with pytest.raises(FaulhaberError, match="diverges"):
        approximate(Progression(tuple(summand), None, 1), 30)


def test_an_identity_too_long_to_check_is_refused():
    m = 10**9
    summand = term(m, slope=2, offset=2), term(m, poly=[-raised(number(2), number(m), ())])
    with pytest.raises(LimitError):
        approximate(Progression(summand, None, 1), 30)


@pytest.mark.parametrize("degree", [64, 65, 600])
def test_terms_that_turn_as_they_rise_and_fall(degree):
    summand = [term(degree, ratio="-1/3")]
    check(summand, None, lambda: by_definition(summand, 4000), bits=2000)
