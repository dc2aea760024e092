"""Find the sum whose terms are those shown around dots. It has to give every one of them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, count, islice
from typing import NamedTuple

from faulhaber.algebra import compiled, write
from faulhaber.algebra.scalar import Scalar
from faulhaber.core import build, limits
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.state import precision
from faulhaber.core.tree import (
    INFINITY,
    ONE,
    ZERO,
    Binder,
    Expr,
    Num,
    Op,
    Sigma,
    Sym,
    fold,
    fresh,
    letters,
    rebuilt,
    size,
    substitute,
    walk,
)
from faulhaber.functions import TABLE
from faulhaber.syntax.bounds import shifted
from faulhaber.syntax.dots import patterns
from faulhaber.syntax.dots.patterns import agree, value

_STARTS = (1, 0, *range(2, 13), -1, -2, -3)
_MOST_TRIED = 40  # Ways to take the last term as the general one, and fits.
_SAMPLES = (*range(1, 65), 81, 100, 125, 128, 243, 256, 625, 729, 1000, 1024, 10**4, 10**5)
_OF_BOUNDS = ("floor", "ceil", "log", "min", "max")
_HITS = 4  # Values of its letters at which a last term is compared with the general one.
_SCREEN_BITS = 128

Terms = Sequence[Expr]


class Candidate(NamedTuple):
    """A general term and its first index. `places` proposes the indices that give a term."""

    term: Expr
    start: int
    places: Callable[[Expr], Iterator[Expr]]


def total(head: Terms, later: Sequence[Terms], is_signed: bool = True) -> Sigma | None:
    """Return the sum that starts with `head`, and has the `later` terms after each run of dots.

    It is infinite if none follow the last dots. Without `is_signed` they may have either sign.
    """
    shown = [term for part in (head, *later) for term in part]
    names = {x.index if isinstance(x, Binder) else x.label[0] for t in shown for x in walk(t)}
    index = "j" if "k" in names and "j" not in names else fresh("k", map(str, names))
    if len(head) > 1 and later[-1] and all(agree(head[0], term) for term in shown):
        return None  # Any count would pass, as in n + 2(n/2) + 4(n/4) + ... + n(n/n).
    for candidate in _candidates(head, [part for part in later if part], index):
        term, start, _ = candidate
        if not all(agree(_at(term, index, Num(start + j)), x) for j, x in enumerate(head)):
            continue
        stop: Expr | None = INFINITY
        least = start + max(len(head), 2) - 1
        for part in later:
            least += len(part)
            stop = stop and (_stop(candidate, index, part, least, is_signed) if part else INFINITY)
        if stop:
            return Sigma(index, 1, False, [term, Num(start), stop, ONE])
    return None


def _at(term: Expr, index: str, place: Expr) -> Expr:
    return substitute(term, {index: place})


def unsigned(expr: Expr) -> tuple[int, Expr]:
    """Return the sign that a term is written with, and the rest of it."""
    if isinstance(expr, Op) and expr.name in "*/":
        sign, first = unsigned(expr.args[0])
        return sign, Op(expr.name, [first, *expr.args[1:]])
    is_negative = expr.value < 0 if isinstance(expr, Num) else expr.label == ("-",)
    return (-1, build.negate(expr)) if is_negative else (1, expr)


def _candidates(head: Terms, later: Sequence[Terms], index: str) -> Iterator[Candidate]:
    signs, sizes = zip(*map(unsigned, head), strict=True)
    alternates = len(head) > 1 and all(s == signs[0] * (-1) ** j for j, s in enumerate(signs))

    def signed(term: Expr, start: int) -> Expr:
        if not alternates:
            return term if signs[0] > 0 else build.negate(term)
        exponent = shifted(Sym(index), -((start + (signs[0] < 0)) % 2))
        return build.multiply(build.power(-1, exponent), term)

    last = later[-1][-1] if later else None
    for term in islice(_generalised(last, head, index), _MOST_TRIED) if last else ():
        for start in _starts(head[0]):
            if (first := value(_at(term, index, Num(start)))) is None:
                continue
            if first in (value(head[0]), value(build.negate(head[0]))):
                yield Candidate(term, start, _atoms)
                yield Candidate(signed(unsigned(term)[1], start), start, _atoms)
    if len(head) == 1 and not last:
        return
    ends = [unsigned(later[0][0])[1]] if len(head) == 1 else []
    attempts = [([*sizes, *ends], signed), ([*head, *later[0][:1]] if ends else head, None)]
    for column, sign in attempts:
        for fit in islice(patterns.fits(column, bool(ends)), _MOST_TRIED):
            start = fit.origin or 0
            term = fit.term(Scalar.letter(index) - start)
            yield Candidate(sign(term, start) if sign else term, start, _inverted(fit, start, head))


def _starts(first: Expr) -> list[int]:
    numbers = (int(x.value) for x in walk(first) if isinstance(x, Num) and x.value.q == 1)
    return list(dict.fromkeys([*_STARTS, *(x + d for x in islice(numbers, 4) for d in (0, -1, 1))]))


def _atoms(expr: Expr) -> Iterator[Expr]:
    """Yield the letters and the whole numbers of a term, and then its floors and the like."""
    for node in dict.fromkeys(node for node in walk(expr) if not node.args):
        if node.value.q == 1 if isinstance(node, Num) else node.label[0] in letters(expr):
            yield node
    yield from (node for node in walk(expr) if node.args and node.label[0] in _OF_BOUNDS)


def _generalised(last: Expr, head: Terms, index: str) -> Iterator[Expr]:
    """Yield the last term with the index in place of a bound, a letter, or else a number.

    The floor of 1 + 2 + ... + floor(n/2) is a bound, since no earlier term shows one.
    """
    earlier, labels = letters(*head), {node.label for term in head for node in walk(term)}

    def order(atom: Expr) -> tuple[int, ...]:
        name, rank = atom.label[0], isinstance(atom, Num) - size(atom)
        return rank, name in earlier, name != "n", name not in ("N", "m", "k")

    for atom in sorted((x for x in _atoms(last) if not x.args or x.label not in labels), key=order):
        uses = sum(node == atom for node in walk(last))
        if isinstance(atom, Sym) or len(head) > 1:
            for taken in range(uses, 0, -1):
                for chosen in islice(combinations(range(uses), taken), _MOST_TRIED):
                    yield _replaced(last, atom, chosen, Sym(index))


def _replaced(expr: Expr, atom: Expr, chosen: Sequence[int], new: Expr) -> Expr:
    seen = count()
    return fold(
        expr, lambda x, args: new if x == atom and next(seen) in chosen else rebuilt(x, args)
    )


def _inverted(fit: patterns.Fit, start: int, head: Terms) -> Callable[[Expr], Iterator[Expr]]:
    def places(last: Expr) -> Iterator[Expr]:
        parts = dict.fromkeys([*walk(unsigned(last)[1]), last, ONE, ZERO])
        for x in (x for x in map(value, reversed(parts)) if x is not None):
            for inverse in fit.inverses:
                with suppress(FaulhaberError):
                    place = value(build.add(inverse(x), start))
                    if place is not None and place.is_polynomial:
                        yield write.tree(place)
        yield from map(Sym, sorted(letters(*head)))  # As in n + n/2 + n/3 + ... + 1.

    return places


def _stop(
    candidate: Candidate, index: str, tail: Terms, least: int, is_signed: bool
) -> Expr | None:
    """Return the index, `least` or more, of the last of these terms."""
    early = (value(_at(candidate.term, index, Num(least + j))) for j in range(_HITS))
    own = [int(abs(x.rational.p)) for x in early if x is not None and x.rational is not None]
    for stop in islice(dict.fromkeys(candidate.places(tail[-1])), _MOST_TRIED):
        hits = list(islice(_hits(stop, least, [*_SAMPLES, *own]), _HITS))
        signs = [_sign(candidate.term, index, place, tail, point) for place, point in hits]
        is_enough = len(hits) == (_HITS if letters(stop) else 1)
        if is_enough and all(signs) and (1 in signs or not is_signed):
            return stop
    return None


def _hits(stop: Expr, least: int, samples: list[int]) -> Iterator[tuple[int, dict[str, Expr]]]:
    """Yield values of the letters at which a stop is a whole number that is large enough."""
    names = sorted(letters(stop))
    if not names:
        place = value(stop)
        if place is not None and place.integer is not None and place.integer >= least:
            yield place.integer, {}
        return
    steepness = sum(map(_steepness, walk(stop)))  # Vast values would take long to compare.
    samples = [x for x in samples if x <= {0: 10**12, 1: 16}.get(steepness, 0)]
    with suppress(FaulhaberError):
        yield from _whole_values(stop, names, least, samples)


def _steepness(node: Expr) -> int:
    """Return 0 for an operation that keeps values small, 1 for 2^n or n!, and 2 for worse."""
    match node:
        case Op("^", (_, Num(exponent))):
            return 2 * (abs(exponent) > 20)
        case Op("^", (Num(base), _)) if limits.height(base) > 1000:
            return 2
        case Op("^", (_, exponent)):
            return 1 + any(isinstance(x, Num) and abs(x.value) > 100 for x in walk(exponent))
    return isinstance(node, Op) and node.name in TABLE and bool(TABLE[node.name].bits)


def _whole_values(
    stop: Expr, names: list[str], least: int, samples: list[int]
) -> Iterator[tuple[int, dict[str, Expr]]]:
    function, enclosed = compiled.exact(stop, names), compiled.ball(stop, names)
    for x in dict.fromkeys(samples):
        spread = [x * (3 * i + 1) + i for i in range(len(names))]
        for point in [spread, spread[::-1]][: len(names)]:
            with suppress(FaulhaberError):
                with precision(_SCREEN_BITS):  # Spares algebra what is plainly not whole.
                    if not enclosed(*point).contains_integer():
                        continue
                found = function(*point)
                if found.denominator == 1 and found >= least:
                    yield int(found), dict(zip(names, map(Num, point), strict=True))


def _sign(term: Expr, index: str, stop: int, tail: Terms, point: dict[str, Expr]) -> int:
    """Return 1 if the terms up to `stop` are the tail, -1 if they are its negatives, else 0."""
    ours = [substitute(term, {**point, index: Num(stop - j)}) for j in range(len(tail))]
    theirs = [substitute(x, point) for x in reversed(tail)]
    if all(map(agree, ours, theirs)):
        return 1
    return -all(agree(build.negate(a), b) for a, b in zip(ours, theirs, strict=True))
