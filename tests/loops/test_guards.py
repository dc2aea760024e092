"""Reasoning about guards, against a search of all small points."""

import itertools
import operator

from hypothesis import given, settings
from hypothesis import strategies as st

from faulhaber.algebra import evaluate, guards
from faulhaber.algebra.cases import Guard
from faulhaber.algebra.scalar import Scalar

N, M, X = map(Scalar.letter, "nmx")
WHOLE = {"n", "m"}
BOX = [Guard(">=", side) for letter in (N, M) for side in (letter + 4, 4 - letter)]
POINTS = list(itertools.product(range(-4, 5), repeat=2))
KINDS = {">": operator.gt, ">=": operator.ge, "=": operator.eq, "!=": operator.ne}
small = st.integers(-3, 3)


@st.composite
def guard_and_its_points(draw):
    a, b, c, f, p, q = (draw(small) for _ in range(6))
    d, kind = draw(st.integers(1, 3)), draw(st.sampled_from(sorted(KINDS)))
    value = a * N + b * M + c + f * evaluate.floor((p * N + M + q) / d, WHOLE)
    holds = KINDS[kind]
    points = {(n, m) for n, m in POINTS if holds(a * n + b * m + c + f * ((p * n + m + q) // d), 0)}
    return Guard(kind, value), points


@settings(max_examples=80)
@given(st.lists(guard_and_its_points(), min_size=1, max_size=3), guard_and_its_points())
def test_what_is_claimed_holds_at_every_point(premises, conclusion):
    known = BOX + [guard for guard, _ in premises]
    points = set.intersection(*(points for _, points in premises))
    assert guards.is_possible(known, WHOLE) or not points
    assert points <= conclusion[1] or not guards.implies(known, conclusion[0], WHOLE)


def test_integers_have_nothing_between_them():
    assert guards.implies([Guard(">", 2 * N - 1)], Guard(">=", N - 1), WHOLE)
    assert guards.implies([Guard(">=", N), Guard("!=", N)], Guard(">=", N - 1), WHOLE)
    assert not guards.is_possible([Guard("=", 2 * N - 2 * M - 1)], WHOLE)
    assert not guards.implies([Guard(">", 2 * X - 1)], Guard(">=", X - 1), WHOLE)


def test_floors_are_known_by_their_definition():
    half, other_half = evaluate.floor(N / 2, WHOLE), evaluate.floor((N + 1) / 2, WHOLE)
    assert guards.implies([Guard(">=", N - 2)], Guard(">", half), WHOLE)
    assert not guards.is_possible(
        [Guard("=", N - 2 * half), Guard("=", N + 1 - 2 * other_half)], WHOLE
    )


def test_other_guards_are_carried_along():
    kept = Guard("small", X), Guard("!=", X - 1), Guard(">", X), Guard(">=", N - 1)
    assert guards.essential([*kept, Guard(">=", X + 1), Guard(">=", N)], WHOLE) == kept
    assert not guards.is_possible([Guard("!=", X - 1), Guard("=", 1 - X)], WHOLE)
