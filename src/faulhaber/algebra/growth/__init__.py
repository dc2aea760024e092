"""The limit of a closed form as an integer letter grows."""

import math
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import combinations

from flint import fmpq

from faulhaber.algebra import constants, polynomials, write
from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.evaluate import function
from faulhaber.algebra.growth.scales import (
    UNIT,
    Asymptotic,
    Scale,
    TooShortError,
    UndecidedError,
    compare,
    greatest,
)
from faulhaber.algebra.growth.special import SpecialExpander
from faulhaber.algebra.scalar import ZERO, Scalar
from faulhaber.algebra.substitution import call_of, substituted
from faulhaber.core.errors import DivergenceError, FaulhaberError, UnsupportedError
from faulhaber.render.printer import excerpt

_ORDERS = (2, 4, 8, 16)  # Terms of each series. More are taken only where the first ones cancel.
_LONGEST_PERIOD = 60


def limit(value: Scalar, letter: str, integers: Collection[str] = ()) -> Case:
    """Return the limit as the letter grows through the integers, with what other letters need.

    Raises `DivergenceError` if there is none, special values of letters apart, and
    `UnsupportedError` if that cannot be told.

    >>> n = Scalar.letter("n")
    >>> found = limit(function("harmonic", 2 * n) - function("harmonic", n), "n")
    >>> found.value == function("log", Scalar.of(2))
    True
    """
    period = math.lcm(*_periods(value, letter))
    if 1 < period <= _LONGEST_PERIOD:
        return _by_residues(value, letter, integers, period)
    with suppress(UndecidedError):
        for order in _ORDERS:
            with suppress(TooShortError):
                expander = SpecialExpander(letter, integers, order)
                found = _constant_term(expander.expand(value), expander)
                return Case(_strongest(expander.guards), found)
    raise UnsupportedError(
        f"cannot find the limit of {excerpt(write.tree(value))} as {letter} grows. "
        f"Give {letter} a large value instead."
    )


def for_large(guard: Guard, letter: str, integers: Collection[str]) -> list[Guard]:
    """Return what keeps a value off 0 for all large values of the letter, or else the guard."""
    if (
        guard.kind == "!="
        and guard.role != "pole"
        and not polynomials.is_polynomial_in(guard.value, letter)
    ):
        with suppress(UndecidedError):
            expander = SpecialExpander(letter, integers, _ORDERS[1])
            expander.relative(expander.expand(guard.value))
            return expander.guards
    return [guard]


def _periods(value: Scalar, letter: str) -> Iterator[int]:
    """Yield the denominators of the slopes under floors."""
    for atom in value.atoms:
        name, args = call_of(atom)
        if name in ("floor", "ceil", "mod") and letter in atom.letters:
            inner = args[0] / args[1] if name == "mod" else args[0]
            if inner.is_polynomial and polynomials.is_polynomial_in(inner, letter):
                yield from (int(c.q) for c in inner.top.coeffs())
        for arg in args:
            yield from _periods(arg, letter)


def _by_residues(value: Scalar, letter: str, integers: Collection[str], period: int) -> Case:
    """Return the limit that all residue classes share."""
    n, whole = Scalar.letter(letter), {letter, *integers}
    parts = [substituted(value, {letter: period * n + r}, whole) for r in range(period)]
    plain = all(math.lcm(*_periods(part, letter)) == 1 for part in parts)
    cases = [limit(part, letter, integers) for part in parts if plain]
    if len({case.value for case in cases}) == 1:
        return Case(_strongest([guard for case in cases for guard in case.guards]), cases[0].value)
    if any(_is_nonzero(case.value - cases[0].value) for case in cases):
        raise _divergence(letter, "oscillates")
    raise UnsupportedError(f"cannot find the limit of these floors as {letter} grows.")


def _constant_term(x: Asymptotic, expander: SpecialExpander) -> Scalar:
    """Return the constant term, once all else is shown or assumed to vanish."""
    lasting = []
    for scale in x.scales:
        if compare(scale) is None and (guard := _vanishing(scale)):
            expander.guards.append(guard)
        elif compare(scale) != -1:
            lasting.append(scale)
    top = greatest(lasting)
    if any(compare(scale) is None or compare(scale, top[0]) != 0 for scale in top):
        raise UndecidedError
    if any(scale in x.errors for scale in top):
        raise TooShortError
    small = [guard.value for guard in expander.guards if guard.kind == "small"]
    if not all((a * b).letters or constants.is_small(a * b) for a, b in combinations(small, 2)):
        raise UndecidedError  # No x has both x^n and x^-n vanish.
    if top in ([], [UNIT]):
        return x.terms.get(UNIT, ZERO)
    # Waves of different angles cannot cancel one another for long.
    angles = {ZERO, *(scale.angle for scale in top)}
    distinct = all(_is_nonzero(function("sin", (a - b) / 2)) for a, b in combinations(angles, 2))
    if not distinct or not any(_is_nonzero(x.terms[scale]) for scale in top if scale != UNIT):
        raise UndecidedError
    raise _divergence(expander.letter, "is unbounded" if compare(top[0]) else "oscillates")


def _vanishing(scale: Scale) -> Guard | None:
    """Return the guard under which a scale with letters tends to 0."""
    if scale.tower:
        return None
    if scale.ratio != 1:
        return (
            Guard("small", -scale.ratio if write.leads_with_minus(scale.ratio) else scale.ratio)
            if scale.ratio.letters
            else None
        )
    return Guard(">", -scale.power) if scale.power.letters else None


def _strongest(guards: list[Guard]) -> tuple[Guard, ...]:
    """Leave out x != 0 and x + 1 > 0 beside x > 0."""

    def follows(guard: Guard) -> bool:
        values = [guard.value, -guard.value][: 1 + (guard.kind == "!=")]
        positive = [g.value for g in guards if g.kind == ">" and g != guard]
        gaps = ((x - y).rational for x in values for y in positive)
        return guard.kind in (">", "!=") and any(gap is not None and gap >= 0 for gap in gaps)

    return tuple(guard for guard in dict.fromkeys(guards) if not follows(guard))


def _is_nonzero(value: Scalar) -> bool:
    """Tell whether the value is surely not zero throughout, from one point of its letters."""
    point = {x: Scalar.of(fmpq(7 + 4 * i, 23)) for i, x in enumerate(sorted(value.letters))}
    try:
        return constants.is_nonzero(substituted(value, point))
    except FaulhaberError:
        return False


def _divergence(letter: str, how: str) -> DivergenceError:
    return DivergenceError(
        f"the sum diverges: it {how} as {letter} grows, and so has no limit. Give a finite value."
    )
