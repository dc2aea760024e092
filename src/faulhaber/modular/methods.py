"""The ways to work out one `IntegerSum` modulo one part, each with its cost."""

from collections.abc import Iterator, Sequence

from flint import fmpz, fmpz_poly

from faulhaber.core import costs, limits
from faulhaber.core.plan import Plan, cheapest, together
from faulhaber.exact.values.integer_sum import IntegerSum
from faulhaber.modular import blocks, estimates, eulerian, extrapolate, loop
from faulhaber.modular.integers import power, reduced
from faulhaber.modular.parts import ModulusPart


def plan(f: IntegerSum, part: ModulusPart) -> Plan[fmpz]:
    """Plan a sum, without its scale, modulo `part`.

    The slope, the ratio and ratio - 1 must each be a unit or a multiple of the base. Under a
    negative exponent, a term with no inverse counts as 0 if the base is known to be prime;
    otherwise the plan raises `ZeroDivisionError` when it gets there. So does this function, for
    an infinite sum in which ratio - 1 is no unit.
    """
    return cheapest(plans(_simplified(f, part), part))


def plans(f: IntegerSum, part: ModulusPart) -> Iterator[Plan[fmpz]]:
    """Yield every method that applies to a reduced sum."""
    if not f.infinite:
        yield direct(f, part)
    if f.ratio.p % part.base == 0 or not f.length:
        return
    flat = part.nilpotency(f.slope)
    if f.exponent >= 0 or flat:
        # A slope that is a multiple of the base leaves few terms of the binomial series.
        degree = min(d for d in (f.exponent, flat and flat - 1) if d is not None and d >= 0)
        degree += f.poly.degree()
        yield periodic(f, part, 1, degree + f.choose)
        if f.choose and f.ratio == 1 and degree < f.length:
            yield by_eulerian_form(f, degree, part)
    if blocks.applies(f):
        yield blocks.plan(f, part.modulus)
    if part.is_prime_power:
        degree = part.exponent - 1 + (f.choose if f.choose >= part.base else 0)
        yield periodic(f, part, int(part.base), degree)
        if f.exponent == part.modulus - 1 > 1 and part.exponent == 1 and not f.choose and not flat:
            yield by_fermat(f, part)
    primes_are_large = f.degree + 1 + (part.nilpotency(f.ratio.p - 1) or 1) < part.least
    if primes_are_large and not flat and f.exponent >= 0 and f.degree > 0:
        yield interpolated(f, part)


def direct(f: IntegerSum, part: ModulusPart) -> Plan[fmpz]:
    """Add all the terms. Cost: linear in their number."""
    return together([_partial_sums(f, [f.length], 1, part)], lambda sums: sums[0][0])


def periodic(f: IntegerSum, part: ModulusPart, period: int, degree: int) -> Plan[fmpz]:
    """Add the first few periods and extrapolate. Cost: about period * degree terms.

    For each a, f(a + period*t) must be ratio^(period*t) times an integer-valued polynomial in t
    of at most this degree. Modulo p^e the period p gives degree e - 1, whatever the exponent.
    """
    modulus = part.modulus
    # If ratio - 1 is nilpotent, ratio^t is itself a polynomial in t.
    nilpotency = part.nilpotency(f.ratio.p - 1)
    order = degree + (nilpotency or 1)
    periods, rest = (0, 0) if f.infinite else divmod(f.length, period)
    if periods <= order and not f.infinite:
        return direct(f, part)
    sums = _partial_sums(f, range(rest, rest + period * order + 1, period), order + 1, part)

    def run() -> fmpz:
        if nilpotency:
            return extrapolate.polynomial(sums.run(), periods, modulus)
        ratio = power(f.ratio.p, period, modulus)
        return extrapolate.exponential(sums.run(), ratio, None if f.infinite else periods, modulus)

    seconds = sums.seconds + estimates.binomial_steps(order * (1 if f.infinite else 3), modulus)
    seconds += 0 if nilpotency else estimates.one_power(periods, modulus)
    return Plan(seconds, sums.memory + limits.size(order) * (300 + part.bits), run)


def interpolated(f: IntegerSum, part: ModulusPart) -> Plan[fmpz]:
    """Interpolate on lanes, where all primes are above the degree. Cost: linear in the degree."""

    def run() -> fmpz:
        from faulhaber.modular.lanes.interpolate import interpolate

        return interpolate(f, part)

    seconds, memory = estimates.interpolation(f, part)
    if f.ratio != 1:
        seconds += estimates.one_power(f.length, part.modulus)
    return Plan(seconds, memory, run)


def by_eulerian_form(f: IntegerSum, degree: int, part: ModulusPart) -> Plan[fmpz]:
    """Sum a polynomial repeatedly. Cost: linear in its degree, and far less for each repeat."""
    modulus, bits = part.modulus, limits.size(degree) * (2 * part.bits + 64)
    seconds = estimates.loop_terms(f, degree + 1, modulus) + costs.power(bits)
    seconds += estimates.binomial_steps(degree, modulus)
    return Plan(seconds, 4 * bits, lambda: eulerian.repeated_sum(f, degree, modulus))


def by_fermat(f: IntegerSum, part: ModulusPart) -> Plan[fmpz]:
    """Sum with exponent p - 1 modulo p: each power is 1, but 0 at the multiples of p."""
    p, root = part.base, f.first_multiple(part.base) or 0
    ones = f._replace(exponent=0)
    first = fmpz_poly([f.poly(root) * power(f.ratio.p, root, p)])
    count = 1 if f.infinite else int((f.length - root - 1) // p) + 1
    both = plan(ones, part), plan(ones._replace(poly=first, length=count), part)
    return together(both, lambda sums: (sums[0] - sums[1]) % p)


def _partial_sums(
    f: IntegerSum, stops: Sequence[int], count: int, part: ModulusPart
) -> Plan[list[fmpz]]:
    """Plan the sums up to each of `count` stops, in a loop or on lanes."""
    modulus = part.modulus
    seconds = estimates.loop_terms(f, stops[-1], modulus)
    in_loop = Plan(seconds, 0, lambda: loop.partial_sums(f, stops, modulus))
    if f.choose >= part.least or seconds < estimates.START_LANES:
        return in_loop

    def on_lanes() -> list[fmpz]:
        from faulhaber.modular.lanes.terms import partial_sums

        return partial_sums(f, stops, modulus)

    seconds, memory = estimates.lane_terms(f, stops[-1], modulus)
    seconds += limits.size(count) * estimates.lane_call(f)
    return cheapest([in_loop, Plan(seconds, memory, on_lanes)])


def _simplified(f: IntegerSum, part: ModulusPart) -> IntegerSum:
    """Return a congruent sum with smaller numbers, a smaller exponent and fewer terms."""
    f = reduced(f, part.modulus)
    if f.infinite and part.nilpotency(f.ratio.p - 1):
        raise ZeroDivisionError("not invertible")
    if f.poly.is_zero():
        return f._replace(poly=fmpz_poly([1]), length=0, infinite=False)
    if nilpotency := part.nilpotency(f.ratio.p):
        length = nilpotency if f.infinite else min(f.length, nilpotency)
        f = f._replace(length=length, infinite=False)
    if part.is_prime_power:
        f = f._replace(exponent=_least_exponent(f, part))
    if f.ratio == 1 and f.exponent >= 0 and f.degree + 1 < part.least:
        f = f._replace(length=int(f.length % part.modulus))  # A polynomial with no constant term.
    return f


def _least_exponent(f: IntegerSum, part: ModulusPart) -> int:
    """Reduce the exponent by Euler's theorem, so that multiples of the prime still give 0."""
    p, e = int(part.base), part.exponent
    if 0 <= f.exponent <= e:
        return f.exponent
    totient = int(part.modulus - part.modulus // p)
    root = f.first_multiple(part.base)
    positive, negative = (f.exponent - e) % totient + e, -(-f.exponent % totient)
    all_units = not f.infinite and (root is None or root >= f.length)
    # So k^(p - 2) is 1/k.
    return negative if all_units and (f.exponent < 0 or negative**2 < positive) else positive
