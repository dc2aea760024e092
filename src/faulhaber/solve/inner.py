"""The closed form of an inner sum, for a loop that would otherwise add it again for each term."""

from faulhaber.algebra import write
from faulhaber.algebra.relations import as_tree
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.tree import Expr, Sigma, bound_letters
from faulhaber.solve import nested
from faulhaber.solve.exceptions import cases
from faulhaber.solve.polyhedral import counted


def closed_tree(sigma: Sigma, integers: frozenset[str]) -> Expr | None:
    """Return the cases of a sum as one tree, if it has a formula where these letters are whole."""
    if not bound_letters(sigma) <= integers:
        return None
    try:
        found = counted(sigma, bound_letters(sigma)) or cases(
            sigma, nested.pieces(sigma, nested.Scope(bound_letters(sigma))), nested.pieces
        )
    except FaulhaberError:
        return None
    return as_tree((guards, write.tree(value)) for guards, value in found)
