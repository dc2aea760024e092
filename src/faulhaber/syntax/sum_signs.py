r"""The signs \sum and \lim, and how far they reach."""

from collections.abc import Mapping, Sequence

from faulhaber.core import build
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import INFINITY, Expr, Limit, Op, Sigma, Sym, holds_sum, letters
from faulhaber.syntax import ranges
from faulhaber.syntax.bounds import IndexRange
from faulhaber.syntax.cursor import Giving, Rule, Token
from faulhaber.syntax.grammar import Grammar, OpenSign

SHAPE = r"write a sum as \sum_{k=1}^{n} k^2, or give the summand alone."


def sigma(g: Grammar, token: Token) -> Rule:
    """Read what follows a sum sign, or the word sum."""
    g.has_sum = True
    if g.next.kind not in ("_", "^"):
        from faulhaber.syntax import systems

        return (yield systems.call_or_sentence(g, token))
    stop = (yield _upper(g)) if g.take("^") else None
    if not g.take("_"):
        raise g.error(SHAPE, token)
    runs, tests = yield from _lower(g, token)
    if stop is None and g.take("^"):
        stop = yield _upper(g)
    match stop:
        case Op("iverson", (Op("=" | "<=", (Sym(index), last)),)) if index == runs[-1].letter:
            stop = last  # The index is written again, as in ^{k=n}.
        case Op("iverson"):
            raise g.error(SHAPE, token)
    is_open = [run.stop in (None, INFINITY) for run in runs]
    is_inner = any(o and letters(r.start) & {*g.bound} for r, o in zip(runs, is_open, strict=True))
    if stop is None and (is_inner or any(run.stop is None for run in runs)):
        raise g.error("expected ^ and the upper bound.")
    if stop is not None and not any(is_open):
        raise g.error("this sum has two upper bounds.", token)
    runs = [r._replace(stop=stop) if o and stop else r for r, o in zip(runs, is_open, strict=True)]
    return (yield summed(g, runs, tests))


def summed(g: Grammar, runs: Sequence[IndexRange], tests: Sequence[Expr]) -> Rule:
    """Read the first term under a sign. `reached` gives it the later ones that belong to it."""
    g.take("of", ":")
    g.bound += (str(run.letter) for run in runs)
    count, summand = len(g.open), (yield g.product())
    expr, sign = ranges.nested(runs, tests, summand)
    del g.bound[-len(runs) :]
    if len(g.open) > count and isinstance(summand, Sigma):  # Signs in a row have one summand.
        place = len(g.open) - 1
        while place > count and g.open[place].indices <= g.open[place - 1].shared:
            place -= 1
        g.open[place:] = (x._replace(shared=x.shared | sign.indices) for x in g.open[place:])
    g.open.append(sign)
    return expr


def _lower(g: Grammar, token: Token) -> Giving[tuple[list[IndexRange], list[Expr]]]:
    if g.sees("letter", "=") and g.tokens[g.position + 2].kind in ("number", "letter"):
        index = ranges.index_letter(g)  # The braces are left out: sum_k=1^n.
        g.position += 1
        g.is_translated = True
        return [IndexRange(index, (yield g.script()), None)], []
    openings: list[Token] = []
    while opening := g.take("substack", "{", *["("] * (not openings)):
        openings += [opening] * (opening.kind != "substack")
    if not openings:
        raise g.error(SHAPE, token)
    g.brackets += 1
    found = yield from ranges.with_conditions(g, ",", ";", "and", ":")
    g.brackets -= 1
    for opening in reversed(openings):
        g.close(opening)
    return found


def _upper(g: Grammar) -> Rule:
    first, sign = g.next, g.take("-", "+")
    stop = yield g.script()
    runs_on = g.next.kind in ("+", "-") or (g.last.kind == "number" and g.next.kind == "letter")
    if g.last.kind in ("number", "letter") and g.touches() and runs_on:
        g.note(f"the upper bound is read as {g.since(first)}; put a longer one in braces.")
    return build.negate(stop) if sign and sign.kind == "-" else stop


def reached(g: Grammar, terms: list[Expr], signs: Mapping[int, list[OpenSign]]) -> list[Expr]:
    """Return the terms, once each sign has taken those up to the last in which its index is free.

    `signs` holds the open signs of each term, innermost first.
    """
    later: list[Expr] = []  # From the last term backwards.
    lowest: dict[str, int] = {}  # The first place in `later` at which a letter is free.
    for place in reversed(range(len(terms))):
        for indices, holder, shared in signs[place]:
            g.is_translated |= bool(later)
            cut = min(lowest.get(index, len(later)) for index in indices)
            wider = min([cut, *(lowest.get(index, cut) for index in shared)])
            cut = cut if any(map(holds_sum, later[wider:cut])) else wider
            if cut < len(later):
                holder.args = (
                    build.call("+", holder.args[0], *later[cut:][::-1]),
                    *holder.args[1:],
                )
                del later[cut:]
                lowest = {letter: at for letter, at in lowest.items() if at < cut}
        for letter in letters(terms[place]) if place else ():
            lowest.setdefault(letter, len(later))
        later.append(terms[place])
    return later[::-1]


def limit(g: Grammar, token: Token) -> Rule:
    r"""Read `\lim_{n \to \infty} f`, `limit(f, n, inf)` or `Limit[f, n -> Infinity]`."""
    g.take("_", "as")
    opening = g.next if g.next.kind in "({[" else None
    g.position += bool(opening)
    is_call = opening and g.has_comma(0)
    expr = (yield g.sum()) if is_call else None
    g.take(",")
    index = ranges.index_letter(g)
    g.word("goes", "tends", "approaches")
    g.take("→", "to", ",", "=")
    place, sign = g.next, g.take("+")
    if (yield g.script()) != INFINITY:
        message = r"only a limit at infinity is taken, as \lim_{n \to \infty}."
        raise g.error(message, sign or place, UnsupportedError)
    if opening:
        g.close(opening)
    if expr:
        return Limit(index, [expr])
    g.take("of", ",")
    found = Limit(index, [(yield g.product())])
    g.open.append(OpenSign(frozenset([index]), found))
    return found
