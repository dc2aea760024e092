"""Pasted loops, against running them."""

import itertools
import math
import re
import textwrap
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import faulhaber as fh
from faulhaber.core.tree import letters
from faulhaber.syntax.parser import read


def counted(code, **values):
    used = letters(read(code).expr)
    return fh.Sum(code).at(**{name: x for name, x in values.items() if name in used}).exact()


def run(code, **values):
    def div(a, b):
        return math.trunc(Fraction(a, b))

    scope = {"total": 0, "div": div, "rem": lambda a, b: a - b * div(a, b), **values}
    scope |= {"itertools": itertools, "math": math}
    exec(code, scope)
    return scope["total"]


@st.composite
def values(draw, names):
    """Return an expression in C and in Python, which spells C's division as calls."""
    x, y = (draw(st.sampled_from([*names, "2", "5"])) for _ in "xy")
    plain = [x, f"{x} + {y}", f"{x} - {y}", f"{x} * {y}", f"-{x}"]
    pairs = [(f"({x} - {y}) / 2", f"div({x} - {y}, 2)"), (f"{x} % 3", f"rem({x}, 3)")]
    pairs += [(f"{x} / 2", f"div({x}, 2)"), (f"({x} >> 1)", f"({x} >> 1)")]
    return draw(st.sampled_from([*((text, text) for text in plain), *pairs]))


@st.composite
def c_programs(draw, names=("n", "m")):
    """Return statements in C, and the same in Python with `while`."""
    (a, a_py), (b, b_py) = draw(values(names)), draw(values(names))
    kinds = ["add", "if", "loop", "loop", "both"] if len(names) < 4 else ["add"]
    kind = "loop" if len(names) == 2 else draw(st.sampled_from(kinds))
    if kind == "add":
        return f"total += {a};", f"total += {a_py}"
    if kind == "if":
        sign = draw(st.sampled_from(["<", ">=", "==", "!="]))
        return (
            f"if ({a} {sign} {b}) total++; else {{ int t = {b}; total -= t; }}",
            f"total += 1 if {a_py} {sign} {b_py} else -({b_py})",
        )
    i = "ij"[len(names) - 2]
    body, body_py = draw(c_programs((*names, i)))
    headers = [
        ("{a}", "{i} < {b}", "{i}++", "{i} += 1"),
        ("{a}", "{b} >= {i} && {i} < 6", "{i} += 3", "{i} += 3"),
        ("{a}", "{i} > {b}", "{i} = {i} - 2", "{i} -= 2"),
        ("0", "{i} <= {b}", "++{i}", "{i} += 1"),
        ("0", "2 * {i} + 1 < {b}", "{i}++", "{i} += 1"),
        ("0", "{i} * {i} <= {b}", "{i}++", "{i} += 1"),
        ("2", "{i} * {i} < {b}", "{i}++", "{i} += 1"),
        ("1", "{i} < {b}", "{i} *= 2", "{i} *= 2"),
        ("3", "{i} <= {b}", "{i} <<= 1", "{i} *= 2"),
        ("{a}", "{i} > 0", "{i} /= 2", "{i} //= 2"),
        ("{a}", "{i} > 1", "{i} = {i} / 3", "{i} //= 3"),
    ]
    start, test, update, update_py = draw(st.sampled_from(headers))
    c = f"for (int {i} = {start}; {test}; {update}) {{ @ }}".replace("{ @ }", "@")
    python = f"{i} = {start}\nwhile {test.replace('&&', 'and')}:\n@\n    {update_py}"
    c = c.format(i=i, a=a, b=b).replace("@", f"{{ {body} }}")
    python = python.format(i=i, a=a_py, b=b_py).replace("@", textwrap.indent(body_py, "    "))
    return (f"{c} total += 1;", f"{python}\ntotal += 1") if kind == "both" else (c, python)


@settings(max_examples=120)
@given(program=c_programs(), n=st.integers(-5, 12), m=st.integers(-3, 8))
def test_a_c_loop_counts_what_running_it_does(program, n, m):
    c, python = program
    assert counted(c, n=n, m=m) == run(python, n=n, m=m)


@st.composite
def python_programs(draw):
    def value(*names):
        x, y = (draw(st.sampled_from(["n", "m", "3", *names])) for _ in "xy")
        shapes = [x, f"{x} - {y}", f"{x} * {y}", f"{x} // 2", f"{x} % 3", f"max({x}, {y})"]
        return draw(st.sampled_from([*shapes, f"int({x} / 2)", f"({x} if {y} & 1 else 1)"]))

    step = draw(st.sampled_from(["1", "2", "-1", "-3", "2 * m + 1"]))
    outer, inner = f"for i in range({value()}, {value()}, {step})", f"for j in range({value('i')})"
    test = draw(st.sampled_from(["{}", "not {}", "0 < {} <= n", "j % 2 or {} > 1"]))
    test, term = test.format(value("i", "j")), value("i", "j")
    statements = f"{outer}:\n {inner}:\n  t = {term}\n  if {test}:\n   total = total + t"
    generator = f"total = sum({term} {outer} {inner} if {test})"
    return draw(st.sampled_from([generator, statements, statements + "\n  else:\n   total -= i"]))


@settings(max_examples=80)
@given(code=python_programs(), n=st.integers(-4, 9), m=st.integers(-3, 6))
def test_a_python_loop_counts_what_running_it_does(code, n, m):
    assert counted(code, n=n, m=m) == run(code, n=n, m=m)


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("print(sum(range(n))**2 - sum([x**2 for x in range(n)]))", 225 - 55),
        ("len([1 for i, j in itertools.combinations(range(n), 2)])", 15),
        ("sum(map(lambda e: Fraction(1, 2**e), reversed(range(n))))", Fraction(63, 32)),
        (">>> for _ in range(n):\n...     for _ in range(2):\n...         print('é')", 12),
        (
            "  def f(n):\r\n    s = 0\r\n    for lo in range(n):\r\n      s += lo\r\n    return s",
            15,
        ),
        ("n = int(input())\nm = n // 2\nfor i in range(m):\n    if i > 0:\n        f(i)", 2),
        (
            "#define N 4\nint main(void) { long s = 0; for (int i = N; i; i--) s += i; return 0; }",
            10,
        ),
        ("int n = 0; cin >> n; vector<int> v(n); for (i = 0; i != n; ++i) c[i] += v[i];", 6),
        ("class A { void p() { } void q(int n) { for (int i = 0; i < n; i++) p(); } }", 6),
        ("double s = 0; for (int i = 1; i <= 3; i++) s += 1.0 / i + i / 2;", Fraction(23, 6)),
        ("function f(n) {\n let s = 0\n for (let i = 0; i < n / 4; i++) s += i / 2\n}\nf(3)", 0.5),
        ("for (i = 1; i <= n; i++) for (j = i; j <= n; j += i) { /* O(1) */ }", 14),
        ("for ($i = 0; $i < $n; $i++) $s += $i;", 15),
        ("for (i = 1; i < n; i *= 2) for (j = i; j < n; j++) c++;", 11),
        ("for (i = 1; i <= n; i *= 2) for (j = 1; j <= i; j *= 2) c++;", 6),
        ("sum([i**2 for i in xrange(n)])", 55),
        ("for (i = 9; i < n; i += 3 - n) c++;", 0),
        ("for (i = 0; i < n; i++) { c++; if (a[i] > a[0]) swap(a, i); }", 6),
    ],
)
def test_code_as_it_is_pasted(code, expected):
    assert counted(code, n=6) == expected


@pytest.mark.parametrize(
    ("code", "cause", "at"),
    [
        ("for i in range(n):\n    if i > 2: break", "break", "break"),
        ("for i in range(n):\n    continue", "continue", "continue"),
        ("while i < n:\n    i += 1", "while", "while"),
        ("for i in range(n):\n    if a[i]: c += 1", "a[i]", "a[i]"),
        ("for i in range(n):\n    i += 1", "index i is changed", "i +="),
        ("n = n & 6\nfor i in range(n): pass", "bits", "n & 6"),
        ("for x in data:\n    c += 1", "range", "data"),
        ("for i in range(n):\n    c += t\n    t = i", "t changes", "t = i"),
        ("for i in range(n):\n    c = 0\n    c += i", "other than by adding", "c = 0"),
        ("def f(n):\n  for i in range(n):\n    f(i)", "a call of f", "f(i)"),
        ("sum(k^2 for k in range(n))", "**", "k^2"),
        ("sum(__import__('os').getpid() for k in range(n))", "data", "__import__"),
        ("for i in range(n)\n    pass", "not Python", "\n"),
        ("for (i = 0; i < n; i++) { if (i > 3) return 1; }", "return", "return"),
        ("for (i = 0; i < n; i++) { x++; y++; }", "x and y", "y++"),
        ("for (i = 0; i < n; i++) { n = 3; }", "n changes", "n = 3"),
        ("for (i = 0; i < n; i++) if (x++ > 2) f();", "within a condition", "x++"),
        ("for (i = 0; i < n; i--) x++;", "never ends", "for"),
        ("for (i = 0; i < n; i *= 2) x++;", "may never end", "for"),
        ("for (i = 0; i != n; i += 2) x++;", "may never fail", "for"),
        ("for (double x = 0; x < 1; x += 0.1) c++;", "whole numbers", "for"),
        ("int s; for (i = 1; i < n; i++) s += 1.0 / i;", "round", "s +="),
        ("for (int x : xs) s++;", "data", "for"),
    ],
)
def test_what_a_count_cannot_be_sure_of_is_refused_by_name(code, cause, at):
    with pytest.raises(fh.FaulhaberError, match=re.escape(cause)) as error:
        fh.Sum(code)
    assert error.value.place == code.index(at)


@pytest.mark.parametrize(
    ("code", "passes"),
    [
        ("for (i = n; i > 0; i--) for (j = 1; j <= i; j *= 2) c++;", int.bit_length),
        (
            "for (i = 1; i <= n; i++) for (j = 0; j*j < i; j++) c++;",
            lambda i: math.isqrt(i - 1) + 1,
        ),
    ],
)
def test_a_classic_nest_has_a_formula(code, passes):
    formula = fh.Sum(code).formula()
    for n in range(-2, 20):
        assert formula(n=n) == sum(map(passes, range(1, n + 1)))


def test_variables_cannot_double_without_end():
    with pytest.raises(fh.LimitError, match="expand"):
        fh.Sum("a = a * a + a\n" * 50 + "for i in range(a): pass")
