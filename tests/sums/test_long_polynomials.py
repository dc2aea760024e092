"""Formulas with a letter for the ratio, and the short cuts that write and print long ones."""

from fractions import Fraction

import pytest

import faulhaber as fh
from faulhaber.algebra import write
from faulhaber.render import printer

SUMMANDS = ["k^12*x^k", "k^12/x^k", "(k - 1/3)^11*(2x)^k", "(k + x)^6*x^(n - k)*pi + k^9*6^k/x"]


@pytest.mark.parametrize("summand", SUMMANDS)
def test_short_cuts_change_no_text(summand, monkeypatch):
    texts = set()
    for many in 1, 10**9:
        monkeypatch.setattr(write, "_MANY_TERMS", many)
        monkeypatch.setattr(printer, "_MANY_TERMS", many)
        texts.add(str(fh.Sum(summand).formula("expanded")))
    assert len(texts) == 1


@pytest.mark.parametrize("m", [0, 1, 2, 31])
@pytest.mark.parametrize(("ratio", "value"), [("x", 5), ("(2/(x - 2))", Fraction(2, 3))])
def test_the_printed_formula_is_the_sum(m, ratio, value):
    text = str(fh.Sum(f"k^{m}*{ratio}^k", start=-2).formula()).splitlines()[0]
    found = fh.Sum(text, stop=1, index="j").at(n=4, x=5).exact()
    assert found == sum(k**m * Fraction(value) ** k for k in range(-2, 5))
