import sys

import pytest
import sympy

import faulhaber as fh

i, j, n = sympy.symbols("i j n", integer=True)
x, size = sympy.symbols("x size")


def test_the_caller_s_symbols_come_back():
    found = fh.Sum(x * i**2, index=i, stop=n).formula().to_sympy()
    assert found.free_symbols == {x, n}
    assert sympy.expand(found - x * n * (n + 1) * (2 * n + 1) / 6) == 0


def test_sums_are_read_whole():
    nested = sympy.Sum(i * j, (j, 1, i), (i, 1, size))
    assert sympy.expand(sympy.sympify(fh.Sum(nested).formula()) - nested.doit()) == 0
    assert fh.Sum(sympy.Sum(i / 2**i, (i, 0, sympy.oo))).exact() == 2
    assert fh.Sum(nested).at(size=3).exact() == 25


@pytest.mark.parametrize("form", ["faulhaber", "jacobi", "central", "stirling"])
def test_where_letters_are_substituted_and_no_float_creeps_in(form):
    found = fh.Sum(0.5 * i**6, stop=n).formula(form).to_sympy()
    assert found.free_symbols == {n} and not found.atoms(sympy.Float)
    assert found.subs(n, 10) == sympy.Rational(1978405, 2)


def test_exceptions_are_piecewise():
    found = fh.Sum(x**i, index=i, stop=n, backwards="empty").formula().to_sympy()
    assert [found.subs({x: a, n: b}) for a, b in [(1, 5), (2, 5), (2, -3)]] == [5, 62, 0]


@pytest.mark.parametrize(
    "summand", ["k^m", "(-1)^k/k^2", "1/(2k+1)", "cbrt(k)+pi e^-k", "sqrt(2k+1)"]
)
def test_functions_mean_in_sympy_what_they_mean_here(summand):
    total = fh.Sum(summand + " + m")
    found = total.formula().to_sympy().subs({"n": 7, "m": 3})
    assert complex(found.evalf(30)) == pytest.approx(complex(total.at(n=7, m=3).approx()))


def test_refusals():
    with pytest.raises(fh.UnsupportedError, match="erf"):
        fh.Sum(sympy.erf(i))
    with pytest.raises(fh.FaulhaberError, match="both named n"):
        fh.Sum(n * i, index=i, stop=sympy.Symbol("n"))
    with pytest.raises(fh.FaulhaberError, match="reserved"):
        fh.Sum(sympy.Symbol("e") * i)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "sympy", None)
    with pytest.raises(fh.FaulhaberError, match=r"pip install sympy.*faulhaber\[sympy\]"):
        fh.Sum("k").formula().to_sympy()


@pytest.mark.parametrize(
    ("summand", "point"),
    [
        ("k*x^(k/2)", 1),
        ("k*x^((n-k)/2)", 0),
        ("k^2*x^(k/3)", 1),
        ("(I*x)^k", sympy.I),
        ("(x+sqrt(2))^k", 1 + sympy.sqrt(2)),
    ],
)
def test_ratios_with_roots_have_the_right_exceptions(summand, point):
    total = fh.Sum(summand)
    found = total.formula().to_sympy().subs({"x": point, "n": 3})
    assert complex(found.evalf()) == pytest.approx(complex(total.at(x=point, n=3).approx()))


def test_a_logarithm_keeps_its_base():
    assert float(fh.Sum(sympy.log(8, 2, evaluate=False), stop=1).approx()) == 3
