"""Products of sines, cosines and Fibonacci numbers of linear forms, and what else they equal."""

from collections import defaultdict

from faulhaber.algebra import polynomials
from faulhaber.algebra.evaluate import function
from faulhaber.algebra.powers import IMAGINARY, raised
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.scalar import ONE, ZERO, Atom, Monomial, Scalar, total
from faulhaber.algebra.substitution import call_of
from faulhaber.core import limits

CIRCULAR, HYPERBOLIC = ("sin", "cos"), ("sinh", "cosh")
ROOT_FIVE = raised(Scalar.of(5), ONE / 2)


def name_of(atom: Atom) -> str:
    return call_of(atom)[0]


def angle_of(atom: Atom) -> Scalar:
    return call_of(atom)[1][0]


def waves_in(rest: Scalar, letter: str) -> Monomial:
    """Return the waves that are factors of a rest, with their powers."""

    def is_wave(atom: Atom) -> bool:
        if letter not in atom.letters or name_of(atom) not in (*CIRCULAR, *HYPERBOLIC, "fibonacci"):
            return False
        x = angle_of(atom)
        linear = polynomials.is_polynomial_in(x, letter) and polynomials.degree(x, letter) == 1
        whole = polynomials.line(x, letter)[0].integer is not None
        return linear and (whole or name_of(atom) != "fibonacci")

    factors = next(rest.terms())[1] if len(rest.top) == 1 else ()
    return tuple((a, k) for a, k in factors if is_wave(a) and a not in rest.denominator.atoms)


def as_sum(waves: Monomial, names: tuple[str, str], problem: Problem) -> Scalar:
    """Return the product of those waves that have these names, as a sum of single ones."""
    factors = [(name_of(a) == names[0], angle_of(a), k) for a, k in waves if name_of(a) in names]
    terms = {(False, ZERO): ONE}  # The coefficient of each sine (True) or cosine of an angle.
    for is_sine, angle, times in factors:
        limits.require("expanding the summand", seconds=1e-4 * len(terms) * limits.size(times) ** 2)
        for _ in range(times):
            found: dict[tuple[bool, Scalar], Scalar] = defaultdict(lambda: ZERO)
            for (was_sine, old), c in terms.items():
                half = -c / 2 if was_sine and is_sine and names == CIRCULAR else c / 2
                found[was_sine != is_sine, old + angle] += half
                found[was_sine != is_sine, old - angle] += -half if is_sine else half
            terms = found
    return total(c * _single(names, is_sine, x, problem) for (is_sine, x), c in terms.items())


def _single(names: tuple[str, str], is_sine: bool, angle: Scalar, problem: Problem) -> Scalar:
    """Return one wave. Where a step is a whole or a half turn, only its sign can change."""
    span, sign = problem.span, ONE
    slope, offset = polynomials.line(angle, span.letter)
    for name, ratio in zip(names, (ONE, -ONE), strict=True):
        if _vanishes(name, slope / 2, problem):
            angle, sign = offset, raised(ratio, Scalar.letter(span.letter), span.whole_letters)
    if _vanishes(names[not is_sine], angle, problem):
        return ZERO
    return sign * function(names[not is_sine], angle, integers=span.whole_letters)


def _vanishes(name: str, x: Scalar, problem: Problem) -> bool:
    """Tell whether the guards in force make a wave zero, as sin(y) = 0 does sin(3y)."""
    sine, cosine = CIRCULAR if name in CIRCULAR else HYPERBOLIC
    zeros = (guard.value for guard in problem.guards if guard.kind == "=")
    for atom in (zero.atoms[0] for zero in zeros if len(zero.top) == 1 == len(zero.atoms)):
        times = (x / angle_of(atom)).integer if name_of(atom) in (sine, cosine) else None
        if times is not None and name == (name_of(atom) if times % 2 else sine):
            return True
    return problem.vanishes(function(name, x, integers=problem.span.integers))


def as_powers(atom: Atom, problem: Problem) -> Scalar:
    """Return a wave as the sum of two geometric terms."""
    span, name, angle = problem.span, name_of(atom), angle_of(atom)
    slope, first = span.line(angle)
    j = Scalar.letter(span.letter) - span.start
    if name == "fibonacci":
        now, after = (function(name, first + i) for i in (0, 1))
        return total(
            (after - (1 - root) / 2 * now)
            / root
            * raised((1 + root) / 2, slope * j, span.whole_letters)
            for root in (ROOT_FIVE, -ROOT_FIVE)
        )
    unit = IMAGINARY if name in CIRCULAR else ONE
    up, down = (raised(Scalar.letter("e"), u * angle) for u in (unit, -unit))
    return (up - down) / (2 * unit) if name.startswith("sin") else (up + down) / 2
