"""A nest with a large exponent is turned inside out."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import faulhaber as fh
from faulhaber.families import termwise
from faulhaber.solve.reordering import power_outermost

PRIME = 2_000_000_011


def bounds(*outer):
    return st.tuples(
        st.integers(-3, 5),
        st.sampled_from(["", *(f"{c}{x}" for c in ("+", "-", "+2*") for x in outer)]),
    ).map(lambda pair: f"{pair[0]}{pair[1]}")


steps = st.sampled_from([1, 1, 2, -1, -3])
summands = st.sampled_from(["l^33", "i*(2*j + 1)^40/3", "l^35 - j^34 + i", "-i^33*l"])
modes = st.sampled_from(["signed", "empty"])


@given(summands, bounds("i", "j"), bounds("i", "j"), steps, bounds("i"), bounds("i"), steps, modes)
def test_the_turned_nests_add_up_to_the_same(summand, a, b, h, c, d, g, backwards):
    text = f"sum(sum(sum({summand}, l, {a}, {b}, {h}), j, {c}, {d}, {g}), i, -1, 3)"
    sigma = fh.Sum(text, backwards=backwards)._sigma
    turned = power_outermost(sigma)
    assert sum(termwise.exact(nest).run() for nest in turned) == termwise.exact(sigma).run()


@pytest.mark.parametrize("backwards", ["signed", "empty"])
def test_a_nest_is_a_repeated_sum(backwards):
    nest = fh.Sum("sum(sum(sum(l^3000, l, 1, j), j, 1, i), i, 1, 10^12)", backwards=backwards)
    assert nest.mod(PRIME) == fh.power_sum(10**12, 3000, repeat=3, mod=PRIME)
