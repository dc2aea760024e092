r"""Ranges as they are written: `k=1..n`, `k from 1 to n`, `k in 1:2:n`, `1 \le i < j \le n`."""

from collections.abc import Sequence

from faulhaber.core import build
from faulhaber.core.tree import CONSTANTS, INFINITY, ONE, Expr, Num, Op, Sym
from faulhaber.syntax import conditions, inequalities
from faulhaber.syntax.bounds import IndexRange
from faulhaber.syntax.cursor import Giving, Rule, Token
from faulhaber.syntax.grammar import Grammar, LongIndexError, OpenSign
from faulhaber.syntax.inequalities import ORDERS

_VERBS = ("goes", "going", "runs", "running", "ranges", "ranging")


def index_letter(g: Grammar, what: str = "the index: a letter other than e and I") -> str:
    token = g.next
    if token.kind != "letter" or token.text in CONSTANTS:
        raise g.error(f"expected {what}.")
    g.position += 1
    if g.next.kind == "number" and g.touches():
        g.numbered(Sym(token.text))
    elif g.next.kind == "letter" and g.touches():
        while g.touches() and g.take("letter"):
            pass
        if g.next.kind == "end":
            raise g.error(f"expected {what}.", token)
        raise LongIndexError(g.since(token))
    return g.last.text


def _after_name(g: Grammar, skip: int = 0) -> Token | None:
    """Return the token after the name that comes next, if one does."""
    start = end = g.position + skip
    while g.tokens[end].kind == "letter" or (end > start and g.tokens[end].kind == "number"):
        end += 1
        if g.text[g.tokens[end].place - 1].isspace():
            break
    return g.tokens[end] if end > start else None


def comes_next(g: Grammar, skip: int = 0) -> bool:
    """Tell whether an index and the start of its range come next."""
    after = _after_name(g, skip)
    if not after or after.text == "==":
        return False
    return after.kind in ("=", "from", "in", "between") or after.text in (
        *_VERBS,
        "equals",
        "equal",
    )


def run(g: Grammar, named: bool = True) -> Giving[IndexRange]:
    """Read the range of one index. It may lack a stop."""
    index = index_letter(g) if named else None
    if named and g.take("in") and (found := (yield from _set(g))):
        return IndexRange(index, *found)
    g.word(*_VERBS)
    between = g.take("between")
    if (g.take("=", "from") or g.word("equals", "equal")) and not named and comes_next(g):
        return (yield from run(g))
    g.take("to" if g.last.text == "equal" else "from")
    start, stop, step = (yield g.sum(is_bound=True)), None, ONE
    if g.take(":"):
        stop = yield g.sum(is_bound=True)
        if g.take(":"):
            step, stop = stop, (yield g.sum(is_bound=True))
        return IndexRange(index, start, stop, step, True)
    if g.next.kind == "," and _is_listed(g):
        return IndexRange(index, start, *(yield from _listed(g, start)))
    if g.word("up", "down") == "down":
        step = Num(-1)
    if g.take("to", "...", "→", *["and"] * bool(between)):
        g.position += 2 * (g.sees("letter", "=") and g.next.text == (index or g.next.text))
        stop = yield g.sum(is_bound=True)
        g.word("inclusive")
        before = g.position
        g.take(",")
        g.take("in", "with")
        if g.take("step", "by"):
            g.take("of", "=")
            step = yield g.sum(is_bound=True)
        else:
            g.position = before
    return IndexRange(index, start, stop, step)


def _is_listed(g: Grammar) -> bool:
    for token in g.level():
        if token.kind in ("...", "=", "to", *ORDERS):
            return token.kind == "..."
    return False


def _listed(g: Grammar, start: Expr) -> Giving[tuple[Expr, Expr]]:
    """Read the rest of `1, 3, ..., n`, and return its stop and step."""
    from faulhaber.syntax.dots import patterns

    first, shown = g.next, [start]
    while g.take(",") and g.next.kind != "...":
        shown.append((yield g.sum(is_bound=True)))
    g.expect("...", "dots")
    g.take(",")
    stop = INFINITY if g.next.kind in ("}", ")", "end") else (yield g.sum(is_bound=True))
    step = patterns.common_step(shown, stop)
    if step is None:
        raise g.error("the values of an index go in equal steps, as far as the last.", first)
    return stop, step


def _set(g: Grammar) -> Giving[tuple[Expr, Expr, Expr] | None]:
    r"""Read `\{1, ..., n\}`, `[a, b]`, `[a..b]`, `[n]` or the integers."""
    if g.take("ℤ"):
        if g.next.kind in ("_", "^") and g.tokens[g.position - 3].kind == "letter" and g.touches():
            raise g.error("write this range with inequalities, as k >= 1.")
        return build.negate(INFINITY), INFINITY, ONE
    opening = g.take("{", "[")
    if not opening:
        return None
    start = yield g.sum(is_bound=True)
    step: Expr = ONE
    if g.next.kind == "," and _is_listed(g):
        stop, step = yield from _listed(g, start)
    elif g.take("...") or (opening.kind == "[" and g.take(",")):
        stop = yield g.sum(is_bound=True)
    elif opening.kind == "[":
        start, stop = ONE, start
    else:
        raise g.error(r"write the set with dots, as \{1, ..., n\}.", opening)
    g.close(opening)
    g.is_translated = True
    return start, stop, step


def several(g: Grammar) -> Giving[list[IndexRange]]:
    """Read ranges, outermost first: `i, j = 1..n` or inequalities, or just one."""
    names = 0
    while g.tokens[g.position + 2 * names + 1].kind == "," and _after_name(g, 2 * names):
        names += 1
    if not comes_next(g, 2 * names):
        return (yield from inequalities.chain(g))
    others = [(index_letter(g), g.take(","))[0] for _ in range(names)]
    found = yield from run(g)
    return [*(found._replace(letter=name) for name in others), found]


def with_conditions(g: Grammar, *separators: str) -> Giving[tuple[list[IndexRange], list[Expr]]]:
    """Read ranges, and the further ranges and conditions that follow them."""
    runs, tests = (yield from several(g)), list[Expr]()
    while g.take(*separators):
        if setting := _setting(g):
            runs[-1] = yield from _set_to(g, runs[-1], setting)
        elif _is_new_range(g, {run.letter for run in runs}):
            runs += yield from several(g)
        else:
            tests.append((yield _test(g, runs[-1])))
    return runs, tests


def _is_new_range(g: Grammar, known: set[str | None]) -> bool:
    if comes_next(g):
        return g.next.text not in known
    for position in range(g.position, min(g.position + 30, len(g.tokens) - 2)):
        before, token, after = g.tokens[position : position + 3]
        if before.kind in (",", ";", "}", "end"):
            break
        if before.kind in ORDERS and token.kind == "letter" and after.kind in ORDERS:
            return token.text not in known and token.text not in g.bound
    return False


def _test(g: Grammar, last: IndexRange) -> Rule:
    g.is_translated = True
    if g.next.text in ("odd", "even") and last.letter:
        return (yield conditions.condition(g, Sym(last.letter)))
    return (yield conditions.condition(g))


def _setting(g: Grammar) -> str:
    return g.word("step", "repeat", "backwards")


def _set_to(g: Grammar, run: IndexRange, setting: str) -> Giving[IndexRange]:
    """Read the value of one of the settings that a printed sum may have."""
    g.take("=")
    if setting == "backwards":
        if not (choice := g.word("empty", "signed")):
            raise g.error("expected empty or signed.")
        return run._replace(empty=choice == "empty")
    token, value = g.next, (yield g.sum())
    if setting == "step":
        return run._replace(step=value)
    if not (isinstance(value, Num) and value.value.q == 1 and value.value >= 0):
        raise g.error("repeat must be a natural number.", token)
    return run._replace(repeat=int(value.value))


def settings(g: Grammar, run: IndexRange) -> Giving[IndexRange]:
    """Read `, step=2, backwards=empty`."""
    while g.next.kind == "," and g.tokens[g.position + 2].kind == "=":
        g.position += 1
        if not (setting := _setting(g)):
            raise g.error("expected step, repeat or backwards.")
        run = yield from _set_to(g, run, setting)
    return run


def nested(
    runs: Sequence[IndexRange], tests: Sequence[Expr], summand: Expr
) -> tuple[Expr, OpenSign]:
    """Return the sum over the ranges, outermost first, of the terms that pass the tests."""
    expr, holder = summand, None
    if tests:
        expr = holder = Op("*", [summand, Op("iverson", [conditions.all_of(tests)])])
    sums = [expr := run.around(expr) for run in reversed(runs)]
    return expr, OpenSign(frozenset(sigma.index for sigma in sums), holder or sums[0])
