"""See through the spelling of a constant: log(1024)/log(2), sqrt(2)*sqrt(8), e^(2*pi*I).

Every power and wave is rewritten with exp and log, and the logarithm of a rational with those of
primes. Then most identities are those of polynomials, and the rest are among algebraic numbers.
Each step is an identity, so a constant may be missed but is never mistaken.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from flint import fmpq, fmpz

from faulhaber.algebra import algebraic
from faulhaber.algebra.scalar import ONE, ZERO, Atom, Monomial, Scalar, monomial, product, total
from faulhaber.algebra.write import opaque, tree
from faulhaber.core import build, limits
from faulhaber.core.errors import LimitError
from faulhaber.core.state import precision
from faulhaber.core.tree import Expr, Num, Op, Sym, fold
from faulhaber.functions import TABLE, PoleError, exact

_E, _PI = Scalar.letter("e"), Scalar.letter("pi")
_I = Scalar.atom(Atom(Sym("I"), cycle=(2, -ONE)))
_HALF_TURN = _I * _PI

_MOST_BITS = 2**20  # Larger numbers, and the powers below, are left as they are.
_HIGHEST_POWER = 2**12
_FARTHEST_SHIFT = 100
_MOST_QUOTIENTS = 4  # A common denominator of more is too dear.
_PATIENCE = 0.5  # Estimated seconds for any one step.

# Each wave as (unit, sign): (E + sign/E)/2 for E = exp(unit*x), over unit if it is odd.
_WAVES = {"sin": (_I, -1), "cos": (_I, 1), "sinh": (ONE, -1), "cosh": (ONE, 1)}
_QUOTIENTS = {"tan": "sin cos", "cot": "cos sin", "tanh": "sinh cosh", "coth": "cosh sinh"}


@lru_cache(maxsize=256)
def respelled(value: Scalar) -> Scalar:
    """Return a constant in a spelling that is rational if it can be shown to be, for tests only.

    >>> respelled(opaque("log", Scalar.of(1024)) / opaque("log", Scalar.of(8))).rational
    10/3
    """
    try:
        with limits.at_most(seconds=_PATIENCE, memory=2**28, way_past=""):
            return fold(tree(value), _visit)
    except LimitError:
        return value


def _visit(node: Expr, args: Sequence[Scalar]) -> Scalar:
    match node:
        case Num(value):
            return Scalar.of(value)
        case Sym(name):
            return {"I": _I, "pi": _PI}.get(name) or _exp(ONE)
        case Op("+") if len({x.denominator for x in args if len(x.bottom) > 1}) > _MOST_QUOTIENTS:
            raise LimitError
        case Op("+" | "*" as sign):
            return _settled(total(args) if sign == "+" else product(args))
        case Op("-"):
            return -args[0]
        case Op("/"):
            return _settled(args[0] / args[1])
    return _settled(_function(str(node.label[0]), *args))


def _settled(value: Scalar) -> Scalar:
    """Return the value as a rational, if the coefficient of each transcendental part agrees."""
    if not any(map(algebraic.is_algebraic, value.atoms)):
        return value
    top, bottom = _coefficients(value), _coefficients(value.denominator)
    pivot, scale = next(iter(bottom.items()))
    ratio = algebraic.likely_ratio(top.get(pivot, ZERO), scale)
    if ratio is None:
        return value
    rests = (top.get(key, ZERO) - bottom.get(key, ZERO) * ratio for key in {*top, *bottom})
    return Scalar.of(ratio) if all(map(algebraic.is_zero, rests)) else value


def _coefficients(value: Scalar) -> dict[Monomial, Scalar]:
    """Return the algebraic coefficient of each product of other atoms in the numerator."""
    groups: dict[Monomial, list[Scalar]] = defaultdict(list)
    for c, powers in value.terms():
        radicals = tuple(pair for pair in powers if algebraic.is_algebraic(pair[0]))
        groups[tuple(p for p in powers if p not in radicals)].append(c * monomial(radicals))
    return {key: total(parts) for key, parts in groups.items()}


def _function(name: str, *args: Scalar) -> Scalar:
    row, x = TABLE[name], args[0]
    numbers = [arg.rational for arg in args if arg.rational is not None]
    if len(numbers) == len(args):
        if row.bits and row.bits(*numbers) > _MOST_BITS:
            return opaque(name, *args)
        if (value := row.exact(*numbers)) is not None:
            return Scalar.of(value)
        for place, rule in row.shifts.items() if max(map(abs, numbers)) < _HIGHEST_POWER else ():
            if place < len(args) and 1 < numbers[place] < _FARTHEST_SHIFT and name != "binomial":
                before = [arg - 1 if i == place else arg for i, arg in enumerate(args)]
                a, b = rule(lambda inner, *xs: _function(inner, *map(Scalar.of, xs)), *before)
                return Scalar.of(_function(name, *before) * a + b)
    if name == "^" and args[1].integer is not None:
        return (
            x ** args[1].integer if abs(args[1].integer) < _HIGHEST_POWER else opaque(name, *args)
        )
    if name == "^" and x:
        return _exp(args[1] * _log(x))
    if name == "root" and (args[1].integer or 0) % 2 == 0:
        return _exp(_log(x) / args[1])
    if name == "root" and (sign := _sign(x)):
        return sign * _exp(_log(sign * x) / args[1])
    if name == "abs" and (sign := _sign(x)):
        return sign * x
    if name == "log":
        return _log(x) / _log(args[1]) if args[1:] else _log(x)
    if name in _WAVES:
        unit, sign = _WAVES[name]
        return (_exp(unit * x) + sign * _exp(-unit * x)) / (2 * unit if sign < 0 else 2)
    if name in _QUOTIENTS:
        top, bottom = (_settled(_function(part, x)) for part in _QUOTIENTS[name].split())
        return top / bottom
    if name == "zeta" and args[1:] in ((), (ONE,)) and (s := x.integer or 0) in range(2, 1000, 2):
        return (2 * _PI) ** s * abs(fmpq.bernoulli(s)) / 2 / (exact.factorial(s) or 1)
    return opaque(name, *args[: 1 if name == "zeta" and args[1:] == (ONE,) else None])


def _sign(x: Scalar) -> int:
    """Return the sign of what is plainly a real number other than 0, or else 0."""
    with precision(256):
        ball = x.ball()
        return (ball.real > 0) - (ball.real < 0) if ball.imag.is_zero() else 0


def _exp(x: Scalar) -> Scalar:
    if not x.is_polynomial:
        return _exponential(x)
    return product(_exp_term(c, monomial(powers)) for c, powers in x.terms())


def _exponential(x: Scalar, cycle: tuple[int, Scalar] | None = None) -> Scalar:
    return Scalar.atom(Atom(build.power(Sym("e"), tree(x)), _E, x, cycle))


def _exp_term(c: fmpq, unit: Scalar) -> Scalar:
    atom = unit.atoms[0] if unit.atoms else None
    if unit == _HALF_TURN:
        whole, c = -ONE, c - 2 * (c / 2).floor()
    elif atom and unit == Scalar.atom(atom) and atom.expr.label == ("log",):
        whole = atom.args[0]
    else:
        whole = _exponential(unit)
    if c.q > _HIGHEST_POWER or (abs(c) > _HIGHEST_POWER and whole.atoms):
        return _exponential(unit * c)
    turns, rest = divmod(int(c.p), int(c.q))
    if not rest:
        return whole**turns
    root = _I if whole == -1 and c.q == 2 else _exponential(unit / c.q, (int(c.q), whole))
    return whole**turns * root**rest


def _log(x: Scalar) -> Scalar:
    """Return the principal logarithm, split up if x is a product of real numbers and a turn."""
    if not x:
        raise PoleError("log has a pole at 0.")
    if len(x.top) > 1 or len(x.bottom) > 1:
        return opaque("log", x)
    [(c, over)], [(_, under)] = x.terms(), x.denominator.terms()
    parts, turn = [_whole_log(abs(c.p)), -_whole_log(c.q)], fmpq(int(c < 0))
    for atom, times in (*over, *((atom, -times) for atom, times in under)):
        factor = Scalar.atom(atom)
        part = _HALF_TURN / 2 if factor == _I else atom.exponent or opaque("log", factor)
        if (angle := (part / _HALF_TURN).rational) is not None:
            turn += angle * times
        elif _sign(part):
            parts.append(part * times)
        else:
            return opaque("log", x)
    return total(parts) + _HALF_TURN * (turn + 2 * ((1 - turn) / 2).floor())


def _whole_log(n: fmpz) -> Scalar:
    parts = []
    for factor, times in n.factor(trial_limit=None if n.bit_length() <= 96 else 3500):
        order = 2
        while factor.is_perfect_power() if factor.bit_length() < 10**4 else factor.is_square():
            if (root := factor.root(order)) ** order == factor:
                factor, times = root, times * order
            else:
                order += 1
        parts.append(opaque("log", Scalar.of(factor)) * times)
    return total(parts)
