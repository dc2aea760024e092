"""What may follow an expression: `where` lines, the cases of a formula, values and a modulus."""

from faulhaber.core import limits
from faulhaber.core.errors import LimitError
from faulhaber.core.tree import Expr, Limit, Op, Sym, holds_sum, letters, size, substitute, walk
from faulhaber.syntax import calls, conditions, modulus, ranges, sentences
from faulhaber.syntax.cursor import Giving, Rule, Token
from faulhaber.syntax.grammar import Grammar, as_number, is_condition

Clauses = tuple[Expr, dict[str, Expr], Expr | None]  # The expression, values and the modulus.


def after(g: Grammar, expr: Expr) -> Giving[Clauses]:
    """Read the rest of the text."""
    definitions: list[tuple[str, Expr]] = []
    values: dict[str, Expr] = {}
    divisor = None
    if g.next.kind == "=" and not g.has_sum:  # S = ...
        equals = g.expect("=", "=")
        expr = yield g.sum()
        if not g.has_sum:
            raise g.error("unexpected '='. Give the sum alone; put a condition in [ ].", equals)
        g.is_translated = True
    if sentences.has_range(g) and (not g.has_sum or g.next.kind in (",", "from", "over")):
        expr = yield sentences.ranges_after(g, expr, g.tokens[0])
    while True:
        start = g.position
        while g.take(",", ";", ".", ":", "?") or g.word("simpsum"):
            pass
        if g.next.kind == "end":
            break
        if modulus.comes_next(g) and divisor is None:
            divisor = yield modulus.read(g)
        elif g.next.kind in ("=", "≡", "≈") and g.has_sum:
            _skip_other_side(g)
        elif g.has_sum and _has_proviso(g, start):
            yield _proviso(g, expr)
        elif g.take("where"):
            definitions += (yield from _assignments(g)).items()
        elif g.take("with", "at") or _gives_values(g, start):
            values |= yield from _assignments(g)
        elif g.take("as") and g.has_sum:
            expr = _as_it_grows(g, expr)
        elif g.take("for"):
            expr = yield _for_line(g, expr)
        else:
            g.position = start
            raise g.stray()
    for spelled, definition in definitions:
        name = spelled if spelled in letters(expr) else spelled.replace("_", "")  # N_{1} is N1.
        uses = sum(node == Sym(name) for node in walk(expr))
        if size(expr) + uses * size(definition) > 10 * limits.MAX_TOKENS:
            raise LimitError("the 'where' lines expand past the limit on length.")
        if not uses:
            g.note(f"'where {name} = ...' is read as a definition, which nothing before it uses.")
        expr = substitute(expr, {name: definition})
    return expr, values, divisor


def _has_proviso(g: Grammar, start: int) -> bool:
    skip = int(g.next.kind in ("for", "if", "where"))
    is_parted = skip or (g.position > start and g.next.kind in ("letter", "number", "|", "|(", "("))
    return bool(is_parted) and not ranges.comes_next(g, skip)


def _proviso(g: Grammar, expr: Expr) -> Rule:
    """Read the `for |x| < 1` after a sum. Its formula will say for itself where it holds."""
    first = g.next
    g.take("for", "if", "where")
    g.word("all")
    test = yield conditions.condition(g)
    if not letters(test) <= letters(expr):
        message = "a condition on the index goes under the sum sign, or in [ ] as a factor."
        raise g.error(message, first)
    g.note(f"the text is read as the sum alone, without {g.since(first)}")
    return test


def _skip_other_side(g: Grammar) -> None:
    equals = g.next
    while not (g.next.kind in ("end", "with", "pmod") or (g.sees("(") and modulus.comes_next(g))):
        g.position += 1
        if modulus.comes_next(g):
            break
    g.note(f"the text is read as the sum alone, without {g.since(equals)}")


def _gives_values(g: Grammar, start: int) -> bool:
    """Tell `for n = 10` or `, n = 10` after a sum from the first line of a formula's cases."""
    skip = int(g.next.kind in ("for", "if"))
    if not (g.has_sum and (skip or g.position > start) and ranges.comes_next(g, skip)):
        return False
    g.position += skip
    return True


def _assignments(g: Grammar) -> Giving[dict[str, Expr]]:
    found: dict[str, Expr] = {}
    while not found or (
        g.next.kind in (",", "and") and ranges.comes_next(g, 1) and g.take(",", "and")
    ):
        token = g.next
        name = g.word("e", "I", "pi") or ranges.index_letter(g, "a letter and its value")
        if not g.take("=", "→"):
            raise g.error(f"expected = and the value of {name}.")
        if name in found:
            raise g.error(f"{name} is given two values.", token)
        found[name] = yield g.sum()
    return found


def _as_it_grows(g: Grammar, expr: Expr) -> Expr:
    index = ranges.index_letter(g)
    g.word("goes", "tends", "approaches")
    g.take("→", "to")
    if not g.word("inf") or not holds_sum(expr):
        raise g.error("expected infinity, as in: as n -> inf.")
    return Limit(index, [expr])


def _for_line(g: Grammar, expr: Expr) -> Rule:
    """Read `for C; if D it is B; otherwise 0`, which gives the expression where C holds."""
    parts = [(yield conditions.condition(g)), expr]
    while True:
        start = g.position
        g.take(";", ",")
        g.take("else")
        if g.take("if"):
            parts.append((yield conditions.condition(g)))
            g.expect("it", "'it is' and a value")
            g.expect("is", "'it is' and a value")
            parts.append((yield g.sum()))
        elif g.take("otherwise"):
            if g.take("it"):
                g.expect("is", "'it is' and a value")
            return Op("cases", [*parts, (yield g.sum())])
        else:
            g.position = start
            return Op("cases", parts)


def cases(g: Grammar, token: Token) -> Rule:
    r"""Read `cases(condition, value, ..., otherwise)`, or LaTeX's environment of that name."""
    if token.kind == "function":
        args = yield from calls.arguments(g)
        if len(args) < 2 or not all(map(is_condition, args[:-1:2])):
            raise g.error("write cases(condition, value, ..., otherwise).", token)
        return Op(
            "cases",
            [x if i % 2 == 0 and i < len(args) - 1 else as_number(x) for i, x in enumerate(args)],
        )
    opening, args = g.expect("{", "{"), []
    g.brackets += 1
    while g.next.kind != "}" and len(args) % 2 == 0:
        value = yield g.sum()
        while g.take(",", "if", "for"):
            pass
        args += [value] if g.take("otherwise", "else") else [(yield conditions.condition(g)), value]
        while g.take(",", ".", ";"):
            pass
    g.brackets -= 1
    g.close(opening)
    if len(args) < 2:
        raise g.error("expected a value and its condition.", token)
    return Op("cases", args)
