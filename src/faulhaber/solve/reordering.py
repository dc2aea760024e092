"""Turn a nest inside out, so that a large power of an inner index stays with the kernels.

The sum of j^m over a nest is the single sum of j^m times the number of passes that have this j.
That number is a polynomial in j on each of a few ranges, whatever m is.
"""

from collections.abc import Iterator, Sequence

from flint import fmpq

from faulhaber.algebra import evaluate, polynomials
from faulhaber.algebra.terms import LARGEST_EXPANDED
from faulhaber.core import build
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.tree import ONE, Expr, Num, Op, Sigma, Sym, holds_sum, letters, rebuilt

Hull = tuple[fmpq, fmpq]  # The least and the greatest value that an index may take.


def power_outermost(sigma: Sigma) -> list[Sigma] | None:
    """Return nests that add up to this one, each with its large power outside the inner sums."""
    chain, factors = [sigma], _factors(sigma.args[0])
    while len(inner := [x for x in factors if holds_sum(x)]) == 1 and isinstance(inner[0], Sigma):
        chain.append(inner[0])
        factors = [x for x in factors if x is not inner[0]] + _factors(inner[0].args[0])
    indices = [node.index for node in chain]
    if len(chain) == 1 or len(set(indices)) < len(chain) or any(map(holds_sum, factors)):
        return None
    terms = _terms(factors)
    powers = [next(filter(_is_large_power, term), None) for term in terms]
    if not any(powers) or any(node.repeat != 1 for node in chain):
        return None
    hulls = _hulls(chain)
    if hulls is None:
        return None
    return [_turned(chain, term, power, hulls) for term, power in zip(terms, powers, strict=True)]


def _factors(expr: Expr) -> list[Expr]:
    match expr:
        case Op("*", args):
            return [factor for arg in args for factor in _factors(arg)]
        case Op("-", (arg,)):
            return [Num(-1), *_factors(arg)]
        case Op("/", (top, Num(value))) if value:
            return [*_factors(top), Num(1 / value)]
    return [expr]


def _terms(factors: list[Expr]) -> list[list[Expr]]:
    """Multiply out the one sum among the factors that has a large power for a term."""
    for factor in factors:
        terms = [_factors(arg) for arg in factor.args] if factor.label == ("+",) else []
        if any(_is_large_power(x) for term in terms for x in term):
            return [[*(x for x in factors if x is not factor), *term] for term in terms]
    return [factors]


def _is_large_power(expr: Expr) -> bool:
    if expr.label != ("^",) or len(letters(expr)) != 1 or letters(expr.args[1]):
        return False
    base, exponent = map(evaluate.scalar, expr.args)
    large = (exponent.integer or 0) > LARGEST_EXPANDED
    return large and polynomials.is_polynomial_in(base, min(letters(expr)))


def _hulls(chain: Sequence[Sigma]) -> dict[str, Hull] | None:
    """Return the hull of each index, if all are integers between linear bounds."""
    hulls: dict[str, Hull] = {}
    for node in chain:
        try:
            start, stop, step = (evaluate.scalar(bound, hulls) for bound in node.args[1:])
        except FaulhaberError:
            return None
        ends = []
        for bound in start, stop:
            plain = bound.is_polynomial and all(atom.is_letter for atom in bound.atoms)
            if not plain or bound.top.total_degree() > 1:
                return None
            spreads = [[c * x for x in hulls[p[0][0].key]] if p else [c] for c, p in bound.terms()]
            ends += [sum(map(pick, spreads), fmpq(0)) for pick in (min, max)]
        if not step.integer or not polynomials.is_integer_valued(start, hulls):
            return None
        hulls[node.index] = fmpq(min(ends).ceil()), fmpq(max(ends).floor())
    return hulls


def _turned(
    chain: Sequence[Sigma], factors: list[Expr], power: Expr | None, hulls: dict[str, Hull]
) -> Sigma:
    index = min(letters(power)) if power else None
    body = build.multiply(*(factor for factor in factors if factor is not power))
    for node in reversed(chain):
        if node.index == index:
            body = build.multiply(build.add(*_passes(node)), body)
        else:
            body = rebuilt(node, [body, *node.args[1:]])
    if power is None or index is None:
        assert isinstance(body, Sigma)
        return body
    return Sigma(index, 1, True, [build.multiply(power, body), *map(Num, hulls[index]), ONE])


def _passes(node: Sigma) -> Iterator[Expr]:
    """Yield brackets that add up to how often the sum counts its index: 1, 0, or backwards -1."""
    k, (_, start, stop, step) = Sym(node.index), node.args
    stride = evaluate.scalar(step).integer or 1
    low, high = (start, stop) if stride > 0 else (stop, start)
    offset = build.call("mod", build.add(k, build.negate(start)), abs(stride))
    on_grid = [build.call("=", offset, 0)] if abs(stride) > 1 else []

    def bracket(sign: str, a: Expr, b: Expr) -> Expr:
        between = build.call(sign, a, k), build.call(sign, k, b)
        return build.call("iverson", build.call("and", *between, *on_grid))

    yield bracket("<=", low, high)
    if not node.empty:
        yield build.negate(bracket("<", high, low))
