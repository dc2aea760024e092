"""Each row of the table against itself, its recurrence, the reader and SymPy."""

from itertools import product

import pytest
import sympy
from flint import acb, acb_series, arb, fmpq

import faulhaber
from faulhaber.algebra import evaluate, shifts, write
from faulhaber.algebra.scalar import Scalar
from faulhaber.algebra.substitution import substituted
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.state import precision
from faulhaber.core.tree import Num, Op, Sym
from faulhaber.functions import TABLE, table
from faulhaber.render.printer import STYLES, show
from faulhaber.render.to_sympy import to_sympy
from faulhaber.syntax.from_sympy import convert
from faulhaber.syntax.parser import parse

CALLS = [(row.name, count) for row in table.NAMED for count in row.arities[:3] if count < 4]
POINTS = [fmpq(x) for x in (-3, -1, 0, 1, 2, 8)] + [fmpq(-5, 2), fmpq(1, 4)]


@pytest.mark.parametrize(("name", "count"), CALLS)
def test_exact_values_lie_in_their_balls(name, count):
    defined = 0
    for args in product(POINTS[:: 1 if count < 3 else 2], repeat=count):
        try:
            value = TABLE[name].exact(*args)
        except FaulhaberError:
            continue
        with precision(64):
            ball = TABLE[name].ball(*map(acb, args))
            scalar = evaluate.function(name, *map(Scalar.of, args)).ball()
            assert ball.overlaps(scalar), args
            assert value is None or (ball.overlaps(acb(value)) and scalar.is_finite()), args
        defined += ball.is_finite()
    assert defined > 2


@pytest.mark.parametrize(("name", "count"), [call for call in CALLS if call[0] != "root"])
def test_balls_agree_with_sympy_and_stay_real(name, count):
    first = 3 if name == "bernoulli" else fmpq(3, 8)
    args = [Num(x) for x in (first, fmpq(5, 8), 2)[:count]]
    with precision(64):
        ball = TABLE[name].ball(*(acb(x.value) for x in args))
    assert ball.imag.is_zero()
    if (name, count) == ("zeta", 3):  # SymPy cannot evaluate a derivative; mpmath can.
        wanted = sympy.external.import_module("mpmath").zeta(3 / 8, 5 / 8, 2)
    else:
        wanted = to_sympy(Op(name, args), {}).evalf()
    assert float(ball.real) == pytest.approx(float(wanted), rel=1e-11)


@pytest.mark.parametrize(("name", "count"), CALLS)
def test_what_is_printed_reads_back(name, count):
    expr = Op(name, [parse("x + w"), Sym("y"), Sym("z")][:count])
    for style in STYLES if count < 3 and name not in ("bernoulli", "polylog") else ["text"]:
        assert parse(show(expr, style)) == expr, style
    if name not in ("root", "log") and (name, count) != ("zeta", 3):
        back = convert(to_sympy(expr, {}), {})
        assert evaluate.scalar(back) == evaluate.scalar(expr)


@pytest.mark.parametrize(
    "text",
    [
        "harmonic(n + 3, 2) + harmonic(n - 1)",
        "factorial(2*n - 2) + gamma(n + 5/2) + loggamma(n + 2)",
        "binomial(2*n + 2, n - 1) + fibonacci(n - 3) + fibonacci(2*n + 5)",
        "digamma(n - 3/2) + zeta(3, n + 2, 1) + bernoulli(4, n + 1) + lerchphi(1/3, 2, n - 1)",
    ],
)
def test_shifts_keep_the_value(text):
    value = evaluate.scalar(parse(text))
    plain = shifts.unshifted(value)
    assert plain != value
    with precision(100):
        difference = substituted(plain - value, {"n": Scalar.of(7)}).ball()
        assert abs(difference) < 1e-15


@pytest.mark.parametrize("name", ["sin", "cos", "tan", "cot"])
def test_turns_are_taken_out_of_angles(name):
    n = 3
    for twelfths, sign in product(range(-7, 19), (-1, 0, 1)):
        expr = parse(f"{name}({sign}*x + pi*n + {twelfths}*pi/12)")
        with precision(64):
            wanted = getattr(acb, name)(sign + acb.pi() * (n + fmpq(twelfths, 12)))
            if wanted.is_finite():
                at = {"x": Scalar.of(1), "n": Scalar.of(n)}
                assert substituted(evaluate.scalar(expr, "n"), at).ball().overlaps(wanted)


@pytest.mark.parametrize(
    ("text", "simpler"),
    [
        ("sin(pi*n) + cos(pi*n)", "(-1)^n"),
        ("gamma(-1/2)", "-2*sqrt(pi)"),
        ("log(8, 2) + log(e^2) + sin(pi/6)", "11/2"),
        ("log(4*2^(2*n), 2) + log(3^n, 9)", "5*n/2 + 2"),
        ("log(2^x, 2)", "log(2^x, 2)"),  # It is not x for every complex x.
        ("mod(7*n + 5, 3)", "mod(n + 2, 3)"),
        ("ceil(n + 1/2)", "n + 1"),
        ("max(n, n + 1, 0)", "max(n + 1, 0)"),
        ("floor(abs(n) + [x > 0] + 1/2)", "abs(n) + [x > 0]"),
        ("binomial(n, n)", "binomial(n, n)"),  # It is 0 for n < 0.
    ],
)
def test_scalars_simplify(text, simpler):
    assert show(write.tree(evaluate.scalar(parse(text), "n"))) == simpler


@pytest.mark.parametrize("order", [0, 2])
@pytest.mark.parametrize("a", [1, 2.5, -5.5, 2 + 3j, 40, 10**4])
@pytest.mark.parametrize("s", [60, 70, 300, 300 + 40j])
def test_zeta_on_both_sides_of_steepness(s, a, order):
    with precision(64):
        found = TABLE["zeta"].ball(acb(s), acb(a), acb(order))
    with precision(8000):
        true = acb_series([s, 1]).zeta(acb(a))[order] * arb(order).fac()
    assert found.overlaps(true)
    assert found.rel_accuracy_bits() > 20 or a == 10**4


@pytest.mark.parametrize("a", [96.5, 3 + 4j, 3 - 4j, -2.5])
def test_zeta_of_a_steep_exponent_far_from_the_axis(a):
    s = acb(3700, 1800)
    with precision(64):
        found = TABLE["zeta"].ball(s, acb(a))
        assert not TABLE["zeta"].ball(-s, acb(a)).is_finite()  # Arb would not return.
    with precision(300):
        plain = sum((acb(a) + k) ** -s for k in range(300))
    assert found.overlaps(plain)
    assert found.rel_accuracy_bits() > 20


def test_zeta_far_from_the_axis_is_left_to_arb_where_that_returns():
    with precision(1000):
        assert TABLE["zeta"].ball(acb(-1600, 1800), acb(1, 1)).is_finite()


def test_zeta_of_a_huge_exponent_is_its_first_term():
    s, a = acb(10**216), acb(2, 3)
    with precision(1000):
        assert (TABLE["zeta"].ball(s, a) * a**s - 1).abs_upper() < 1e-50
        assert not TABLE["zeta"].ball(s, acb(10**300)).is_finite()


def test_an_undecided_ball_holds_both_answers():
    near = acb(arb(2, 1e-9))
    with precision(64):
        assert all(TABLE["floor"].ball(near).contains(x) for x in (1, 2))
        assert all(TABLE["<"].ball(near, acb(2)).contains(x) for x in (0, 1))
        assert all(TABLE["root"].ball(near - 2, acb(3)).contains(x) for x in (-9e-4, 9e-4))


@pytest.mark.parametrize(
    ("text", "style", "printed"),
    [
        ("zeta*(n + 1)", "unicode", "ζ·(n + 1)"),
        ("gamma*(n + 1)", "latex", r"\gamma \cdot \left(n + 1\right)"),
        ("price*(n + 1)", "unicode", "price·(n + 1)"),
        ("-digamma(1) + gamma", "unicode", "−digamma(1) + γ"),
        ("-digamma(1) + n", "unicode", "γ + n"),
    ],
)
def test_letters_do_not_look_like_functions(text, style, printed):
    assert show(parse(text), style) == printed


def test_sympy_is_not_misread():
    k, x = sympy.symbols("k x")
    p, q = sympy.symbols("P Q", commutative=False)
    for summand in (k * (p * q - q * p), k * sympy.Function("Pi")(x), sympy.Function("log")(x) * k):
        with pytest.raises(FaulhaberError, match=r"commute|your own"):
            faulhaber.Sum(summand)
    inner = faulhaber.Sum(k * sympy.Dummy("x")).formula()
    with pytest.raises(FaulhaberError, match="both named x"):
        faulhaber.Sum(sympy.Dummy("x") * k, index=k, stop=inner)
    piecewise = sympy.Piecewise((1 / k, (k > 0) & sympy.Ne(k, 2)), (sympy.Mod(k, 3), True))
    assert to_sympy(convert(piecewise, {}), {}) == piecewise


@pytest.mark.parametrize(("name", "count"), [*CALLS, ("^", 2), ("=", 2), ("!=", 2)])
def test_no_ball_loses_a_pole(name, count):
    poles = acb(1) / 0, acb(0, 1) / 0  # Each has one part that is exactly 0.
    for pole, place, other in product(poles, range(count), (-1, 0, 1, 2)):
        args = [pole if i == place else acb(other) for i in range(count)]
        try:
            assert not TABLE[name].ball(*args).is_finite()
        except FaulhaberError as refusal:
            assert "real numbers" in str(refusal) or "limit" in str(refusal)
