"""The pickles of the first release open whole, and today's name nothing but their loader."""

import base64
import copy
import io
import json
import lzma
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from release import asking, questions

import faulhaber as fh
from faulhaber.core import limits

OLD = json.loads(lzma.decompress(Path(__file__).with_name("pickles.json.xz").read_bytes()))
NEW_KINDS = [
    "Sum('sum(sum(1, j, i, m), i, 1, n)', backwards='empty').formula()",
    "Sum('x^k/k', stop=3).formula()",
    "Sum('[k > 2]*sin(k)', start='-inf', stop=9)",
    r"Sum('\\lim_{n \\to \\infty} \\sum_{k=1}^n k/n^2')",
    "Sum('k', stop=1).formula('expanded')",
    "Sum('1/k', start=9, backwards='empty').series(2)",
    "Sum('k^301').formula('faulhaber')",
    "decompose(Sum('k'), 2, 0)",
    "Sum('log(k)/k').series(2)",
    "Sum('k*harmonic(k)').formula()",
]


def behaviour(value):
    """Return all that can be asked of a result, with refusals by their kind."""

    def asked(question):
        try:
            return repr(question(value))
        except (AttributeError, TypeError, fh.FaulhaberError) as error:
            return type(error)

    return [
        asked(question)
        for question in (
            type,
            asking.described,
            lambda x: [x.render(style) for style in ("unicode", "latex", "json")],
            lambda x: x.render("python"),
            lambda x: (x.form, x.where, x.to("expanded")),
            lambda x: x.coefficients,
            lambda x: x(*[3, 5, 2, 4][: len(json.loads(x.render("json")).get("letters", ()))]),
            lambda x: [
                symbol.assumptions0 for symbol in sorted(x.to_sympy().free_symbols, key=str)
            ],
            lambda x: x.at(n=4),
            lambda x: (x.terms, x.constant, x.log),
            lambda x: (x(5), x.error(5)),
        )
    ]


def assert_alike(loaded, fresh):
    if "part h" not in repr(fresh):  # Functions are equal only to themselves.
        assert loaded == fresh and hash(loaded) == hash(fresh)
    assert behaviour(loaded) == behaviour(fresh)


@pytest.mark.parametrize("call", questions.OBJECTS)
def test_an_old_pickle_opens_whole(call):
    fresh = asking.value_of(call)
    *others, last = (pickle.loads(base64.b16decode(data)) for data in OLD[call])
    assert {asking.described(loaded) for loaded in others} == {asking.described(fresh)}
    assert_alike(last, fresh)
    assert asking.described(pickle.loads(pickle.dumps(last))) == asking.described(fresh)


@pytest.mark.parametrize("call", ["Sum('k^2')", "Sum('k*x^k').formula()", "Sum('k^3').series()"])
def test_an_old_pickle_opens_before_anything_is_imported(call):
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer))"
    out = subprocess.check_output(
        [sys.executable, "-c", script], input=base64.b16decode(OLD[call][0])
    )
    assert out.decode().split() == str(asking.value_of(call)).split()


class Spy(pickle.Unpickler):
    def find_class(self, module, name):
        self.names.add(f"{module}.{name}")
        return super().find_class(module, name)


@pytest.mark.parametrize("call", [*questions.OBJECTS, *NEW_KINDS])
def test_a_new_pickle_names_only_its_loader(call):
    fresh = asking.value_of(call)
    spy = Spy(io.BytesIO(pickle.dumps(fresh)))
    spy.names = set()
    assert_alike(spy.load(), fresh)
    ours = {name for name in spy.names if name.startswith(("faulhaber", "flint"))}
    assert ours <= {"faulhaber.pickles.load"}


def test_the_first_version_of_the_format_stays_readable():
    k, n, one = ("letter", "k", 0), ("letter", "n", 0), ("number", 1, 1, 0)
    sigma = (k, one, n, one, ("sum", "k", 1, False, 4))
    from faulhaber.pickles import load

    assert load(1, "faulhaber.Sum", sigma, {}) == fh.Sum("k")
    assert load(1, "faulhaber.Formula", "factored", ("sum", sigma), None, {})(4) == 10
    assert load(1, "faulhaber.Series", sigma, 2, "u") == fh.Sum("k").series(2)
    with pytest.raises(fh.FaulhaberError, match="newer"):
        load(10**6, "faulhaber.Sum", sigma, {})


def test_what_was_past_the_limits_still_opens_and_is_not_worked_out_to_be_copied():
    formula = fh.Sum("(2k+1)^50").formula()
    data = pickle.dumps(formula)
    with limits.at_most(seconds=0, memory=0, way_past=""):
        loaded = pickle.loads(data)
    assert loaded == formula is copy.deepcopy(formula)


class Priced(fh.Sum):
    pass


def test_a_subclass_keeps_its_class():
    assert type(pickle.loads(pickle.dumps(Priced("k")))) is Priced
