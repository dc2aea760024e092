"""Runs q^i * x^m with a natural exponent and a ratio q = e^L other than 1.

If g(t) = 1/(q e^t - 1) has the Taylor coefficients g_k, then q^i * sum of g_k * (x^m)^(k) is an
antidifference, and it ends at k = m. Where m is large or q is near 1, the pole 1/(L + t) of g is
taken out: it stands for the integral of the terms, and what is left converges like a series of
Euler and Maclaurin.
"""

from flint import acb, acb_poly, arb, ctx

from faulhaber.digits import effort
from faulhaber.digits.constants import integer_power, magnitude, reach
from faulhaber.digits.integral import integral
from faulhaber.digits.profile import Profile, disk
from faulhaber.digits.ratios import clearance, logarithm, reciprocal_series
from faulhaber.digits.run import Run
from faulhaber.digits.terms import add_terms

_LOW_DEGREE = 64  # Up to here the closed form costs less than finding a shorter expansion.


def geometric_run(run: Run) -> acb:
    """Return the value of a run with a natural exponent, and |q| < 1 if it is infinite."""
    degree = run.exponent.integer
    assert degree is not None
    with effort.guard((run.stop or run.first).bit_length()):
        return _choose(run, degree)


def _choose(run: Run, degree: int) -> acb:
    log = logarithm(run.ratio)
    if not log.is_finite() or 0 in log:
        return acb(arb.nan())
    # Short of |Lx| = m, the two ends of the closed form are far larger than their difference.
    closes = run.stop is None or abs(log) * run.stop >= degree
    if closes and (degree <= _LOW_DEGREE or _spirals(run, degree, log)):
        return closed_form(run, degree)
    stop, rest = (run.stop, acb(0)) if run.stop is not None else _truncate(run, degree, log.real)
    if not rest.is_finite():
        return rest
    terms = _order(run, degree, stop)
    if terms is None or stop - run.first <= terms:
        return rest + add_terms(run, stop)
    if closes and terms > degree:
        return closed_form(run, degree)
    return rest + by_integral(run, degree, stop, terms)


def _spirals(run: Run, degree: int, log: acb) -> bool:
    """Tell whether terms turn as they rise and fall, and so cancel by more than the precision.

    Their moduli add up to about m!/|Re L|^m, the terms to m!/|L|^m. Only the closed form copes.
    """
    decay = -log.real
    peaks = decay * run.first < degree and (run.stop is None or decay * run.stop > degree)
    return peaks and not log.imag.is_zero() and degree * abs(log / decay).log() > ctx.prec


def _order(run: Run, degree: int, stop: int) -> int | None:
    """Return a K that reaches the current precision, or None if the terms are too steep."""
    tolerance = Profile(run).highest(run.first, stop).exp() * arb(2) ** -ctx.prec
    terms = 2
    while terms <= degree and not _remainder(run, degree, stop, terms) < tolerance:
        if terms > 2 * (ctx.prec + stop.bit_length()):
            return None
        terms += 1 + terms // 2
    return min(terms, degree + 2)


def closed_form(run: Run, degree: int) -> acb:
    """Return a run from its antidifference. Cost: a few products of series with m + 1 terms."""
    with effort.guard(degree.bit_length() ** 2):
        weights = reciprocal_series(run.ratio, degree + 1)
        end = acb(0) if run.stop is None else _derivatives(run, degree, run.stop, weights)
        return end - _derivatives(run, degree, run.first, weights)


def by_integral(run: Run, degree: int, stop: int, terms: int) -> acb:
    """Return a run up to `stop` as its integral plus K = terms >= 2 corrections at each end."""
    log = logarithm(run.ratio)
    gap = clearance(log)
    lost = terms * max(0, magnitude(gap / log)) + terms.bit_length() ** 2
    with effort.guard(lost):
        pole = -1 / logarithm(run.ratio)
        weights = reciprocal_series(run.ratio, terms)
        weights = [weight + pole ** (k + 1) for k, weight in enumerate(weights)]
    high, low = (_derivatives(run, degree, i, weights) for i in (stop, run.first))
    total = integral(run, degree, stop, log) + high - low
    return total if terms > degree else total + disk(_remainder(run, degree, stop, terms))


def _remainder(run: Run, degree: int, stop: int, terms: int) -> arb:
    """Bound the remainder after K = terms <= m corrections.

    By Poisson's formula it is at most the integral of |q^i (x^m)^(K)| times the sum over n != 0
    of |L + 2 pi I n|^-K. That sum is below (2 + R/2)/R^K, with R its least base.
    """
    effort.spend(20 * effort.power_seconds())
    gap = clearance(logarithm(run.ratio))
    largest = Profile(run._replace(exponent=run.exponent - terms)).highest(run.first, stop).exp()
    return (2 + gap / 2) * (degree / gap) ** terms * largest * (stop - run.first)


def _truncate(run: Run, degree: int, growth: arb) -> tuple[int, acb]:
    """Return a stop for an infinite run, and a ball for the terms from there on.

    From i = 2m/|growth| on, each term is at most exp(growth/2) times the one before.
    """
    if not growth < 0:
        return run.first, acb(arb.nan())
    steps = ctx.prec + max(0, -magnitude(growth))
    stop = run.first + reach(2 * (degree + steps) / growth)
    term = integer_power(run.ratio, stop) * (run.shift.ball() + stop) ** degree
    return stop, disk(abs(term) / -(growth / 2).expm1())


def _derivatives(run: Run, degree: int, i: int, weights: list[acb]) -> acb:
    """Return q^i times the sum of weights[k] times the k-th derivative of x^m."""
    x, falling, scaled = run.shift.ball() + i, arb(1), []
    for k, weight in enumerate(weights[: degree + 1]):
        scaled.append(weight * falling)
        falling *= degree - k
    return integer_power(run.ratio, i) * x**degree * acb_poly(scaled)(1 / x)
