"""FLINT's sparse polynomials, with each costly operation held to the limits."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache, reduce
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from faulhaber.core import costs, limits

_WHAT = "expanding the polynomials"
_SMALL = 64  # Work on this many terms is never worth an estimate.
_MANY = 32  # From this degree in two variables, or so many variables, factoring may be slow.
_EXPANDED = "Ask for --form expanded."


@lru_cache(maxsize=64)
def ring(variables: int) -> fmpq_mpoly_ctx:
    """Return the ring in this many nameless variables."""
    return fmpq_mpoly_ctx.get(("x", variables))


def moved(poly: fmpq_mpoly, variables: int, places: Mapping[Any, Any]) -> fmpq_mpoly:
    """Return `poly` in another ring; `places` maps each variable it uses to the new one."""
    if poly.is_constant():
        return ring(variables).constant(poly.leading_coefficient())
    return poly.project_to_context(ring(variables), dict(places))


def height(poly: fmpq_mpoly) -> float:
    """Estimate the bits in a coefficient, from a sample."""
    sample = range(0, len(poly), len(poly) // 8 + 1)
    return max((limits.height(poly.coefficient(i)) for i in sample), default=0)


def _require(terms: float, bits: float, seconds: float) -> None:
    """Guard a polynomial, with what it will cost to sum it and to write it term by term."""
    seconds += 4 * costs.gcd(bits) * (terms > 1)  # FLINT keeps the content apart.
    limits.require(_WHAT, seconds=seconds + terms * 6e-5, memory=terms * (2000 + bits))


def _room(degrees: Iterable[float]) -> float:
    """Return the number of monomials within these degrees."""
    return math.prod(degree + 1.0 for degree in degrees)


def times(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    """Return a * b."""
    pairs = len(a) * len(b)
    if pairs > _SMALL:
        bits = height(a) + height(b)
        room = _room(limits.size(p + q) for p, q in zip(a.degrees(), b.degrees(), strict=True))
        sparsely = pairs * costs.power(bits) / 4
        densely = 4 * costs.power(2 * room * (bits + 64))
        _require(min(pairs, room), bits, min(sparsely, densely))
    return a * b


def power_size(poly: fmpq_mpoly, exponent: int) -> tuple[float, float]:
    """Estimate the terms of poly^exponent, and the bits in each."""
    count, times = len(poly), limits.size(exponent)
    room = _room(limits.size(degree) * times for degree in poly.degrees())
    choices = math.prod((times + i) / i for i in range(1, min(count, 500)))
    return min(room, choices), times * (height(poly) + math.log2(count))


def power(poly: fmpq_mpoly, exponent: int) -> fmpq_mpoly:
    """Return poly^exponent, for a natural exponent."""
    if exponent == 1 or poly.is_one():
        return poly
    # Even one term is held to the room of a dense polynomial: FLINT crashes on a vast degree.
    limits.require(_WHAT, memory=8 * limits.size(poly.total_degree() * exponent))
    terms, bits = power_size(poly, exponent)
    _require(terms, bits, terms * len(poly) * (1e-7 + bits * 2e-10 * (1 + height(poly) / 640)))
    return poly**exponent


def _require_dense(what: str, poly: fmpq_mpoly) -> None:
    """Guard a gcd or a factorisation, which may fill in every power of each variable."""
    degree = limits.size(poly.total_degree())
    limits.require(what, seconds=degree * (len(poly) + 100) * 1e-8, memory=degree * 200)


def gcd(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    """Return the monic greatest common divisor."""
    if len(a) > 1 and len(b) > 1:
        _require_dense("reducing the quotient", a)
        _require_dense("reducing the quotient", b)
        if len(a) > _SMALL * len(b):  # A common factor has only b's variables, so try a part of a.
            others: dict[Any, int] = {i: 0 for i, degree in enumerate(b.degrees()) if not degree}
            if others and (common := a.subs(others).gcd(b)).is_one():
                return common
    return a.gcd(b)


def factors(poly: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
    """Return the content and the irreducible factors with their multiplicities."""
    if len(poly) > 1:
        degree = limits.size((poly / poly.term_content()).total_degree())
        seconds = degree**2 * (degree + len(poly)) * 1e-8 * (1 + height(poly) / 1e4)
        if degree > 1 and _variables(poly) > 1:
            seconds += (height(poly) / 6e4) ** 2.3  # FLINT's lifting, with long coefficients.
        limits.require("factoring", seconds=seconds, way_out=_EXPANDED)
    # FLINT tries y = 0 in x^99 + y^99 + 1, and then lifts factors that are none for minutes.
    is_steep = len(poly) <= _SMALL and sum(degree >= _MANY for degree in poly.degrees()) > 1
    if not is_steep and _variables(poly) < _MANY:
        return poly.factor()
    content, parts = poly.factor_squarefree()
    found = []
    for part, times in parts:
        if _shows_irreducible(part):
            found.append((part, times))
            continue
        limits.require("factoring", seconds=_variables(part) ** 4 * 6e-10, way_out=_EXPANDED)
        scale, split = part.factor()
        content *= scale**times
        found += [(factor, times * k) for factor, k in split]
    return content, found


def _variables(poly: fmpq_mpoly) -> int:
    return sum(degree > 0 for degree in poly.degrees())


def _shows_irreducible(poly: fmpq_mpoly) -> bool:
    """Try to prove it by putting numbers for all variables but one, which every factor has."""
    degree, place = min((degree, i) for i, degree in enumerate(poly.degrees()) if degree)
    coefficients = by_power(poly, place)
    if not reduce(fmpq_mpoly.gcd, coefficients.values()).is_constant():
        return False
    point = [fmpq(2 * i + 3) for i in range(poly.context().nvars())]
    image = dense({power: part(*point) for power, part in coefficients.items()})
    return [(factor.degree(), times) for factor, times in image.factor()[1]] == [(degree, 1)]


def by_power(poly: fmpq_mpoly, place: int, order: int = 1) -> dict[int, fmpq_mpoly]:
    """Return `poly` as a polynomial in the `order`-th power of one variable."""
    parts: dict[int, dict[tuple[int, ...], fmpq]] = defaultdict(dict)
    for powers, coefficient in poly.terms():
        turns, rest = divmod(int(powers[place]), order)
        parts[turns][(*powers[:place], rest, *powers[place + 1 :])] = coefficient
    return {turns: poly.context().from_dict(part) for turns, part in parts.items()}


def mirrored(poly: fmpq_mpoly, place: int) -> fmpq_mpoly:
    """Return `poly` with one variable negated."""
    terms = {powers: -c if powers[place] % 2 else c for powers, c in poly.terms()}
    return poly.context().from_dict(terms)


def dense(terms: Mapping[int, fmpq]) -> fmpq_poly:
    """Return the polynomial in one variable with these coefficients."""
    length = max(terms, default=0) + 1
    limits.require(_WHAT, memory=limits.size(length) * 64)
    return fmpq_poly([terms.get(power, 0) for power in range(length)])


def composed(poly: fmpq_poly, top: fmpq_mpoly, bottom: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """Return poly(top/bottom) as a numerator and a denominator."""
    degree, context = poly.degree(), top.context()
    terms, bits = power_size(max(top + bottom, top, bottom, key=len), degree)  # They may cancel.
    bits += poly.numer().height_bits()
    if context.nvars() == 0:
        limits.require_integer(_WHAT, bits)
        return context.constant(poly(top.leading_coefficient())), bottom
    if context.nvars() == 1 and bottom.is_one() and top.total_degree() <= _SMALL:
        _require(terms, bits, 20 * costs.power(terms * bits))
        inner = dense({int(power): c for (power,), c in top.terms()})
        return context.from_dict({(k,): c for k, c in enumerate(poly(inner).coeffs()) if c}), bottom
    _require(terms, bits, degree * terms * len(top) * (2e-8 + bits * 1e-11))
    result, scale = context.constant(poly[degree]), context.constant(1)
    for k in reversed(range(degree)):
        scale *= bottom
        result = result * top + scale * poly[k]
    return result, scale
