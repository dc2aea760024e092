"""C expressions on integers of several words, for formulas with powers, floors or cases."""

import math
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import NamedTuple

from flint import fmpz

from faulhaber.algebra import evaluate, polynomials
from faulhaber.algebra.cases import Guard
from faulhaber.algebra.scalar import Atom, Scalar
from faulhaber.code.integrality import is_natural
from faulhaber.code.levels import in_integers
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.pairing import balanced
from faulhaber.core.tree import Num, Op
from faulhaber.functions import RELATIONS

_MOST_LIMBS = 4096  # The numbers are passed by value, on the stack.


class BeyondCError(UnsupportedError):
    """A sum for which there is no C code."""

    def __init__(self, reason: str) -> None:
        super().__init__(
            f"C needs a sum that is integer-valued at all natural numbers, but {reason}. "
            "Use --format python."
        )


class CInteger(NamedTuple):
    """An expression of the type `wide`, and its most bits: infinite if it may wrap around."""

    code: str
    bits: float


def _call(name: str, bits: float, *args: CInteger | str) -> CInteger:
    return CInteger(f"{name}({', '.join(x if isinstance(x, str) else x.code for x in args)})", bits)


def _add(x: CInteger, y: CInteger) -> CInteger:
    return _call("add", max(x.bits, y.bits) + 1, x, y)


def _times(x: CInteger, y: CInteger) -> CInteger:
    return _call("times", x.bits + y.bits, x, y)


def _whole_parts(value: Scalar) -> tuple[Scalar, Scalar]:
    """Return the numerator and denominator, with integer coefficients."""
    scale = reduce(fmpz.lcm, (c.q for c in (*value.top.coeffs(), *value.bottom.coeffs())))
    return value.numerator * scale, value.denominator * scale


class Writer:
    """Writes scalars, and finds a width that holds every number that has to be exact."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self.names, self._bits = names, 0.0
        self.known: Sequence[Guard] = ()  # What holds where the code will stand.

    @property
    def limbs(self) -> int:
        """Return the width, with 64 bits over for the last division."""
        if (limbs := int(min(self._bits, 1e9) + 64) // 32 + 1) > _MOST_LIMBS:
            raise UnsupportedError("the formula's degree is too high for C; use --format python.")
        return limbs

    def returning(self, value: Scalar) -> list[str]:
        """Return statements that give the value, which has to be an integer, modulo 2^64."""
        top, bottom = _whole_parts(value)
        if top.integer is not None and bottom == 1:
            return [f"return {top.integer % 2**64}u;"]
        additions = [f"sum = add(sum, {term.code});" for term in self._terms(top)]
        return [
            "wide sum = widen(0);",
            *additions,
            f"return quotient(sum, {self._exact(bottom).code});",
        ]

    def test(self, relation: str, value: Scalar) -> str:
        """Return the comparison of a polynomial with 0."""
        if not value.is_polynomial:
            raise _too_much()
        sign = "==" if relation == "=" else relation
        return f"sign({self._exact(_whole_parts(value)[0]).code}) {sign} 0"

    def _terms(self, value: Scalar) -> list[CInteger]:
        terms = []
        for coefficient, powers in value.terms():
            factors = (
                [] if powers and abs(coefficient) == 1 else [self._literal(abs(coefficient.p))]
            )
            for atom, times in powers:
                x = self._atom(atom)
                factors.append(
                    _call("power", x.bits * times, x, f"widen({times})") if times > 1 else x
                )
            term = balanced(_times, factors)
            terms.append(_call("negate", term.bits, term) if coefficient < 0 else term)
        return terms

    def _modular(self, value: Scalar) -> CInteger:
        top, bottom = _whole_parts(value)
        if bottom == 1:
            return balanced(_add, self._terms(top) or [self._literal(fmpz(0))])
        if not polynomials.is_integer_valued(value, self.names):
            raise _too_much()
        return self._floor(value)

    def _exact(self, value: Scalar) -> CInteger:
        x = self._modular(value)
        if x.bits == math.inf:
            raise _too_much()
        self._bits = max(self._bits, x.bits)
        return x

    def _natural(self, value: Scalar) -> CInteger:
        if not is_natural(value, self.known):
            raise _too_much()
        return self._exact(value)

    def _literal(self, value: fmpz) -> CInteger:
        bits = value.bit_length()
        if bits <= 64:
            return CInteger(f"widen({value}u)", bits)
        self._bits = max(self._bits, bits)
        words = (f"{int(value) >> shift & 0xFFFFFFFF:#x}u" for shift in range(0, bits, 32))
        return CInteger(f"(wide){{{{{', '.join(words)}}}}}", bits)

    def _floor(self, value: Scalar) -> CInteger:
        top, bottom = _whole_parts(value)
        if bottom.integer is None:
            raise _too_much()
        if bottom.integer >= 2**32:
            raise UnsupportedError("a step or divisor is too large for C; use --format python.")
        x = self._exact(top)
        return _call("floor_divide", x.bits, x, f"{bottom.integer}u")

    def _atom(self, atom: Atom) -> CInteger:
        if atom.is_letter:
            return CInteger(f"widen({self.names[atom.key]})", 64)
        if atom.base == -1 and atom.exponent:
            return _call("alternate", 1, self._exact(atom.exponent))
        if atom.base is not None and atom.exponent is not None:
            return _call("power", math.inf, self._modular(atom.base), self._natural(atom.exponent))
        match in_integers(atom.expr), atom.args:
            case Op("floor_root" | "floor_log" as name, (_, Num(d), Num(up))), _ if (
                d.q == 1 and d < 2**32
            ):
                return self._level(name, atom, int(d), int(up))
            case Op("floor"), (x,):
                return self._floor(x)
            case Op("ceil"), (x,):
                return _call("negate", (y := self._floor(-x)).bits, y)
            case Op("mod"), (a, b):
                return self._exact(a - b * evaluate.opaque("floor", a / b))
            case Op("abs" | "min" | "max" as name), args:
                xs = [self._exact(x) for x in (args if args[1:] else (args[0], -args[0]))]
                which, bits = "least" if name == "min" else "greatest", max(x.bits for x in xs)
                return reduce(lambda x, y: _call(which, bits, x, y), xs)
            case Op("iverson"), (condition,):
                return CInteger(f"widen({self._condition(condition.atoms[0])})", 1)
            case Op("fibonacci"), (x,):
                return _call("fibonacci", math.inf, self._exact(x))
            case Op("factorial" | "gamma" as name), (x,):
                return _call("factorial", math.inf, self._natural(x - (name == "gamma")))
        raise _too_much()

    def _level(self, name: str, atom: Atom, order: int, up: int) -> CInteger:
        """For a whole x, the ceiling at x is 1 above the floor at x - 1."""
        x = self._exact(evaluate.scalar(in_integers(atom.expr).args[0], self.names) - up)
        if name == "floor_log":
            level = _call(name, math.log2(x.bits + 1) + 1, x, f"{order}u")
        else:
            bits = int(x.bits) // order + 1
            self._bits = max(self._bits, bits * order)
            level = _call(name, bits, x, f"{order}u", str(bits))
        return _add(level, CInteger("widen(1)", 1)) if up else level

    def _condition(self, atom: Atom) -> str:
        name, args = str(atom.expr.label[0]), atom.args
        if name in RELATIONS:
            return self.test(name, args[0] - args[1])
        if name == "integer":
            return self.test("=", args[0] - evaluate.opaque("floor", args[0]))
        parts = [f"({self._condition(arg.atoms[0])})" for arg in args]
        return (
            f"!{parts[0]}" if name == "not" else (" && " if name == "and" else " || ").join(parts)
        )


def _too_much() -> BeyondCError:
    return BeyondCError("its formula needs more than integers, floors and their natural powers")
