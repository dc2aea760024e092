"""Fit a general term to the first terms of a sum, by their shape and the numbers that vary."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import islice, product, repeat
from typing import NamedTuple

from flint import fmpq

from faulhaber.algebra import evaluate, write
from faulhaber.algebra.scalar import Scalar
from faulhaber.core import build
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.tree import (
    INFINITY,
    ONE,
    ZERO,
    Expr,
    Num,
    Op,
    Sigma,
    letters,
    outermost_sums,
    replace_sums,
    size,
    substitute,
)

_MOST_FITS = 32  # Of one shape: the numbers in it may each fit in several ways.
_MOST_UNROLLED = 100  # Terms of an inner sum, as in 1 + (1 + 2) + ... + (1 + ... + n).
_HIGHEST_POWER = 12
_MOST_VALUES = 5000
_ENDLESS = repeat(True)
_steps: ContextVar[Iterator[bool]] = ContextVar("steps", default=_ENDLESS)

Column = Sequence[Expr | None]  # One part of each term; None where it does not show, as in 1^m.


class Fit(NamedTuple):
    """`term(j)` is term number j, from 0. Each inverse gives the j at which a part has a value."""

    term: Callable[[Scalar], Expr]
    inverses: Sequence[Callable[[Scalar], Expr]] = ()
    origin: int | None = None  # The index at which a part such as 2k is first.


class _ExhaustedError(Exception):
    pass


@contextmanager
def limited_search() -> Iterator[None]:
    """Leave the block once it has tried many more terms than any pattern of ours takes."""
    token = _steps.set(repeat(True, _MOST_VALUES))
    try:
        with suppress(_ExhaustedError):
            yield
    finally:
        _steps.reset(token)


def value(expr: Expr) -> Scalar | None:
    """Return the value of a term, or None if it has none."""
    if not next(_steps.get(), False):
        raise _ExhaustedError
    try:
        parts = [_unrolled(sigma) for sigma in outermost_sums(expr)]
        return evaluate.scalar(replace_sums(expr, parts))
    except FaulhaberError:
        return None


def _unrolled(sigma: Sigma) -> Expr:
    summand, *ends = sigma.args
    start, stop, step = (x.integer if (x := value(end)) is not None else None for end in ends)
    if start is None or stop is None or step != 1 or not 0 <= stop - start < _MOST_UNROLLED:
        raise FaulhaberError
    return build.add(*(substitute(summand, {sigma.index: Num(k)}) for k in range(start, stop + 1)))


def agree(a: Expr, b: Expr) -> bool:
    x = value(a)
    return x is not None and x == value(b)


def common_step(shown: Sequence[Expr], stop: Expr) -> Expr | None:
    """Return the step of `1, 3, 5, ..., stop`, if it has one that may end there."""
    values = [x for x in map(value, shown) if x is not None]
    if len(values) < len(shown):
        return None
    step = values[1] - values[0] if values[1:] else Scalar.of(1)
    if not step or any(x != values[0] + step * j for j, x in enumerate(values)):
        return None
    last = None if stop == INFINITY else value(stop)
    count = None if last is None else (last - values[0]) / step
    if count is not None and not count.letters and (count.integer or 0) < len(shown):
        return None
    return write.tree(step)


def fits(column: Column, ends: bool = False) -> Iterator[Fit]:
    """Yield the general terms that give a column: by shape, arithmetic, geometric, then powers.

    With `ends`, the column is just the first and the last term, and numbers count in ones.
    """
    known = [(j, x) for j, x in enumerate(column) if x is not None]
    if all(x == known[0][1] for _, x in known):
        yield Fit(lambda j: known[0][1])
        return
    found = [*islice(_by_shape(column, ends), _MOST_FITS), *_by_value(known, ends)]
    for fit in found[::-1] if ends else found:
        if all(agree(fit.term(Scalar.of(j)), x) for j, x in known[: 1 if ends else None]):
            yield fit


def _by_shape(column: Column, ends: bool) -> Iterator[Fit]:
    model = max((x for x in reversed(column) if x is not None), key=size)
    if not isinstance(model, Op):
        return
    if ends and model.name in "+*" and any(x and x.label != model.label for x in column):
        return
    rows = [_parts(x, model) for x in column]
    choices = [list(islice(fits(part, ends), 3)) for part in zip(*rows, strict=True)]
    for chosen in product(*choices):
        yield Fit(
            lambda j, chosen=chosen: Op(model.name, [fit.term(j) for fit in chosen]),  # type: ignore[misc]
            [inverse for fit in chosen for inverse in fit.inverses],
            next((fit.origin for fit in chosen if fit.origin is not None), None),
        )


def _parts(expr: Expr | None, model: Op) -> Column:
    """Return the arguments that a term would have in the shape of the model: x is 1*x^1/1."""
    own = expr.args if isinstance(expr, Op) and expr.name == model.name else None
    if own and len(own) == len(model.args):
        return own
    if expr is not None and model.name in "+*":
        spare, parts = list(own or [expr]), list[Expr]()
        for slot in map(letters, model.args):
            found = next((x for x in spare if letters(x) & slot or letters(x) == slot), None)
            parts.append(spare.pop(spare.index(found)) if found else Num(int(model.name == "*")))
        if not spare or spare == [ZERO]:
            return [ZERO, *parts[1:]] if spare else parts
    if expr is not None and (model.name == "/" or (model.name == "^" and expr != ONE)):
        return expr, ONE
    if expr == ONE and model.name == "root":
        return ONE, model.args[1]
    return [None] * len(model.args)


def _is_plain(expr: Expr) -> bool:
    """Tell 2 and 1/2 from 2^2, whose pattern lies in its parts."""
    if isinstance(expr, Op) and expr.name in "/-":
        return all(map(_is_plain, expr.args))
    return isinstance(expr, Num)


def _by_value(known: Sequence[tuple[int, Expr]], ends: bool) -> Iterator[Fit]:
    (i, first), (j, second) = known[-2:]
    a, b = value(first), value(second)
    if a is None or b is None or j != i + 1:
        return
    is_sure = len(known) > 2 or (_is_plain(first) and _is_plain(second))
    if ends:
        is_linear = all(sum(k for _, k in m) <= 1 for x in (a, b) for _, m in x.terms())
        in_ones = any(all(c == 1 for c, m in x.terms() if m) for x in (a, b))
        if is_sure or (
            (a.letters or b.letters) and is_linear and in_ones and (a + b).is_polynomial
        ):
            yield _arithmetic(a, Scalar.of(-1 if ((b - a).rational or 0) < 0 else 1))
        return
    ratio = b / a if a and b else None
    grows = bool(b.letters) and a.letters <= b.letters
    if ratio and ratio.letters and (is_sure or ratio.is_polynomial):
        yield _geometric(a / ratio**i, ratio)
    if is_sure or (grows and not any(isinstance(x, Op) and x.name == "^" for x in (first, second))):
        yield _arithmetic(a - (b - a) * i, b - a)
    if ratio and not ratio.letters and is_sure and i < _MOST_UNROLLED:
        yield _geometric(a / ratio**i, ratio)
    if is_sure and a.rational and b.rational:
        yield from _powers(a.rational, b.rational, i, value(known[0][1]))


def _arithmetic(first: Scalar, step: Scalar) -> Fit:
    inverses = [lambda x: write.tree((x - first) / step)] if step else []
    return Fit(
        lambda j: write.tree(first + step * j),
        inverses,
        (first / step).integer if (step.integer or 0) > 0 else None,
    )


def _geometric(first: Scalar, ratio: Scalar) -> Fit:
    def term(j: Scalar) -> Expr:
        return build.multiply(write.tree(first), build.power(write.tree(ratio), write.tree(j)))

    def inverse(x: Scalar) -> Expr:
        growth, base = x / first, abs(ratio.rational or fmpq(1))
        growth = 1 / growth if base < 1 and growth else growth
        return build.call("log", write.tree(growth), max(base, 1 / base))

    return Fit(term, [inverse] if ratio.rational else [])


def _root(x: fmpq, order: int) -> fmpq | None:
    root = fmpq(x.p.root(order), x.q.root(order)) if x > 0 else x
    return root if x >= 0 and root**order == x else None


def _powers(a: fmpq, b: fmpq, place: int, first: Scalar | None) -> Iterator[Fit]:
    """Yield c*(u + v*j)^p with the values a and b at j = place and the next, c being 1 or first."""
    scales = dict.fromkeys([fmpq(1), (first and first.rational) or fmpq(1)])
    for scale, order in product(scales, range(2, _HIGHEST_POWER + 1)):
        low, high = _root(a / scale, order), _root(b / scale, order)
        if low is not None and high is not None:
            yield _power(
                scale,
                _arithmetic(Scalar.of(low - (high - low) * place), Scalar.of(high - low)),
                order,
            )


def _power(scale: fmpq, base: Fit, order: int) -> Fit:
    def inverse(x: Scalar) -> Expr:
        root = None if x.rational is None else _root(x.rational / scale, order)
        return base.inverses[0](Scalar.of(root)) if root is not None and base.inverses else Num(-1)

    return Fit(
        lambda j: build.multiply(scale, build.power(base.term(j), order)), [inverse], base.origin
    )
