"""A closed form with its exceptions: what the sum is where its formula would be 0/0."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

from faulhaber.algebra import polynomials, write
from faulhaber.algebra.cases import Case, Cases, Guard
from faulhaber.algebra.evaluate import function
from faulhaber.algebra.guards import is_idle, negation
from faulhaber.algebra.problem import divides
from faulhaber.algebra.ranges import direction
from faulhaber.algebra.relations import holds, positive
from faulhaber.algebra.scalar import ZERO, Scalar
from faulhaber.algebra.substitution import substituted
from faulhaber.core import limits
from faulhaber.core.errors import DivergenceError, FaulhaberError, LimitError
from faulhaber.core.tree import Sigma, bound_letters
from faulhaber.solve import zero_ratios
from faulhaber.solve.nested import Scope
from faulhaber.solve.regions import regions

_FEW_RATIOS = 2
_SECONDS_PER_CASE = 0.5  # Generous: a formula with thousands of cases is of no use to anybody.


class _Stratum(NamedTuple):
    """The sum where all `zeros` vanish, no one of `exceptions` does, and `assumed` holds."""

    zeros: tuple[Scalar, ...]
    exceptions: list[Scalar]
    assumed: list[Guard]
    regions: Cases


def cases(sigma: Sigma, pieces: list[Case], again: Callable[[Sigma, Scope], list[Case]]) -> Cases:
    """Return all cases of a sum from its general `pieces`. `again` gives those of an exception."""
    integers = bound_letters(sigma)
    general = _stratum(pieces, (), integers)
    ratios = [guard.value for guard in general.assumed if guard.kind == "small"]
    pairs = combinations(ratios, 2) if direction(sigma.args[1]) else ()
    if any(holds(Guard("small", x * y)) is False for x, y in pairs):
        raise DivergenceError(
            "the sum diverges: no values make all its ratios less than 1 in size."
        )
    general = _mended_where_empty(general, lambda at: not again(_at(sigma, at), Scope(integers)))
    for ratio in _zero_ratios(general, integers):
        with suppress(FaulhaberError):  # Otherwise it is a pole of the sum too.
            again(_at(sigma, _root(ratio, integers)), Scope(integers, (ratio,)))
            general.exceptions.append(ratio)
    letters = frozenset().union(*(factor.letters for factor in general.exceptions))
    independent = min(len(general.exceptions), len(letters), 200)
    if independent > _FEW_RATIOS:
        seconds = 2**independent * _SECONDS_PER_CASE
        limits.require("listing the cases where a ratio is 1", seconds=seconds)

    def below(total: Sigma, above: _Stratum, ruled_out: set[Scalar]) -> Iterator[_Stratum]:
        for factor in above.exceptions:
            # Two irreducible polynomials in the same one letter have no common root.
            rivals = (zero.atoms == factor.atoms and len(zero.atoms) == 1 for zero in above.zeros)
            if factor in ruled_out or factor in above.zeros or any(rivals):
                continue
            special, zeros = _at(total, _root(factor, integers)), (*above.zeros, factor)
            try:
                there = _stratum(again(special, Scope(integers, zeros)), zeros, integers)
            except LimitError:
                raise
            except FaulhaberError:
                pass  # The sum has no value there.
            else:
                yield from below(special, there, set(ruled_out))
                yield there
            ruled_out.add(factor)

    return _listed([general, *below(sigma, general, set())])


def _at(sigma: Sigma, values: dict[str, Scalar]) -> Sigma:
    return sigma.at({letter: write.tree(value) for letter, value in values.items()})


def _root(factor: Scalar, fixed: frozenset[str]) -> dict[str, Scalar]:
    """Return a value of one letter, not one of `fixed`, for which factor = 0, if that is easy."""
    for letter in sorted(factor.letters - fixed, reverse=True):
        if polynomials.is_polynomial_in(factor, letter) and polynomials.degree(factor, letter) == 1:
            slope, offset = polynomials.line(factor, letter)
            if slope.rational is not None:
                return {letter: -offset / slope}
    return {}


def _stratum(pieces: list[Case], zeros: tuple[Scalar, ...], integers: frozenset[str]) -> _Stratum:
    guards = list(dict.fromkeys(guard for piece in pieces for guard in piece.guards))
    found, assumed = regions(pieces, integers)
    suspects = (g.value for g in guards if g.role in ("exception", "jump") and g.kind == "!=")
    factors = dict.fromkeys(f for x in suspects for f, _ in polynomials.factors(x)[1] if f.letters)
    factors = {f: None for f in factors if not is_idle(Guard("!=", f))}
    jumps = [guard.value for guard in guards if guard.role == "jump"]
    exceptions = [
        f
        for f in factors
        if any(divides(f, x) for x in jumps) or any(_may_be_undefined(x, f) for _, x in found)
    ]
    return _Stratum(zeros, exceptions, assumed, found)


def _zero_ratios(stratum: _Stratum, integers: frozenset[str]) -> list[Scalar]:
    """Return the ratios that the formula divides by, with no guard so far."""
    guards = [*stratum.assumed, *(Guard("!=", x) for x in stratum.exceptions)]
    found = (x for _, value in stratum.regions for x in zero_ratios.divided_by(value, integers))
    return [
        ratio
        for ratio in dict.fromkeys(found)
        if _root(ratio, integers) and not zero_ratios.is_ruled_out(ratio, guards)
    ]


def _may_be_undefined(value: Scalar, factor: Scalar) -> bool:
    """Tell whether a formula can fail where a polynomial vanishes."""
    bottom = value.denominator
    hidden = [atom.base.denominator for atom in value.atoms if atom.base]
    shared = zip(bottom.atoms, bottom.top.term_content().degrees(), strict=True)
    hidden += [atom.base for atom, times in shared if times and atom.base]
    in_function = any(
        atom.letters & factor.letters and not (atom.is_letter or atom.base) for atom in value.atoms
    )
    # sqrt(x)^2 = x hides the factors of x - 1.
    has_roots = len(factor.top) > 1 and any(atom.cycle for atom in bottom.atoms)
    return in_function or has_roots or any(divides(factor, x) for x in (bottom, *hidden))


def _mended_where_empty(
    stratum: _Stratum, is_empty: Callable[[dict[str, Scalar]], bool]
) -> _Stratum:
    """Where there are no terms, the summand's pole is none of the sum: k/n has the sum 0 at n = 0.

    That point goes to the zero beyond the region, or is ruled out if the formula is wrong there.
    """
    (guards, value), *rest = stratum.regions
    assumed = list(stratum.assumed)
    divisors = (g.value for g in stratum.assumed if (g.kind, g.role) == ("!=", "pole"))
    for factor in (f for x in divisors for f, _ in polynomials.factors(x)[1] if f.letters):
        edge = [g for g in guards if g.kind == ">=" and not (g.value / factor).letters]
        with suppress(FaulhaberError):
            if not (root := _root(factor, frozenset())) or (rest and not edge):
                continue
            if not rest and substituted(value, root) and is_empty(root):
                assumed.append(Guard("!=", factor))
            elif len(rest) == 1 and not rest[0].value and is_empty(root):
                guards = tuple(g._replace(value=g.value - 1) if g in edge else g for g in guards)
    return stratum._replace(assumed=assumed, regions=(Case(guards, value), *rest))


def _listed(strata: Sequence[_Stratum]) -> Cases:
    """Return the cases of all strata. If they share one region, the zero beyond comes last."""
    region, stated = strata[0].regions[0].guards, [g for g in strata[0].assumed if g.role != "pole"]
    shared = all(
        [case.guards for case in s.regions] == [region, ()] and not s.regions[1].value
        for s in strata
    )
    # With one exception, and nothing else assumed, the two strata leave out no point.
    one_zero = (
        not shared
        and len(strata) == 2
        and not strata[1].exceptions
        and all(
            s.regions[-1] == ((), ZERO)
            and all(g.value in s.exceptions and g.kind == "!=" for g in s.assumed)
            for s in strata
        )
        and len(strata[0].exceptions) == 1
    )
    found: list[Case] = []
    for zeros, exceptions, assumed, cases in strata:
        head = [Guard("=", zero, "exception") for zero in zeros]
        head += [Guard("!=", factor, "exception") for factor in exceptions if factor not in zeros]
        head += [*stated, *assumed]
        for guards, value in cases[:-1] if shared or one_zero else cases:
            found.append(Case(_without_implied([*guards, *head]), value))
    if one_zero or (shared and len(region) > 1 and found[0].guards == region):
        found.append(Case((), ZERO))
    elif shared:
        found += [Case((_opposite(guard),), ZERO) for guard in region]
    return tuple(found)


def _opposite(guard: Guard) -> Guard:
    """Return the denial of a range guard, whose letters are integers."""
    denial = negation(guard)
    assert denial is not None
    return positive(denial.value, denial.value.letters, "range") if denial.kind == ">" else denial


def _without_implied(guards: list[Guard]) -> tuple[Guard, ...]:
    """Leave out m + 1 >= 0 beside m >= 0, and an unsaid guard beside one that is said."""

    def implies(stronger: Guard, weaker: Guard) -> bool:
        if stronger.kind == "small" and weaker.kind == ">=":
            return weaker.value == 1 - function("abs", stronger.value)
        if stronger.kind != weaker.kind or weaker.role not in (stronger.role, "pole"):
            return False
        gap = (weaker.value - stronger.value).integer
        if gap == 0:
            return stronger.role != weaker.role
        return weaker.kind in (">", ">=", "natural") and (gap or 0) > 0

    once = list(dict.fromkeys(guards))
    return tuple(guard for guard in once if not any(implies(other, guard) for other in once))
