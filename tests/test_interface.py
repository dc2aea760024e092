"""The public names and signatures. Programs depend on them: add to these, never change them."""

import argparse
import inspect

import faulhaber as fh
from faulhaber.cli.main import _parser

SIGNATURES = {
    "power_sum": "(n, m, *, repeat=1, mod=None)",
    "harmonic": "(n, s=1.0, *, start=1)",
    "bernoulli": "(k, *, plus=False, mod=None)",
    "faulhaber_coefficient": "(k, w=None)",
    "central_factorial": "(m, k)",
    "staircase_count": "(w, k)",
    "staircases": "(w, k)",
    "expand": "(f, terms, basis='binomial')",
    "decompose": "(f, r, s, *, free=None)",
    "symmetry": "(f)",
    "riddle": "()",
    "unlimited": "()",
    "Sum": "(summand, *, start=1, stop=None, index=None, step=1, repeat=1, backwards='signed')",
    "Sum.at": "(self, /, **values)",
    "Sum.formula": "(self, form=None)",
    "Sum.exact": "(self)",
    "Sum.mod": "(self, modulus)",
    "Sum.approx": "(self, digits=30)",
    "Sum.series": "(self, terms=5, variable='u')",
    "Sum.explain": "(self)",
    "Sum.render": "(self, format='text')",
    "Formula.__call__": "(self, /, *args, **values)",
    "Formula.to": "(self, form)",
    "Formula.to_sympy": "(self)",
    "Series.__call__": "(self, n, digits=30)",
    "Series.error": "(self, n)",
}
ERRORS = ["FaulhaberError", "ParseError", "UnsupportedError", "LimitError"]

OUTPUT = "--format --no-limit"
ROWS = f"--from --to {OUTPUT}"
FLAGS = {
    "sum": f"{ROWS} --step --repeat --index --let --backwards --form --mod --digits --terms "
    "--variable --explain --check --plot",
    "table sums": f"{ROWS} --form --repeat",
    "table values": f"{ROWS} --repeat",
    "table bernoulli": f"{ROWS} --plus --mod",
    "table coefficients": ROWS,
    "table central": f"{ROWS} --polynomials",
    "table staircases": ROWS,
    "coefficient": f"--w {OUTPUT}",
    "decompose": f"--r --s {ROWS}",
    "staircases": f"--first {OUTPUT}",
    "riddle": OUTPUT,
}


def signature(path):
    owner, _, name = path.rpartition(".")
    parameters = inspect.signature(getattr(getattr(fh, owner, fh), name)).parameters.values()
    return str(inspect.Signature([p.replace(annotation=p.empty) for p in parameters]))


def test_names():
    functions = [name for name in SIGNATURES if "." not in name]
    assert sorted(fh.__all__) == sorted([*functions, *ERRORS, "Formula", "Approximation", "Series"])


def test_signatures():
    assert {path: signature(path) for path in SIGNATURES} == SIGNATURES


def test_errors():
    assert issubclass(fh.FaulhaberError, ValueError)
    assert all(issubclass(getattr(fh, name), fh.FaulhaberError) for name in ERRORS)


def test_attributes():
    def public(result):
        return " ".join(name for name in dir(result) if not name.startswith("_"))

    total = fh.Sum("1/k^2")
    assert public(total) == "approx at exact explain formula mod render series"
    assert public(total.formula()) == "coefficients form render to to_sympy where"
    assert public(total.at(n=2).approx()) == "error imag real render"
    assert public(total.series()) == "constant error log log_terms render terms variable"
    assert public(total.explain()) == "render"
    assert public(fh.riddle()) == "A D a b c d e letters render repaired stated"


def flags(parser, path=()):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, below in action.choices.items():
                yield from flags(below, (*path, name))
            return
    yield " ".join(path), set(parser._option_string_actions) - {"-h", "--help"}


def test_commands():
    assert dict(flags(_parser())) == {name: set(line.split()) for name, line in FLAGS.items()}
