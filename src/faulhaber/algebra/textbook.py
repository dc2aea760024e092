"""Write zeta and digamma values as a textbook would, wherever that removes them.

Both are F(s, a), the sum of (a + j)^-s over j >= 0: digamma(a) is -F(1, a), up to an infinite
constant. A formula that no rule relieves of such a value stays exactly as it was.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from faulhaber.algebra.evaluate import function, opaque
from faulhaber.algebra.scalar import ONE, Atom, Scalar, composed, total
from faulhaber.algebra.substitution import replaced

PI, HALF = Scalar.letter("pi"), Scalar.of(fmpq(1, 2))

# Powers of this total degree are written out, with letters and without.
READABLE, _READABLE_NUMBERS = 30, 2000
_HIGHEST_ORDER = 100  # Beyond it, the fraction beside a power of pi has hundreds of digits.


class _Hurwitz(NamedTuple):
    """An atom that is F(s, a), or its negative if s is 1."""

    atom: Atom
    s: int
    a: Scalar

    def written(self, value: Scalar) -> Scalar:
        """Return the atom, given a value of F(s, a)."""
        return -value if self.s == 1 else value


def simplified(value: Scalar, count: Scalar | None = None) -> Scalar:
    """Return the same value, more simply. `count` is the number of terms that it is the sum of.

    A harmonic number that is new needs an argument >= 0, as it has if the count is not negative.

    >>> simplified(hurwitz(2, HALF)) == PI**2 / 2
    True
    """
    for run in list(_neighbours(value)):
        value = _unless_left(value, {f.atom: _from(run[0].a, f) for f in run}, run[0].s, run[0].a)
    for s in {f.s for f in _found(value) if f.s <= _HIGHEST_ORDER}:
        value = _harmonic_numbers(value, s, count)
        value = _gauss(value) if s == 1 else _reflected(value, s)
    return replaced(value, _even_zeta)


def hurwitz(s: int, a: Scalar) -> Scalar:
    """Return F(s, a)."""
    return -function("digamma", a) if s == 1 else function("zeta", Scalar.of(s), a)


def cotangent_derivative(s: int, *, alternating: bool = False) -> fmpq_poly:
    """Return p such that the sum of (x + j)^-s over all integers j is pi^s * p(cot(pi*x)).

    With signs (-1)^j it is pi^s * p(cot(pi*x))/sin(pi*x).
    """
    c = fmpq_poly([0, 1])
    poly = fmpq_poly([1]) if alternating else c
    for order in range(1, s):
        poly = ((1 + c * c) * poly.derivative() + c * poly * int(alternating)) / order
    return poly


def _found(value: Scalar, order: int | None = None) -> Iterator[_Hurwitz]:
    for atom in value.atoms:
        match atom.expr.label[0], atom.args:
            case "digamma", (a,) if order in (None, 1):
                yield _Hurwitz(atom, 1, a)
            case "zeta", (s, *a) if len(a) < 2 and (s.integer or 0) > 1 and order in (None, s):
                yield _Hurwitz(atom, s.integer or 0, a[0] if a else ONE)


def _is_near(a: Scalar, f: _Hurwitz) -> bool:
    steps = (f.a - a).integer
    return steps is not None and abs(steps) * f.s <= (READABLE if a.atoms else _READABLE_NUMBERS)


def _neighbours(value: Scalar) -> Iterator[list[_Hurwitz]]:
    """Yield the groups of several values whose arguments are a few whole steps apart."""
    groups: list[list[_Hurwitz]] = []
    for f in _found(value):
        home = next((g for g in groups if g[0].s == f.s and _is_near(g[0].a, f)), None)
        if home is None:
            groups.append([f])
        else:
            home.append(f)
    return (group for group in groups if len(group) > 1)


def _from(a: Scalar, f: _Hurwitz, known: Scalar | None = None) -> Scalar:
    """Return the atom in terms of F(s, a), which may be `known`, a whole number of steps away."""
    steps = (f.a - a).integer or 0
    between = total((a + j) ** -f.s for j in range(min(steps, 0), max(steps, 0)))
    start = hurwitz(f.s, a) if known is None else known
    return f.written(start - between if steps > 0 else start + between)


def _unless_left(value: Scalar, images: dict[Atom, Scalar], s: int, a: Scalar) -> Scalar:
    """Replace atoms by their images, unless that leaves F(s, a) in the value."""
    result = replaced(value, images.get)
    return value if hurwitz(s, a).atoms[0] in result.atoms else result


def _harmonic_numbers(value: Scalar, s: int, count: Scalar | None) -> Scalar:
    """Write sums over odd numbers as all terms less the even ones."""
    images = {}
    for f in _found(value, s):
        x = f.a - HALF
        beyond = ((x - count).integer if count and x.letters else x.integer) or 0
        if _is_near(HALF, f) and beyond >= 0:
            images[f.atom] = _from(HALF, f)
        elif beyond > 0 or (count and x == count):
            whole, even = (opaque("harmonic", n, *[ONE * s] * (s > 1)) for n in (2 * x, x))
            images[f.atom] = f.written(hurwitz(s, HALF) - 2**s * whole + even)
    return _unless_left(value, images, s, HALF)


def _simple_fractions(value: Scalar, s: int) -> dict[fmpq, list[_Hurwitz]]:
    """Group the values by the fraction in (0, 1] that they are near, if its cosine is a root."""
    groups = defaultdict(list)
    for f in _found(value, s):
        if (a := f.a.rational) is not None and 0 in (8 % a.q, 12 % a.q):
            fraction = a + (-a).floor() + 1
            if _is_near(Scalar.of(fraction), f):
                groups[fraction].append(f)
    return groups


def _gauss(value: Scalar) -> Scalar:
    """Apply Gauss's digamma theorem, if Euler's constant then cancels."""
    images = {
        f.atom: _from(Scalar.of(a), f, hurwitz(1, ONE) + (_excess(a) if a < 1 else 0))
        for a, group in _simple_fractions(value, 1).items()
        for f in group
    }
    return _unless_left(value, images, 1, ONE)


def _excess(a: fmpq) -> Scalar:
    """Return digamma(1) - digamma(a), for 0 < a < 1."""
    turns = range(1, (int(a.q) + 1) // 2)
    logs = total(_cosine(n * a) * _log_sine_squared(fmpq(n, a.q)) for n in turns)
    return _log(fmpq(2 * a.q)) + PI / 2 * _cotangent(a) - logs


def _cosine(turns: fmpq) -> Scalar:
    return function("cos", 2 * PI * turns)


def _cotangent(a: fmpq) -> Scalar:
    """Return cot(pi*a), from the double angle."""
    return _cosine(a - fmpq(1, 4)) / (1 - _cosine(a))


def _log_sine_squared(a: fmpq) -> Scalar:
    """Return log(sin(pi*a)^2) for 0 < a < 1/2, in logarithms of primes and of one unit."""
    square = (1 - _cosine(a)) / 2
    if square.rational is not None:
        return _log(square.rational)
    norm, unit = square * (1 - square), function("log", _cotangent(min(a, fmpq(1, 2) - a)))
    return _log(norm.rational or fmpq(1)) / 2 + (unit if 4 * a > 1 else -unit)


def _log(x: fmpq) -> Scalar:
    powers = [*x.p.factor(), *((p, -k) for p, k in x.q.factor())]
    return total(function("log", Scalar.of(p)) * k for p, k in powers)


def _reflected(value: Scalar, s: int) -> Scalar:
    """Work out F(s, a) and F(s, 1 - a) from their sum and difference, as far as those are known."""
    groups = _simple_fractions(value, s)
    for a in {min(a, 1 - a) for a in groups if a < 1}:
        at, mirror, low = Scalar.of(a), Scalar.of(1 - a), hurwitz(s, Scalar.of(a))
        both_ways = PI**s * composed(cotangent_derivative(s), _cotangent(a))
        if a.q == 2 or (s % 2 and a.q <= 6):  # Only a and 1 - a have this denominator.
            coprime = fmpq(a.q) ** s
            for p, _ in a.q.factor():
                coprime *= 1 - fmpq(p) ** -s
            low = hurwitz(s, ONE) * coprime
            low = low if a.q == 2 else (low + both_ways) / 2
        images = {f.atom: _from(mirror, f, (both_ways - low) * (-1) ** s) for f in groups[1 - a]}
        images |= {f.atom: _from(at, f, low) for f in groups[a]}
        value = _unless_left(value, images, s, at)
    return value


def _even_zeta(atom: Atom) -> Scalar | None:
    s = atom.args[0].integer if atom.expr.label[0] == "zeta" and len(atom.args) == 1 else None
    if s is None or s % 2 or not 0 < s <= _HIGHEST_ORDER:
        return None
    return (PI * 2) ** s * abs(fmpq.bernoulli(s)) / (2 * math.factorial(s))
