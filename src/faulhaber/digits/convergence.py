"""Decide whether an infinite sum converges, from the expansion of its summand at infinity."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from flint import fmpq

from faulhaber.algebra.scalar import ZERO, Scalar
from faulhaber.core import limits
from faulhaber.core.errors import DivergenceError, UnsupportedError
from faulhaber.core.state import precision
from faulhaber.digits import effort
from faulhaber.digits.constants import natural, reach, real_sign, sign

_STEP_SECONDS = 1e-3  # For each term, at each power.


class EndlessTerm(NamedTuple):
    """coefficient * ratio^j * j^degree * x^exponent * log(x)^logs, at x = j + origin for j >= 0."""

    coefficient: Scalar
    ratio: Scalar
    origin: Scalar
    exponent: Scalar
    logs: int = 0
    degree: int = 0


def growth(ratio: Scalar) -> int:
    """Return the sign of |ratio| - 1."""
    if (value := ratio.rational) is not None:
        return (abs(value) > 1) - (abs(value) < 1)
    return sign(lambda: abs(ratio.ball()) - 1, [ratio])


def is_summable(ratio: Scalar, power: Scalar, logs: int | fmpq = 0) -> bool:
    """Tell whether the sum of ratio^j * j^power * log(j)^logs converges."""
    if rate := growth(ratio):
        return rate < 0
    excess = power + 1 if ratio == 1 else power
    if fall := real_sign(excess):
        return fall < 0
    # With q = 1 and Re(p) = -1, a power other than -1 itself turns, and Dirichlet's test applies.
    return logs < (-1 if ratio == 1 and not excess else 0)


def divergence(ratio: Scalar, power: Scalar, logs: int | fmpq = 0) -> DivergenceError:
    """Return the refusal of a sum whose terms are like ratio^j * j^power * log(j)^logs."""
    if growth(ratio) > 0 or (real_sign(power), logs) >= (0, 0):
        reason = "its terms do not tend to 0"
    else:
        reason = "its terms fall too slowly, as those of the harmonic series do"
    return DivergenceError(f"the sum diverges: {reason}. Give a last index.")


def require_convergence(terms: Iterable[EndlessTerm]) -> None:
    """Refuse the sum of these terms if it diverges. Letters may stand in all but two places.

    A term with letters in its ratio or exponent is left to the caller's guards. The others expand
    into constants times q^j * j^p * log(j)^i, where p steps down from each term's degree. The sum
    converges if and only if the constants cancel wherever that is not summable.
    """
    classes: list[list[EndlessTerm]] = []
    for term in terms:
        if term.ratio.letters or term.exponent.letters or is_summable(term.ratio, _top(term)):
            continue
        if (home := next((c for c in classes if _can_cancel(c[0], term)), None)) is None:
            classes.append([term])
        else:
            home.append(term)
    for members in classes:
        _require_cancellation(members)


def _top(term: EndlessTerm) -> Scalar:
    return term.exponent + term.degree


def _can_cancel(first: EndlessTerm, second: EndlessTerm) -> bool:
    return first.ratio == second.ratio and (first.exponent - second.exponent).integer is not None


def _require_cancellation(terms: Sequence[EndlessTerm]) -> None:
    ratio, heights = terms[0].ratio, [(_top(t) - _top(terms[0])).integer or 0 for t in terms]
    highest = max(heights)
    top, expansions = _top(terms[0]) + highest, [_expansion(term) for term in terms]
    ends = all(natural(term.exponent) is not None and not term.logs for term in terms)
    for steps in count():
        power = top - steps
        if is_summable(ratio, power) or (ends and real_sign(power) < 0):
            return
        if steps == 2 * len(terms):  # Only an identity lasts so long.
            with precision(64):
                left = limits.size(reach(power.ball().real))
            effort.foresee(left * _STEP_SECONDS * len(terms))
        if steps > len(terms) ** 2 + 8 and real_sign(power + 1) < 0:
            raise UnsupportedError("growing terms of the summand seem to cancel; simplify it.")
        totals: dict[int, Scalar] = defaultdict(lambda: ZERO)
        for height, expansion in zip(heights, expansions, strict=True):
            if height >= highest - steps:
                for logs, coefficient in enumerate(next(expansion)):
                    totals[logs] += coefficient
        if any(map(_is_nonzero, totals.values())):
            raise divergence(ratio, power)


def _expansion(term: EndlessTerm) -> Iterator[list[Scalar]]:
    """Yield for each power of j, from the top down, the coefficients of the powers of log(j).

    The term is a derivative in e of x^(exponent + e), whose binomial series is kept up to e^logs.
    """
    logs, series = term.logs, [term.coefficient] + [ZERO] * term.logs
    for r in count():
        yield [series[logs - i] * math.perm(logs, logs - i) for i in range(logs + 1)]
        lower = [ZERO, *series[:-1]]
        series = [
            (c * (term.exponent - r) + below) * term.origin / (r + 1)
            for c, below in zip(series, lower, strict=True)
        ]


def _is_nonzero(value: Scalar) -> bool:
    if value.letters or value.rational is not None:
        return bool(value)
    return bool(sign(lambda: abs(value.ball()), [value]))
