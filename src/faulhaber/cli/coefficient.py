"""`faulhaber coefficient`."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

from faulhaber.api.functions import faulhaber_coefficient
from faulhaber.cli.options import command
from faulhaber.core.numbers import to_fmpq
from faulhaber.results.base import PRINTED
from faulhaber.results.number import Number

if TYPE_CHECKING:
    from faulhaber.cli.options import Commands


def add_to(commands: Commands) -> None:
    summary = "print Faulhaber's coefficient A_k^(w)"
    examples = ["coefficient 3", "coefficient 3 --w -1/2"]
    parser = command(commands, "coefficient", _run, summary, PRINTED, examples)
    parser.add_argument("k", metavar="K", help="a natural number")
    parser.add_argument("--w", help="a rational number (default: print the polynomial in w)")


def _run(options: Namespace) -> str:
    if options.w is None:
        return faulhaber_coefficient(options.k).render(options.format)
    return Number(to_fmpq(faulhaber_coefficient(options.k, str(options.w)))).render(options.format)
