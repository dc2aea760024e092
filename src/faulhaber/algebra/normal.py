"""From the tree of a summand to its normal form."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping, Sequence
from contextlib import suppress
from functools import reduce

from flint import fmpq

from faulhaber.algebra import constants, evaluate, polynomials, powers, write
from faulhaber.algebra.ranges import Range
from faulhaber.algebra.scalar import ONE, ZERO, Atom, Monomial, Scalar, monomial, total
from faulhaber.algebra.substitution import substituted
from faulhaber.algebra.terms import (
    LARGEST_EXPANDED,
    PLAIN,
    Pair,
    Shape,
    Terms,
    collect,
    expand,
    multinomial,
    multiply,
    separated,
)
from faulhaber.core import build
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import Expr, Op, Sym, fold, rebuilt
from faulhaber.render.printer import excerpt

# A polynomial in the index, which is most nodes, or the general case.
Value = Scalar | Terms


class Known(Expr):
    """A leaf that is a scalar already: the value of an inner sum, or a rewritten summand."""

    __slots__ = __match_args__ = ("value",)

    def __init__(self, value: Scalar) -> None:
        self.value = value

    @property
    def label(self) -> tuple[Hashable, ...]:
        return (self.value,)


class _NoShapeError(Exception):
    """A node is no polynomial, ratio or power of a linear base, and so goes into the rest."""


def value_of(
    expr: Expr, integers: Collection[str], given: Mapping[str, Scalar] | None = None
) -> Scalar:
    """Return a tree that may have `Known` leaves as a scalar, with the letters `given` replaced."""
    values = dict(given or {})

    def named(node: Expr, args: Sequence[Expr]) -> Expr:
        if not isinstance(node, Known):
            return rebuilt(node, args)
        values[name := f"#{len(values)}"] = substituted(node.value, given or {}, integers)
        return Sym(name)

    return evaluate.scalar(fold(expr, named), integers, values)


def may_be_negative(exponent: Scalar) -> bool:
    """Tell whether 0^exponent is a pole. With letters, -s reads as negative and m does not."""
    if exponent.letters:
        return write.leads_with_minus(exponent)
    return bool(exponent) and constants.real_sign(exponent) != 1


def _terms(value: Value) -> Terms:
    return value if isinstance(value, dict) else {PLAIN: value} if value else {}


def _value(terms: Terms) -> Value:
    return total(terms.values()) if terms.keys() <= {PLAIN} else terms


class Normaliser:
    """Reads a summand, and gathers what cancelling its terms would hide."""

    def __init__(self, span: Range) -> None:
        self.span, self.index = span, span.letter
        self.atoms: dict[Atom, Terms] = {}
        self.poles: dict[Scalar, None] = {}
        self.divisors: dict[Scalar, None] = {}
        self.zero_powers: dict[Scalar, None] = {}
        self.inverted: dict[Scalar, Scalar] = {}  # The ratio divides by each base^exponent here.

    def terms(self, expr: Expr) -> Terms:
        """Return the normal form of a summand that holds no sums."""
        terms = _terms(fold(expr, self.visit))
        if all(shape.rest == 1 for shape in terms) and not all(s.is_power for s in terms):
            apart = separated(terms, self.index)  # The powers may yet cancel.
            return apart if all(shape.is_power for shape in apart) else terms
        return terms

    def visit(self, node: Expr, args: Sequence[Value]) -> Value:
        if isinstance(node, Known):
            return _value(self.of_scalar(node.value))
        fixed = [arg for arg in args if isinstance(arg, Scalar) and self.index not in arg.letters]
        if len(fixed) == len(args):
            match node:
                case Op("/"):
                    self.divides_by(fixed[1])
                case Op("^") if not fixed[0]:  # 0^x has poles wherever x < 0.
                    self.divides_by(powers.raised(fixed[0], fixed[1]))
                case Op("^") if may_be_negative(fixed[1]):
                    self.divides_by(fixed[0])
            return evaluate.apply(node, fixed, self.span.integers)
        polys = [arg for arg in args if isinstance(arg, Scalar)]
        if len(polys) == len(args) and node.label in (("+",), ("-",), ("*",)):
            return evaluate.apply(node, polys)
        try:
            return _value(self.operate(node, args))
        except _NoShapeError:
            return _value(self.of_scalar(value_of(node, self.span.whole_letters)))

    def of_scalar(self, value: Scalar) -> Terms:
        """Return the terms of a scalar, whose atoms may hold the index."""
        top, bottom = self.of_polynomial(value.numerator), value.denominator
        if self.index not in bottom.letters:
            self.divides_by(bottom)
            return {shape: poly / bottom for shape, poly in top.items()} if bottom != 1 else top
        content, factors = polynomials.factors(bottom)
        parts = (self.reciprocal(factor, times) for factor, times in factors)
        return self.product(top, *parts, {PLAIN: ONE / content})

    def of_polynomial(self, value: Scalar) -> Terms:
        """Return the terms of a polynomial in atoms."""
        if polynomials.is_polynomial_in(value, self.index):
            return _terms(value)
        groups: dict[Monomial, list[Scalar]] = defaultdict(list)
        for c, part in value.terms():
            moving = tuple((a, k) for a, k in part if self.index in a.letters and not a.is_letter)
            groups[moving].append(c * monomial(tuple(p for p in part if p not in moving)))
        return collect(
            pair
            for moving, polys in groups.items()
            for factors in [[self.whole_power(self.of_atom(atom), k) for atom, k in moving]]
            for pair in self.product({PLAIN: total(polys)}, *factors).items()
        )

    def of_atom(self, atom: Atom) -> Terms:
        """Return an atom that holds the index: as a ratio or a power, or else as a rest."""
        if atom not in self.atoms:
            self.atoms[atom] = {Shape(rest=Scalar.atom(atom)): ONE}
            if atom.expr.label in (("^",), ("root",)):
                self.atoms[atom] = _terms(fold(atom.expr, self.visit))
        return self.atoms[atom]

    def reciprocal(self, factor: Scalar, times: int) -> Terms:
        """Return factor^-times, for an irreducible polynomial in atoms."""
        with suppress(_NoShapeError):
            return self.whole_power(self.of_polynomial(factor), -times)
        return {Shape(rest=factor**-times): ONE}

    def divides_by(self, value: Scalar) -> None:
        if value.letters:
            self.divisors[value.numerator] = None

    def operate(self, node: Expr, args: Sequence[Value]) -> Terms:
        first, last = _terms(args[0]), args[-1]
        match node:
            case Op("+"):
                return collect(pair for arg in args for pair in _terms(arg).items())
            case Op("-"):
                return {shape: -poly for shape, poly in first.items()}
            case Op("*"):
                return self.product(*map(_terms, args))
            case Op("/"):
                return self.product(first, self.whole_power(_terms(last), -1))
            case Op("^") if isinstance(last, Scalar) and self.index in last.letters:
                return self.exponential(self.fixed(args[0]), last)
            case Op("^"):
                exponent = self.fixed(last)
                if exponent.integer is not None:
                    return self.whole_power(first, exponent.integer)
                return self.other_power(first, exponent, real=False)
            case Op("root") if (order := evaluate.root_order(self.fixed(last))) > 1:
                return self.other_power(first, Scalar.of(fmpq(1, order)), real=order % 2 == 1)
            case Op("root"):
                return first
            case Op("binomial") if (k := self.fixed(last).integer) is not None:
                return _terms(polynomials.binomial(self.polynomial(first), k))
        raise _NoShapeError

    def fixed(self, value: Value) -> Scalar:
        if isinstance(value, dict) or self.index in value.letters:
            raise _NoShapeError
        return powers.worked_out(value)

    def polynomial(self, terms: Terms) -> Scalar:
        if not all(shape.ratio == shape.rest == 1 and shape.is_polynomial for shape in terms):
            raise _NoShapeError
        return total(expand(shape, poly)[1] for shape, poly in terms.items())

    def product(self, *factors: Terms) -> Terms:
        return reduce(lambda left, right: multiply(left, right, self.index), factors)

    def exponential(self, base: Scalar, exponent: Scalar) -> Terms:
        if polynomials.degree(exponent, self.index) > 1:
            raise _NoShapeError
        if not base:
            self.zero_powers[exponent] = None
            return {}
        slope, offset = self.span.line(exponent)
        fractional = any(x.rational is not None and x.integer is None for x in (slope, offset))
        if fractional and constants.sign(base) == -1:
            power = excerpt(build.power(write.tree(base), write.tree(exponent)))
            raise UnsupportedError(
                f"{power} has a negative ratio, which needs an integer exponent at every term: "
                "give an integer start and step."
            )
        if base.letters and may_be_negative(slope):
            self.inverted[base.numerator] = exponent
        ratio, first = (powers.raised(base, x, self.span.integers) for x in (slope, offset))
        unit = constants.exactly(ratio)  # e^(2*pi*I) is 1.
        return {Shape(unit if unit in (1, -1) else ratio): first}

    def power_of(self, base: Scalar, exponent: Scalar, phase: Scalar) -> Terms:
        """Return a power of a linear base, and note where it divides by zero."""
        if may_be_negative(exponent):
            self.poles[base] = None
        return collect([(Shape(ONE, base, exponent, phase), ONE)])

    def whole_power(self, terms: Terms, exponent: int) -> Terms:
        if not terms or not exponent:
            return _terms(ZERO**exponent)
        if len(terms) > 1 and exponent > 0:
            return multinomial(terms, exponent, self.index)
        shape, poly = self.one_term(terms)
        degree, times = polynomials.degree(poly, self.index), Scalar.of(exponent)
        factors = [{Shape(powers.raised(shape.ratio, times), rest=shape.rest**exponent): ONE}]
        self.divides_by(shape.ratio if exponent < 0 else ONE)
        if shape.base != 1:
            factors.append(self.power_of(shape.base, shape.exponent * times, shape.phase * times))
        if degree and 0 < degree * exponent <= LARGEST_EXPANDED:
            return self.product(*factors, _terms(poly**exponent))
        for factor, multiplicity in self.factors(poly, degree):
            power, degree = times * multiplicity, polynomials.degree(factor, self.index)
            if degree == 1:
                factors.append(self.power_of(factor, power, power))
            elif degree == 0:
                self.divides_by(factor if exponent < 0 else ONE)
                factors.append(_terms(powers.raised(factor, power)))
            elif exponent > 0:
                factors.append(_terms(factor ** (exponent * multiplicity)))
            else:
                factors.append({Shape(rest=factor ** (exponent * multiplicity)): ONE})
        return self.product(*factors)

    def factors(self, poly: Scalar, degree: int) -> list[tuple[Scalar, int]]:
        """Factor a polynomial in the index. A linear one stays as it was written."""
        if degree <= 1:
            return [(poly, 1)]
        content, found = polynomials.factors(poly)
        return [(Scalar.of(content) / poly.denominator, 1), *found]

    def one_term(self, terms: Terms) -> Pair:
        return next(iter(terms.items())) if len(terms) == 1 else (PLAIN, self.polynomial(terms))

    def other_power(self, terms: Terms, exponent: Scalar, *, real: bool) -> Terms:
        """Raise one term to a power that is not an integer; `real` asks for the real odd root."""
        if not terms:
            return _terms(powers.raised(ZERO, exponent))
        scale, shape = self.as_one_power(*self.one_term(terms))
        if not real and scale == shape.ratio == shape.exponent == shape.phase == 1:
            return self.power_of(shape.base, exponent, exponent)

        def raised(value: Scalar) -> Scalar:
            if real and constants.sign(value) == -1:
                return -powers.raised(-value, exponent)
            if constants.sign(value) != 1:
                raise _NoShapeError
            return powers.raised(value, exponent)

        factor = {Shape(raised(shape.ratio)): raised(scale)}
        if shape.base == 1:
            return factor
        fixed = (Scalar.atom(atom) for atom in shape.base.atoms if not atom.letters)
        phase, is_complex = shape.phase.rational, not all(map(constants.is_real, fixed))
        if phase is None or shape.exponent.rational is None or (is_complex and shape.exponent != 1):
            raise _NoShapeError
        phase += 2 * ((1 - phase) / 2).floor()  # The principal argument, over pi.
        if real and phase.q != 1 and constants.sign(scale * shape.ratio) != 1:
            raise _NoShapeError
        new_phase = (
            Scalar.of(phase) if real and phase.q == 1 and not is_complex else exponent * phase
        )
        return self.product(factor, self.power_of(shape.base, shape.exponent * exponent, new_phase))

    def as_one_power(self, shape: Shape, poly: Scalar) -> tuple[Scalar, Shape]:
        """Write a term as a constant times a shape."""
        degree = polynomials.degree(poly, self.index)
        if shape.rest != 1:
            raise _NoShapeError
        if degree == 0:
            return poly, shape
        if degree == 1 and shape.base == 1:
            return ONE, Shape(shape.ratio, poly, ONE, ONE)
        base, parts = shape.base, polynomials.coefficients(poly, self.index)
        if base == 1:
            base = Scalar.letter(self.index) + parts.get(degree - 1, 0) / (degree * parts[degree])
            base *= -1 if constants.sign(parts[degree]) == -1 else 1
        scale = poly / base**degree
        if self.index in scale.letters:
            raise _NoShapeError
        return scale, Shape(shape.ratio, base, shape.exponent + degree, shape.phase + degree)
