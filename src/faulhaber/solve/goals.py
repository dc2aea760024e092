"""The kinds of value that a sum without letters can be asked for."""

from collections.abc import Callable
from typing import Any, NamedTuple

from flint import fmpq

from faulhaber.algebra import write
from faulhaber.algebra.scalar import Scalar
from faulhaber.algebra.substitution import call_of
from faulhaber.core import limits
from faulhaber.core.plan import Plan
from faulhaber.functions import TABLE


class Wanted(NamedTuple):
    """A family or `termwise` plans it by its function `name`, which also takes `args`."""

    name: str
    args: tuple[int, ...]
    evaluate: Callable[[Scalar], Any]  # The same kind of value, of a closed form.

    def plan_by(self, module: object, *given: object) -> Plan[Any] | None:
        """Return a module's plan, if it has one."""
        planner = getattr(module, self.name, None)
        return planner(*given, *self.args) if planner else None

    def of(self, value: Scalar) -> Plan[Any]:
        """Plan to evaluate a closed form. Each step that is large asks the limits itself."""
        return Plan(0, 0, lambda: self.evaluate(value))


def _rational(value: Scalar) -> fmpq:
    if value.rational is not None:
        return value.rational
    from faulhaber.algebra import compiled

    for atom in value.atoms:  # Rather than work out the small ones first, in vain.
        name, args = call_of(atom)
        numbers = [x.rational for x in args if x.rational is not None]
        if name in TABLE and (bits := TABLE[name].bits) and len(numbers) == len(args):
            limits.require("the exact sum", memory=bits(*numbers) / 8)
    return fmpq(compiled.exact(write.tree(value))())


EXACT = Wanted("exact", (), _rational)
BALL = Wanted("ball", (), Scalar.ball)


def modulo(modulus: int) -> Wanted:
    """Return the want of a residue."""

    def residue(value: Scalar) -> int:
        from faulhaber.algebra import compiled

        return compiled.residue(write.tree(value), (), modulus)()

    return Wanted("residue", (modulus,), residue)
