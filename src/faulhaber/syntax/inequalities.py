r"""Ranges as chains of inequalities: `k \ge 1`, `1 \le i < j \le n`, `0 \le i, j < n`."""

from itertools import pairwise

from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import CONSTANTS, INFINITY, Expr, Num, Sym, letters
from faulhaber.syntax import bounds
from faulhaber.syntax.bounds import IndexRange
from faulhaber.syntax.cursor import Giving
from faulhaber.syntax.grammar import Grammar

ORDERS = ("<", "<=", ">", ">=")


def chain(g: Grammar) -> Giving[list[IndexRange]]:
    """Read a chain, whose inner members are the indices, and return their ranges."""
    first, links, signs = g.next, [(yield from _link(g))], list[str]()
    while sign := g.take(*ORDERS):
        signs.append(sign.kind)
        links.append((yield from _link(g)))
    g.is_translated = True
    if g.next.kind in ("|", "∤"):
        message = "a sum over divisors needs a range: write sum(f*[mod(n, d) = 0], d, 1, n)."
        raise g.error(message, None, UnsupportedError)
    if len(links) == 2 and signs[0][0] == ">":  # k >= 1
        links, signs = [[INFINITY], *links], [">", *signs]
    elif len(links) == 2 and isinstance(links[0][0], Num):  # 0 <= k
        links, signs = [*links, [INFINITY]], [*signs, "<"]
    if signs and all(sign[0] == ">" for sign in signs):
        links, signs = links[::-1], [sign.replace(">", "<") for sign in signs[::-1]]
    indices = [x.name for link in links[1:-1] for x in link if isinstance(x, Sym)]
    if (
        len(links) < 3
        or len(links[0] + links[-1]) > 2
        or any(sign[0] == ">" for sign in signs)
        or len(set(indices) - CONSTANTS - {*g.bound}) != sum(map(len, links[1:-1]))
        or letters(*links[0], *links[-1]).intersection(indices)
        or any(len(a) > 1 for a, _ in pairwise(links[:-1]))
    ):
        message = r"write the range with both its ends, as \sum_{k=1}^{n} or 1 \le i < j \le n."
        raise g.error(message, first)
    runs, lower = [], links[0][0]
    for link, order in zip(links[1:-1], signs, strict=False):
        start = bounds.least(lower, order == "<")
        stop = bounds.greatest(links[-1][0], signs[-1] == "<")
        runs += [IndexRange(x.name, start, stop, empty=True) for x in link if isinstance(x, Sym)]
        lower = link[0]
    return runs


def _link(g: Grammar) -> Giving[list[Expr]]:
    """Read one member of a chain: an expression, or letters such as `i, j`."""
    is_closed = g.position > 3 and g.last.kind in ORDERS and _closes_a_chain(g)
    found = [(yield g.sum(is_bound=True))]
    while isinstance(found[-1], Sym) and g.sees(",", "letter") and not is_closed:
        if g.tokens[g.position + 2].kind not in (",", *ORDERS):
            break
        g.position += 2
        found.append(Sym(g.last.text))
    return found


def _closes_a_chain(g: Grammar) -> bool:
    """Tell the n of `1 <= k <= n, j < k` from the i of `1 <= i, j <= n`."""
    return g.tokens[g.position - 3].kind in ORDERS and g.sees("letter", ",")
