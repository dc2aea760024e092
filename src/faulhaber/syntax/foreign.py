"""Read the numbers of other libraries. Never through `str()`: that rounds, and obeys settings."""

import numbers
from decimal import Decimal
from typing import Any

from flint import fmpq, fmpz

from faulhaber.core import build
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.tree import INFINITY, Expr, Num, Sym
from faulhaber.syntax import parser

_LONGEST_SHIFT = 2**16  # A higher power of 2 stays a power, for the limits to judge.


def number(value: Any, name: str) -> Expr:
    """Return the tree of the argument called `name`, which is neither text nor SymPy's."""
    if isinstance(value, fmpz | fmpq):
        return Num(value)
    if isinstance(value, float):
        return _decimal(float.__repr__(value), name)  # What it reads as: 0.1 is 1/10.
    if isinstance(value, Decimal):
        return _decimal(Decimal.__str__(value), name)
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    if isinstance(value, numbers.Complex) and not isinstance(value, bool) and kind != "m":
        return _of_the_tower(value, name)
    if (item := only_item(value, name)) is not value:
        return number(item, name)
    raise TypeError(f"{name} must be a number or text, not {type(value).__name__}.")


def only_item(value: Any, name: str) -> Any:
    """Return what an array of no dimensions holds, and anything else as it is."""
    if getattr(value, "shape", None) != () or not hasattr(value, "__array__"):
        return value
    if getattr(value, "_mask", False):  # The mark that `numpy.ma.getmask` goes by.
        raise FaulhaberError(f"{name} must be a number, but is masked.")
    item = value.__array__()[()]
    return value if type(item) is type(value) else item


def _of_the_tower(value: Any, name: str) -> Expr:
    if isinstance(value, numbers.Rational):
        return Num(fmpq(int(value.numerator), int(value.denominator)))
    if not isinstance(value, numbers.Real):
        imaginary = build.multiply(number(value.imag, name), Sym("I"))
        return build.add(number(value.real, name), imaginary)
    real: Any = value
    if hasattr(real, "dtype"):
        import numpy

        return _decimal(numpy.format_float_scientific(real, trim="-"), name)
    if hasattr(real, "_mpf_") and hasattr(real, "context"):
        return binary(real._mpf_, real.context.prec, name)
    if hasattr(real, "as_integer_ratio") and abs(real) < float("inf"):
        return Num(fmpq(*map(int, real.as_integer_ratio())))
    return _decimal(str(real), name)


def binary(parts: Any, bits: int, name: str) -> Expr:
    """Return a float of mpmath or SymPy, given as its `_mpf_` at a precision of so many bits.

    It is the decimal that it prints as if it is that decimal, rounded. Otherwise it is the binary
    fraction that it holds; so too if that is short, since a power of 2 is no rounded number.
    """
    from mpmath import libmp  # type: ignore[import-untyped]

    sign, mantissa, shift, length = parts
    if not mantissa:
        return _decimal(libmp.to_str(parts, 1), name)
    if length > bits // 2:
        text = libmp.to_str(parts, libmp.prec_to_dps(bits))
        if libmp.from_str(text, max(bits, length), "n") == tuple(parts):
            return _decimal(text, name)
    whole = fmpq(int(-mantissa if sign else mantissa))
    if abs(shift) > _LONGEST_SHIFT:
        return build.multiply(Num(whole), build.call("^", 2, int(shift)))
    return Num(whole * fmpq(2) ** int(shift))


def _decimal(text: str, name: str) -> Expr:
    unsigned = text.lstrip("+-")
    if "nan" in unsigned.lower():
        raise FaulhaberError(f"{name} must be a number, not NaN.")
    magnitude = INFINITY if unsigned.lower().startswith("inf") else parser.parse(unsigned)
    return build.negate(magnitude) if text.startswith("-") else magnitude
