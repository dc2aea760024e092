"""Sums in words: `sum of k^2 from k = 1 to n`, `the sum of the first n odd numbers`."""

from itertools import islice, pairwise

from faulhaber.core import build
from faulhaber.core.tree import ONE, ZERO, Expr, Num, Op, Sym, fresh, holds_sum, letters
from faulhaber.syntax import conditions, ranges, sum_signs
from faulhaber.syntax.bounds import IndexRange, greatest, shifted
from faulhaber.syntax.cursor import Giving, Rule, Token
from faulhaber.syntax.grammar import Grammar, joined

_EXPONENTS = {"squares": 2, "cubes": 3, "reciprocals": -1}
_ENDS = ("number", "letter", ")", "}", "!")  # Of a factor.
_SHAPE = r"write a sum as \sum_{k=1}^{n} k^2 or sum k^2 from k = 1 to n, or give the summand alone."


def sentence(g: Grammar, token: Token) -> Rule:
    """Read what follows the word sum, or a sum sign without limits."""
    g.take("of")
    if g.next.kind in ("from", "for", "over", "as") or leads_with_index(g):
        return (yield range_first(g, token))
    if g.next.kind == "word":
        return (yield _phrase(g, token))
    _separate_range(g)
    summand = yield g.sum()
    if g.has_dots and holds_sum(summand) and not has_range(g):
        return summand  # The sum of 1 + 2 + ... + n.
    return (yield ranges_after(g, summand, token))


def _separate_range(g: Grammar) -> None:
    """Put in the comma that `sum k^2 k = 1 to n` lacks."""
    tokens = list(islice(g.level(), 100))
    for before, token, after, further in zip(*(tokens[i:] for i in range(4)), strict=False):
        if before.kind in (",", "from", "for"):
            return
        is_apart = before.kind in _ENDS and g.text[token.place - 1].isspace()
        if not (is_apart and token.kind == "letter" and after.kind in ("=", "from")):
            continue
        place = g.tokens.index(token, g.position)
        is_repeated = any(t.text == token.text for t in g.tokens[g.position : place])
        if after.kind == "=":
            g.tokens.insert(place, Token(",", "", token.place))
        elif is_repeated and further.text != token.text:
            message = f"this {token.text} may be a factor or the index: put * or a comma before it."
            raise g.error(message, token)
        return


def leads_with_index(g: Grammar, skip: int = 0) -> bool:
    """Tell `k from 1 to n of k^2` from `k from 1 to n`, whose k is the summand."""
    kinds = [token.kind for token in islice(g.level(skip), 40)]
    if not ranges.comes_next(g, skip) or kinds[1] not in ("from", "between"):
        return ranges.comes_next(g, skip)
    return any(b == "of" and a != "step" for a, b in pairwise(kinds))


def has_range(g: Grammar) -> bool:
    """Tell whether the range of an index comes next, after a summand."""
    if g.next.kind in ("from", "over", "between"):
        return True
    if g.next.kind not in (",", "for", "as", "where", "with") or not ranges.comes_next(g, 1):
        return False
    kinds: list[str] = []
    for token in g.level(1):
        if token.kind in ("where", "with", "if", "otherwise", ";") and kinds:
            break
        kinds.append(token.kind)
    return bool({"to", "...", "from", "in", "between"}.intersection(kinds))


def range_first(g: Grammar, token: Token) -> Rule:
    """Read `from k = 1 to n of f`, or `(k = 1 to n) f`."""
    opening = g.take("(", "[", "{")
    if not opening:
        _separate_stop(g)
    runs, tests = yield from _ranges(g, token, further=False)
    is_inside = bool(opening and g.take(","))
    if opening and not is_inside:
        g.close(opening)
    g.take(",", "of", ":")
    if runs[0].letter is None and g.next.kind in ("end", ".", "?"):  # The sum from 1 to 100.
        run = with_index(g, runs[0], ONE, token)
        return run.around(Sym(str(run.letter)))
    if runs[0].letter is None or is_inside:
        summand = yield g.sum()
        if opening and is_inside:
            g.close(opening)
        return ranges.nested([with_index(g, runs[0], summand, token)], tests, summand)[0]
    return (yield sum_signs.summed(g, runs, tests))


def _separate_stop(g: Grammar) -> None:
    """Take the first space between two factors as the `of` that `k = 1 to n k^2` lacks."""
    tokens = list(islice(g.level(), 40))
    if any(token.kind in ("of", ",", ":") for token in tokens):
        return
    for before, token in pairwise(tokens):
        is_gap = g.text[token.place - 1].isspace() and before.kind in _ENDS
        if is_gap and token.kind in ("number", "letter", "function", "(", "frac", "∑"):
            g.tokens.insert(g.tokens.index(token, g.position), Token("of", "", token.place))
            return


def ranges_after(g: Grammar, summand: Expr, token: Token) -> Rule:
    """Read the ranges and conditions that follow a summand."""
    if g.next.kind not in (",", "for", "from", "over", "as", "where", "with", "between"):
        raise g.error(_SHAPE, token)
    g.has_sum = True
    runs, tests = yield from _ranges(g, token, further=True)
    runs = [with_index(g, run, summand, token) for run in runs]
    # A range that uses another's index lies within it, wherever it is written.
    if any(runs[-1].letter in letters(run.start, run.stop or ONE) for run in runs[:-1]):
        runs.reverse()
    return ranges.nested(runs, tests, summand)[0]


def _ranges(g: Grammar, token: Token, further: bool) -> Giving[tuple[list[IndexRange], list[Expr]]]:
    runs: list[IndexRange] = []
    tests: list[Expr] = []
    g.is_translated = True
    while not runs or (further and _another_range(g)):
        g.take(",", "and")
        g.take("for", "over", "as", "where", "with")
        g.word("all")
        if g.next.kind in ("from", "between"):
            runs.append((yield from ranges.run(g, named=False)))
        else:
            parity = g.word("odd", "even")
            runs += yield from ranges.several(g)
            tests += _parity(parity, Sym(str(runs[-1].letter)))
    if any(run.stop is None for run in runs):
        raise g.error("expected the end of the range, as in k = 1 to n.")
    while further and _a_test_follows(g, runs):
        g.position += 1
        g.word("that")
        is_bare = g.next.text in ("odd", "even") and runs[-1].letter
        tests.append(
            (yield conditions.condition(g, Sym(str(runs[-1].letter)) if is_bare else None))
        )
    return runs, tests


def _another_range(g: Grammar) -> bool:
    if g.next.kind not in (",", "and", "for") or not ranges.comes_next(g, 1):
        return False
    for token in g.level(3):
        if token.kind in ("=", "to", "...", ":", "from"):
            return token.kind != "="
    return False


def _a_test_follows(g: Grammar, runs: list[IndexRange]) -> bool:
    if g.next.kind == "if" or g.next.text == "such":
        return True
    named = {token.text for token in islice(g.level(), 30)}
    is_about_index = bool(named & {"odd", "even", *(run.letter for run in runs)})
    return g.next.kind in (",", "where", "with", "for", "and") and is_about_index


def _parity(word: str, index: Expr) -> list[Expr]:
    return [conditions.leaves(index, Num(2), Num(word == "odd"))] if word else []


def with_index(g: Grammar, run: IndexRange, summand: Expr, token: Token) -> IndexRange:
    if run.letter:
        return run
    found = letters(summand)
    candidates = found - letters(run.start, run.stop or ONE, run.step)
    if not found:
        return run._replace(letter=fresh("k", letters(run.start, run.stop or ONE, run.step)))
    if "k" not in candidates and len(candidates or found) != 1:
        raise g.error("cannot tell the index: name it, as in from k = 1 to n.", token)
    return run._replace(letter="k" if "k" in candidates else min(candidates or found))


def _phrase(g: Grammar, token: Token) -> Rule:
    """Read `the squares of the first n odd numbers`, or `the even numbers from 2 to 100`."""
    exponents, parities, divisors, count = [], [], list[Expr](), None
    while True:
        if g.word("first") and count is None:
            count = yield g.sum()
        elif word := g.word(*_EXPONENTS):
            exponents.append(_EXPONENTS[word])
        elif word := g.word("odd", "even"):
            parities.append(word)
        elif g.word("multiples") and not divisors:
            while g.take("or" if divisors else "of"):
                divisors.append((yield g.sum()))
        elif not g.word("the", "all", "of", "natural", "positive", "whole", "numbers", "integers"):
            break
        elif g.last.text == "of" and not exponents:
            raise g.error(_SHAPE, g.last)
    is_ranged = g.next.text in ("from", "between", "up", "below", "less")
    is_named = is_ranged if divisors else g.last.kind == "word"
    if len(parities) > 1 or (count is None) != is_ranged or not is_named:
        raise g.error(_SHAPE, None if g.next.kind == "word" else token)
    if count is not None:
        run = IndexRange(None, ONE, count)
    elif g.word("up") and g.expect("to", "to"):
        run = IndexRange(None, ONE, (yield g.sum()))
    elif g.word("below") or (g.word("less") and g.word("than")):
        run = IndexRange(None, ONE, greatest((yield g.sum()), strict=True))
    else:
        run = yield from ranges.run(g, named=False)
    is_of_numbers = g.tokens[g.tokens.index(token) :][:20]
    if (
        count is None
        and exponents
        and not any(t.text in ("numbers", "integers") for t in is_of_numbers)
    ):
        g.note("the range is read as that of the bases, not of their powers.")
    if run.stop is None:
        raise g.error("expected the end of the range, as in from 1 to n.")
    index = fresh("k", letters(run.start, run.stop, run.step, *divisors))
    term: Expr = Sym(index)
    tests = _parity("".join(parities), term) if count is None else []
    if divisors:
        tests.append(joined("or", [conditions.leaves(term, d, ZERO) for d in divisors]))
    if parities and count is not None:
        term = shifted(build.multiply(2, term), -(parities == ["odd"]))
    for exponent in reversed(exponents):
        term = Op("/", [ONE, term]) if exponent < 0 else build.power(term, exponent)
    g.is_translated = True
    return ranges.nested([run._replace(letter=index)], tests, term)[0]
