"""The ways to sum one integer summand modulo one part, each with its cost."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from flint import fmpz, fmpz_poly

from faulhaber.core import limits
from faulhaber.modular import costs, eulerian, extrapolate, loop
from faulhaber.modular.integers import power
from faulhaber.modular.parts import Part
from faulhaber.modular.summand import Summand


class Plan(NamedTuple):
    """Work that has been priced but not started."""

    seconds: float
    memory: float
    run: Callable[[], fmpz]


class Adder(NamedTuple):
    """A priced way to get partial sums."""

    seconds: float
    memory: float
    partial_sums: Callable[[Summand, Sequence[int], fmpz], list[fmpz]]


def together(plans: Sequence[Plan], run: Callable[[], fmpz]) -> Plan:
    """Price `run`, which carries out the plans one after another."""
    memory = max((plan.memory for plan in plans), default=0)
    return Plan(sum(plan.seconds for plan in plans), memory, run)


def cheapest(f: Summand, count: int, part: Part) -> Plan:
    """Plan f(0) + ... + f(count - 1) modulo `part`.

    The slope, the ratio and ratio - 1 must each be a unit or a multiple of the base. Under a
    negative exponent, a term with no inverse counts as 0 if the base is known to be prime;
    otherwise the plan raises `ZeroDivisionError` when it gets there.
    """
    f, count = _simplified(f, count, part)
    return min(plans(f, count, part), key=_rank)


def plans(f: Summand, count: int, part: Part) -> Iterator[Plan]:
    """Yield every method that applies to a reduced summand."""
    yield direct(f, count, part)
    if f.ratio % part.base == 0:
        return
    flat = part.nilpotency(f.slope)
    if f.exponent >= 0 or flat:
        # A slope that is a multiple of the base leaves few terms of the binomial series.
        degree = min(d for d in (f.exponent, flat and flat - 1) if d is not None and d >= 0)
        degree += f.poly.degree()
        yield periodic(f, count, part, 1, degree + f.choose)
        if f.choose and f.ratio == 1 and degree < count:
            yield by_eulerian_form(f, degree, part)
    if part.is_prime_power:
        degree = part.exponent - 1 + (f.choose if f.choose >= part.base else 0)
        yield periodic(f, count, part, int(part.base), degree)
        if f.exponent == part.modulus - 1 > 1 and part.exponent == 1 and not f.choose and not flat:
            yield by_fermat(f, count, part)
    primes_are_large = f.degree + 1 + (part.nilpotency(f.ratio - 1) or 1) < part.least
    if primes_are_large and not flat and f.exponent >= 0 and f.degree > 0:
        yield interpolated(f, count, part)


def direct(f: Summand, count: int, part: Part) -> Plan:
    """Add all the terms. Cost: linear in their number."""
    seconds, memory, partial_sums = _adder(f, count, 1, part)
    return Plan(seconds, memory, lambda: partial_sums(f, [count], part.modulus)[0])


def periodic(f: Summand, count: int, part: Part, period: int, degree: int) -> Plan:
    """Add the first few periods and extrapolate. Cost: about period * degree terms.

    For each a, f(a + period*t) must be ratio^(period*t) times an integer-valued polynomial in t
    of at most this degree. Modulo p^e the period p gives degree e - 1, whatever the exponent.
    """
    modulus = part.modulus
    # If ratio - 1 is nilpotent, ratio^t is itself a polynomial in t.
    nilpotency = part.nilpotency(f.ratio - 1)
    order = degree + (nilpotency or 1)
    periods, rest = divmod(count, period)
    if periods <= order:
        return direct(f, count, part)
    stops = range(rest, rest + period * order + 1, period)
    seconds, memory, partial_sums = _adder(f, stops[-1], order + 1, part)

    def run() -> fmpz:
        sums = partial_sums(f, stops, modulus)
        if nilpotency:
            return extrapolate.polynomial(sums, periods, modulus)
        return extrapolate.exponential(sums, power(f.ratio, period, modulus), periods, modulus)

    seconds += costs.binomial_steps(3 * order, modulus)
    seconds += 0 if nilpotency else costs.one_power(periods, modulus)
    return Plan(seconds, memory + limits.size(order) * (300 + part.bits), run)


def interpolated(f: Summand, count: int, part: Part) -> Plan:
    """Interpolate on lanes, where all primes are above the degree. Cost: linear in the degree."""

    def run() -> fmpz:
        from faulhaber.modular.lanes.interpolate import interpolate

        return interpolate(f, count, part)

    seconds, memory = costs.interpolation(f, part)
    if f.ratio != 1:
        seconds += costs.one_power(count, part.modulus)
    return Plan(seconds, memory, run)


def by_eulerian_form(f: Summand, degree: int, part: Part) -> Plan:
    """Sum a polynomial repeatedly. Cost: linear in its degree, and far less for each repeat."""
    modulus, bits = part.modulus, limits.size(degree) * (2 * part.bits + 64)
    seconds = costs.loop_terms(f, degree + 1, modulus) + costs.binomial_steps(degree, modulus)
    seconds += 2 * limits.product_seconds(bits)
    return Plan(seconds, 4 * bits, lambda: eulerian.repeated_sum(f, degree, modulus))


def by_fermat(f: Summand, count: int, part: Part) -> Plan:
    """Sum with exponent p - 1 modulo p: each power is 1, but 0 at the multiples of p."""
    p, root = part.base, f.first_multiple(part.base) or 0
    ones = f._replace(exponent=0)
    missing = ones._replace(poly=fmpz_poly([f.poly(root) * power(f.ratio, root, p)]))
    both = cheapest(ones, count, part), cheapest(missing, int((count - root - 1) // p) + 1, part)
    return together(both, lambda: (both[0].run() - both[1].run()) % p)


def _adder(f: Summand, count: int, stops: int, part: Part) -> Adder:
    in_loop = Adder(costs.loop_terms(f, count, part.modulus), 0, loop.partial_sums)
    if f.choose >= part.least or in_loop.seconds < costs.START_LANES:
        return in_loop
    seconds, memory = costs.lane_terms(f, count, part.modulus)
    seconds += limits.size(stops) * costs.lane_call(f)
    return min(in_loop, Adder(seconds, memory, _on_lanes), key=_rank)


def _on_lanes(f: Summand, stops: Sequence[int], modulus: fmpz) -> list[fmpz]:
    from faulhaber.modular.lanes.terms import partial_sums

    return partial_sums(f, stops, modulus)


def _rank(work: Plan | Adder) -> tuple[bool, float]:
    return work.memory > limits.MAX_BYTES, work.seconds


def _simplified(f: Summand, count: int, part: Part) -> tuple[Summand, int]:
    """Return a congruent sum with smaller numbers, a smaller exponent and fewer terms."""
    modulus = part.modulus
    f = f.reduced(modulus)
    if f.poly.is_zero():
        return f._replace(poly=fmpz_poly([1])), 0
    if nilpotency := part.nilpotency(f.ratio):
        count = min(count, nilpotency)
    if part.is_prime_power:
        f = f._replace(exponent=_least_exponent(f, count, part))
    if f.ratio == 1 and f.exponent >= 0 and f.degree + 1 < part.least:
        count = int(count % modulus)  # The sum is a polynomial with no constant term.
    return f, count


def _least_exponent(f: Summand, count: int, part: Part) -> int:
    """Reduce the exponent by Euler's theorem, so that multiples of the prime still give 0."""
    p, e = int(part.base), part.exponent
    if 0 <= f.exponent <= e:
        return f.exponent
    totient = int(part.modulus - part.modulus // p)
    root = f.first_multiple(part.base)
    if f.exponent < 0 and (root is None or root >= count):
        return -(-f.exponent % totient)
    return (f.exponent - e) % totient + e
