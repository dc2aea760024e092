"""Where a ratio with letters is 0, a formula may divide by zero although the sum does not.

That depends on how it is written: (x + 1)^(n - 1) has a value at x = -1, and (x + 1)^n/(x + 1)
has none. So these functions look at trees.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from faulhaber.algebra import polynomials, write
from faulhaber.algebra.cases import Guard
from faulhaber.algebra.evaluate import function, scalar
from faulhaber.algebra.guards import implies
from faulhaber.algebra.problem import divides
from faulhaber.algebra.scalar import ZERO, Scalar
from faulhaber.core.tree import Expr, Op, letters, walk


def divided_by(value: Scalar, integers: frozenset[str]) -> list[Scalar]:
    """Return the ratios that the factored form of a value has below a fraction bar."""
    ratios = {atom.base for atom in value.atoms if atom.base and atom.exponent}
    bottom = value.denominator
    below = {atom.base for atom in bottom.atoms}
    found = [
        x
        for x in ratios
        if x and x.letters - integers and x.is_polynomial and (x in below or divides(x, bottom))
    ]
    divisors = set(_divisors(write.factored(value))) if found else ()
    return sorted((x for x in found if write.tree(x) in divisors), key=repr)


def unsaid_guards(
    written: Expr, given: Sequence[Guard], integers: frozenset[str], *, bare: bool
) -> Iterator[Guard]:
    """Yield guards, beyond those `given`, under which no power of a ratio divides by zero.

    With `bare` that takes in a negative power of one letter, which in a single sum of powers
    has its poles just where the sum has.
    """
    exponents: dict[Expr, list[Expr]] = defaultdict(list)
    trees = (written, *(write.tree(guard.value) for guard in given))
    for node in (node for tree in trees for node in walk(tree) if node.label == ("^",)):
        if letters(node.args[1]) and letters(node.args[0]) - integers:
            exponents[node.args[0]].append(node.args[1])
    divisors = dict.fromkeys(filter(letters, _divisors(written))) if exponents else {}
    below = [scalar(divisor, integers) for divisor in divisors]
    below += [atom.base for x in below for atom in x.atoms if atom.base and atom.cycle]  # Roots.
    said = list(given)
    for base, found in exponents.items():
        ratio = scalar(base, integers).numerator  # So that the guard itself never divides by 0.
        factors = [f for f, _ in polynomials.factors(ratio)[1] if f.letters]
        for factor in factors:
            if not is_ruled_out(factor, said) and any(divides(factor, x) for x in below):
                said.append(Guard("!=", factor, "pole"))
                yield said[-1]
        if all(is_ruled_out(factor, said) for factor in factors) or not (bare or base.args):
            continue
        values = (scalar(x, integers) for x in dict.fromkeys(found))
        unsure = [x for x in values if not implies(given, Guard(">=", x), integers)]
        gaps = [(x - unsure[0]).rational for x in unsure]
        if None in gaps:
            yield Guard("!=", ratio, "pole")
        elif unsure:
            least = unsure[0] + min(gap or 0 for gap in gaps)
            real = least if least.letters <= integers else function("re", least, integers=integers)
            natural = function("max", function("floor", real, integers=integers) + 1, ZERO)
            yield Guard(">", function("abs", ratio) + natural, "pole")


def is_ruled_out(ratio: Scalar, guards: Sequence[Guard]) -> bool:
    """Tell whether a guard keeps the ratio from being 0."""
    return any(g.kind in ("!=", ">") and divides(ratio.numerator, g.value) for g in guards)


def _divisors(expr: Expr) -> Iterator[Expr]:
    """Yield the base of each factor that stands below a fraction bar."""
    waiting = [node.args[1] for node in walk(expr) if node.label == ("/",)]
    while waiting:
        node = waiting.pop()
        if isinstance(node, Op) and node.name in ("*", "^", "root"):
            waiting += node.args if node.name == "*" else node.args[:1]
        else:
            yield node
