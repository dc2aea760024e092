"""Products of factorials and binomials: a formula where they telescope, and else digits."""

from collections.abc import Iterator

from flint import acb

from faulhaber.algebra import evaluate, polynomials
from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.fractions import is_rational_in
from faulhaber.algebra.powers import raised
from faulhaber.algebra.problem import Problem, divides
from faulhaber.algebra.scalar import ONE, ZERO, Atom, Monomial, Scalar, monomial, product, total
from faulhaber.algebra.substitution import call_of, replaced
from faulhaber.algebra.terms import Shape
from faulhaber.core.plan import Plan
from faulhaber.families.hazards import Hazards
from faulhaber.families.hypergeometric import gosper
from faulhaber.families.hypergeometric.term import (
    FactorialTerm,
    between,
    divided,
    factorials_of,
    guarded,
    is_hypergeometric,
    powers_in,
    step,
    terms_of,
)
from faulhaber.functions import PoleError

METHOD = "By Gosper's algorithm"

_QUICK_SECONDS = 0.1


def claims(shape: Shape, problem: Problem) -> bool:
    return is_hypergeometric(shape, problem.span.letter)


def rewrite(problem: Problem) -> list[Problem | Case] | None:
    """Pass on what is rational after all, as (k + 2)!/k! and binomial(k + 2, k) are."""
    ours, others = divided(problem)
    hazards = guarded(ours)

    def as_polynomial(atom: Atom) -> Scalar | None:
        match call_of(atom):
            case "binomial", (top, bottom) if (top - bottom).integer is not None:
                onwards = problem.span._replace(length=None)
                if (
                    hazards.is_whole(bottom)
                    and hazards.letter in top.letters
                    and onwards.is_nonnegative(top)
                ):
                    return evaluate.function("binomial", top, top - bottom)
        return None

    terms = list(terms_of(ours))
    plain = [replaced(monomial(term.powers), as_polynomial) for term in terms]
    if not any(is_rational_in(x, hazards.letter) for x in plain):
        return None
    summand = total(
        term._replace(rational=term.rational * x, powers=()).written(hazards)
        for term, x in zip(terms, plain, strict=True)
    )
    case = hazards.case(ZERO, forwards=True)
    return case and [case, problem.with_summand(summand), others]


def ball(problem: Problem) -> Plan[acb] | None:
    """Plan to add the terms that matter. Where they are many, a formula is quicker."""
    from faulhaber.families.hypergeometric import digits

    plan = digits.plan(problem)
    return None if plan and plan.seconds > _QUICK_SECONDS and formula(problem) else plan


def formula(problem: Problem) -> Case | None:
    """Return a finite sum as a difference of two terms. An infinite one is the limit of that."""
    if problem.span.length is None:
        return None
    hazards = guarded(problem)
    values = [_telescoped(term, hazards) for term in _merged(problem, hazards)]
    return hazards.case(total(values), forwards=True)


def _merged(problem: Problem, hazards: Hazards) -> Iterator[FactorialTerm]:
    """Yield the terms, with those that are rational multiples of one another as one."""
    left = list(terms_of(problem))
    while left:
        alike = [term for term in left if _as_multiple(term, left[0]) is not None]
        left = [term for term in left if term not in alike]
        options = []
        for base in alike:
            trial, rational = Hazards(problem), Scalar.of(0)
            for term in alike:
                above, below = _as_multiple(term, base) or (ONE, Scalar.of(0))
                trial.averted &= bool(below)
                for factor, _ in polynomials.factors(below)[1]:
                    if _is_removable(factor, base.powers, trial):
                        trial.divides_by(factor)
                    else:
                        trial.nonzero(factor, trial.first, trial.last)
                rational += term.rational * above / (below or ONE)
            options.append((trial, base._replace(rational=rational)))
        trial, merged = min(options, key=lambda o: (not o[0].averted, _strictness(o[0])))
        hazards.guards += trial.guards
        hazards.averted &= trial.averted
        yield merged


def _strictness(hazards: Hazards) -> int:
    return sum(guard.role != "exception" for guard in hazards.guards)


def _as_multiple(term: FactorialTerm, base: FactorialTerm) -> tuple[Scalar, Scalar] | None:
    """Return A and B such that B times the factorials of `term` is A times those of `base`."""
    above, below, left = ONE, ONE, dict(base.powers)
    for atom, times in term.powers:
        partners = (a for a in sorted(left, key=lambda a: a != atom) if left[a] == times)
        partner = next((a for a in partners if between(a, atom)), None)
        if partner is None or (sides := between(partner, atom, left.pop(partner))) is None:
            return None
        above, below = above * product(sides[0]), below * product(sides[1])
    return None if left or term.ratio != base.ratio else (above, below)


def _telescoped(term: FactorialTerm, hazards: Hazards) -> Scalar:
    """Return W(last) t(last) - Y(first) t(first), where Y t is the antidifference and W = Y + R.

    W(k) t(k) is Y(k + 1) t(k + 1) if neither the factors that cancel from the recurrence of t nor
    the denominator of Y(k + 1)/b(k) vanish, where a/b is the ratio of t in lowest terms.
    """
    letter, first, last = hazards.letter, hazards.first, hazards.last
    above, below = map(product, step(term.powers, letter))
    ratio = above / below
    y = gosper.certificate(term.rational, ratio * term.ratio, letter) if hazards.averted else None
    if y is None or last is None:
        hazards.averted = False
        return ONE
    lower, upper = (_absorbed(c, term.powers) for c in (y, y + term.rational))
    poles = (gosper.shifted(y, letter, 1) / ratio.denominator).denominator
    for factor, _ in polynomials.factors(poles * below / ratio.denominator)[1]:
        if not _is_removable(factor, term.powers, hazards):
            hazards.nonzero(factor, first, last - 1)
    try:
        start, end = hazards.at(lower, first), hazards.at(upper, last)
    except PoleError:
        hazards.averted = False
        return ONE
    for value, place in ((lower, first), (upper, last)):
        under = (value * monomial(powers_in(value, letter)) ** -1).denominator
        hazards.nonzero(under, place, place)
    if not _holds_when_empty(upper / term.ratio, start, hazards):
        hazards.require(Guard(">=", last - first))
    return end * raised(term.ratio, last - first, hazards.integers) - start


def _is_removable(factor: Scalar, powers: Monomial, hazards: Hazards) -> bool:
    """Tell whether both sides of the identity are continuous in the factor's letters."""
    bottoms = (x for atom, _ in powers for x, _ in factorials_of(atom)[1:2])
    fixed = all(hazards.is_whole(x) and not x.letters & factor.letters for x in bottoms)
    return (
        fixed
        and hazards.letter not in factor.letters
        and all(atom.is_letter for atom in factor.atoms)
    )


def _holds_when_empty(upper: Scalar, start: Scalar, hazards: Hazards) -> bool:
    """Tell whether the formula is plainly 0 for a stop just before the start."""
    letter = hazards.letter
    try:
        return upper.letters <= {letter} and hazards.at(upper, hazards.first - 1) == start
    except PoleError:
        return False


def _absorbed(coefficient: Scalar, powers: Monomial) -> Scalar:
    """Return the product, with factors taken into its functions: (k + 1)*k! is (k + 1)!."""
    for i, (atom, times) in enumerate(powers):
        for other in _neighbours(atom, times) if coefficient else ():
            above, below = map(product, between(atom, other, times) or ([], []))
            is_proper = bool(above and below)
            if (
                is_proper
                and divides(above, coefficient)
                and divides(below, coefficient.denominator)
            ):
                moved = (*powers[:i], (other, times), *powers[i + 1 :])
                return _absorbed(coefficient * below / above, moved)
    return coefficient * monomial(powers)


def _neighbours(atom: Atom, times: int) -> Iterator[Atom]:
    """Yield the atoms one step away that are defined wherever this one and their factor are."""
    name, args = call_of(atom)
    moves: list[tuple[int, ...]] = [(1,), (-1,)] if times > 0 else [(1,)]
    if name == "binomial":
        moves = [(1, 1), (0, 1), (1, 0), (-1, 0), (-1, -1), (0, -1)] if times > 0 else []
    for move in moves:
        yield evaluate.opaque(name, *(x + d for x, d in zip(args, move, strict=True))).atoms[0]
