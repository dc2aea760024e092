"""Evaluate printed text, in fractions or to 60 digits, with none of the package's code."""

import ast
import json
import math
import operator
import re
from fractions import Fraction
from functools import cache
from itertools import pairwise

import flint
import mpmath

mpmath.mp.dps = 60


def to_mp(x):
    return mpmath.mpf(x.numerator) / x.denominator if isinstance(x, Fraction) else x


def _both(function):
    def apply(a, b):
        exact = isinstance(a, Fraction) and isinstance(b, Fraction)
        return function(a, b) if exact else function(to_mp(a), to_mp(b))

    return apply


def _power(a, b):
    if isinstance(b, Fraction) and b.denominator == 1:
        return a ** int(b)
    if a == 0 and mpmath.re(to_mp(b)) <= 0:
        raise ZeroDivisionError
    return mpmath.power(to_mp(a), to_mp(b))


def _is_whole(x):
    return isinstance(x, Fraction) and x.denominator == 1


def _floor(x):
    """Take what is within rounding of an integer, as log(8)/log(2) is, for that integer."""
    if not isinstance(x, Fraction) and abs(mpmath.im(x)) > 1e-45:
        raise ZeroDivisionError  # It has no value.
    near = x if isinstance(x, Fraction) else mpmath.floor(mpmath.re(x) + mpmath.mpf(10) ** -45)
    return Fraction(math.floor(near) if isinstance(x, Fraction) else int(near))


def _smooth(function):
    def apply(*args):
        try:
            value = function(*map(to_mp, args))
        except ValueError:
            raise ZeroDivisionError from None
        if not mpmath.isfinite(value):
            raise ZeroDivisionError
        return value

    return apply


def _binomial(x, k):
    if not (isinstance(x, Fraction) and _is_whole(k)):
        return mpmath.binomial(to_mp(x), to_mp(k))
    return math.prod(((x - i) / (i + 1) for i in range(int(k))), start=Fraction(k >= 0))


def _factorial(x):
    whole = _is_whole(x) and x >= 0
    return Fraction(math.factorial(int(x))) if whole else _smooth(mpmath.factorial)(x)


def _lerch(z, s, a):
    """Take Arb's value, since mpmath's integral needs seconds."""
    with flint.ctx.workdps(mpmath.mp.dps + 30):
        z, s, a = (flint.acb(mpmath.mpc(x)) for x in (z, s, a))
        value = z.lerch_phi(s, a)
        return mpmath.mpc(value.mid()) if value.is_finite() else mpmath.nan


def _fibonacci(x):
    a, b = 0, 1
    for _ in range(abs(int(x))):
        a, b = (b, a + b) if x > 0 else (b - a, a)
    return Fraction(a) if _is_whole(x) else mpmath.fibonacci(to_mp(x))


def _compared(compare):
    def apply(a, b):
        gap = _both(operator.sub)(a, b)
        return compare(0 if abs(gap) < 1e-45 and not isinstance(gap, Fraction) else gap, 0)

    return apply


def _harmonic(n, s=Fraction(1)):
    if not _is_whole(n):
        return mpmath.harmonic(to_mp(n)) if s == 1 else _zeta(s) - _zeta(s, n + 1)
    if n < 0:
        raise ZeroDivisionError
    return total_of(_power(Fraction(k), -s) for k in range(1, int(n) + 1))


@cache
def _zeta(s, a=Fraction(1), order=0):
    if order or not isinstance(a, Fraction):
        return _smooth(mpmath.zeta)(s, a, int(order))
    head = max(0, math.floor(-a) + 1)
    rest = mpmath.zeta(to_mp(s), to_mp(a + head))
    return total_of([rest, *(_power(a + i, -s) for i in range(head))])


def total_of(terms):
    total = Fraction(0)
    for term in terms:
        total = OPERATORS[ast.Add](total, term)
    return total


OPERATORS = {
    ast.Add: _both(operator.add),
    ast.Sub: _both(operator.sub),
    ast.Mult: _both(operator.mul),
    ast.Div: _both(operator.truediv),
    ast.Pow: _power,
    ast.Eq: _compared(operator.eq),
    ast.NotEq: _compared(operator.ne),
    ast.Lt: _compared(operator.lt),
    ast.LtE: _compared(operator.le),
    ast.Gt: _compared(operator.gt),
    ast.GtE: _compared(operator.ge),
}
_SMOOTH = (
    "sqrt exp log sin cos tan cot sinh cosh tanh coth atan atanh gamma loggamma digamma "
    "polylog re im"
)
FUNCTIONS = {name: _smooth(getattr(mpmath, name)) for name in _SMOOTH.split()} | {
    "lerchphi": _smooth(_lerch),
    "binomial": _binomial,
    "factorial": _factorial,
    "fibonacci": _fibonacci,
    "floor": _floor,
    "ceil": lambda x: -_floor(-x),
    "abs": abs,
    "min": min,
    "max": max,
    "mod": operator.mod,
    "integer": _is_whole,
    "cbrt": lambda x: mpmath.sign(to_mp(x)) * mpmath.cbrt(abs(to_mp(x))),
    "harmonic": _harmonic,
    "zeta": _zeta,
    "bernoulli": lambda m, x: mpmath.bernpoly(int(m), to_mp(x)),
}


_PRECEDENCE = {ast.Add: 0, ast.Sub: 0, ast.Mult: 1, ast.Div: 1, ast.Pow: 2}


def _brackets(product):
    """Return the factors of a product that are conditions in brackets."""
    factors = []
    while isinstance(product, ast.BinOp) and isinstance(product.op, ast.Mult | ast.Div):
        factors += [product.right] * isinstance(product.op, ast.Mult)
        product = product.left
    return [factor for factor in (product, *factors) if isinstance(factor, ast.List)]


def evaluate(text, point):
    """Return the value of an expression or a condition: a Fraction where it can, else 60 digits."""

    def walk(node):
        match node:
            case ast.Constant(value):
                return Fraction(value)
            case ast.Name(name):
                return {"pi": +mpmath.pi, "e": +mpmath.e, "I": mpmath.j, **point}[name]
            case ast.UnaryOp():
                return -walk(node.operand)
            case ast.BinOp(op=ast.Mult() | ast.Div()) if not all(map(walk, _brackets(node))):
                return Fraction(0)  # Even where another factor has a pole.
            case ast.BinOp():
                chain, kind = [], _PRECEDENCE[type(node.op)]
                while isinstance(node, ast.BinOp) and _PRECEDENCE[type(node.op)] == kind:
                    chain.append(node)
                    node = node.left
                value = walk(node)
                for link in reversed(chain):
                    value = OPERATORS[type(link.op)](value, walk(link.right))
                return value
            case ast.List([condition]):
                return Fraction(walk(condition))
            case ast.BoolOp():
                return (all if isinstance(node.op, ast.And) else any)(map(walk, node.values))
            case ast.Compare():
                pairs = pairwise(map(walk, [node.left, *node.comparators]))
                return all(OPERATORS[type(op)](*next(pairs)) for op in node.ops)
        return FUNCTIONS[node.func.id](*map(walk, node.args))

    source = re.sub(r"integer ([^<>=]*?) >= 0", r"integer(\1) and \1 >= 0", text)
    source = re.sub(r"integer (.*?)(?= and |$)", r"integer(\1)", source)
    return walk(ast.parse(source.replace("^", "**").replace(" = ", " == "), mode="eval").body)


def _with_definitions(point, definitions):
    point = {name: Fraction(value) for name, value in point.items()}
    for name, definition in reversed(list(definitions)):
        point[name] = evaluate(definition, point)
    return point


def printed_value(formula, point):
    """Return what a reader makes of the printed formula; None where it says it does not hold."""
    first, *rest = str(formula).splitlines()
    definitions = [line.removeprefix("where ").split(" = ") for line in rest if line[0] == "w"]
    point = _with_definitions(point, definitions)
    rest = rest[len(definitions) :]
    if any(not line.startswith("for ") for line in rest):  # One region a line.
        rest = ["; ".join(rest)]
    for line in reversed(rest):
        test, *clauses = line.removeprefix("for ").split("; ")
        if not evaluate(test, point):
            for clause in clauses:
                if clause.startswith("otherwise "):
                    return evaluate(clause.removeprefix("otherwise "), point)
                case, value = clause.split("if ")[1].split(" it is ")
                if evaluate(case, point):
                    return evaluate(value, point)
            return None
    return evaluate(first, point)


def claimed_value(formula, point):
    """Return the value of the first case in the formula's JSON that applies, if one does."""
    answer = json.loads(formula.render("json"))
    point = _with_definitions(point, answer["where"].items())
    for case in answer["cases"]:
        if all(evaluate(relation, point) for relation in case["when"]):
            return evaluate(case["expression"], point)
    return None
