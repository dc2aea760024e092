"""Spell the waves of a quasi-polynomial with floor and mod.

Many spellings are tried, so they are dictionaries of terms; only the chosen one gets atoms.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from flint import fmpq, fmpq_mpoly

from faulhaber.algebra import linear, sparse
from faulhaber.algebra.linear import Row, support
from faulhaber.algebra.scalar import Atom, Scalar, quotient
from faulhaber.algebra.space import Space
from faulhaber.algebra.substitution import replaced
from faulhaber.families.piecewise.quasi import Quasi
from faulhaber.families.piecewise.waves import Places, Wave, line

_SHORT_PERIOD = 6  # Up to this, a polynomial in one floor is tried whatever its degree.
_SCRAMBLED_PERIOD = 30  # Up to this, multiples of the form are tried too.
_FEW_WAVES = 12  # With more, no choice of spelling makes a formula short.
_FEW_FLOORS = 3  # More of them are written with mod, which needs no polynomial beside it.

Symbol = int | tuple[str, Row, int]  # The place of an unknown, or floor or mod of a quotient.
Spelling = dict[frozenset[tuple[Symbol, int]], fmpq]  # Coefficients of products of powers.


def length(terms: Spelling) -> tuple[int, int]:
    """Return what a spelling is judged by: its terms, then the bits of their coefficients."""
    return len(terms), sum(c.height_bits() for c in terms.values())


def spelled(value: Quasi) -> Spelling:
    """Spell wave after wave, each in the way that keeps the total shortest."""
    space = value.space
    found: Spelling = {}
    for wave in sorted(value.waves, key=lambda wave: len(wave.polys)):
        if len(wave.polys) == 1:
            ways = [_terms(wave.polys[0], _symbols(wave.places, space))]
        else:
            tried = islice(_in_one_atom(wave, space), None if len(value.waves) <= _FEW_WAVES else 1)
            ways = list(tried) or [_heap(wave, space)]
        touched = {key: found.pop(key) for way in ways for key in way if key in found}
        found.update(min((_added([touched, way]) for way in ways), key=length))
    return found


def scalar_of(terms: Spelling, space: Space) -> Scalar:
    """Return a spelling as a scalar."""
    scalars = {
        symbol: space.unknown(symbol) if isinstance(symbol, int) else space.rounding(*symbol)
        for symbol in {symbol for key in terms for symbol, _ in key}
    }
    atoms = sorted({a for x in scalars.values() for a in x.atoms}, key=lambda atom: atom.key)
    factors = {s: [(atoms.index(a), k) for a, k in next(x.terms())[1]] for s, x in scalars.items()}
    found: dict[tuple[int, ...], fmpq] = {}
    for key, c in terms.items():
        powers = [0] * len(atoms)
        for symbol, times in key:
            for place, k in factors[symbol]:
                powers[place] += k * times
        found[tuple(powers)] = found.get(tuple(powers), 0) + c
    poly = sparse.ring(len(atoms)).from_dict({powers: c for powers, c in found.items() if c})

    def reciprocal(atom: Atom) -> Scalar | None:
        """Undo what `quasi_of` does to a denominator."""
        return 1 / atom.args[0] if atom.expr.label == ("/",) and atom.args else None

    return replaced(quotient(tuple(atoms), poly), reciprocal)


def _symbols(places: Iterable[int], space: Space) -> list[Symbol]:
    return [("floor", *space.floors[p]) if p in space.floors else p for p in places]


def _terms(poly: fmpq_mpoly, symbols: Sequence[Symbol], factor: Symbol | None = None) -> Spelling:
    found: Spelling = {}
    for powers, c in poly.terms():
        counts = {} if factor is None else {factor: 1}
        for symbol, k in zip(symbols, powers, strict=True):
            if k:
                counts[symbol] = counts.get(symbol, 0) + int(k)
        key = frozenset(counts.items())
        found[key] = found[key] + c if key in found else c
    return found


def _added(spellings: Iterable[Spelling]) -> Spelling:
    found: Spelling = {}
    for terms in spellings:
        for key, c in terms.items():
            found[key] = found[key] + c if key in found else c
    return {key: c for key, c in found.items() if c}


def _in_one_atom(wave: Wave, space: Space) -> Iterator[Spelling]:
    """Yield the wave as a polynomial of the least degree in one remainder, or in its floor."""
    period, fits = len(wave.polys), []
    degree = 2 + max(int(poly.total_degree()) for poly in wave.polys)
    most = period if period <= _SHORT_PERIOD else min(period // 2, degree) + 1
    for unit in range(1, period // 2 + 1 if period <= _SCRAMBLED_PERIOD else 2):
        if math.gcd(unit, period) > 1:
            continue
        back = pow(unit, -1, period)
        table = [[wave.polys[r * back % period] for r in range(period)]]
        for order in range(1, most + 1):  # Differences of this order vanish, but across the start.
            table.append([table[-1][(r + 1) % period] - table[-1][r] for r in range(period)])
            rough = [r for r, poly in enumerate(table[-1]) if not poly.is_zero()]
            near = sorted({(r + j + 1) % period for r in rough[:1] for j in range(order)})
            if starts := [
                s for s in near if all((r - s) % period >= period - order for r in rough)
            ]:
                fits += [(unit, start, [row[start] for row in table[:-1]]) for start in starts]
                most = order
                break
    for unit, start, differences in fits:
        if len(differences) == most:
            form = linear.shifted(linear.centred(linear.combined(unit, wave.form), period), -start)
            yield from _newton(wave.places, differences, form, period, space)


def _newton(
    places: Places, differences: list[fmpq_mpoly], form: Row, period: int, space: Space
) -> Iterator[Spelling]:
    """Yield the sum of differences[j] * C(r, j), for r = form mod period written in each way."""
    wider = (*sorted({*places, *support(form)}), len(space.letters))
    polys, atom = Wave((0,), places, differences).over(wider), sparse.ring(len(wider)).gens()[-1]
    reduced = (form[0] % period, *form[1:])
    for name, row in dict.fromkeys([("floor", reduced), ("floor", form), ("mod", reduced)]):
        poly, r = polys[-1], atom if name == "mod" else line(row, wider) - period * atom
        for j in reversed(range(len(polys) - 1)):
            poly = polys[j] + poly * (r - j) / (j + 1)
        yield _terms(poly, [*_symbols(wider[:-1], space), (name, row, period)])


def _heap(wave: Wave, space: Space) -> Spelling:
    """Spell a wave with a floor or a remainder for each residue at which it jumps."""
    places = tuple(sorted({*wave.places, *support(wave.form)}))
    period, polys, symbols = len(wave.polys), wave.over(places), _symbols(places, space)
    form = linear.centred(wave.form, period)
    steps = [polys[r] - polys[r - 1] for r in range(period)]
    names = list(map(str, steps))
    usual = steps[names.index(Counter(names).most_common(1)[0][0])]
    jumps = {-r % period: step - usual for r, step in enumerate(steps) if step != usual}
    name, rest = "floor", polys[0] + usual * line(form, places)
    if len(jumps) > _FEW_FLOORS:
        jumps = {shift: -c / period for shift, c in jumps.items()}
        name, rest = "mod", polys[0] - sum(c * shift for shift, c in jumps.items())
    atoms = {shift: (name, linear.shifted(form, shift), period) for shift in jumps}
    return _added([_terms(rest, symbols), *(_terms(jumps[s], symbols, atoms[s]) for s in jumps)])
