"""The expansion at infinity of a summand, from those of its functions."""

import math

from flint import acb, arb, fmpq

from faulhaber.algebra import constants, polynomials
from faulhaber.algebra.evaluate import function
from faulhaber.algebra.fractions import degrees, divided, is_rational_in, leading
from faulhaber.algebra.powers import IMAGINARY, raised
from faulhaber.algebra.scalar import ONE, ZERO, Atom, Scalar
from faulhaber.algebra.substitution import call_of
from faulhaber.algebra.textbook import HALF, PI
from faulhaber.digits.constants import reach
from faulhaber.digits.profile import disk
from faulhaber.families.smooth.germs import Germ, Horizon, NoGermError, TooNearError
from faulhaber.families.smooth.models import UNIT, Gauge

_E = Scalar.letter("e")
_QUOTIENTS = {"tan": ("sin", "cos"), "cot": ("cos", "sin")}
_QUOTIENTS |= {f"{name}h": (f"{a}h", f"{b}h") for name, (a, b) in _QUOTIENTS.items()}


class GermReader:
    """Expands scalars in the integer letter `k`."""

    def __init__(self, k: str, horizon: Horizon) -> None:
        self.k, self.horizon = k, horizon
        self.known: dict[Atom, Germ] = {}

    def read(self, value: Scalar) -> Germ:
        total = self.horizon.term(0)
        for c, part in value.terms():
            factors = (self.power(Scalar.atom(atom), ONE * times) for atom, times in part)
            total += math.prod(factors, start=self.horizon.term(c))
        if not value.is_polynomial:
            content, found = polynomials.factors(value.denominator)
            for factor, times in found:
                total *= self.power(factor, -ONE * times)
            total *= acb(1 / content)
        return total

    def power(self, base: Scalar, exponent: Scalar) -> Germ:
        """Return the principal power; the index may be in both."""
        if self.k in exponent.letters:
            return self.exponential(base, exponent)
        if self.k not in base.letters:
            return self.horizon.term(raised(base, exponent).ball())
        if base != Scalar.atom(atom := base.atoms[0]):
            return self.read(base).power(exponent)
        if atom.is_letter:
            return self.horizon.exactly(Gauge(exponent=exponent))
        if atom.base and atom.exponent and exponent.integer is not None:
            return self.power(atom.base, atom.exponent * exponent)
        if atom not in self.known:
            self.known[atom] = self.call(*call_of(atom))
        return self.known[atom].power(exponent)

    def exponential(self, base: Scalar, exponent: Scalar) -> Germ:
        """Take the linear part of the exponent out exactly, so that ratios can cancel."""
        k, x, linear = self.k, Scalar.letter(self.k), ZERO
        if is_rational_in(exponent, k):
            linear = divided(exponent.numerator, exponent.denominator, k)[0]
        if polynomials.degree(linear, k) > 1 or (k in base.letters and not is_rational_in(base, k)):
            linear = ZERO
        slope, offset = polynomials.line(linear, k)
        log = (
            self.horizon.term(base.ball().log()) if k not in base.letters else self.read(base).log()
        )
        rest, gauge = self.read(exponent - linear) * log, Gauge()
        if slope and k in base.letters:
            c = leading(base.numerator, k) / leading(base.denominator, k)
            degree = degrees(base, k)[0] - degrees(base, k)[1]
            if constants.sign(c) != 1 or (factorials := (slope * degree).rational) is None:
                raise NoGermError
            rest += self.read(slope * x) * self.read(base / (c * x**degree)).log()
            gauge = Gauge(raised(c, slope), factorials=factorials)
        elif slope:
            gauge = Gauge(raised(base, slope))
        return self.horizon.exactly(gauge) * self.power(base, offset) * rest.exp()

    def call(self, name: str, args: tuple[Scalar, ...]) -> Germ:
        """Return a function's value. Most are written in others."""
        x, fixed = args[0], all(self.k not in arg.letters for arg in args[1:])
        match name, args[1:]:
            case "^", (exponent,):
                return self.power(x, exponent)
            case "log", ():
                return self.read(x).log()
            case "log", (base,):
                return self.read(function("log", x) / function("log", base))
            case (("sin" | "cos" | "sinh" | "cosh"), _):
                return self.wave(name, x)
            case _ if name in _QUOTIENTS:
                top, bottom = (self.wave(part, x) for part in _QUOTIENTS[name])
                return top * bottom.power(-ONE)
            case "atan", _:
                return self.arctangent(self.real(x))
            case "atanh", _:
                return (self.read(1 + x).log() - self.read(1 - x).log()) * acb(0.5)
            case "root", (order,):
                return self.power(x * self.sign(x), 1 / order) * self.sign(x)
            case "abs", _:
                return self.absolute(x)
            case (("floor" | "ceil"), _):
                return self.real(x) + self.horizon.between(UNIT if name == "ceil" else -UNIT)
            case "mod", (modulus,):
                return self.real(modulus) * self.horizon.between(UNIT)
            case "iverson", _:
                return self.horizon.between(UNIT)
            case "fibonacci", _ if polynomials.is_integer_valued(x, [self.k]):
                root = raised(Scalar.of(5), HALF)
                waves = self.power((1 + root) / 2, x) - self.power((1 - root) / 2, x)
                return waves * (1 / root).ball()
            case "factorial", _:
                return self.gamma(x + 1)
            case "gamma", _:
                return self.gamma(x)
            case "binomial", (lower,):
                under = self.gamma(lower + 1) * self.gamma(x - lower + 1)
                return self.gamma(x + 1) * under.power(-ONE)
            case "loggamma", _:
                y = self.large(x)
                return (y - acb(0.5)) * y.log() - y + self.stirling(y)
            case "digamma", _:
                return self.hurwitz(ONE, x) * -1
            case "harmonic", orders if fixed:
                s = orders[0] if orders else ONE
                whole = acb(arb.const_euler()) if s == 1 else function("zeta", s).ball()
                return self.hurwitz(s, x + 1) * -1 + whole
            case "zeta", (a,) if self.k not in x.letters:
                return self.hurwitz(x, a)
            case "zeta", ():  # From s = 2 on, zeta(s) - 1 is 1 to 3 times 2^-s.
                self.large(x - 2)
                return self.power(2 * ONE, -x) * self.horizon.between(1 + 2 * UNIT) + 1
        raise NoGermError

    def real(self, x: Scalar) -> Germ:
        if not (germ := self.read(x)).is_real:
            raise NoGermError
        return germ

    def sign(self, x: Scalar) -> int:
        c, gauge, _ = self.real(x).leading()
        if not gauge.is_positive:
            raise NoGermError
        return 1 if c.real > 0 else -1

    def absolute(self, x: Scalar) -> Germ:
        germ = self.read(x)
        if all(gauge.is_positive for gauge in germ.parts):
            return germ * self.sign(x)
        return self.horizon.between(abs(germ.values()) * UNIT)

    def large(self, x: Scalar) -> Germ:
        """Return a function that is positive and grows at least as the index does."""
        germ = self.real(x)
        if self.sign(x) < 0 or not germ.leading()[1].inverse().raised_by(1).falls(
            self.horizon.origin
        ):
            raise NoGermError
        return germ

    def wave(self, name: str, x: Scalar) -> Germ:
        is_real, unit = self.read(x).is_real, ONE if name.endswith("h") else IMAGINARY
        try:
            up, down = self.power(_E, unit * x), self.power(_E, -unit * x)
        except NoGermError as error:
            if isinstance(error, TooNearError) or not is_real or unit == 1:
                raise
            return self.horizon.between(2 * UNIT - 1)
        value = (up + down) * acb(0.5) if "cos" in name else (up - down) * (1 / (2 * unit)).ball()
        return value.known_real() if is_real else value

    def arctangent(self, u: Germ) -> Germ:
        c, gauge, _ = u.leading()
        if not gauge.falls(self.horizon.origin):
            if not (gauge.is_positive and gauge.inverse().falls(self.horizon.origin)):
                raise TooNearError
            return self.arctangent(u.power(-ONE)) * -1 + acb.pi() / (2 if c.real > 0 else -2)
        up, down = ((u * acb(0, side) + 1).log() for side in (1, -1))
        return ((up - down) * acb(0, -0.5)).known_real()

    def gamma(self, x: Scalar) -> Germ:
        if self.k not in x.letters:
            if x.integer is not None and x.integer < 1:
                raise NoGermError
            return self.horizon.term(x.ball().gamma())
        if self.sign(x) < 0:
            sine = function("sin", PI * x, integers=[self.k])
            return (self.read(sine / PI) * self.gamma(1 - x)).power(-ONE)
        return self.power(x, x - HALF) * self.power(_E, -x) * self.stirling(self.large(x)).exp()

    def stirling(self, y: Germ) -> Germ:
        """Return log(2 pi)/2 and Stirling's series, whose rest is below its next term for y > 0."""
        orders, w = range(2, self.horizon.order + 4, 2), y.power(-ONE)
        *kept, last = (acb(arb.bernoulli(n) / (n * (n - 1))) for n in orders)
        return (w * w).series(kept, last * UNIT) * w + (2 * acb.pi()).log() / 2

    def hurwitz(self, s: Scalar, x: Scalar) -> Germ:
        """Return zeta(s, x), or -digamma(x), with Euler-Maclaurin's remainder."""
        y, ball = self.large(x), s.ball()
        if (size := reach(ball)) > 200:
            raise NoGermError
        w, top = y.power(-ONE), 2 * (self.horizon.order // 2 + size)
        orders = range(2, top, 2)
        kept = [ball.rising(n - 1) * arb.bernoulli(n) / arb.fac_ui(n) for n in orders]
        rest = disk(8 * abs(ball.rising(top)) / (2 * arb.pi()) ** top / (ball.real + top - 1))
        last = ball.rising(top - 1) * arb.bernoulli(top) / arb.fac_ui(top)
        tail = (w * w).series(kept, last + (rest.real if ball.imag.is_zero() else rest)) * w
        integral = y.log() * -1 if s == 1 else y.power(1 - s) * (1 / (ball - 1))
        return integral + y.power(-s) * (tail + acb(fmpq(1, 2)))
