"""The public functions on the theory in Knuth's paper. Each loads its engine when first called."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from faulhaber.core.numbers import Exact, to_exact
from faulhaber.syntax.arguments import choice, integer

if TYPE_CHECKING:
    from faulhaber.theory.decomposition import Part
    from faulhaber.theory.puzzle import Riddle
    from faulhaber.theory.reflection import Symmetry
    from faulhaber.theory.staircase import Filling


def central_factorial(m: object, k: object) -> Exact:
    """Return T(m,k), the weight in x^m of the central factorial x(x + k/2 - 1)...(x - k/2 + 1).

    It is an `int` for even m, and 0 if m - k is odd or k is outside 0..m.

    >>> central_factorial(8, 4), central_factorial(5, 3)
    (21, Fraction(5, 2))
    """
    from faulhaber.exact import central

    return to_exact(central.central_factorial(integer(m, "m", minimum=0), integer(k, "k")))


def staircase_count(w: object, k: object) -> int:
    """Return Gessel and Viennot's determinant D(w,k): the number of `staircases(w, k)`.

    >>> [staircase_count(6, k) for k in range(6)]
    [1, 20, 170, 600, 600, 0]
    """
    from faulhaber.theory import staircase

    return int(staircase.count(integer(w, "w", minimum=0), integer(k, "k", minimum=0)))


def staircases(w: object, k: object) -> Iterator[Filling]:
    """Return a lazy iterator over the fillings of a staircase, in lexicographic order.

    The staircase has k rows of three cells, each one cell to the left of the row above. Its
    positive integers increase along rows and down columns, and row j holds none above w - k + j.

    >>> list(staircases(4, 2))
    [((1, 2, 3), (1, 2, 3)), ((1, 2, 3), (1, 2, 4)), ((1, 2, 3), (1, 3, 4)), ((1, 2, 3), (2, 3, 4))]
    """
    from faulhaber.theory import staircase

    return staircase.fillings(integer(w, "w", minimum=0), integer(k, "k", minimum=0))


def expand(f: object, terms: object, basis: str = "binomial") -> list[Any]:
    """Return the first coefficients a_k with f(n) = sum of a_k C(n + floor(k/2), k) for all n.

    With `basis="TU"` they are the b_k with f = b_0 T_0 + b_1 U_1 + b_2 T_1 + b_3 U_2 + ...

    `f` is a callable on the integers, or text, a `Formula` or a SymPy expression in one letter.
    Rational values give `int`s and `Fraction`s; floats and SymPy's values keep their own types.

    >>> expand("n^5", 7)
    [0, 1, 0, 30, 0, 120, 0]
    >>> expand(abs, 6, basis="TU")
    [0, 1, 0, -2, 0, 6]
    """
    from faulhaber.theory import expansion, reading

    count = integer(terms, "terms", minimum=0)
    in_binomials = choice(basis, "basis", ("binomial", "TU")) == "binomial"
    method = expansion.in_binomials if in_binomials else expansion.in_t_and_u
    return method(reading.function(f), count)


def decompose(
    f: object, r: object, s: object, *, free: Mapping[Any, object] | None = None
) -> tuple[Part, Part]:
    """Return callables (g, h) with f = g + h, g(n) = g(-r-n) and h(n) = -h(-s-n) on the integers.

    `f` and the values are as for `expand`. For r != s, h can be anything at the integers from -r/2
    up to but not including -s/2: `free` maps such points to its values, which are otherwise 0.

    A value at n takes about 2|n/(r - s)| values of a callable, most of which serve again for the
    points nearby. Polynomials, and all else that `Sum` takes, are summed in closed form.

    >>> g, h = decompose("2^n", 1, 0)
    >>> g(2), g(-3), h(2), h(-2)
    (Fraction(11, 4), Fraction(11, 4), Fraction(5, 4), Fraction(-5, 4))
    >>> g, h = decompose(lambda n: 1, 0, 1, free={0: 5})
    >>> [h(n) for n in range(-2, 3)]
    [5, -5, 5, -5, 5]
    """
    from faulhaber.theory import decomposition, reading

    r, s = integer(r, "r"), integer(s, "s")
    return decomposition.parts(reading.function(f), r, s, reading.free_values(free))


def symmetry(f: object) -> Symmetry | None:
    """Return the pair (r, kind) for a polynomial that is symmetric about -r/2, else None.

    The kind is "reflective" if f(n) = f(-r-n), and "anti-reflective" if f(n) = -f(-r-n). As in
    the paper r is an integer, so 3n + 1 has none. A constant, 0 too, is reflective for every r,
    and gives r = 0. A callable has to be plain arithmetic on its argument.

    >>> symmetry("n(n+1)(2n+1)/6")
    Symmetry(r=1, kind='anti-reflective')
    >>> symmetry(lambda n: n**3 + 1) is None
    True
    """
    from faulhaber.theory import reading, reflection

    return reflection.symmetry(*reading.required_polynomial(f))


def riddle() -> Riddle:
    """Return the riddle that ends Faulhaber's book of 1631, worked out from the sums themselves.

    >>> answer = riddle()
    >>> answer.repaired, answer.letters
    ((9, 5, 18, 20, Fraction(9218232, 419)), 'IESU')
    >>> answer.c[3]
    344752128
    """
    from faulhaber.theory import puzzle

    return puzzle.solve()
