"""Put a question to whichever version of the package is on the path."""

import hashlib
import io
import json
import re
import shlex
from contextlib import redirect_stderr, redirect_stdout
from decimal import Decimal
from fractions import Fraction

import numpy
import sympy

import faulhaber
from faulhaber.cli.main import main

_LONGEST = 1500  # Of a longer answer only a digest is kept.
_NAMES = {
    **{name: getattr(faulhaber, name) for name in faulhaber.__all__},
    "Decimal": Decimal,
    "Fraction": Fraction,
    "numpy": numpy,
    "sympy": sympy,
    "k": sympy.Symbol("k", integer=True),
    "n": sympy.Symbol("n", integer=True, positive=True),
    "x": sympy.Symbol("x", real=True),
}


def value_of(call):
    return eval(call, dict(_NAMES))


def described(value):
    """Return the text of a value; for the functions that `decompose` gives, some of theirs."""
    if isinstance(value, tuple) and all(map(callable, value)):
        return repr([(part, [part(n) for n in (-3, 0, 2, 80)]) for part in value])
    return repr(value)


def answer_to_call(call):
    return _short(described(value_of(call)))


def answer_to_command(command):
    """Return what is promised of the output: all of it, but for the bodies of generated code."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as errors:
        status = main(shlex.split(command))
    assert status == 0, f"{command}: {errors.getvalue()}"
    text = out.getvalue()
    if command.endswith("--format json"):
        return json.loads(text)
    if command.endswith("--format python"):
        return _behaviour(text)
    if command.endswith("--format c"):
        return [line.rstrip(" {") for line in text.splitlines() if _opens_public_function(line)]
    return _short(text)


def _opens_public_function(line):
    return line[:1].isalpha() and "(" in line and not line.startswith(("static", "typedef"))


def _behaviour(source):
    """Return the name and the arguments of the last function, and some of its values."""
    exec(source, scope := {})
    name = re.findall(r"^def (\w+)", source, re.MULTILINE)[-1]
    code = scope[name].__code__
    letters = code.co_varnames[: code.co_argcount]
    points = [(1, 1, 1), (2, 9, 4), (12, 3, 7)]
    return repr((name, letters, [scope[name](*point[: len(letters)]) for point in points]))


def _short(text):
    if len(text) <= _LONGEST:
        return text
    return f"{text[:60]}... sha256 {hashlib.sha256(text.encode()).hexdigest()}"
