"""Look into the atoms of a scalar, and put other scalars in place of its letters or atoms."""

from collections.abc import Callable, Collection, Mapping
from functools import lru_cache

from faulhaber.algebra import evaluate, polynomials, powers
from faulhaber.algebra.scalar import Atom, Scalar, product, total
from faulhaber.core.tree import Op


@lru_cache(maxsize=1024)
def call_of(atom: Atom) -> tuple[str, tuple[Scalar, ...]]:
    """Return the name of the atom's function and its arguments; for a letter, "" and none."""
    if not isinstance(atom.expr, Op):
        return "", ()
    if atom.base is not None and atom.exponent is not None:
        return "^", (atom.base, atom.exponent)
    return atom.expr.name, atom.args or tuple(map(evaluate.scalar, atom.expr.args))


def replaced(value: Scalar, rule: Callable[[Atom], Scalar | None]) -> Scalar:
    """Return the value with each atom replaced by what `rule` gives for it, unless that is None."""
    images = {atom: image for atom in value.atoms if (image := rule(atom)) is not None}
    if not images:
        return value

    def image_of(poly: Scalar) -> Scalar:
        return total(
            c * product(images[a] ** k if a in images else Scalar.atom(a) ** k for a, k in part)
            for c, part in poly.terms()
        )

    return image_of(value) if value.is_polynomial else image_of(value) / image_of(value.denominator)


def substituted(
    value: Scalar, values: Mapping[str, Scalar], integers: Collection[str] = ()
) -> Scalar:
    """Return the value with letters replaced all at once, inside functions and exponents too.

    >>> from faulhaber.algebra.powers import raised
    >>> n = Scalar.letter("n")
    >>> substituted(n * raised(Scalar.of(2), n), {"n": Scalar.of(3)}) == 24
    True
    """
    moving = [letter for letter in values if letter in value.letters]
    if len(moving) == 1 and polynomials.is_polynomial_in(value, moving[0]):
        return polynomials.substituted(value, moving[0], values[moving[0]])

    def image(atom: Atom) -> Scalar | None:
        if atom.letters.isdisjoint(moving):
            return None
        if atom.base is not None and atom.exponent is not None:
            base, exponent = (substituted(x, values, integers) for x in (atom.base, atom.exponent))
            return powers.raised(base, exponent, integers)
        return evaluate.scalar(atom.expr, integers, values)

    return replaced(value, image)
