"""Conditions, extremes and floors of linear forms: sums over the integer points of polyhedra.

`rewrite` takes one sum apart, whatever else its summand holds. `nests` sums whole nests of
polynomials at once, and `chambers` turns the pieces that either gives into cases.
"""

from faulhaber.algebra.cases import Case
from faulhaber.algebra.problem import Problem
from faulhaber.core.tree import Op, walk
from faulhaber.families.piecewise.kinds import PIECEWISE


def rewrite(problem: Problem) -> list[Problem | Case] | None:
    """Return sums with a condition, a guard on the index or a floor less, if there is one."""
    index, atoms = problem.span.letter, (a for shape in problem.terms for a in shape.rest.atoms)
    nodes = (node for atom in atoms for node in walk(atom.expr) if isinstance(node, Op))
    selects = any(index in guard.value.letters for guard in problem.guards)
    if not selects and not any(node.name in PIECEWISE for node in nodes):
        return None
    from faulhaber.families.piecewise.splitting import simpler

    return simpler(problem)
