"""Every notation ends in the same sum as our own, and says so where it made a choice."""

import re
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import faulhaber as fh
from faulhaber.api.request import Request, answer
from faulhaber.syntax.parser import parse, read_whole


def value(text, **values):
    return fh.Sum(text).at(**values).exact()


# Each has a summand f, its Python, and the bounds a and b.
WHOLE_SUMS = [
    "sum({f}, k, {a}, {b})",
    r"$$\sum\limits_{{k={a}}}^{{{b}}} \left({f}\right)\,.$$",
    r"{{\displaystyle \sum _{{k\mathop {{=}} {a}}}^{{{b}}}{{\bigl (}}{f}{{\bigr )}}=x}}",
    r"\sum_{{{a} \le k \le {b}}} ({f})",
    r"\sum_{{{b} + 1 > k > {a} - 1}} ({f})",
    r"S(n) = \sum_{{k \in \{{{a}, \dots, {b}\}}}} ({f})",
    "Sum_{{k={a}..{b}}} ({f})",
    "∑_(k={a})^({b}) ({f})",
    "Sum[{f}, {{k, {a}, {b}}}]",
    "N[Sum[{f}, {{k, {a}, {b}}}]]",
    "Sum[{f}, {{k, {a}, {b}}}] // Factor",
    "simplify(sum({f}, k={a}..{b}));",
    "add({f}, k = {a} .. {b}):",
    "sum(k={a}, {b}, {f})",
    "summation({f}, [k, {a}, {b}])",
    "sp.Sum({python}, (k, {a}, {b})).doit()",
    "syms k n; symsum({f}, k, [{a}, {b}])",
    "sum({f} for k in {a}:{b})",
    "sum([{f} for k = {a}:1:{b}])",
    "sum(k -> {f}, {a}:{b})",
    "sum of {f} from k = {a} to {b}",
    "What is the sum of {f} as k goes from {a} to {b}?",
    "sum {f}, k={a} to {b}",
    "sum from k = {a} to {b} of ({f})",
    "Σ(k={a} to {b}) ({f})",
    "{f} for k = {a}, ..., {b}",
    "sum({python} for k in range({a}, {b} + 1))",
    "for k in range({b}, {a} - 1, -1):\n\ttotal += {python}",
    "for (let k = {a}; k <= {b}; k++) s += {python}",
]
TERMS = st.sampled_from(["k", "k^2", "3*k^3", "2^k", "k*n", "5", "abs(k - 3)", "(k - 1)*(k + 2)"])
SUMMANDS = st.lists(TERMS, min_size=1, max_size=3).map(" - ".join)


@pytest.mark.parametrize("notation", WHOLE_SUMS)
@settings(max_examples=6)
@given(f=SUMMANDS, a=st.integers(0, 3), b=st.sampled_from(["n", "2*n - 1"]), n=st.integers(3, 7))
def test_a_random_sum_in_each_notation(notation, f, a, b, n):
    python = f.replace("^", "**")
    terms = (eval(python, {"k": k, "n": n}) for k in range(a, eval(b, {"n": n}) + 1))
    assert value(notation.format(f=f, python=python, a=a, b=b), n=n) == sum(terms)


@st.composite
def sums_of_sums(draw, free=("n",), depth=2):
    """Return LaTeX with no brackets but those that the rule of reach needs, and its Python."""
    parts = []
    for _ in range(draw(st.integers(1, 3))):
        if depth and draw(st.booleans()):
            index, stop = draw(st.sampled_from("ij")), draw(st.sampled_from(("n", "3")))
            inner, python = draw(sums_of_sums((*free, index), depth - 1))
            latex = rf"\sum_{{{index}=1}}^{{{stop}}} 2({inner}) + {index}^2"
            python = f"sum(2*({python}) + {index}**2 for {index} in range(1, {stop} + 1))"
            if index in free or draw(st.booleans()):
                latex, python = rf"\left({latex}\right)^2", f"{python}**2"
            parts.append((latex, python))
        else:
            parts.append((draw(st.sampled_from((*free, "7"))),) * 2)
    return " - ".join(latex for latex, _ in parts), " - ".join(python for _, python in parts)


@given(sums_of_sums())
def test_a_sum_sign_reaches_as_far_as_its_index_is_free(pair):
    latex, python = pair
    assert value(rf"\sum_{{m=1}}^{{1}} (n - n + {latex})", n=3) == eval(python, {"n": 3})


@pytest.mark.parametrize(
    ("typed", "ours"),
    [
        (r"\sum_{k=1}^n k^2 - (\sum_{k=1}^n k)^2", "sum(k^2, k, 1, n) - sum(k, k, 1, n)^2"),
        (r"\sum_{i=1}^n \sum_{j=1}^n j + i", "sum(sum(j + i, j, 1, n), i, 1, n)"),
        (r"\sum_{i=1}^n i \sum_{j=1}^n j + i", "sum(i*sum(j, j, 1, n) + i, i, 1, n)"),
        (r"\sum_{i=1}^n i + \sum_{j=1}^i j", "sum(i + sum(j, j, 1, i), i, 1, n)"),
        (
            r"\sum_{i=1}^n \sum_{j=1}^n j + \sum_{j=1}^i j",
            "sum(sum(j, j, 1, n) + sum(j, j, 1, i), i, 1, n)",
        ),
        (r"2{\displaystyle\sum_{k=1}^{n}}k + 1", "2*sum(k, k, 1, n) + 1"),
        (r"\sum_{1 \le i < j \le n} ij", "sum(sum(i*j, j, i+1, n, E), i, 1, n, E)"),
        (r"\sum_{1 \le i, j < n/2} i", "sum(sum(i, j, 1, ceil(n/2)-1, E), i, 1, ceil(n/2)-1, E)"),
        (r"\sum_{i,j=1}^n ij", "sum(sum(i*j, j, 1, n), i, 1, n)"),
        (r"\sum_{k>0} 2^{-k}", "sum(2^-k, k, 1, inf)"),
        (r"\sum_{k \in \mathbb{Z}} 2^{-|k|}", "sum(2^-abs(k), k, -inf, inf)"),
        (r"\sum_{\substack{k=1\\ k\text{ odd}}}^n k + k^2", "sum((k+k^2)[k%2 = 1], k, 1, n)"),
        (r"\sum_{k=1, k \equiv 1 \pmod 3}^n k", "sum(k[mod(k - 1, 3) = 0], k, 1, n)"),
        (r"\sum_{k=1}^n n \bmod k", "sum(mod(n, k), k, 1, n)"),
        (r"\lim_{n \to \infty} \sum_{k=1}^n k/n^2", "limit(sum(k/n^2, k, 1, n), n, inf)"),
        ("∑ₖ₌₁ⁿ k²", "sum(k^2, k, 1, n)"),
        ("Sum[i j, {i, n}, {j, i}]", "sum(sum(i*j, j, 1, i, E), i, 1, n, E)"),
        ("Sum(i*j, (j, 1, i), (i, 1, n))", "sum(sum(i*j, j, 1, i), i, 1, n)"),
        ("Sum[E^k Log[2, k], {k, 1, n, 2}]", "sum(e^k*log(k, 2), k, 1, n, 2)"),
        ("Sum[k, {k, 5, 1}]", "sum(k, k, 5, 1, E)"),
        ("sum(log(2, k) + k÷2 for k in 1:n)", "sum(log(k, 2) + floor(k/2), k, 1, n, E)"),
        ("sum k^2 k = 1 to k = n", "sum(k^2, k, 1, n)"),
        ("sum((1:n).^2)", "sum(k^2, k, 1, n, E)"),
        ("symsum(ii^2, ii, 1, Inf)", r"sum(\mathit{ii}^2, \mathit{ii}, 1, inf)"),
        ("sum ax + by from x = 1 to n in steps of 2", "sum(a*x + b*y, x, 1, n, 2)"),
        ("the sum of the squares of the first n odd numbers", "sum((2k - 1)^2, k, 1, n)"),
        ("sum of even numbers from 1 to 99", "sum(k[k%2 = 0], k, 1, 99)"),
        ("k!^2 + k//2 + 2k%3", "factorial(k)^2 + floor(k/2) + mod(2k, 3)"),
        ("||k| - 3| + 2|k||n|", "abs(abs(k) - 3) + 2*abs(k)*abs(n)"),
        (r"\lceil \log_2 k \rceil + \lg k + log10(k)", "ceil(log(k, 2)) + log(k, 2) + log(k, 10)"),
        (r"\sin^2 kx \cos k", "sin(k*x)^2*cos(k)"),
        ("kH_k^{(2)} + H_{2k}^2 + F_k", "k*harmonic(k, 2) + harmonic(2k)^2 + fibonacci(k)"),
        (r"[1 < k \le n \lor \lnot (3 \mid k)]", "[(1 < k and k <= n) or not mod(k, 3) = 0]"),
        (r"\operatorname{Li}_{2}(x) + \Phi(x, 2, n)", "polylog(2, x) + lerchphi(x, 2, n)"),
        (r"e^{\mathrm{i} k}", "e^(I*k)"),
        (r"x_{max} + x_\text{min} + α_1 + a₂ + na_1", "x_max + x_min + alpha_1 + a_2 + n*a_1"),
        (r"\sum_{k=1}^{k=n} k2^k + k^2\,3^k", "sum(k*2^k + k^2*3^k, k, 1, n)"),
        ("k2^(n - k) + a2^2", "k*2^(n - k) + (a2)^2"),
        (r"Prove that $\sum_{k=1}^n k \approx n^2/2$", "sum(k, k, 1, n)"),
        ("Total[Table[k Boole[OddQ[k]], {k, n}]]", "sum(k*[k%2 = 1], k, 1, n)"),
        ("sum(k=1, n, if(k%2, div(k, 3), 0))", "sum(cases(k%2 != 0, k//3, 0), k, 1, n)"),
        ("sum('k^2', 'k'=1..n)", "sum(k^2, k, 1, n)"),
        ("Sum(k, (k, 1, n)).evalf(20)", "sum(k, k, 1, n)"),
        ("sum of k squared from k = 1 to n", "sum(k^2, k, 1, n)"),
        ("sum from 1 to n", "sum(k, k, 1, n)"),
        ("sum of the multiples of 3 or 5 below 10", "sum(k[k%3 = 0 or k%5 = 0], k, 1, 9)"),
        ("If(k + 1) + re[k] + div", "I*f*(k + 1) + r*e*k + d*i*v"),
        ("log2 + ijk + for", "log(2) + i*j*k + f*o*r"),
    ],
)
def test_a_spelling_has_the_tree_of_ours(typed, ours):
    assert parse(typed) == parse(ours.replace(", E)", ", backwards=empty)"))


@pytest.mark.parametrize(
    ("typed", "reading"),
    [
        ("f(k+1) - T(2k)", "T(2k) is read as the product T*(2k)"),
        (r"\sum_{k=1}^n-1", "the upper bound is read as n;"),
        (r"\sum_{k=1}^2n", "the upper bound is read as 2;"),
        ("0.1(6)k", "0.1(6) is read as a product"),
        ("-1ᵏ", "is read as -(1^"),
        ("e^(2 pi i k/n)", "i is read as a letter"),
        ("first + k", "first is read as f*i*r*s*t"),
        ("lo*k", "lo is read as l*o"),
        ("price*k", "price is read as one name"),
        ("k mod 3 + 1", "mod is read as the remainder"),
        (r"\sum_{k=1}^n k + 1", "is read as sum(k, k, 1, n) + 1"),
        ("Sum[k, {k, n}]", "is read as sum(k, k, 1, n)"),
        ("1+2+...+n = n^2", "without = n^2"),
    ],
)
def test_a_choice_gets_its_note(typed, reading):
    assert reading in " ".join(read_whole(typed).notes)


@pytest.mark.parametrize("typed", ["ak + b", "n(n + 1)", "h(h + 1)k", r"\sum_{k=1}^{n} k", "a_1 k"])
def test_no_choice_gets_no_note(typed):
    assert not read_whole(typed).notes


@pytest.mark.parametrize(
    ("typed", "cause", "at"),
    [
        (r"\sum_{k=1}^n a_{k}", "sequence", "a_"),
        (r"\sum_{i=1}^n \sum_{j=1}^n a_{ij}", "sequence", "a_"),
        ("a_{k+1}", "subscript", "_"),
        ("Sum[a[k], {k, n}]", "sequence", "a["),
        ("price(k + 1)", "function price", "price"),
        ("sqtr(k)", "Did you mean sqrt?", "sqtr"),
        ("k + nlogn", "n*log(n)", "nlogn"),
        ("k*infinty", "infinity", "infinty"),
        ("nCk", "C(n, k)", "nCk"),
        ("k!!", "double factorial", "!"),
        (r"\sin^{-1} k", "reciprocal", r"\sin"),
        (r"\sum_{d|n} d", "divisors", "|"),
        (r"\sum_{k \le n} k", "both its ends", r"k \le"),
        (r"\sum_{i=1}^n \sum_{j>i} j", "upper bound", "j"),
        (r"\sum_{k=1}^n k, k > 3", "condition on the index", "k > 3"),
        (r"\lim_{x \to 0} x", "infinity", "0"),
        ("sum of the first 10 primes", "write a sum", "primes"),
        ("sum k^2 from k = 1", "end of the range", ""),
        ("sum 2^k k from 1 to n", "factor or the index", "k from"),
        (r"\int_0^1 k dx", "Only sums", r"\int"),
        (r"\sum_{k=1}^{j=n} k", "write a sum", r"\sum"),
        ("sum of multiples of 3 and 5 below 10", "write a sum", "sum"),
        ("k > 3", "condition", ">"),
        ("k^2\nwhere u = )", "found ')'", ")"),
    ],
)
def test_what_cannot_be_sure_is_refused_at_its_place(typed, cause, at):
    with pytest.raises(fh.FaulhaberError, match=re.escape(cause)) as error:
        fh.Sum(typed)
    assert error.value.text == typed
    assert error.value.place == typed.rindex(at)


@pytest.mark.parametrize("ending", [r"\pmod{10^9+7}", r"\bmod 10^9+7", "(mod 1e9+7)", "mod p"])
def test_a_trailing_modulus_is_of_the_whole_sum(ending):
    text = rf"\sum_{{k=1}}^{{1000}} k^{{10}} {ending}"
    found = answer(Request(text, values={"p": "10^9+7"} if ending[-1] == "p" else {}))
    assert int(found.text) == sum(k**10 for k in range(1001)) % (10**9 + 7)
    assert "is read as --mod" in found.notes[-1]
    with pytest.raises(fh.FaulhaberError, match=r"\.mod\("):
        fh.Sum(text)


def test_values_may_follow_the_sum():
    assert value("sum of a*k + b from k = 1 to n with a=3, n=4 and b=1/2") == 32
    assert value("k^2 with n = 3") == 14
    with pytest.raises(fh.FaulhaberError, match="no letter 'c'"):
        fh.Sum("k with c = 3")


def test_a_name_that_is_given_a_value_is_no_product():
    assert answer(Request("lo*k", stop="hi", values={"lo": "2", "hi": "3"})).text == "12"
    assert answer(Request("ii^2", index="ii", stop="3")).text == "14"


@pytest.mark.parametrize("style", ["text", "unicode", "latex"])
@pytest.mark.parametrize(
    ("typed", "points"),
    [
        (
            "sum(k*x^k, k, 1, n, backwards=empty)",
            [{"n": n, "x": x} for n in (-2, 4) for x in (1, 3)],
        ),
        ("sum(x^k, k, a, n, 2)", [{"a": 1, "n": 6, "x": x} for x in (-1, 1, 2)]),
        ("sum(k^m + 1/k^2 + 1/k, k, 1, n)", [{"m": 3, "n": 4}]),
        ("sum(x^k, k, 0, inf)", [{"x": Fraction(1, 3)}]),
        ("sum((-2)^(k*y), k, 0, n)", [{"n": 3, "y": y} for y in (0, 2)]),
        ("sum(1/(k + a), k, 1, n)", [{"a": 2, "n": 4}]),
        ("sum(price*(a_1 + k*x_max), k, 1, size)", [{"price": 2, "a_1": 3, "x_max": 5, "size": 4}]),
        ("sum(floor(k/3) + abs(k - m), k, 0, n)", [{"m": m, "n": 7} for m in (-2, 3, 9)]),
        (
            "sum(1 for i in range(n_1) for j in range(i, rows))",
            [{"n_1": n, "rows": m} for n in (-1, 2, 5) for m in (0, 3)],
        ),
    ],
)
def test_what_is_printed_reads_back(typed, points, style):
    total = fh.Sum(typed)
    for text in (total.render(style), total.formula().render(style)):
        back = fh.Sum(text, index="t", stop=1)
        assert [back.at(**x).exact() for x in points] == [total.at(**x).exact() for x in points]


@pytest.mark.parametrize("style", ["unicode", "latex"])
def test_eulers_constant_reads_back_once_it_is_given_its_value(style):
    text = fh.Sum("1/k - 1/(k + a)", stop="inf").formula().render(style)
    assert "-digamma(1)" in " ".join(read_whole(text).notes)
    assert fh.Sum(text, index="t", stop=1).at(a=2, gamma="-digamma(1)").exact() == Fraction(3, 2)


def test_a_formula_that_is_read_back_claims_no_more_than_it_did():
    back = fh.Sum(str(fh.Sum("x^k", stop="inf").formula()), index="t", stop=1)
    with pytest.raises(fh.FaulhaberError):
        back.at(x=2).exact()


@pytest.mark.parametrize(
    ("opening", "middle", "closing"),
    [
        (r"\sum_{k=1}^n ", "k", ""),
        ("Sum[", "k", ", {k, n}]"),
        ("sum of ", "k", " from k = 1 to n"),
        ("[not ", "k > 1", "]"),
        ("sum(", "k", " for k in range(n))"),
        ("for (i = 0; i < n; i++) {", "", "}"),
    ],
)
def test_every_reader_limits_nesting(opening, middle, closing):
    with pytest.raises(fh.FaulhaberError, match=r"too deep|too many nested"):
        fh.Sum(opening * 500 + middle + closing * 500)
