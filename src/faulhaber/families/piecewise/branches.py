"""Split an expression with abs, min, max and conditions into regions where it has none."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from faulhaber.algebra import constants, evaluate, linear, write
from faulhaber.algebra.cases import Guard
from faulhaber.algebra.linear import Row, Rows, support
from faulhaber.algebra.scalar import Scalar
from faulhaber.algebra.space import Space
from faulhaber.algebra.substitution import call_of
from faulhaber.core import build
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import ONE, ZERO, Expr, Op, letters, walk
from faulhaber.families.piecewise.effort import MOST_PIECES, MOST_WORK, require_few
from faulhaber.families.piecewise.kinds import PIECEWISE

_MOST_ALTERNATIVES = 5  # Inclusion and exclusion doubles the terms with each.


class NotLinearError(UnsupportedError):
    """A part of a sum that regions and residue classes cannot take apart."""


class Splitter:
    """Splits the nodes that are `wanted`, and writes their ceil and mod with floor.

    Each method takes the rows in force, and yields them again with those of a region added.
    """

    def __init__(self, space: Space, wanted: Callable[[Expr], bool]) -> None:
        self.space, self._wanted, self._forks = space, wanted, 0

    def _splits(self, node: Expr) -> bool:
        return isinstance(node, Op) and node.name in PIECEWISE and self._wanted(node)

    def scalar(self, expr: Expr) -> Scalar:
        return evaluate.scalar(expr, self.space.integers)

    def inequality(self, value: Scalar, *, strict: bool = False) -> Row:
        """Return value >= 0, or value > 0, unless a constant in it is not real."""
        if not all(a.letters or constants.is_real(Scalar.atom(a)) for a in value.atoms):
            raise NotLinearError("only real numbers can be compared.")
        return self.space.inequality(value, strict=strict)

    def require_linear(self, places: set[int], index: str) -> None:
        """Refuse unknowns that hold an index otherwise than as itself, or in floors of forms."""
        space = self.space
        places = places | support(*(space.floors[p][0] for p in space.floors_below(places)))
        if any(index in space.letters[p] for p in places - {space.place_of(index), *space.floors}):
            raise NotLinearError(f"a bound or a condition is not linear in {index}.")

    def addends(self, expr: Expr) -> list[Expr]:
        """Return terms that add up to `expr` and are better split one by one."""
        match expr:
            case Op("+", args) if sum(any(map(self._splits, walk(arg))) for arg in args) > 1:
                return [part for arg in args for part in self.addends(arg)]
            case Op("*", args):
                for i, arg in enumerate(args):
                    if _is_union(arg):  # [a or b] = [a] + [b] - [a][b]
                        a, *others = arg.args[0].args
                        b = others[0] if len(others) == 1 else Op("or", others)
                        a, b, rest = (
                            Op("iverson", [a]),
                            Op("iverson", [b]),
                            args[:i] + args[i + 1 :],
                        )
                        parts = [a], [b], [build.negate(ONE), a, b]
                        return [x for part in parts for x in self.addends(Op("*", [*part, *rest]))]
        return self.addends(Op("*", [expr, ONE])) if _is_union(expr) else [expr]

    def branches(self, expr: Expr, rows: Rows) -> Iterator[tuple[Rows, Expr]]:
        """Yield disjoint regions that cover the rows, and what the expression is in each."""
        if not isinstance(expr, Op) or not any(map(self._splits, walk(expr))):
            yield rows, expr
        elif expr.name in ("iverson", "cases") and self._wanted(expr):
            yield from self._chosen(
                [*expr.args, ONE, ZERO] if expr.name == "iverson" else expr.args, rows
            )
        else:
            for region, args in self._each(expr.args, rows):
                if expr.name in ("*", "/", "-") and any(
                    x is ZERO for x in args[: 1 if expr.name == "/" else None]
                ):
                    yield region, ZERO  # A false bracket is 0 even beside a pole.
                elif self._splits(expr):
                    yield from self._function(expr.name, args, region)
                else:
                    yield region, Op(expr.name, args)

    def _each(self, exprs: Sequence[Expr], rows: Rows) -> list[tuple[Rows, list[Expr]]]:
        found: list[tuple[Rows, list[Expr]]] = [(rows, [])]
        for expr in exprs:
            found = [(r, [*done, x]) for old, done in found for r, x in self.branches(expr, old)]
        return found

    def _chosen(self, args: Sequence[Expr], rows: Rows) -> Iterator[tuple[Rows, Expr]]:
        if not args:
            raise NotLinearError("the summand is undefined where none of its cases applies.")
        if len(args) == 1:
            yield from self.branches(args[0], rows)
            return
        for region, holds in self._decided(args[0], rows):
            yield from self._chosen(args[1:2] if holds else args[2:], region)

    def _function(self, name: str, args: list[Expr], rows: Rows) -> Iterator[tuple[Rows, Expr]]:
        a, b = args[0], build.negate(args[0]) if name == "abs" else args[-1]
        if name == "floor":
            yield rows, self._floor(a)
        elif name == "ceil":
            yield rows, build.negate(self._floor(build.negate(a)))
        elif name == "mod" and letters(b):
            yield rows, Op("mod", args)
        elif name == "mod":
            yield rows, build.add(a, build.negate(build.multiply(b, self._floor(Op("/", [a, b])))))
        else:
            gap = (self.scalar(a) - self.scalar(b)) * (-1 if name == "min" else 1)
            # A tie may go either way: so that a real letter needs its floor, and no ceiling.
            real = (
                c
                for c, part in gap.terms()
                if any(a.letters.difference(self.space.integers) for a, _ in part)
            )
            for region, first in self._test(self.inequality(gap, strict=next(real, 0) < 0), rows):
                if len(args) > 2:
                    yield from self._function(name, [a if first else b, *args[1:-1]], region)
                else:
                    yield region, a if first else b

    def _floor(self, inside: Expr) -> Expr:
        """Return a floor, with any real letters in it rounded by themselves."""
        whole = letters(inside).issubset(self.space.integers)
        form = None if whole else self.space.form(self.scalar(Op("floor", [inside])))
        return write.tree(self.space.scalar(form[0])) if form else Op("floor", [inside])

    def _decided(self, condition: Expr, rows: Rows) -> Iterator[tuple[Rows, bool]]:
        match condition:
            case Op("not", (inner,)):
                yield from ((region, not holds) for region, holds in self._decided(inner, rows))
            case Op("and" | "or" as name, (first, *rest)):
                for region, holds in self._decided(first, rows):
                    if rest and holds == (name == "and"):
                        yield from self._decided(Op(name, rest), region)
                    else:
                        yield region, holds
            case Op("integer", (x,)):
                yield from self._decided(Op("<=", [x, Op("floor", [x])]), rows)
            case Op("=", sides):
                yield from self._decided(Op("and", [Op(">=", sides), Op("<=", sides)]), rows)
            case Op("!=" | "<" | ">" as name, sides):
                denial = Op({"!=": "=", "<": ">=", ">": "<="}[name], sides)
                yield from self._decided(Op("not", [denial]), rows)
            case Op(">=" | "<=" as name, sides):
                for region, (a, b) in self._each(sides if name == ">=" else sides[::-1], rows):
                    gap = self.scalar(a) - self.scalar(b)
                    yield from self._test(self.inequality(gap), region)
            case _:
                raise NotLinearError("a condition must be a relation.")

    def _test(self, row: Row, rows: Rows) -> Iterator[tuple[Rows, bool]]:
        require_few(self.space.work, MOST_WORK, "steps of reasoning")
        if self.space.implies(rows, row):
            yield rows, True
        elif self.space.implies(rows, denial := linear.opposite(row)):
            yield rows, False
        else:
            self._forks += 1
            require_few(self._forks, MOST_PIECES, "regions")
            yield (*rows, row), True
            yield (*rows, denial), False

    def regions(self, guards: Iterable[Guard], rows: Rows) -> list[Rows]:
        """Return disjoint regions that make up where some relations hold."""
        found = [rows]
        for kind, value, _ in guards:
            if kind == ">=":
                found = [region for old in found for region in self.nonnegative(value, old)]
            else:
                relation = Op(kind, [write.tree(value), ZERO])
                found = [r for old in found for r, holds in self._decided(relation, old) if holds]
        return found

    def nonnegative(self, value: Scalar, rows: Rows) -> list[Rows]:
        """Return disjoint regions that make up value >= 0; min(a, b) >= 0 is just one."""
        for atom in value.atoms:
            if isinstance(atom.expr, Op) and atom.expr.name in ("min", "max"):
                (name, args), x = call_of(atom), Scalar.atom(atom)
                c = next((c for c, powers in value.terms() if powers == ((atom, 1),)), 0)
                if (c > 0 if name == "min" else c < 0) and atom not in (value - c * x).atoms:
                    found = [rows]
                    for arg in args:
                        found = [
                            r for old in found for r in self.nonnegative(value + c * (arg - x), old)
                        ]
                    return found
        if not any(self._splits(node) for atom in value.atoms for node in walk(atom.expr)):
            regions = [(*rows, self.inequality(value))]
            return list(filter(self.space.is_possible, regions))
        decided = self._decided(Op(">=", [write.tree(value), ZERO]), rows)
        return [region for region, holds in decided if holds]


def _is_union(expr: Expr) -> bool:
    """Tell a bracket around a few equations, of which one is to hold."""
    match expr:
        case Op("iverson", (Op("or", parts),)):
            equations = all(isinstance(part, Op) and part.name == "=" for part in parts)
            return equations and 1 < len(parts) <= _MOST_ALTERNATIVES
    return False
