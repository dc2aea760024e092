"""The values that an index runs through."""

from typing import NamedTuple

from faulhaber.algebra import constants, evaluate, polynomials, powers
from faulhaber.algebra.scalar import ONE, ZERO, Atom, Scalar
from faulhaber.core import build
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.tree import INFINITY, Expr, Sigma


class Range(NamedTuple):
    """index = start + step*j for j = 0..length-1; a negative length takes away j = length..-1."""

    letter: str
    start: Scalar
    step: Scalar
    length: Scalar | None  # None if infinite.
    repeat: int
    empty: bool
    integers: frozenset[str]  # The letters that stand for integers.
    extent: Scalar | None = None  # (stop - start)/step + 1, whose floor is the signed length.

    @property
    def is_standard(self) -> bool:
        """Tell whether the index runs once through consecutive integers, not plainly backwards."""
        backwards = self.length is not None and (self.length.integer or 0) < 0
        unit = self.step == 1 == self.repeat and not backwards
        return unit and polynomials.is_integer_valued(self.start, self.integers)

    @property
    def whole_letters(self) -> frozenset[str]:
        """Return the letters that stand for integers, with the index if it does."""
        whole = all(
            polynomials.is_integer_valued(x, self.integers) for x in (self.start, self.step)
        )
        return self.integers | {self.letter} if whole else self.integers

    def at(self, j: Scalar | int) -> Scalar:
        """Return the index of term number j."""
        return self.start + self.step * j

    def line(self, value: Scalar) -> tuple[Scalar, Scalar]:
        """Return the slope and offset, as a function of j, of a value linear in the index."""
        a, b = polynomials.line(value, self.letter)
        return a * self.step, a * self.start + b

    def ends(self) -> list[Scalar]:
        """Return the first and last j. A length with letters is taken to be positive."""
        if self.length is None:
            return [ZERO]
        if self.repeat == 0:
            return [self.length - 1]
        if self.length.integer is not None and self.length.integer <= 0:
            return [self.length, -ONE] if self.length else []
        return [ZERO, self.length - 1]

    def zero_of(self, value: Scalar) -> int | None:
        """Return the whole j, within the range or not, at which a linear value is 0."""
        slope, offset = self.line(value)
        return constants.exactly(powers.worked_out(-offset / slope)).integer

    def holds(self, j: int) -> bool:
        """Tell whether term number j is surely among those that are added or taken away."""
        ends = [end.integer for end in self.ends()]
        if self.length is None:
            return j >= 0
        return (
            bool(ends)
            and ends[0] is not None
            and ends[0] <= j <= (ends[0] if ends[-1] is None else ends[-1])
        )

    def is_nonnegative(self, value: Scalar) -> bool:
        """Tell whether a linear value is surely at least 0 at every term."""
        slope, offset = self.line(value)
        at_ends = [slope * end + offset for end in self.ends()]
        return all(constants.sign(x) in (0, 1) for x in at_ends + [slope] * (self.length is None))

    def weight(self, j: Scalar) -> Scalar:
        """Return the number of times that repeated summing counts term number j."""
        if self.length is None or self.repeat < 2:
            return ONE
        return polynomials.binomial(self.length - j + self.repeat - 2, self.repeat - 1)


def direction(stop: Expr) -> int:
    """Return 1 for infinity, -1 for minus infinity and 0 for anything else."""
    return 1 if stop == INFINITY else -1 if stop == build.negate(INFINITY) else 0


def range_of(sigma: Sigma, integers: frozenset[str]) -> Range:
    """Return the range of a sum whose bounds hold no further sums."""
    _, start, stop, step = sigma.args
    first, stride = _bound(start, "start", integers), _bound(step, "step", integers)
    if not stride:
        raise FaulhaberError("step must not be 0.")
    length = extent = None
    if not direction(stop):
        extent = (_bound(stop, "stop", integers) - first) / stride + 1
        integers |= {atom.key for atom in extent.atoms if _is_whole_power(atom, integers)}
        length = evaluate.floor(extent, integers)
        # An r-fold sum is 0 at the lengths 1 - r to 0, whatever its terms.
        if (count := length.integer or 0) < 0 and (sigma.empty or -sigma.repeat < count):
            length = ZERO
    elif sigma.repeat != 1:
        raise FaulhaberError("an infinite sum takes only repeat = 1.")
    elif constants.sign(stride) == -direction(stop):
        raise FaulhaberError("the step leads away from an infinite stop; change its sign.")
    return Range(sigma.index, first, stride, length, sigma.repeat, sigma.empty, integers, extent)


def _is_whole_power(atom: Atom, integers: frozenset[str]) -> bool:
    """Tell a bound like 2^n, which is an integer on the condition that n >= 0."""
    if not (atom.base and atom.exponent and (atom.base.integer or 0) > 1):
        return False
    return polynomials.is_integer_valued(atom.exponent, integers)


def _bound(expr: Expr, name: str, integers: frozenset[str]) -> Scalar:
    try:
        value = powers.worked_out(evaluate.scalar(expr, integers))
    except FaulhaberError as error:
        raise type(error)(f"in {name}, {error}") from None
    value = constants.exactly(value)
    if value.atoms and not value.letters and not constants.is_real(value):
        raise FaulhaberError(f"{name} must be a real number.")
    return value
