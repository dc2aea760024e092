"""Progressions for the tests, and the definition that they are held against."""

from decimal import Decimal
from fractions import Fraction

from flint import acb, arb, fmpq

from faulhaber.algebra.powers import IMAGINARY
from faulhaber.algebra.progression import Progression, Term
from faulhaber.algebra.scalar import Scalar
from faulhaber.core.state import precision
from faulhaber.digits.choose import approximate

PI, E, I = Scalar.letter("pi"), Scalar.letter("e"), IMAGINARY  # noqa: E741


def number(value) -> Scalar:
    """Return a scalar from itself, an int or text such as "-1/3"."""
    if isinstance(value, Scalar):
        return value
    return Scalar.of(fmpq(*Fraction(value).as_integer_ratio()))


def term(exponent, *, poly=(1,), ratio=1, slope=1, offset=1, phase=None) -> Term:
    constants = ratio, slope, offset, exponent, exponent if phase is None else phase
    return Term(tuple(map(number, poly)), *map(number, constants))


def value_at(one: Term, j: int) -> acb:
    base, exponent = (one.slope * j + one.offset).ball(), one.exponent.ball()
    if base.is_zero():
        power = acb(1 if exponent.is_zero() else 0)
    elif base.imag.is_zero() and base.real < 0:
        power = (-base) ** exponent * one.phase.ball().exp_pi_i()
    else:
        power = base**exponent
    return sum(c.ball() * j**k for k, c in enumerate(one.poly)) * one.ratio.ball() ** j * power


def by_definition(terms, length: int, repeat: int = 1) -> acb:
    """Return V(repeat, length) by running sums, forwards or backwards from 0."""
    indices = range(length) if length > 0 else range(-1, length - 2, -1)
    row = [sum((value_at(one, j) for one in terms), acb(0)) for j in indices]
    for _ in range(repeat):
        running, sums = acb(0), []
        for value in row:
            sums.append(running + value if length > 0 else running)
            running += value if length > 0 else -value
        row = sums
    return row[-1]


def ball(decimal: Decimal) -> arb:
    sign, digits, exponent = decimal.as_tuple()
    return (-1) ** sign * arb("".join(map(str, digits))) * arb(10) ** exponent


def check(terms, length, truth=None, *, repeat=1, digits=30, bits=600):
    """Hold each part to one unit in its last place, and the error to the true distance."""
    answer = real, imag, error = approximate(Progression(tuple(terms), length, repeat), digits)
    with precision(bits + 4 * digits):
        true = acb(truth() if truth else by_definition(terms, length, repeat))
        assert true.is_finite()
        for part, exact in ((real, true.real), (imag, true.imag)):
            if part:
                assert len(part.as_tuple().digits) == digits
                assert abs(ball(part) - exact) < arb(10) ** (part.adjusted() - digits + 1)
            else:
                assert 0 in exact
        assert not abs(acb(ball(real), ball(imag)) - true) > ball(error)
    return answer
