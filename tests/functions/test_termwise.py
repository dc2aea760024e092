"""Sums added term by term, against loops written out in Python."""

import math
from fractions import Fraction
from itertools import accumulate

import pytest
from flint import acb, arb, fmpq
from hypothesis import given
from hypothesis import strategies as st

import faulhaber as fh
from faulhaber.algebra.compiled import IrrationalError, NotInvertibleError
from faulhaber.core import progress
from faulhaber.core.build import call
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.state import precision
from faulhaber.core.tree import Sigma, Sym
from faulhaber.families import termwise
from faulhaber.syntax.parser import parse

J, K, PI = Sym("j"), Sym("k"), Sym("pi")


def sigma(summand, index, start, stop, step=1, repeat=1, empty=False):
    return Sigma(index.name, repeat, empty, call("", summand, start, stop, step).args)


def added(term, start, stop, step=1, repeat=1, empty=False):
    count = math.floor(Fraction(stop - start) / step) + 1
    if empty and count <= 0:
        return 0
    if not repeat:
        return term(start + step * (count - 1))
    if count < 0:  # Running sums that are 0 at the count 0, continued backwards.
        values = [term(start + step * j) for j in range(-1, count - 1, -1)]
        for _ in range(repeat):
            last, values = -sum(values), [-x for x in [0, *accumulate(values)][:-1]]
        return last
    values = [term(start + step * j) for j in range(count)]
    for _ in range(repeat):
        values = list(accumulate(values))
    return values[-1] if values else 0


def agrees(tree, wanted, modulus=10**6, closed=None):
    wanted = Fraction(wanted)
    value = fmpq(wanted.numerator, wanted.denominator)
    assert termwise.exact(tree, closed).run() == value
    with precision(80):
        ball = termwise.ball(tree, closed).run()
    with precision(2000):
        assert ball.overlaps(acb(value)) and ball.is_finite()
    if math.gcd(wanted.denominator, modulus) == 1:
        residue = wanted.numerator * pow(wanted.denominator, -1, modulus) % modulus
        assert termwise.residue(tree, modulus, closed).run() == residue
    else:
        with pytest.raises(NotInvertibleError):
            termwise.residue(tree, modulus, closed).run()


MODULI = st.sampled_from([1, 2, 12, 101, 10**10, 2**89 - 1])
ENDS, STEPS = st.integers(-40, 40), st.sampled_from([1, 2, -1, -3])


@given(ENDS, ENDS, STEPS, st.integers(0, 4), st.booleans(), MODULI)
def test_ranges_and_repeats(start, stop, step, repeat, empty, modulus):
    summand = call("/", call("^", 3, call("*", 9, K)), call("+", call("*", K, K), 1))
    options = start, stop, step, repeat, empty
    wanted = added(lambda k: Fraction(3) ** (9 * k) / (k * k + 1), *options)
    agrees(sigma(summand, K, *options), wanted, modulus)


@given(*[st.integers(-2, 2)] * 2, *[st.integers(-9, 9)] * 2, STEPS, st.booleans(), MODULI)
def test_inner_ranges_that_slide(a, c, b, d, step, empty, modulus):
    summand = call("/", call("*", K, call("^", 2, J)), call("+", call("*", 2, J), 1))
    ends = (call("+", call("*", x, K), y) for x, y in ((a, b), (c, d)))

    def inner(k):
        def term(j):
            return k * Fraction(2) ** j / (2 * j + 1)

        return added(term, a * k + b, c * k + d, step, empty=empty)

    tree = sigma(sigma(summand, J, *ends, step, empty=empty), K, -8, 12)
    agrees(tree, added(inner, -8, 12), modulus)


@pytest.mark.parametrize("modulus", [7, 10**9, 1009, 2**61 - 1])
@pytest.mark.parametrize("ends", [(0, 620, 1), (620, 0, -3)])
def test_running_functions(modulus, ends):
    harmonic = [0, *accumulate(Fraction(1, k) for k in range(1, 621))]
    for summand, term in (
        (call("factorial", K), math.factorial),
        (call("binomial", call("*", 9, K), K), lambda k: math.comb(9 * k, k)),
        (call("binomial", 300, K), lambda k: math.comb(300, k)),
        (call("harmonic", K), harmonic.__getitem__),
    ):
        agrees(sigma(summand, K, *ends), added(term, *ends), modulus)


def test_a_running_sum_is_not_added_again():
    tree = sigma(call("mod", sigma(call("mod", call("*", J, J), 7), J, 1, K), 5), K, 1, 20_000)
    plan = termwise.exact(tree)
    assert plan.seconds < 5
    assert plan.run() == sum(x % 5 for x in accumulate(j * j % 7 for j in range(1, 20_001)))


def test_a_closed_form_serves_where_it_has_a_value():
    n, asked = 10**12, []

    def closed(inner, integers):
        asked.append(integers)
        return call("cases", call(">", K, 1), call("/", call("*", stop, call("+", stop, 1)), 2))

    stop = call("+", 50, call("*", n, call("+", K, -1)))
    wanted = sum(math.comb(51 + n * k, 2) for k in range(5))
    agrees(sigma(sigma(J, J, 1, stop), K, 1, 5), wanted, closed=closed)
    assert set(asked) == {frozenset("k")}


def test_a_long_inner_sum_of_fixed_length_is_not_written_out():
    total = fh.Sum("sum(sum(1/(i + j), j, 1, 1000), i, 1, 1000)")
    wanted = math.fsum(min(s - 1, 2001 - s) / s for s in range(2, 2001))
    assert float(total.approx(20).real) == pytest.approx(wanted, rel=1e-13)
    smaller = fh.Sum("sum(sum(1/(i + j), j, 1, 300), i, 1, 300)").exact()
    assert smaller == sum(Fraction(min(s - 1, 601 - s), s) for s in range(2, 601))


def test_fractional_irrational_and_shadowed_indices():
    agrees(sigma(call("floor", K), K, fmpq(1, 2), 3, fmpq(3, 4)), 0 + 1 + 2 + 2)
    agrees(sigma(call("floor", K), K, PI, 10, call("root", 2, 2)), 3 + 4 + 5 + 7 + 8)
    agrees(sigma(call("*", sigma(K, K, 1, K), K), K, 1, 3), 1 + 6 + 18)


def test_irrational_terms():
    tree = sigma(call("log", K), K, 1, 1000)
    with precision(100):
        assert termwise.ball(tree).run().real.overlaps(arb(1001).lgamma())
    with pytest.raises(IrrationalError):
        termwise.exact(tree).run()


@pytest.mark.parametrize(
    ("summand", "message"),
    [
        (call("/", 1, call("+", K, -3)), "pole at k = 3, within the range: it divides by zero"),
        (call("/", 1, call("sin", call("/", call("*", PI, K), 4))), "pole at k = 4, within"),
        (call("factorial", call("+", 2, call("-", K))), "k = 3, within the range: factorial has"),
        (parse("im(1/(I*(k - 3)))"), "pole at k = 3, within the range: it divides by zero"),
        (parse("re(I*cot(k - 3))"), "k = 3, within the range: cot has"),
        (parse("cot(k - 3)^(k - 3)"), "k = 3, within the range: cot has"),
        (parse("[cot(k - 3) = I]"), "k = 3, within the range: cot has"),
        (sigma(call("/", 1, call("+", J, K, -9)), J, 1, K), "pole at k = 5, j = 4, within"),
    ],
)
def test_poles_are_placed(summand, message):
    with precision(64), pytest.raises(FaulhaberError, match=message):
        termwise.ball(sigma(summand, K, 1, 50)).run()


def test_estimates_refuse_what_is_out_of_reach():
    power = call("^", K, K)
    assert termwise.residue(sigma(power, K, 1, 10**6), 10**10).is_affordable
    for tree in (
        sigma(power, K, 1, 10**6),
        sigma(K, K, 1, 10**100),
        sigma(sigma(call("mod", J, 7), J, 1, K), K, 1, 10**12),
        sigma(call("harmonic", sigma(call("mod", J, 7), J, 1, K)), K, 1, 10**12),
        sigma(call("factorial", call("factorial", K)), K, 1, 30),
        sigma(sigma(call("mod", J, K), J, 1, K), K, 1, 10**6),
    ):
        assert not termwise.exact(tree).is_affordable


def test_a_ball_is_priced_again_at_a_far_higher_precision():
    with precision(64):
        plan = termwise.ball(sigma(call("gamma", call("log", K)), K, 2, 10**5))
    assert plan.is_affordable
    with precision(10**6), pytest.raises(fh.LimitError, match="these digits"):
        plan.run()


def test_the_remainder_of_an_inner_sum_is_estimated_by_its_formula():
    total = fh.Sum("sum(sum(3^1000, j, 1, k^40) % (k^2 - 5), k, 10^5, 10^5 + 50)")
    true = sum(3**1000 * k**40 % (k * k - 5) for k in range(10**5, 10**5 + 51))
    assert total.exact() == true and total.approx(20).real == true


def test_progress_is_reported():
    class Watcher(list):
        expect, advance = float, list.append

    with progress.watched_by(seen := Watcher([0])):
        termwise.exact(sigma(K, K, 1, 1000)).run()
    assert seen == sorted(seen) and seen[-1] > 0.9
