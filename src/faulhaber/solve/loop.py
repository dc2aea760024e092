"""The plain loop as one plan among others: its price, and when to take it without looking on."""

from typing import Any

from faulhaber.algebra import write
from faulhaber.algebra.ranges import direction
from faulhaber.algebra.relations import as_tree
from faulhaber.core.errors import FaulhaberError, UnsupportedError
from faulhaber.core.plan import Plan
from faulhaber.core.tree import Expr, Sigma, bound_letters, letters, walk
from faulhaber.families import termwise
from faulhaber.solve import nested
from faulhaber.solve.exceptions import cases
from faulhaber.solve.goals import Wanted
from faulhaber.solve.polyhedral import counted

_QUICK_SECONDS = 0.05  # A loop this short is over before a closed form would be found.
_BEARABLE_SECONDS = 20


def plan(sigma: Sigma, wanted: Wanted, *, by_formulas: bool = True) -> Plan[Any] | None:
    """Plan to add the terms one by one, if they are finitely many and of the kind wanted."""
    if direction(sigma.args[1]) or direction(sigma.args[2]):
        return None
    planner = getattr(termwise, wanted.name)
    try:
        found: Plan[Any] = planner(sigma, *wanted.args, closed=_closed if by_formulas else None)
    except UnsupportedError:
        return None
    return found


def is_good_enough(loop: Plan[Any], sigma: Sigma) -> bool:
    """Tell whether looking for a better plan is likely to cost more than it saves."""
    divides = any(  # Then the inner formula may be a long row of fractions.
        inner.index in letters(node.args[1])
        for inner in walk(sigma.args[0])
        if isinstance(inner, Sigma) and letters(inner)
        for node in walk(inner.args[0])
        if node.label == ("/",)
    )
    return loop.seconds < (_BEARABLE_SECONDS if divides else _QUICK_SECONDS)


def _closed(sigma: Sigma, integers: frozenset[str]) -> Expr | None:
    """Return the cases of an inner sum as one tree, so that it is not added for each outer term."""
    scope = nested.Scope(bound_letters(sigma))
    if not scope.integers <= integers:
        return None
    try:
        found = counted(sigma, scope.integers)
        found = found or cases(sigma, nested.pieces(sigma, scope), nested.pieces)
    except FaulhaberError:
        return None
    return as_tree((guards, write.tree(value)) for guards, value in found)
