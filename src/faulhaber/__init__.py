"""Sums of powers: formulas, exact values, residues, certified digits and asymptotic series.

>>> import faulhaber as fh
>>> fh.power_sum(10**6, 3)
250000500000250000000000
>>> fh.Sum("k^3").formula()
n^2*(n + 1)^2/4
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from faulhaber.api.functions import bernoulli, faulhaber_coefficient, power_sum
from faulhaber.api.sums import Sum
from faulhaber.core.errors import FaulhaberError, LimitError, ParseError, UnsupportedError
from faulhaber.core.limits import unlimited
from faulhaber.floats.harmonic import harmonic
from faulhaber.results.formula import Formula
from faulhaber.theory.functions import (
    central_factorial,
    decompose,
    expand,
    riddle,
    staircase_count,
    staircases,
    symmetry,
)

if TYPE_CHECKING:
    from faulhaber.results.approximation import Approximation
    from faulhaber.results.series import Series

__version__ = "1.0.0"

__all__ = [
    "Approximation",
    "FaulhaberError",
    "Formula",
    "LimitError",
    "ParseError",
    "Series",
    "Sum",
    "UnsupportedError",
    "bernoulli",
    "central_factorial",
    "decompose",
    "expand",
    "faulhaber_coefficient",
    "harmonic",
    "power_sum",
    "riddle",
    "staircase_count",
    "staircases",
    "symmetry",
    "unlimited",
]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Load the numerical results on first use, to keep them out of every start."""
        if name not in ("Approximation", "Series"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"faulhaber.results.{name.lower()}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

    class _GoneModules:
        """Finds the private modules that pickles of the first release name, when one is opened."""

        GONE = ("sums", "closed", "numeric", "theory.function")

        def find_spec(self, name, path=None, target=None):
            if not any(f"{name}.".startswith(f"faulhaber.{gone}.") for gone in self.GONE):
                return None
            return import_module("importlib.machinery").ModuleSpec(name, self, is_package=True)

        def create_module(self, spec):
            return None

        def exec_module(self, module):
            import_module("faulhaber.pickles.first_release").fill(module)

    sys.meta_path.append(_GoneModules())
