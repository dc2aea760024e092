"""The series of a sum with shifted bases, logarithms or harmonic numbers, from its summand's."""

from contextlib import suppress
from dataclasses import replace
from functools import cmp_to_key

from faulhaber.algebra import constants
from faulhaber.algebra.growth.scales import UNIT, UndecidedError, compare
from faulhaber.algebra.growth.special import SpecialExpander
from faulhaber.algebra.scalar import ONE, ZERO, Scalar, total
from faulhaber.algebra.textbook import simplified
from faulhaber.core import limits
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.numbers import brief
from faulhaber.series import logarithms
from faulhaber.series.expansion import ExactSeries, Source, by_family, larger_first
from faulhaber.series.terms import Power

_STEP_SECONDS = 2e-5  # For each triple of powers of 1/k.


def expand(source: Source, k: str, start: int, count: int, variable: str) -> ExactSeries:
    """Return `count` terms of each family, for the sum of `source.summand` over k = start..n."""
    try:
        rough = SpecialExpander(k, (), 2).expand(source.summand)
        degrees = (constants.floor(scale.power) or 0 for scale in rough.scales)
        height = max(0, max(degrees, default=0)) + 2
        for depth in (count + 2, 2 * count + 4, 3 * count + 12):
            order = depth + height
            limits.require(
                f"{brief(count)} terms of the series",
                seconds=limits.size(order) ** 3 * _STEP_SECONDS,
                way_out="Ask for fewer terms.",
            )
            expander = SpecialExpander(k, (), order)
            families = _families(expander, source.summand, variable)
            if all(len(_counted(terms)) > count for terms, _, _ in families):
                break
    except UndecidedError:
        raise _no_series(k) from None
    everything = [term for terms, _, _ in families for term in terms]
    constant, log = (total(c for c, e, i in everything if not e and i == j) for j in (0, 1))
    # A formula gives the constant term in n, to which the summand's expansion has its own share.
    if (named := _constant_term(source, height + 2)) is not None:
        constant += named - total(share for _, _, share in families)
        source = replace(source, unnamed=None)
    elif source.others:
        raise UnsupportedError("this series' constant has no formula; give its letters values.")
    shown = [(_counted(terms), rest) for terms, rest, _ in families]
    return ExactSeries(
        (),
        start,
        variable,
        simplified(constant),
        log,
        tuple(term for terms, _ in shown for term in terms[:count]),
        tuple([*terms[count:], rest][0] for terms, rest in shown),
        source=replace(source, guards=(*source.guards, *expander.guards)),
    )


def _families(
    expander: SpecialExpander, summand: Scalar, variable: str
) -> list[tuple[list[Power], Power, Scalar]]:
    """Return each family's terms in order, a bound on the rest, and its constant term in n."""
    expanded = expander.expand(summand)
    if any(s != UNIT._replace(power=s.power, logs=s.logs) or s.logs < 0 for s in expanded.scales):
        raise UndecidedError
    errors = [Power(ZERO, scale.power, scale.logs) for scale in expanded.errors]
    terms = [Power(c, scale.power, scale.logs) for scale, c in expanded.terms.items()]
    found = []
    for family in by_family(terms + errors):
        family.sort(key=cmp_to_key(larger_first))
        lowest = family[0].exponent - expander.order
        ends = [Power(ZERO, lowest), *(term for term in family if not term.coefficient)]
        floor = min(ends, key=cmp_to_key(larger_first)).exponent + 1
        if not floor.letters and constants.real_sign(floor) != -1:
            raise UndecidedError
        series = logarithms.summed((term for term in family if term.coefficient), floor)
        share = total(c for c, exponent, logs in series if not (exponent or logs))
        if variable == "u":
            series, floor = logarithms.in_u(series, floor), floor / 2
        rest = Power(ONE, floor, max(term.logs for term in family + series))
        found.append((sorted(series, key=cmp_to_key(larger_first)), rest, share))
    return found


def _counted(terms: list[Power]) -> list[Power]:
    return [term for term in terms if term.exponent or term.logs > 1]


def _constant_term(source: Source, order: int) -> Scalar | None:
    """Return that of the formula's expansion in its bound, if there is one."""
    if source.formula is not None:
        with suppress(UndecidedError):
            expanded = SpecialExpander(source.letter, (), order).expand(source.formula)
            if all(compare(error) == -1 or error.power.letters for error in expanded.errors):
                return expanded.terms.get(UNIT, ZERO)
    return None


def _no_series(k: str) -> UnsupportedError:
    return UnsupportedError(
        f"a series needs a summand that expands in powers of {k} and of log({k}), with no "
        "weight or alternating sign. Ask for the formula, or for digits."
    )
