"""Write a stretch as a combination of runs, and merge runs that share their terms."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from flint import acb, acb_poly, arb, ctx

from faulhaber.algebra.progression import Progression
from faulhaber.algebra.scalar import ONE, Scalar
from faulhaber.core import limits
from faulhaber.digits import effort
from faulhaber.digits.constants import integer_power, rough_floor
from faulhaber.digits.run import Run
from faulhaber.digits.stretches import Stretch

Multiple = tuple[acb, Run]


def runs(stretch: Stretch, progression: Progression) -> Iterator[Multiple]:
    """Yield a run for each power of x in the term's polynomial times the repeat's weight."""
    term, first, stop, direction = stretch
    origin = stretch.origin()
    if origin.rational is None:
        whole = rough_floor(lambda: origin.ball().real, [origin])
    else:
        whole = int(origin.rational.floor())
    ratio, end = term.ratio, None if stop is None else whole + stop
    if direction > 0:
        start = whole + first
    else:
        assert stop is not None
        ratio, start, end = 1 / ratio, whole - stop + 1, whole - first + 1
    factor, shift = stretch.factor() * integer_power(ratio, -whole), origin - whole
    for degree, coefficient in enumerate(_polynomial(stretch, progression)):
        if not coefficient.is_zero():
            exponent = term.exponent + degree if degree else term.exponent
            yield factor * coefficient, Run(exponent, ratio, shift, start, end)


def _polynomial(stretch: Stretch, progression: Progression) -> list[acb]:
    """Return the coefficients in x of poly(j) * C(length - j + repeat - 2, repeat - 1)."""
    coefficients = [coefficient.ball() for coefficient in stretch.term.poly]
    extra = progression.repeat - 1
    if len(coefficients) + extra == 1:
        return coefficients
    powers = limits.size(len(coefficients) + extra)
    each = 2e-4 + ctx.prec / 16 * (5e-6 + effort.product_seconds())
    effort.foresee(powers * each, balls=4 * powers)
    origin, direction = stretch.origin().ball(), stretch.direction
    polynomial = acb_poly(coefficients)(acb_poly([-direction * origin, direction]))
    if extra:
        assert progression.length is not None
        roots = [origin + direction * (progression.length + k) for k in range(extra)]
        polynomial *= acb_poly.from_roots(roots) * ((-direction) ** extra / arb.fac_ui(extra))
    return [polynomial[k] for k in range(len(polynomial))]


def without_signs(coefficient: acb, run: Run) -> tuple[list[Multiple], acb]:
    """Return an alternating run as twice its even terms less all its terms, plus a constant.

    The constant is 0 but for an infinite run with exponent -1, where the even terms grow like
    log(i/2) and all terms like log(i).
    """
    plain = run._replace(ratio=ONE)
    stop = None if run.stop is None else (run.stop + 1) // 2
    even = plain._replace(shift=run.shift / 2, first=(run.first + 1) // 2, stop=stop)
    multiples = [(coefficient * 2 ** (run.exponent + 1).ball(), even), (-coefficient, plain)]
    harmonic = run.stop is None and run.exponent.rational == -1
    return multiples, -coefficient * arb.const_log2() if harmonic else acb(0)


def merged(multiples: Iterable[Multiple]) -> Iterator[Multiple]:
    """Yield the same sum with no term in two runs, so that telescoping terms cancel unseen."""
    families: dict[tuple[Scalar, Scalar, Scalar], list[Multiple]] = defaultdict(list)
    for coefficient, run in multiples:
        families[run.exponent, run.ratio, run.shift].append((coefficient, run))
    for family, members in families.items():
        edges = {edge for _, run in members for edge in (run.first, run.stop) if edge is not None}
        for first, stop in zip(ordered := sorted(edges), [*ordered[1:], None], strict=True):
            total = sum((c for c, run in members if _covers(run, first)), acb(0))
            if not total.is_zero():
                yield total, Run(*family, first, stop)


def _covers(run: Run, index: int) -> bool:
    return run.first <= index and (run.stop is None or index < run.stop)
