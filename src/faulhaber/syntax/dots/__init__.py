"""Sums with dots, such as `1 + 3 + ... + (2n - 1)`: which of the terms shown belong to them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from faulhaber.core import build
from faulhaber.core.errors import LimitError
from faulhaber.core.tree import INFINITY, Expr, Num, Sigma, fold, letters, rebuilt, size, walk
from faulhaber.functions import ARITIES
from faulhaber.syntax.bounds import shifted
from faulhaber.syntax.cursor import Giving, Token
from faulhaber.syntax.dots.general_terms import Terms, total, unsigned
from faulhaber.syntax.dots.patterns import limited_search
from faulhaber.syntax.grammar import Grammar, joined
from faulhaber.syntax.tokens import number

_LARGEST_TERM, _MOST_TERMS, _MOST_GAPS = 80, 200, 8
_WAY_OUT = "Write the general term, as in sum(2k - 1, k, 1, n) or 1 + 3 + ... + (2n - 1)."


def filled(
    g: Grammar, terms: list[Expr], gaps: Mapping[int, tuple[Token, Token]]
) -> Giving[list[Expr]]:
    """Return the terms with sums in place of those around dots.

    `gaps` holds, by the number of terms before them, the dots with the sign that leads to them.
    """
    g.is_translated, (sign, dots) = True, gaps[min(gaps)]
    if len(terms) > _MOST_TERMS or len(gaps) > _MOST_GAPS or max(map(size, terms)) > _LARGEST_TERM:
        raise g.error(
            f"these terms are too many or too long for dots. {_WAY_OUT}", dots, LimitError
        )
    stems = [re.sub(r"_.*|\d+$", "_", name) for name in letters(*terms)]
    if len(set(stems)) < len(stems):
        raise g.error(f"the terms of a sequence have no pattern to follow. {_WAY_OUT}", dots)
    head, *later = (terms[a:b] for a, b in pairwise([0, *gaps, len(terms)]))
    count = yield from _count(g, later)
    is_signed = g.tokens[g.tokens.index(gaps[max(gaps)][1]) + 1].kind in "+-"
    found, reason = None, "these terms follow no pattern that is sure."
    with limited_search():
        if sign.kind != "-" or any(unsigned(term)[0] < 0 for term in head):
            ways = dict.fromkeys(
                tuple(map(tuple, parts)) for parts in _spellings(g, [head, *later])
            )
            found = next(filter(None, (_runs(way[0], way[1:], is_signed) for way in ways)), None)
        reason = reason if found else _reason(head, later)
    if not found:
        raise g.error(f"{reason} {_WAY_OUT}", dots)
    if count:
        assert isinstance(found[-1], Sigma)
        summand, start, _, step = found[-1].args
        assert isinstance(start, Num)
        found[-1] = rebuilt(found[-1], [summand, start, shifted(count, int(start.value) - 1), step])
    return found


def _count(g: Grammar, later: list[list[Expr]]) -> Giving[Expr | None]:
    """Read `to n terms` or `to infinity` after the last dots."""
    if not later[-1] and (g.take("to") or (g.word("up") and g.expect("to", "to"))):
        later[-1] = [(yield g.sum())]
        if later[-1] != [INFINITY] and g.next.text != "terms":
            raise g.error("expected the word terms, as in: to n terms.")
    count = joined("+", later[-1]) if later[-1] and g.word("terms", "times") else None
    if count or later[-1] == [INFINITY]:
        later[-1] = []
    return count


def _reason(head: Terms, later: Sequence[Terms]) -> str:
    if len(head) == 1:
        return "one term before the dots does not show the pattern."
    if later[-1] and total(head, [[]]):
        return "the last term does not fit the pattern of the first ones."
    return "these terms follow no pattern that is sure: arithmetic, geometric or of powers."


def _spellings(g: Grammar, parts: list[list[Expr]]) -> Iterator[Sequence[Terms]]:
    """Yield the terms as written, and with what people leave out of them put back."""
    pointed = [re.fullmatch(r"([1-9]\d{0,8})\.([1-9]\d{0,8})", token.text) for token in g.tokens]
    pairs = {number(found[0]): (int(found[1]), int(found[2])) for found in pointed if found}
    gaps = {b - a for a, b in pairs.values()}
    if len(pairs) > 1 and len(gaps) == 1 and min(gaps) > 0:  # 1.2 + 2.3 for 1*2 + 2*3.

        def visit(node: Expr, args: Sequence[Expr]) -> Expr:
            if isinstance(node, Num) and (pair := pairs.get(Num(abs(node.value)))):
                return build.call("*", pair[0] if node.value > 0 else -pair[0], pair[1])
            return rebuilt(node, args)

        if parts[-1] and isinstance(last := parts[-1][-1], Num) and last.value < 9:
            yield parts  # 1.2 + 2.3 + ... + 8.9 is a progression of decimals as it stands.
        yield [[fold(term, visit) for term in part] for part in parts]
    yield parts
    yield [*parts[:-1], _grouped(parts[-1])]
    yield [_grouped(part) for part in parts]
    counts = [len(letters(term)) for term in parts[-1]]
    if counts and counts[0] and counts.count(0) < 2 and sum(counts) == len(letters(*parts[-1])):
        yield [*parts[:-1], [joined("+", parts[-1])]]


def _grouped(terms: Terms) -> Terms:
    """Return `2n - 3 + 2n - 1` as two terms."""
    groups: list[list[Expr]] = []
    for term in terms:
        if groups and isinstance(term, Num) and len(groups[-1]) == 1 and letters(*groups[-1]):
            groups[-1].append(term)
        else:
            groups.append([term])
    return [joined("+", group) for group in groups]


def _run(head: Terms, later: Sequence[Terms], is_signed: bool) -> Sigma | None:
    """Return one sum for all these terms, which may show their pattern at either end."""
    if not later[-1]:
        return total(head, later, is_signed)
    *middle, tail = (part[::-1] for part in later)
    forwards, backwards = (head, later, is_signed), (tail, [*middle[::-1], head[::-1]], True)
    if len(head) == 1 < len(tail):
        return total(*backwards)
    return total(*forwards) or (total(*backwards) if len(head) == len(tail) == 1 else None)


def _is_apart(term: Expr, others: Terms) -> bool:
    """Tell a term that cannot be meant as one of the others, as 5x or log(n) after 1/n."""
    own = unsigned(term)[1].label
    is_new_function = own[0] in ARITIES and all(x.label != own for y in others for x in walk(y))
    return bool(letters(term)) and (is_new_function or letters(term).isdisjoint(letters(*others)))


def _runs(head: Terms, later: Sequence[Terms], is_signed: bool) -> list[Expr] | None:
    """Return one sum, or several in a row, and then any terms of another kind."""
    if found := _run(head, later, is_signed):
        return [found]
    tail = later[0]
    for cut in range(min(len(tail) - 1, 4), 0, -1):
        if not later[1:] and not all(_is_apart(x, [*head, *tail[:cut]]) for x in tail[cut:]):
            continue
        if found := _run(head, [tail[:cut]], True):
            rest = _runs(tail[cut:], later[1:], is_signed) if later[1:] else tail[cut:]
            return [found, *rest] if rest else None
    return None
