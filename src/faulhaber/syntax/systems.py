"""Sums as calls: ours, and those of SymPy, Mathematica, Maple, PARI, MATLAB and Julia."""

from collections.abc import Collection, Sequence

from faulhaber.core.tree import (
    INFINITY,
    ONE,
    Expr,
    Op,
    Sigma,
    Sym,
    fold,
    fresh,
    holds_sum,
    letters,
    outermost_sums,
    rebuilt,
    substitute,
    walk,
)
from faulhaber.syntax import ranges, sentences
from faulhaber.syntax.bounds import IndexRange
from faulhaber.syntax.cursor import Giving, Rule, Token
from faulhaber.syntax.grammar import Grammar, as_number

_SHAPE = "write a sum as sum(summand, index, start, stop)."
_CLAUSES = (",", "for", "from", "over")


def call_or_sentence(g: Grammar, token: Token) -> Rule:
    """Read a sum whose sign has no limits attached."""
    kinds = {t.kind for t in g.level(1)} if g.next.kind in "([{" else set()
    if kinds and sentences.leads_with_index(g, 1) and kinds & {"to", "...", "→"}:
        return (yield sentences.range_first(g, token))
    if g.sees("(", "[") and any(t.kind == "for" for t in g.level(2)):  # Julia's array.
        outer = g.expect("(", "(")
        expr = yield call_or_sentence(g, token)
        g.close(outer)
        return expr
    if not kinds.intersection(_CLAUSES) and not (kinds and _holds_colon(g)):
        return (yield sentences.sentence(g, token))
    opening = g.next
    g.position += 1
    bars, g.bars, g.brackets = g.bars, 0, g.brackets + 1
    is_pari = ranges.comes_next(g) and "=" in kinds and "from" not in kinds
    expr = yield (_range_first if is_pari else _summand_first)(g, token)
    if g.text.startswith("add", token.place) and isinstance(expr, Sigma):
        g.eager.add(expr.index)
    g.close(opening)
    g.bars, g.brackets = bars, g.brackets - 1
    return expr


def _holds_colon(g: Grammar) -> bool:
    *_, last = g.level(1)
    return any(
        t.kind == ":" and t.place <= last.place for t in g.tokens[g.position : g.position + 200]
    )


def _range_first(g: Grammar, token: Token) -> Rule:
    """Read PARI's `sum(k = 1, n, f)` or `suminf(k = 1, f)`."""
    run = yield from ranges.run(g)
    stop = INFINITY if token.text == "suminf" else g.expect(",", "a comma") and (yield g.sum())
    g.expect(",", "a comma and the summand")
    g.is_translated = True
    sigma = run._replace(stop=stop).around(as_number((yield g.clause())))
    g.eager.add(sigma.index)
    return sigma


def _summand_first(g: Grammar, token: Token) -> Rule:
    if g.sees("letter", "→"):  # Julia's sum(k -> f, 1:n).
        index = ranges.index_letter(g)
        g.position += 1
        summand = yield g.sum()
        g.expect(",", "a comma and the range")
        return _sum_over(
            g, token, [(yield from ranges.run(g, False))._replace(letter=index)], summand
        )
    summand = as_number((yield g.clause()))
    if g.next.kind == ":":
        summand = yield vector(g, summand)
    if g.next.kind not in _CLAUSES:
        return _over_vector(g, token, summand)
    if g.next.kind != "," or ranges.comes_next(g, 1):
        return (yield sentences.ranges_after(g, summand, token))
    if g.tokens[g.position + 1].kind in "({[" and g.has_comma(2):
        return (yield _tuples(g, token, summand))
    g.position += 1
    rest = [t.kind for t in g.level() if t.kind in ",["]
    if g.text.startswith("symsum", token.place) and rest == [","]:  # The index is left out.
        start, _, stop = (yield g.sum()), g.take(","), (yield g.sum())
        run = sentences.with_index(g, IndexRange(None, start, stop), summand, token)
        return _sum_over(g, token, [run], summand)
    if g.next.kind != "letter":
        raise g.error(_SHAPE, token)
    index, args = ranges.index_letter(g), list[Expr]()
    while g.next.kind == "," and g.tokens[g.position + 2].kind != "=":
        g.position += 1
        args += (yield from _pair(g)) if _is_pair(g) else [(yield g.sum())]
    if len(args) not in (2, 3) or token.text == "suminf":
        raise g.error(_SHAPE, token)
    return (yield from ranges.settings(g, IndexRange(index, *args[:2], *args[2:]))).around(summand)  # type: ignore[arg-type]


def _is_pair(g: Grammar) -> bool:
    """Tell MATLAB's `[a b]` or `[a, b]` from an expression in square brackets."""
    inside = [token.kind for token in g.level(1)] if g.next.kind == "[" else []
    return (
        "," in inside
        or ";" in inside
        or (
            len(inside) == 2
            and inside[0] == "number"
            and " " in g.text[g.next.place : g.tokens[g.position + 2].place]
        )
    )


def _pair(g: Grammar) -> Giving[list[Expr]]:
    opening = g.expect("[", "[")
    start = yield (g.sum() if any(t.kind in ",;" for t in g.level()) else g.primary())
    g.take(",", ";")
    stop = yield g.sum()
    g.close(opening)
    g.is_translated = True
    return [start, stop]


def _tuples(g: Grammar, token: Token, summand: Expr) -> Rule:
    """Read SymPy's `(k, a, b)`, innermost first, or Mathematica's `{k, a, b}`, outermost first."""
    runs, is_mathematica = [], g.tokens[g.position + 1].kind == "{"
    while g.take(","):
        opening = g.take("(", "[", "{")
        if not opening:
            raise g.error("expected a range, as (k, 1, n).")
        index, args = ranges.index_letter(g), []
        while g.take(","):
            args.append((yield g.sum()))
        g.close(opening)
        args = [ONE, *args] if len(args) == 1 and is_mathematica else args
        if len(args) not in (2, 3):
            raise g.error(_SHAPE, token)
        runs.append(IndexRange(index, args[0], args[1], args[2] if args[2:] else ONE))
    if "E" in letters(summand) - {run.letter for run in runs}:
        if is_mathematica:
            summand = substitute(summand, {"E": Sym("e")})
        else:
            g.note("E is read as a letter; Euler's number is e.")
    g.is_translated |= is_mathematica or len(runs) > 1
    for run in runs[::-1] if is_mathematica else runs:
        summand = run.around(summand)
    if is_mathematica:
        g.eager.update(str(run.letter) for run in runs)
    return summand


def vector(g: Grammar, start: Expr) -> Rule:
    """Read the rest of `1:n` or `1:2:n`, which stands for each of its values in turn."""
    args = [start]
    while len(args) < 3 and (colon := g.take(":")):
        args.append((yield g.sum()))
    if not any(token.text == "sum" for token in g.tokens[max(0, g.position - 200) : g.position]):
        raise g.error("unexpected ':'.", colon)
    return Op(":", [start, args[-1], args[1] if args[2:] else ONE])


def _over_vector(g: Grammar, token: Token, summand: Expr) -> Expr:
    """Return the sum of `(1:n).^2`."""
    vectors = {node for node in walk(summand) if isinstance(node, Op) and node.name == ":"}
    if len(vectors) != 1:
        raise g.error(_SHAPE, token)
    index, (start, stop, step) = fresh("k", letters(summand)), min(vectors, key=id).args

    def visit(node: Expr, args: Sequence[Expr]) -> Expr:
        return Sym(index) if isinstance(node, Op) and node.name == ":" else rebuilt(node, args)

    return _sum_over(g, token, [IndexRange(index, start, stop, step, True)], fold(summand, visit))


def _sum_over(g: Grammar, token: Token, runs: list[IndexRange], summand: Expr) -> Expr:
    if any(run.stop is None for run in runs):
        raise g.error(_SHAPE, token)
    g.is_translated = True
    return ranges.nested(runs, [], summand)[0]


def settle_backward_ranges(eager: Collection[str], expr: Expr) -> None:
    """Make backward ranges empty, as Mathematica and PARI do, but for one sum up to a letter."""
    sums = [node for node in walk(expr) if isinstance(node, Sigma) and node.index in eager]
    single = {id(sigma) for sigma in outermost_sums(expr) if not holds_sum(sigma.args[0])}
    for sigma in sums:
        sigma.empty = id(sigma) not in single or not letters(*sigma.args[1:])
        sigma.empty &= sigma.args[2] != INFINITY
