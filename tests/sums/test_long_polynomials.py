"""Formulas with a letter for the ratio, and the short cuts that write and print long ones."""

import pickle
from fractions import Fraction

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

import faulhaber as fh
from faulhaber.algebra import write
from faulhaber.algebra.evaluate import scalar
from faulhaber.algebra.scalar import Scalar, product, total
from faulhaber.core.tree import Sym, substitute
from faulhaber.pickles import trees
from faulhaber.render import printer
from faulhaber.syntax.parser import parse

SUMMANDS = ["k^12*x^k", "k^12/x^k", "(k - 1/3)^11*(2x)^k", "(k + x)^6*x^(n - k)*pi + k^9*6^k/x"]


@pytest.mark.parametrize("summand", SUMMANDS)
def test_short_cuts_change_no_text(summand, monkeypatch):
    texts = set()
    for many in 3, 10**9:
        monkeypatch.setattr(write, "_MANY_TERMS", many)
        monkeypatch.setattr(printer, "_MANY_TERMS", many)
        texts.add(str(fh.Sum(summand).formula("expanded")))
    assert len(texts) == 1


def everything_about(value, many):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(write, "_MANY_TERMS", many)
        patch.setattr(printer, "_MANY_TERMS", many - 1)
        texts = [printer.show(write.tree(value), style) for style in printer.STYLES]
        tree = write.tree(value)
        copies = pickle.loads(pickle.dumps(tree)), substitute(tree, {"x": Sym("z")})
        return texts, tree, hash(tree), trees.plain(tree), copies


@given(
    st.lists(st.sampled_from(["x", "n", "x^n", "2^n", "pi", "log(n)", "(x + 1)^n"]), min_size=1),
    st.dictionaries(
        st.tuples(*[st.integers(0, 3)] * 3),
        st.sampled_from([1, -1, 1, -1, 11, -12, 10**30, fmpq(-2, 3)]),
        min_size=3,
    ),
    st.sampled_from(["1", "1", "x - 1", "x", "x^2*2^n*(n + 1)"]),
)
def test_a_long_sum_is_the_tree_that_is_written_term_by_term(atoms, terms, bottom):
    bases = [scalar(parse(atom)) for atom in atoms]
    top = total(Scalar.of(c) * product(map(pow, bases, powers)) for powers, c in terms.items())
    value = top / scalar(parse(bottom))
    assert everything_about(value, 3) == everything_about(value, 10**9)


@pytest.mark.parametrize("m", [0, 1, 2, 31])
@pytest.mark.parametrize(("ratio", "value"), [("x", 5), ("(2/(x - 2))", Fraction(2, 3))])
def test_the_printed_formula_is_the_sum(m, ratio, value):
    text = str(fh.Sum(f"k^{m}*{ratio}^k", start=-2).formula()).splitlines()[0]
    found = fh.Sum(text, stop=1, index="j").at(n=4, x=5).exact()
    assert found == sum(k**m * Fraction(value) ** k for k in range(-2, 5))
