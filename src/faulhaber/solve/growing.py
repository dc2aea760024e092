"""What becomes of a closed form as one of its integer letters grows."""

from collections.abc import Iterable

from faulhaber.algebra import constants, polynomials
from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.relations import undecided
from faulhaber.algebra.scalar import Scalar
from faulhaber.algebra.substitution import call_of, replaced
from faulhaber.core.errors import DivergenceError, UnsupportedError
from faulhaber.solve.regions import gathered


def limit_of(pieces: Iterable[Case], letter: str, integers: frozenset[str]) -> list[Case]:
    """Return the limit of a total of pieces."""
    from faulhaber.algebra.growth import for_large, limit

    lasting = gathered(
        Case(tuple(guard for guard in guards if letter not in guard.value.letters), value)
        for given, value in pieces
        for guards in [[x for guard in given for x in for_large(guard, letter, integers)]]
        if all(_lasts(guard, letter) for guard in guards if letter in guard.value.letters)
    )
    found = []
    for guards, value in lasting:
        try:
            end = limit(value, letter, integers)
        except DivergenceError:
            if len(lasting) == 1:
                raise
            raise _unknown(letter) from None
        found.append(Case(tuple(undecided(guards + end.guards)), end.value))
    return found


def _unknown(letter: str) -> UnsupportedError:
    return UnsupportedError(
        f"cannot tell which case of the formula holds as {letter} grows. "
        "Give numbers for the other letters."
    )


def _lasts(guard: Guard, letter: str) -> bool:
    """Tell whether a guard holds for all large values of the letter; if not, it holds for none."""
    value = replaced(
        guard.value, lambda a: call_of(a)[1][0] if call_of(a)[0] in ("floor", "ceil") else None
    )
    sign = _final_sign(value.numerator * value.denominator, letter)
    if guard.role == "pole" and (sign is None or guard.kind == "!="):
        return True
    if sign is None or guard.kind not in ("=", "!=", ">", ">="):
        raise _unknown(letter)
    if guard.kind == "!=" or (sign > 0 and guard.kind != "="):
        return True
    if guard.role != "range":
        raise UnsupportedError(f"the sum has no formula for large {letter}, and so no known limit.")
    return False


def _final_sign(value: Scalar, letter: str) -> int | None:
    if not polynomials.is_polynomial_in(value, letter) or letter not in value.letters:
        return None
    return constants.sign(
        polynomials.coefficients(value, letter)[polynomials.degree(value, letter)]
    )
