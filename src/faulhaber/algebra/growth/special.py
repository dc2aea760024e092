"""Stirling's series and its kin: the expansions of the functions that sums give."""

import math

from flint import fmpq

from faulhaber.algebra import constants, polynomials
from faulhaber.algebra.cases import Guard
from faulhaber.algebra.evaluate import function
from faulhaber.algebra.growth.expander import HALF, Expander
from faulhaber.algebra.growth.scales import PI, UNIT, Asymptotic, UndecidedError, compare
from faulhaber.algebra.powers import only_turns, raised
from faulhaber.algebra.scalar import ONE, ZERO, Scalar


class SpecialExpander(Expander):
    """Expands the gamma and zeta functions and their relatives too."""

    def call(self, name: str, args: tuple[Scalar, ...]) -> Asymptotic:
        moving = [i for i, arg in enumerate(args) if self.letter in arg.letters]
        match name, args, moving:
            case "loggamma", (x,), _:
                return self.loggamma(x)
            case "gamma" | "factorial", (x,), _:
                return self.gamma(x + (name == "factorial"))
            case "binomial", (top, bottom), _:
                return self.binomial(top, bottom)
            case "digamma", (x,), _:
                return self.hurwitz(ONE, x) * -1
            case "harmonic", (x, *rest), [0]:
                s = rest[0] if rest else ONE
                whole = -function("digamma", ONE) if s == 1 else function("zeta", s)
                return self.hurwitz(s, x + 1) * -1 + whole
            case "zeta", (s, x, *rest), [1] if not rest or rest[0].integer is not None:
                return self.hurwitz(s, x, rest[0].integer or 0 if rest else 0)
            case "bernoulli", (m, x), [1]:
                return self.hurwitz(1 - m, x) * -m
            case "lerchphi", (z, s, x), [2]:
                return self.lerch(z, s, x)
            case "fibonacci", (x,), _ if self.whole(x):
                root = raised(Scalar.of(5), ONE / 2)
                up, down = (self.call("^", ((1 + r) / 2, x)) for r in (root, -root))
                return (up - down) * (1 / root)
        return super().call(name, args)

    def whole(self, value: Scalar) -> bool:
        return polynomials.is_integer_valued(value, {self.letter, *self.integers})

    def far(self, value: Scalar) -> tuple[Asymptotic, Asymptotic, Asymptotic]:
        """Return x, 1/x and log(x), for an x that grows away from the negative axis."""
        x = self.expand(value)
        if compare(x.leading()[0]) != 1:
            raise UndecidedError
        return x, self.inverse(x), self.log(x)

    def loggamma(self, value: Scalar) -> Asymptotic:
        x, small, log = self.far(value)
        series = [fmpq.bernoulli(i + 1) / (i * (i + 1)) if i else 0 for i in range(self.order + 1)]
        constant = (function("log", Scalar.of(2)) + function("log", PI)) / 2
        return (x - HALF) * log - x + small.into(series) + constant

    def gamma(self, x: Scalar, power: int = 1) -> Asymptotic:
        """Return gamma(x) to the power 1 or -1."""
        if self.letter in x.letters:
            return self.exp(self.loggamma(x) * power)
        if power < 0 and x.integer is not None and x.integer <= 0:
            return Asymptotic.of(0)
        return Asymptotic.of(function("gamma", x) ** power)

    def binomial(self, top: Scalar, bottom: Scalar) -> Asymptotic:
        sign, gap = Asymptotic.of(1), top - bottom
        if self.letter in gap.letters and self.whole(bottom) and self.sign(self.expand(gap)) < 0:
            sign, top = self.call("^", (-ONE, bottom)), -gap - 1
        below = self.gamma(bottom + 1, -1) * self.gamma(top - bottom + 1, -1)
        return sign * self.gamma(top + 1) * below

    def hurwitz(self, s: Scalar, value: Scalar, derivative: int = 0) -> Asymptotic:
        """Return a derivative in s of zeta(s, x), by Euler and Maclaurin; -digamma(x) at s = 1.

        It is x^(1 - s) times a series in 1/x, whose coefficients are 1/(s - 1), 1/2, and then
        B_i/i! times the rising product of i - 1 factors from s.
        """
        _, small, log = self.far(value)
        if s == 1 and derivative:
            raise UndecidedError
        if s != 1:
            self.assume(Guard("!=", s - 1), constants.is_nonzero(s - 1))
        t, result = Scalar.letter(self.letter), Asymptotic.of(0)  # Here t is a small step in s.
        rising, polys = ONE, [Scalar.of(HALF)]
        for i in range(2, self.order + 1):
            rising *= s + t + i - 2
            polys.append(rising * fmpq.bernoulli(i) / math.factorial(i))
        for j in range(derivative + 1):
            first = ZERO if s == 1 else (-1) ** j / (s - 1) ** (j + 1)
            series = [first, *(polynomials.coefficients(p, self.letter).get(j, 0) for p in polys)]
            result += small.into(series) * (log * -1) ** (derivative - j) * math.perm(derivative, j)
        return result - log if s == 1 else result * self.exp(log * (1 - s))

    def lerch(self, z: Scalar, s: Scalar, value: Scalar) -> Asymptotic:
        """Return x^-s/(1 - z), the first term of lerchphi(z, s, x) for z off the cut from 1."""
        if only_turns(z):
            raise UndecidedError
        _, small, log = self.far(value)
        off_cut = constants.real_sign(1 - z) == 1 or constants.is_nonzero(function("im", z))
        self.assume(Guard("small", z), off_cut)
        return self.exp(log * -s) * (small * Asymptotic([], [UNIT]) + 1 / (1 - z))
