"""Gosper's algorithm, over the field of all other letters and constants."""

from faulhaber.algebra import fractions, polynomials
from faulhaber.algebra.scalar import ZERO, Scalar, product
from faulhaber.core import limits

_FARTHEST = 200  # Factors further apart, and degrees that a coincidence raises further, are left.


def shifted(value: Scalar, letter: str, steps: int) -> Scalar:
    """Return a rational function at letter + steps."""
    return fractions.at(value, letter, Scalar.letter(letter) + steps)


def certificate(rational: Scalar, ratio: Scalar, letter: str) -> Scalar | None:
    """Return the rational Y with Y(k + 1) ratio(k) - Y(k) = rational(k), if there is one.

    If t(k + 1) = ratio(k) t(k), then Y t has the difference rational * t.

    >>> k = Scalar.letter("k")
    >>> certificate(k, k + 1, "k") == 1  # The difference of k! is k * k!.
    True
    """
    under = rational.denominator
    a, b, c = _normal_form(ratio * under / shifted(under, letter, 1), letter)
    before = shifted(b, letter, -1)
    x = _solution(a, before, c * rational.numerator, letter)
    return None if x is None else before * x / (c * under)


def _top(poly: Scalar, letter: str) -> tuple[int, Scalar, Scalar]:
    """Return the degree and the two highest coefficients."""
    degree, parts = polynomials.degree(poly, letter), polynomials.coefficients(poly, letter)
    return degree, parts.get(degree, ZERO), parts.get(degree - 1, ZERO)


def _normal_form(ratio: Scalar, letter: str) -> tuple[Scalar, Scalar, Scalar]:
    """Write the ratio as a(k)/b(k) * c(k + 1)/c(k), with a(k) prime to b(k + h) for all h >= 0."""
    c = Scalar.of(1)
    above, below = (polynomials.factors(p)[1] for p in (ratio, ratio.denominator))
    tops = {f: _top(f, letter) for f, _ in above + below if letter in f.letters}
    centres = {f: second / (degree * first) for f, (degree, first, second) in tops.items()}
    gaps = (
        ((centres[f] - centres[g]).integer or 0, f, g)
        for f, _ in above
        for g, _ in below
        if f in centres and g in centres
    )
    for gap, f, g in sorted(gaps, key=lambda found: found[0]):
        if 0 < gap <= _FARTHEST and letter not in (f / shifted(g, letter, gap)).letters:
            while (ratio.numerator / f).is_polynomial and (ratio.denominator / g).is_polynomial:
                ratio *= shifted(f, letter, -gap) / f
                c *= product(shifted(f, letter, -i) for i in range(1, gap + 1))
    return ratio.numerator, ratio.denominator, c


def _solution(a: Scalar, b: Scalar, c: Scalar, letter: str) -> Scalar | None:
    """Return a polynomial x with a(k) x(k + 1) - b(k) x(k) = c(k), by elimination from the top."""
    high, first, _ = _top(a + b, letter)
    gap = polynomials.coefficients(a - b, letter)
    most = polynomials.degree(c, letter) - max([high - 1, *gap])
    if max(gap, default=-1) < high:  # The highest terms cancel, and for one degree the next do.
        special = (-2 * gap.get(high - 1, ZERO) / first).integer or 0
        most = max(most, special if special <= _FARTHEST else 0)
    limits.require(
        "Gosper's equation",
        seconds=1e-7 * limits.size(most) ** (2 + len(c.letters | a.letters | b.letters)),
    )
    pivots: dict[int, tuple[Scalar, Scalar, Scalar]] = {}

    def reduced(image: Scalar, source: Scalar) -> tuple[Scalar, Scalar]:
        while image and (pivot := pivots.get(polynomials.degree(image, letter))):
            times = _top(image, letter)[1] / pivot[0]
            image, source = image - times * pivot[1], source - times * pivot[2]
        return image, source

    k = Scalar.letter(letter)
    for i in range(most + 1):
        image, source = reduced(a * (k + 1) ** i - b * k**i, k**i)
        if image:
            degree, lead, _ = _top(image, letter)
            pivots[degree] = lead, image, source
    left, x = reduced(c, ZERO)
    return None if left else -x
