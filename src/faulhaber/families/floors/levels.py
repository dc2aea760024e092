"""A summand that holds the floor or ceiling of a root or a logarithm of the index.

That floor is constant on long stretches, the levels. With F(x, l) the sum of the terms up to x as
if they all had level l, and end(l) the last index of level l, the sum from a to b is

    F(b, level(b)) - F(a - 1, level(a)) + the sum of F(end(l), l) - F(end(l), l + 1)

over level(a) <= l < level(b). That is a sum over l, and as a rule an easier one.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from faulhaber.algebra import constants, evaluate, polynomials, powers
from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.problem import Problem
from faulhaber.algebra.scalar import ONE, Atom, Scalar
from faulhaber.algebra.substitution import call_of, replaced, substituted
from faulhaber.core.tree import Expr, Sym, fold, rebuilt, walk
from faulhaber.exact.polynomials import repeated_sum

_LEVEL = "#level"
_MOST_RANGES = 500  # Levels that are summed one by one, beside terms that are no polynomial.


class _Levels(NamedTuple):
    """`expr` is the floor or ceiling of x(argument), which rises; `inverse` undoes x."""

    expr: Expr
    argument: Scalar
    inverse: Callable[[Scalar], Scalar]
    is_logarithm: bool


def rewrite(problem: Problem) -> list[Problem | Case] | None:
    span, k = problem.span, problem.span.letter
    atoms = (atom for shape in problem.terms for atom in shape.rest.atoms)
    nodes = (x for atom in atoms for x in walk(atom.expr) if x.label in (("floor",), ("ceil",)))
    levels = next(filter(None, (_levels(node, problem) for node in nodes)), None)
    if levels is None or any(k in guard.value.letters for guard in problem.guards):
        return None
    own = {
        s: p
        for s, p in problem.terms.items()
        if any(levels.expr in walk(a.expr) for a in s.rest.atoms)
    }
    if others := {shape: poly for shape, poly in problem.terms.items() if shape not in own}:
        return [problem.with_terms(own), problem.with_terms(others)]
    summand = replaced(problem.summand(), lambda atom: _with_letter(atom, levels.expr, problem))
    ends = [span.at(j) for j in span.ends()]
    slope, offset = polynomials.line(levels.argument, k)
    least = -evaluate.floor((offset - levels.is_logarithm) / slope)  # The first index with a level.
    guards = [Guard(">=", end - least) for end in ends]
    if any(constants.sign(guard.value) == -1 for guard in guards):
        return None
    if span.length is not None and span.length.letters:  # The level of a - 1 may be undefined.
        if span.empty:
            guards[-1] = Guard(">=", span.length - 1, "range")
        elif not polynomials.is_polynomial_in(summand, _LEVEL):
            guards[-1] = Guard(">=", span.length - 1)
    low, *high = (evaluate.scalar(levels.expr, span.integers, {k: end}) for end in ends)
    count = high[0] - low if high else None
    if not polynomials.is_polynomial_in(summand, k):
        few = count is not None and count.integer is not None and count.integer < _MOST_RANGES
        return _ranges(problem, levels, summand, low, high[0]) if few else None
    summed = polynomials.transformed(summand, k, lambda p: repeated_sum(p, 1))

    def up_to(x: Scalar, level: Scalar) -> Scalar:
        return substituted(summed, {k: x, _LEVEL: level}, span.whole_letters)

    level = Scalar.letter(k)
    end = _end(levels, level, problem)
    if count is None:  # Each level is summed whole, the first from its true start.
        before = _end(levels, level - 1, problem)
        edges = up_to(_end(levels, low, problem), low) - up_to(ends[0] - 1, low)
        rest, low = up_to(end, level) - up_to(before, level), low + 1
        if len(polynomials.coefficients(summand, k)) > 1:  # Terms may cancel within a level.
            return None
    else:
        edges = up_to(ends[-1], high[0]) - up_to(ends[0] - 1, low)
        rest = up_to(end, level) - up_to(end, level + 1)
    over = span._replace(start=low, length=count, extent=count, empty=False)
    in_force = (*problem.guards, *guards)
    return [Case(in_force, edges), problem.with_summand(rest, over, in_force)]


def _ranges(
    problem: Problem, levels: _Levels, summand: Scalar, low: Scalar, high: Scalar
) -> list[Problem | Case]:
    """Return one sum for each level."""
    span, found = problem.span, []
    first = span.start
    for step in range(((high - low).integer or 0) + 1):
        level = low + step
        last = span.at(span.ends()[-1]) if level == high else _end(levels, level, problem)
        part = span._replace(start=first, length=last - first + 1, extent=last - first + 1)
        if part.length != 0:
            terms = substituted(summand, {_LEVEL: level}, span.whole_letters)
            found.append(problem.with_summand(terms, part))
        first = last + 1
    return [*found]


def _with_letter(atom: Atom, floor: Expr, problem: Problem) -> Scalar | None:
    def visit(node: Expr, args: Sequence[Expr]) -> Expr:
        return Sym(_LEVEL) if node == floor else rebuilt(node, args)

    if floor not in walk(atom.expr):
        return None
    return evaluate.scalar(fold(atom.expr, visit), problem.span.whole_letters | {_LEVEL})


def _end(levels: _Levels, level: Scalar, problem: Problem) -> Scalar:
    """Return the last index whose level is at most this one."""
    is_floor = levels.expr.label == ("floor",)
    slope, offset = polynomials.line(levels.argument, problem.span.letter)
    x = (levels.inverse(level + is_floor) - offset) / slope
    whole = problem.span.whole_letters
    if levels.is_logarithm:  # A natural power of a whole base.
        whole |= {atom.key for atom in x.atoms if atom.exponent and atom.exponent.is_polynomial}
    return -evaluate.floor(-x, whole) - 1 if is_floor else evaluate.floor(x, whole)


def _levels(node: Expr, problem: Problem) -> _Levels | None:
    """Recognise the floor or ceiling of u*f(a*k + b) + v, for a root or a logarithm f."""
    k, whole = problem.span.letter, problem.span.whole_letters
    x = evaluate.scalar(node.args[0], whole)
    moving = [atom for atom in x.atoms if k in atom.letters]
    if len(moving) != 1 or moving[0].is_letter:
        return None
    (name, args), x = call_of(moving[0]), replaced(x, {moving[0]: Scalar.letter(_LEVEL)}.get)
    line = polynomials.univariate(args[0], k)
    if line is None or line.degree() != 1 or line[1] < 0 or polynomials.degree(x, _LEVEL) != 1:
        return None
    if not polynomials.is_polynomial_in(x, _LEVEL):
        return None
    scale, shift = polynomials.line(x, _LEVEL)
    if name in ("^", "root"):
        order = (args[1] if name == "root" else ONE / args[1]).integer or 0
        if order < 2 or shift.rational is None or (scale.rational or 0) <= 0:
            return None
        return _Levels(node, args[0], lambda level: ((level - shift) / scale) ** order, False)
    base = args[1] if args[1:] and scale == 1 else _base_of(scale) if not args[1:] else None
    if name != "log" or base is None or shift or (base.integer or 0) < 2:
        return None
    return _Levels(node, args[0], lambda level: powers.raised(base, level, whole), True)


def _base_of(scale: Scalar) -> Scalar | None:
    """Return b for 1/log(b)."""
    if len(scale.atoms) != 1 or scale * Scalar.atom(scale.atoms[0]) != 1:
        return None
    name, args = call_of(scale.atoms[0])
    return args[0] if name == "log" and len(args) == 1 else None
