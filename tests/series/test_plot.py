"""The picture of the errors, read back from the text of an SVG file."""

import re
import sys

import pytest

from faulhaber import FaulhaberError, Sum
from faulhaber.cli.plot import plot


@pytest.mark.parametrize(
    ("summand", "n", "terms", "phrases"),
    [
        ("k^(-1/3)", 5, None, ["best with 18 terms (error 6.1e-17)"]),
        ("k^7", 10, None, ["exact with 3 terms", "exact with 5 terms"]),
        ("1/k^2", 10**400, 2, ["at 2 terms (error 8.4e-2002)", "after about πn = 3.1e400"]),
    ],
    ids=["diverges", "ends", "far out"],
)
def test_the_legend_says_where_each_series_is_best(tmp_path, summand, n, terms, phrases):
    path = tmp_path / "errors.svg"
    plot(Sum(summand), n, terms, str(path))
    picture = path.read_text(encoding="utf-8")
    assert [phrase for phrase in phrases if phrase not in picture] == []


@pytest.mark.parametrize(
    ("name", "n", "message"),
    [
        ("no/such.svg", 1, "cannot write"),
        ("a.xyz", 1, ".png"),
        ("a", 1, ".png"),
        ("a.png", 0, "stop"),
    ],
)
def test_wrong_arguments(tmp_path, name, n, message):
    with pytest.raises(FaulhaberError, match=re.escape(message)):
        plot(Sum("1/k"), n, 1, str(tmp_path / name))
    assert not list(tmp_path.iterdir())


def test_a_missing_matplotlib_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(FaulhaberError, match=re.escape("faulhaber[plot]")):
        plot(Sum("1/k"), 5, None, str(tmp_path / "errors.png"))
