"""Conditions: relations and chains of them, `and`, `or`, `not`, parity and divisibility."""

from collections.abc import Sequence

from faulhaber.core import build
from faulhaber.core.tree import ZERO, Expr, Num, Op
from faulhaber.syntax import modulus
from faulhaber.syntax.cursor import Rule
from faulhaber.syntax.grammar import Grammar, is_condition, joined
from faulhaber.syntax.vocabulary import COMPARISONS


def condition(g: Grammar, first: Expr | None = None) -> Rule:
    """Read a condition, whose `first` expression may have been read already."""
    alternatives: list[Expr] = []
    while not alternatives or g.take("or"):
        parts = [(yield _relation(g, first))]
        first = None
        while g.take("and"):
            parts.append((yield _relation(g, None)))
        alternatives.append(all_of(parts))
    return joined("or", alternatives)


def all_of(conditions: Sequence[Expr]) -> Expr:
    return joined("and", [part for whole in conditions for part in conjuncts(whole)])


def conjuncts(expr: Expr) -> Sequence[Expr]:
    return expr.args if isinstance(expr, Op) and expr.name == "and" else [expr]


def as_condition(g: Grammar, expr: Expr) -> Expr:
    """Return the condition that an expression is, or holds in brackets."""
    if isinstance(expr, Op) and expr.name == "iverson":
        return expr.args[0]
    if not is_condition(expr):
        raise g.error("expected a relation, such as < or =.")
    return expr


def _relation(g: Grammar, left: Expr | None) -> Rule:
    if left is None:
        if g.take("not", "!"):
            return Op("not", [(yield _relation(g, None))])
        if g.take("integer"):
            whole = Op("integer", [left := (yield g.sum())])
            return all_of([whole, (yield _chain(g, left))]) if g.next.kind in COMPARISONS else whole
        left = yield g.sum()
    if g.next.kind in COMPARISONS:
        return (yield _chain(g, left))
    if bar := g.take("|", "∤") or (g.word("divides") and g.last):
        return leaves((yield g.sum()), left, ZERO, bar.kind == "∤")
    g.take("is")
    negated = bool(g.take("not"))
    g.word("an")
    if parity := g.word("even", "odd"):
        return leaves(left, Num(2), Num(parity == "odd"), negated)
    if g.word("divisible") and g.take("by"):
        return leaves(left, (yield g.sum()), ZERO, negated)
    if g.take("≡"):
        return (yield _congruence(g, left, (yield g.sum()), negated))
    if g.take("integer") or (g.sees("in", "ℤ") and g.take("in") and g.take("ℤ")):
        return Op("not", [Op("integer", [left])]) if negated else Op("integer", [left])
    if g.next.kind == "word" or g.last.kind in ("is", "not"):
        raise g.error(f"{g.next.text!r} is no condition that can be summed; write a relation.")
    return as_condition(g, left)


def _chain(g: Grammar, left: Expr) -> Rule:
    pairs: list[Expr] = []
    while sign := g.take(*COMPARISONS):
        right = yield g.sum()
        is_residue = (
            isinstance(right, Op) and right.name == "mod" and isinstance(right.args[0], Num)
        )
        spelled = g.tokens[g.position - 2].text.endswith("mod")
        if sign.kind in ("=", "!=") and (modulus.comes_next(g) or (is_residue and spelled)):
            return all_of([*pairs, (yield _congruence(g, left, right, sign.kind == "!="))])
        pairs.append(Op(sign.kind, [left, right]))
        left = right
    return all_of(pairs)


def _congruence(g: Grammar, left: Expr, right: Expr, negated: bool) -> Rule:
    if modulus.comes_next(g):
        divisor = yield modulus.read(g)
    elif isinstance(right, Op) and right.name == "mod":
        right, divisor = right.args
    else:
        raise g.error("expected the modulus, as in k ≡ 1 (mod 3).")
    return leaves(build.add(left, build.negate(right)), divisor, ZERO, negated)


def leaves(number: Expr, divisor: Expr, remainder: Expr, negated: bool = False) -> Expr:
    return Op("!=" if negated else "=", [Op("mod", [number, divisor]), remainder])
