"""The kinds of summand, one module each, and the rewrites that lead to them.

A family has `claims(shape, problem)`, and any of

    formula(problem) -> Case | None
    exact(problem) -> Plan[fmpq] | None
    residue(problem, modulus) -> Plan[int] | None
    ball(problem) -> Plan[acb] | None

It is given the terms that it claims, over a standard range; `None` passes them on to the next
family. One with a formula names its `METHOD`, for explanations. A rewrite has
`rewrite(problem) -> list[Problem | Case] | None`, and is given all the terms that are left.
docs/architecture.md has the whole contract.
"""

from collections.abc import Iterator
from importlib import import_module
from types import ModuleType

_IN_ORDER = (
    "piecewise",
    "powers",
    "floors.linear",
    "floors.quotients",
    "floors.levels",
    "telescoping",
    "trigonometric",
    "harmonic",
    "moments",
    "hypergeometric",
    "rational",
    "lerch",
    "logarithmic",
    "smooth",
)


def in_order() -> Iterator[ModuleType]:
    """Yield the families and rewrites as they are to be tried, loading each when its turn comes."""
    return (import_module(f"{__name__}.{name}") for name in _IN_ORDER)
