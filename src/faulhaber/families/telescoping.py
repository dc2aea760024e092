"""Sums in which shifted copies of any function cancel, such as atan(k + 1) - atan(k).

Each term is moved along the index onto the first that is like it, at the price of a few terms at
either end. If the moved terms add up to 0, those are all that is left.
"""

from faulhaber.algebra import polynomials
from faulhaber.algebra.cases import Case
from faulhaber.algebra.fractions import is_rational_in
from faulhaber.algebra.powers import raised
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.scalar import ONE, Atom, Scalar, monomial, product, total
from faulhaber.algebra.substitution import call_of, replaced
from faulhaber.algebra.terms import Shape
from faulhaber.families.hazards import Hazards, by_monomial
from faulhaber.functions import PoleError

METHOD = "By the cancelling of shifted terms"
_STEPS = sorted(range(-12, 13), key=abs)  # Between two copies.
_MOST_TERMS = 12
_REGULAR = ("^", "root", "sin", "cos", "sinh", "cosh", "tanh", "atan", "fibonacci", "abs")


def claims(shape: Shape, problem: Problem) -> bool:
    algebraic = shape.whole_exponent is None and shape.phase == shape.exponent
    return algebraic or not is_rational_in(shape.rest, problem.span.letter)


def formula(problem: Problem) -> Case | None:
    """Return a finite sum as its terms at the two ends. An infinite one is the limit of that."""
    hazards, letter, length = Hazards(problem), problem.span.letter, problem.span.length
    if length is None or len(problem.terms) > _MOST_TERMS:
        return None
    given = (problem.with_terms({shape: poly}).summand() for shape, poly in problem.terms.items())
    groups = (
        by_monomial(_rationalised(x, hazards), lambda a: not is_rational_in(Scalar.atom(a), letter))
        for x in given
    )
    terms = [c * monomial(key) for group in groups for key, c in group.items()]
    for term in terms:
        _keep_defined(term, hazards)
    if not hazards.averted or (ends := _antidifference(terms, hazards)) is None:
        return None
    try:
        value = hazards.at(ends, hazards.first + length) - hazards.at(ends, hazards.first)
    except PoleError:
        return None
    return hazards.case(value, forwards=True)


def _antidifference(terms: list[Scalar], hazards: Hazards) -> Scalar | None:
    k, parts = hazards.index, []
    while terms:
        places = [0, *(_place(term, terms[0], hazards) for term in terms[1:])]
        found = [(term, d) for term, d in zip(terms, places, strict=True) if d is not None]
        terms = [term for term, d in zip(terms, places, strict=True) if d is None]
        lowest = min(d for _, d in found)
        if total(hazards.at(term, k - d + lowest) for term, d in found):
            return None
        parts += [hazards.at(term, k - i - 1) for term, d in found for i in range(d - lowest)]
    return total(parts)


def _place(term: Scalar, model: Scalar, hazards: Hazards) -> int | None:
    """Return d such that the term is a rational function times the model at k + d."""
    names = [{call_of(a)[0] for a in x.atoms if hazards.letter in a.letters} for x in (term, model)]
    steps = _STEPS if names[0] | {""} == names[1] | {""} else ()
    quotients = ((d, term / hazards.at(model, hazards.index + d)) for d in steps)
    return next((d for d, x in quotients if is_rational_in(x, hazards.letter)), None)


def _rationalised(value: Scalar, hazards: Hazards) -> Scalar:
    """Split square roots of products of positive factors, and clear them from the denominator."""
    letter, onwards = hazards.letter, hazards.problem.span._replace(length=None)

    def is_root(atom: Atom) -> bool:
        return letter in atom.letters and atom.exponent == ONE / 2

    def split(atom: Atom) -> Scalar | None:
        if not (atom.base and is_root(atom) and polynomials.univariate(atom.base, letter)):
            return None
        content, factors = polynomials.factors(atom.base)
        if all(
            polynomials.degree(f, letter) == 1 and onwards.is_nonnegative(f) for f, _ in factors
        ):
            return product(raised(f, ONE * k / 2) for f, k in [(ONE * content, 1), *factors])
        return None

    value = replaced(value, split)
    for atom in filter(is_root, value.denominator.atoms):
        mirror = replaced(value.denominator, {atom: -Scalar.atom(atom)}.get)
        if norm := value.denominator * mirror:
            value = value.numerator * mirror / norm
            if is_rational_in(norm, letter):
                hazards.nonzero(norm, hazards.first, hazards.last)
    return value


def _keep_defined(value: Scalar, hazards: Hazards) -> None:
    """Guard against the poles that cancelling would hide."""
    zeros = [value.denominator]
    for atom in value.atoms:
        name, args = call_of(atom)
        if hazards.letter in atom.letters and not atom.is_letter:
            for arg in args:
                _keep_defined(arg, hazards)
            if name in ("log", "zeta") and len(args) == 1:
                zeros.append(args[0] - (name == "zeta"))
            elif name in ("tan", "cot"):  # No rational angle but 0 is a pole of either.
                hazards.averted &= all(atom.key == hazards.letter for atom in args[0].atoms)
                zeros += args * (name == "cot")
            elif name == "^" and args[1].rational is None and hazards.letter in args[0].letters:
                zeros.append(args[0])
            elif name not in _REGULAR:
                hazards.averted = False
    for zero in zeros:
        hazards.nonzero(zero, hazards.first, hazards.last)
