"""The compiled evaluator in each arithmetic, against Python's own fractions."""

import math
import operator
from fractions import Fraction

import pytest
from flint import acb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from faulhaber.algebra import compiled, evaluate, powers
from faulhaber.algebra.scalar import Scalar
from faulhaber.core.build import call
from faulhaber.core.errors import LimitError
from faulhaber.core.state import precision
from faulhaber.core.tree import Num, Sym, fold
from faulhaber.functions import PoleError

K, PI = Sym("k"), Sym("pi")


def fibonacci(n):
    a, b = 0, 1
    for _ in range(abs(n)):
        a, b = (b, a + b) if n > 0 else (b - a, a)
    return a


PLAIN = {
    "+": operator.add,
    "*": operator.mul,
    "/": operator.truediv,
    "mod": operator.mod,
    "min": min,
    "max": max,
    "-": operator.neg,
    "abs": abs,
    "floor": math.floor,
    "ceil": math.ceil,
    "^": operator.pow,
    "factorial": lambda n: math.factorial(int(n)),
    "fibonacci": lambda n: fibonacci(int(n)),
    "harmonic": lambda n: sum(Fraction(1, j) for j in range(1, int(n) + 1)),
    "binomial": lambda n, k: math.comb(int(n), int(k)),
}
LARGE = st.sampled_from([K, call("*", K, K), call("+", call("*", K, K), 500)])
LEAVES = st.one_of(
    st.just(K),
    st.integers(-6, 6).map(Num),
    st.builds(call, st.just("^"), st.integers(-6, 6), st.one_of(LARGE, st.just(call("-", K)))),
    st.builds(call, st.sampled_from(["factorial", "fibonacci", "harmonic"]), LARGE),
    st.builds(call, st.just("binomial"), LARGE, LARGE),
)
TREES = st.recursive(
    LEAVES,
    lambda trees: st.one_of(
        st.builds(call, st.sampled_from(["+", "*", "/", "/", "mod", "min", "max"]), trees, trees),
        st.builds(call, st.sampled_from(["-", "abs", "floor", "ceil"]), trees),
        st.builds(call, st.just("^"), trees, st.integers(-3, 3)),
    ),
    max_leaves=6,
)


def by_fractions(expr, k):
    def visit(node, args):
        if node.args:
            return Fraction(PLAIN[node.name](*args))
        return Fraction(k if node == K else int(node.value))

    return fold(expr, visit)


@settings(max_examples=400)
@given(TREES, st.integers(0, 40), st.sampled_from([1, 2, 7, 360, 1009, 10**10, 2**61 - 1]))
def test_every_arithmetic_agrees_with_fractions(expr, k, modulus):
    exact, residue = compiled.exact(expr, "k"), compiled.residue(expr, "k", modulus)
    try:
        wanted = by_fractions(expr, k)
    except ZeroDivisionError:
        with pytest.raises(PoleError):
            exact(k)
        return
    value = fmpq(wanted.numerator, wanted.denominator)
    assert exact(k) == value
    assert powers.worked_out(evaluate.scalar(expr, values={"k": Scalar.of(k)})) == value
    with precision(100):
        enclosure = compiled.ball(expr, "k")(k)
    with precision(100_000):
        assert enclosure.overlaps(acb(value))
    if math.gcd(wanted.denominator, modulus) == 1:
        assert residue(k) == wanted.numerator * pow(wanted.denominator, -1, modulus) % modulus
    else:
        with pytest.raises(compiled.NotInvertibleError):
            residue(k)


@pytest.mark.parametrize("name", ["floor", "ceil"])
@pytest.mark.parametrize("order", [2, 3, 10])
def test_roots_and_logarithms_are_rounded_exactly(name, order):
    root = compiled.exact(call(name, call("root", K, order)), "k")
    log = compiled.exact(call(name, call("log", K, order)), "k")
    for n in (2, 3, 7, 1000):
        below, above = (n - 1, n) if name == "floor" else (n, n + 1)
        assert [root(n**order + i) for i in (-1, 0, 1)] == [below, n, above]
        assert [log(order**n + i) for i in (-1, 0, 1)] == [below, n, above]


def test_floors_of_irrational_numbers():
    beatty = compiled.exact(call("floor", call("*", K, call("root", 2, 2))), "k")
    for k in (0, 1, 70, 10**50, 10**3000):
        assert beatty(k) == math.isqrt(2 * k * k)


def test_algebra_decides_what_balls_cannot():
    wave = call("cos", call("*", PI, K))
    assert [compiled.exact(wave, "k")(k) for k in range(3)] == [1, -1, 1]
    with pytest.raises(compiled.IrrationalError):
        compiled.exact(wave, "k")(fmpq(1, 4))
    with precision(64), pytest.raises(PoleError):
        compiled.ball(call("/", 1, wave), "k")(fmpq(1, 2))


def test_brackets_and_cases_are_lazy():
    positive, inverse = call("iverson", call(">", K, 0)), call("/", 1, K)
    for expr in (
        call("*", inverse, positive),
        call("/", call("-", positive), K),
        call("*", call("iverson", call("<", inverse, 1)), positive),
        call("cases", call("=", K, 0), 0, inverse),
        call("cases", call("and", call("!=", K, 0), call(">", inverse, 0)), inverse, 0),
    ):
        assert compiled.exact(expr, "k")(0) == 0
        assert evaluate.scalar(expr, values={"k": Scalar.of(0)}) == 0
    with pytest.raises(compiled.NoCaseError):
        compiled.exact(call("cases", call("=", K, 0), 0), "k")(1)


def test_vast_values_have_residues_and_digits():
    n, prime = 10**17, 10**9 + 7
    term = call("fibonacci", K)
    assert compiled.residue(term, "k", 1000)(n) == fibonacci(n % 1500) % 1000  # Pisano's period.
    assert compiled.exact(call("mod", call("^", 3, K), prime), "k")(n) == pow(3, n, prime)
    third = compiled.residue(call("floor", call("/", call("^", 2, K), 3)), "k", 9**5)
    assert third(n) == (pow(2, n, 3 * 9**5) - 1) // 3
    assert compiled.residue(call("factorial", K), "k", 10007)(10006) == 10006  # Wilson.
    assert compiled.residue(call("binomial", call("*", 2, K), K), "k", 7)(7**30) == 2  # Lucas.
    with precision(200):
        assert compiled.ball(term, "k")(n).rel_accuracy_bits() > 100
    with pytest.raises(LimitError):
        compiled.exact(term, "k")(n)
