"""Any finite sum without letters, added term by term.

>>> from faulhaber.core.build import power
>>> from faulhaber.core.tree import ONE, Num, Sigma, Sym
>>> sigma = Sigma("k", 1, False, [power(Sym("k"), Sym("k")), ONE, Num(1000), ONE])
>>> residue(sigma, 10**10).run()
9110846700
"""

from collections.abc import Callable
from typing import TypeVar

from flint import acb, ctx, fmpq

from faulhaber.algebra.compiled.arithmetic import Goal, Number, as_ball
from faulhaber.algebra.congruence import Congruence, PrecisionLostError, residue_of
from faulhaber.core.plan import Plan
from faulhaber.core.tree import Expr, Sigma, walk
from faulhaber.digits import effort
from faulhaber.families.termwise.estimate import Estimator
from faulhaber.families.termwise.loop import ClosedForms, LoopCompiler

T = TypeVar("T")


def exact(expr: Expr, closed: ClosedForms | None = None) -> Plan[fmpq]:
    """Plan the value of a sum, or of a tree of sums. Plan or run may raise `IrrationalError`.

    `closed(inner, integers)` may give the closed form of an inner sum, as a tree.
    """
    return _plan(expr, closed, Goal.RATIONAL, 0, lambda run: fmpq(run(0)))


def ball(expr: Expr, closed: ClosedForms | None = None) -> Plan[acb]:
    """Plan an enclosure at the current precision. A run at a far higher one is priced anew."""
    bits, plan = ctx.prec, _plan(expr, closed, Goal.BALL, 0, lambda run: as_ball(run(0)))

    def enclose() -> acb:
        if ctx.prec > 4 * bits:
            return ball(expr, closed).run()
        effort.spend(plan.seconds, memory=plan.memory)
        return plan.run()

    return Plan(plan.seconds, plan.memory, enclose)


def residue(expr: Expr, modulus: int, closed: ClosedForms | None = None) -> Plan[int]:
    """Plan the residue. Terms need no inverses as long as their total has one."""
    divides = any(
        node.label == ("binomial",) or (isinstance(node, Sigma) and node.repeat > 1)
        for node in walk(expr)
    )

    def finish(run: Callable[[int], Number]) -> int:
        try:
            return residue_of(run, modulus, spare=divides)
        except PrecisionLostError:
            what = "a term has no inverse, and the exact value"
            value = exact(expr, closed).carry_out(what, "Choose another modulus.")
            return Congruence.of(value, modulus).reduced(modulus)

    return _plan(expr, closed, Goal.RESIDUE, modulus, finish)


def _plan(
    expr: Expr,
    closed: ClosedForms | None,
    goal: Goal,
    modulus: int,
    finish: Callable[[Callable[[int], Number]], T],
) -> Plan[T]:
    compiler = LoopCompiler(expr, closed)
    closure = compiler.root(expr, goal)
    estimator = Estimator(compiler, modulus)
    cost = estimator.cost(expr, goal, compiler.frame(modulus), None)
    return Plan(
        cost.seconds,
        estimator.largest,  # A byte for each bit leaves room for eight such numbers.
        lambda: finish(lambda working: closure(compiler.frame(working))),
        cost.bits * 0.30103 if goal is Goal.RATIONAL else 0,
    )
