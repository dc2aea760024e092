"""Sum a whole nest of loops whose bounds are piecewise linear, and whose summand is polynomial.

The nest is a set of integer points, given by rows. Its indices are summed out one by one, and what
is left are quasi-polynomials in the letters, each in a region.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from faulhaber.algebra import linear, polynomials
from faulhaber.algebra.cases import Cases
from faulhaber.algebra.linear import Row, Rows, mapped, support
from faulhaber.algebra.scalar import Scalar
from faulhaber.algebra.space import Space
from faulhaber.core import build
from faulhaber.core.errors import FaulhaberError
from faulhaber.core.tree import (
    ZERO,
    Expr,
    Num,
    Op,
    Sigma,
    Sym,
    fold,
    holds_sum,
    letters,
    rebuilt,
    substitute,
    walk,
)
from faulhaber.families.piecewise import regions
from faulhaber.families.piecewise.branches import NotLinearError, Splitter
from faulhaber.families.piecewise.chambers import cases_of
from faulhaber.families.piecewise.effort import (
    MOST_CLASSES,
    MOST_PIECES,
    TooManyCasesError,
    require_few,
)
from faulhaber.families.piecewise.kinds import PIECEWISE, SELECTING
from faulhaber.families.piecewise.quasi import Quasi, quasi_of
from faulhaber.families.piecewise.regions import Piece

_HIGHEST_POWER = 32  # Higher ones are for the kernels of power sums.
_LONGEST_TABLE = 2000  # A table gives the tidier formula, but costs a step for each residue.
_LONGEST_SELECTION = 16  # A table that is 0 at some residues may need a floor for each.
_ALWAYS_DEFINED = {"+", "-", "*", "and", "or", "not", "integer", "<", "<=", "=", "!=", ">", ">="}


class Loop(NamedTuple):
    """An integer index from `start` up to `stop`, which may be a fraction."""

    letter: str
    start: Expr
    stop: Expr
    empty: bool


Chain = tuple[tuple[Loop, ...], Expr]  # Loops, the outermost first, around a summand with no sums.


def nest_cases(sigma: Sigma, integers: Collection[str]) -> Cases | None:
    """Return the cases of a nest, or None if it is of another kind."""
    if not all(map(_is_polyhedral, walk(sigma))):
        return None
    try:
        nest = _Nest(integers)
        pieces = _merged(piece for chain in nest.chains(sigma) for piece in nest.summed(*chain))
    except TooManyCasesError:
        if letters(sigma):
            raise
        return None  # Euclid's algorithm takes any divisor.
    except FaulhaberError:
        return None
    return cases_of(pieces)


def _is_polyhedral(node: Expr) -> bool:
    """Tell whether a node keeps to piecewise polynomials, which have no poles."""
    match node:
        case Sym("inf"):
            return False
        case Sigma():
            return 0 < node.repeat <= _HIGHEST_POWER and not holds_sum(Op("+", node.args[1:]))
        case Op("^" | "binomial", (_, Num(power))) if power.q == 1 and 0 <= power <= _HIGHEST_POWER:
            return True
        case Op("/" | "mod", (_, divisor)):
            return not letters(divisor) and not holds_sum(divisor)
        case Op(name):
            return name in _ALWAYS_DEFINED | PIECEWISE or _is_sign(node) or not letters(node)
    return isinstance(node, Num | Sym)


def _is_sign(node: Expr) -> bool:
    return node.label == ("^",) and node.args[0] in (Num(-1), Op("-", [Num(1)]))


def _merged(pieces: Iterable[Piece]) -> list[Piece]:
    found: dict[frozenset[Row], Piece] = {}
    for rows, value in pieces:
        known = found.get(key := frozenset(rows))
        found[key] = (known[0], known[1] + value) if known else (rows, value)
        require_few(len(found), MOST_PIECES, "regions")
    return [piece for piece in found.values() if piece[1].waves]


class _Nest:
    def __init__(self, integers: Collection[str]) -> None:
        self.integers, self.indices = set(integers), set[str]()
        self.space, self.classes = Space(self.integers), 0
        self.splitter = Splitter(self.space, self._is_ours)

    def _is_ours(self, node: Expr) -> bool:
        inside = letters(node)
        return node.label[0] in SELECTING or inside <= self.integers or bool(inside & self.indices)

    def _without_signs(self, node: Expr, args: Sequence[Expr]) -> Expr:
        """Write (-1)^x as 1 - 2*mod(x, 2)."""
        if not _is_sign(node) or not letters(node):
            return rebuilt(node, args)
        if not polynomials.is_integer_valued(self.splitter.scalar(args[1]), self.integers):
            raise NotLinearError
        return build.add(1, build.multiply(-2, build.call("mod", args[1], 2)))

    def chains(self, expr: Expr) -> list[Chain]:
        """Return chains that add up to the expression. A product of sums is a nest too."""
        match expr:
            case _ if not holds_sum(expr):
                return [((), expr)]
            case Sigma():
                loop, body = self._loop(expr)
                return [((loop, *loops), summand) for loops, summand in self.chains(body)]
            case Op("+", args):
                return [chain for arg in args for chain in self.chains(arg)]
            case Op("-" | "/" as name, (first, *rest)):
                return [(loops, Op(name, [x, *rest])) for loops, x in self.chains(first)]
            case Op("^", (base, Num(power))) if 0 < power <= 3:
                return self.chains(Op("*", [base] * int(power)))
            case Op("*", args):
                found: list[Chain] = [((), Num(1))]
                for factor in map(self.chains, args):
                    found = [(a + b, build.multiply(x, y)) for a, x in found for b, y in factor]
                    require_few(len(found), MOST_PIECES, "regions")
                return found
        raise NotLinearError

    def _new_index(self) -> str:
        self.indices.add(name := f"index {len(self.indices)}")
        self.integers.add(name)
        self.space.place_of(name)
        return name

    def _loop(self, sigma: Sigma) -> tuple[Loop, Expr]:
        """Return a sum as a loop with an index of its own and the step 1, and its body."""
        body, start, stop, step = sigma.args
        index = Sym(self._new_index())
        if not (stride := self.splitter.scalar(step).rational):
            raise NotLinearError
        starts = (self.splitter.scalar(x) for _, x in self.splitter.branches(start, ()))
        value: Expr = index
        if stride != 1 or not all(polynomials.is_integer_valued(x, self.integers) for x in starts):
            value = build.add(start, build.multiply(stride, index))
            start, stop = ZERO, build.divide(build.add(stop, build.negate(start)), stride)
        body = substitute(body, {sigma.index: value})
        if more := sigma.repeat - 1:
            left = build.add(Op("floor", [stop]), build.negate(index), more)
            body = build.multiply(build.call("binomial", left, more), body)
        return Loop(index.name, start, stop, sigma.empty), body

    def summed(self, loops: tuple[Loop, ...], summand: Expr) -> list[Piece]:
        """Return the pieces of one chain. All ranges that may be empty cut it from the start."""
        domains: list[Rows] = [()]
        for loop in loops:
            if loop.empty:
                domains = [rows for old in domains for rows in self._range(loop, old)]
        pieces = _merged(
            (rows, quasi_of(self.splitter.scalar(expr), self.space))
            for addend in self.splitter.addends(fold(summand, self._without_signs))
            for domain in domains
            for region, expr in self.splitter.branches(addend, domain)
            if expr is not ZERO and (rows := self.space.essential(region)) is not None
        )
        for loop in reversed(loops):
            pieces = _merged(new for old in pieces for new in self._over(loop, old))
        return pieces

    def _range(self, loop: Loop, rows: Rows, *, backwards: bool = False) -> list[Rows]:
        """Return regions for start <= index <= stop, or for stop < index < start."""
        k, (start, stop) = Scalar.letter(loop.letter), loop[1:3]
        if backwards:
            start, stop = build.add(Op("floor", [stop]), 1), build.add(start, -1)
        below = self.splitter.nonnegative(k - self.splitter.scalar(start), rows)
        room = self.splitter.scalar(stop) - k
        return [region for half in below for region in self.splitter.nonnegative(room, half)]

    def _over(self, loop: Loop, piece: Piece) -> Iterator[Piece]:
        """Yield the sum of a piece over a loop."""
        space, (rows, value) = self.space, piece
        if loop.empty:
            yield from self._summed_out(loop.letter, piece)
        elif any(loop.letter in space.letters_of(row) for row in rows) or self._coarse(
            loop.letter, piece
        ):
            for backwards, signed in enumerate((value, -value)):
                for region in self._range(loop, rows, backwards=bool(backwards)):
                    yield from self._summed_out(
                        loop.letter, (space.essential(region) or (), signed)
                    )
        else:
            primitive, place = self._antidifference(value, loop.letter), space.place_of(loop.letter)
            for end, signed in ((loop.stop, primitive), (build.add(loop.start, -1), -primitive)):
                for region, expr in self.splitter.branches(end, rows):
                    if not (form := space.form(self.splitter.scalar(Op("floor", [expr])))):
                        raise NotLinearError
                    yield space.essential(region) or (), signed.at(place, form[0])

    def _antidifference(self, value: Quasi, index: str) -> Quasi:
        self.splitter.require_linear(value.unknowns(), index)
        found = value.antidifference(index)
        self.classes += sum(len(wave.polys) for wave in found.waves)
        require_few(self.classes, MOST_CLASSES, "residue classes")
        return found

    def _coarse(self, index: str, piece: Piece) -> int:
        """Return the place of a floor of (index + ...)/d that is too long to tabulate, or 0."""
        space, place = self.space, self.space.place_of(index)
        selecting = support(*piece[0])
        for floor in space.floors_below(selecting | piece[1].unknowns()):
            top, divisor = space.floors[floor]
            longest = _LONGEST_SELECTION if floor in selecting else _LONGEST_TABLE
            if divisor > longest and abs(linear.entry(top, place)) == 1:
                return floor
        return 0

    def _by_levels(self, index: str, floor: int, piece: Piece) -> Iterator[Piece]:
        """Make a floor an index of its own, and sum over the terms at each of its levels first."""
        space, level = self.space, self._new_index()
        (top, divisor), image = space.floors[floor], linear.unit(space.place_of(level))
        rest = linear.combined(1, top, -divisor, image)
        images = space.images({floor: image}, support(*piece[0]))
        rows = [
            *(mapped(row, images) for row in piece[0]),
            rest,
            linear.shifted(linear.opposite(rest), divisor),
        ]
        if (region := space.essential(rows)) is not None:
            for part in _merged(self._summed_out(index, (region, piece[1].at(floor, image)))):
                yield from self._summed_out(level, part)

    def _summed_out(self, index: str, piece: Piece) -> Iterator[Piece]:
        """Yield F(U) where U is the least upper bound, and -F(L - 1) likewise, for each bound."""
        space, place = self.space, self.space.place_of(index)
        self.splitter.require_linear(support(*piece[0]), index)
        for row in piece[0]:  # An equation leaves one term.
            if linear.entry(row, place) == 1 and linear.combined(-1, row) in piece[0]:
                only = linear.combined(-1, linear.without(row, place))
                if index not in space.letters_of(only):
                    images = space.images({place: only}, support(*piece[0]))
                    region = space.essential(mapped(row, images) for row in piece[0])
                    yield from [] if region is None else [(region, piece[1].at(place, only))]
                    return
        if floor := self._coarse(index, piece):
            yield from self._by_levels(index, floor, piece)
            return
        for rows, value in _merged(
            regions.without_floors(piece, lambda p: index in space.letters[p])
        ):
            lower, upper, others = linear.sides(rows, place)
            primitive = self._antidifference(value, index)
            for bound, choice in (*regions.tightest(upper, place), *regions.tightest(lower, place)):
                is_lower = bound[place] > 0
                pairs = [(bound, u) for u in upper] if is_lower else [(b, bound) for b in lower]
                filled = [regions.in_order(*pair, place) for pair in pairs]
                if (region := space.essential([*others, *choice, *filled])) is not None:
                    end = linear.shifted(regions.rounded(bound, place, space), -is_lower)
                    yield (
                        region,
                        -primitive.at(place, end) if is_lower else primitive.at(place, end),
                    )
