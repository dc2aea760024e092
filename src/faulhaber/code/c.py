"""A formula as a C11 file whose `power_sum` is exact modulo 2^64 for every argument.

No quotient is taken of a number that may have overflowed. A polynomial becomes an integer
combination of binomial coefficients; anything else is worked out in wider integers.
"""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.resources import files

from faulhaber.algebra import evaluate, guards, polynomials
from faulhaber.algebra.cases import Case, Guard
from faulhaber.algebra.ranges import range_of
from faulhaber.algebra.scalar import ZERO, Scalar
from faulhaber.code import integrality
from faulhaber.code.names import identifiers, title
from faulhaber.code.wide import BeyondCError, Writer
from faulhaber.core.tree import INFINITY, Op, holds_sum, walk
from faulhaber.solve.solution import Solution, solve

_KEYWORDS = (
    "auto break case char const continue default do double else enum extern float for goto if "
    "inline int long register restrict return short signed sizeof static struct switch typedef "
    "union unsigned void volatile while asm typeof bool true false linux unix main"
)
_TAKEN = {*_KEYWORDS.split(), "power_sum", "sum", "LIMBS"}


@cache
def _runtime() -> dict[str, str]:
    """Return each definition by its name. Each uses only those before it."""
    definitions = files(__package__).joinpath("runtime.h").read_text().split("\n\n")
    pattern = re.compile(r"^static \w+ (\w+)\(|^} (\w+);", re.MULTILINE)
    return {"".join(pattern.findall(text)[0]): text.strip() for text in definitions}


def _is_reserved(name: str) -> bool:
    taken = name in _TAKEN or name in _runtime()
    return taken or bool(re.fullmatch(r"\w+_(t|MAX|MIN|WIDTH|C)|row\d+", name))


def source(solution: Solution) -> str:
    """Return the file. The arguments of `power_sum` are the letters, in alphabetical order."""
    if solution.count and solution.sigma:
        solution = solve(solution.sigma, name_count=False)
    names = identifiers(solution.letters, _is_reserved)
    cases = _at_natural_numbers(solution)
    value = cases[0].value
    if not cases[1:] and value.is_polynomial and all(atom.is_letter for atom in value.atoms):
        head, lines = [], _by_binomials(value, names)
    else:
        limbs, lines = _by_wide_integers(cases, names)
        head = [f"enum {{ LIMBS = {limbs} }};"]
    if not (solution.sigma and integrality.adds_integers(solution.sigma)) and not all(
        integrality.is_integer_valued(case.value) for case in cases
    ):
        raise BeyondCError("this one could not be shown to be")
    unused = [name for name in names.values() if not re.search(rf"\({name}[,)]", "".join(lines))]
    body = "".join(f"    {line}\n" for line in [*(f"(void){name};" for name in unused), *lines])
    arguments = ", ".join(f"uint64_t {names[letter]}" for letter in solution.letters)
    signature = f"uint64_t power_sum({arguments or 'void'})"
    opening = f"/* {title(solution)}, exact modulo 2^64. */\n#include <stdint.h>"
    return "\n\n".join(
        [opening, f"{signature};", *head, *_with_runtime(f"{signature}\n{{\n{body}}}")]
    )


def _at_natural_numbers(solution: Solution) -> list[Case]:
    """Return the cases that natural arguments can meet, with the tests that they need."""
    letters, found = solution.letters, list[Case]()
    naturals = integrality.naturals(letters)
    for stated, value in solution.cases:
        harmless = ("pole",) if value.is_polynomial else ()  # There the sum has no value to miss.
        tests = [test for g in stated if g.role not in harmless for test in _tests(g, letters)]
        if guards.is_possible([*naturals, *tests], letters):
            found.append(Case(tuple(guards.essential(tests, letters, naturals)), value))
            if not found[-1].guards:
                return found
    if not _may_escape(naturals, found, letters):
        return found
    sigma = solution.sigma
    if (
        sigma
        and sigma.repeat
        and INFINITY not in walk(sigma)
        and not holds_sum(Op("+", sigma.args[1:]))
    ):
        length = range_of(sigma, frozenset(letters)).length or ZERO
        found.append(Case((Guard("=", length),), ZERO))  # A formula may leave out the empty sum.
        if not _may_escape(naturals, found, letters):
            return found
    raise BeyondCError("its formula does not hold for every argument")


def _tests(guard: Guard, letters: Sequence[str]) -> list[Guard]:
    """Return a guard as comparisons with 0, without those that plainly hold."""
    kind, value, _ = guard
    if kind == "small":
        return [Guard(">", 1 - value * value)]
    if kind in ("integer", "natural"):
        whole = _tests(Guard("=", value - evaluate.floor(value, letters)), letters)
        return whole + _tests(Guard(">=", value), letters) * (kind == "natural")
    plain = not value if kind == "=" else kind == ">=" and integrality.is_natural(value)
    return [] if plain else [Guard(kind, value)]


def _may_escape(known: list[Guard], cases: Sequence[Case], letters: Sequence[str]) -> bool:
    """Tell whether some point where `known` holds may be in none of the cases."""
    if not cases:
        return True
    for guard in cases[-1].guards:
        outside = [*known, guards.negation(guard) or guard]
        if guards.is_possible(outside, letters) and _may_escape(outside, cases[:-1], letters):
            return True
        known = [*known, guard]
    return False


def _by_binomials(value: Scalar, names: Mapping[str, str]) -> list[str]:
    terms = {k: int(c) % 2**64 for k, c in polynomials.binomial_coefficients(value).items()}
    terms = {orders: c for orders, c in sorted(terms.items()) if c}
    lines = ["uint64_t sum = 0;"]
    for place, atom in enumerate(value.atoms):
        if top := max((orders[place] for orders in terms), default=0):
            lines += [
                f"uint64_t row{place}[{top + 1}];",
                f"binomials({names[atom.key]}, {top}, row{place});",
            ]
    for orders, c in terms.items():
        sign, size = ("+", c) if c < 2**63 else ("-", 2**64 - c)
        factors = [f"row{place}[{k}]" for place, k in enumerate(orders) if k]
        lines.append(f"sum {sign}= {' * '.join([f'{size}u'] * (size != 1) + factors) or 1};")
    return [*lines, "return sum;"]


def _by_wide_integers(cases: Sequence[Case], names: Mapping[str, str]) -> tuple[int, list[str]]:
    writer, lines = Writer(names), list[str]()
    for number, (tests, value) in enumerate(cases, 1):
        writer.known = tests
        block = writer.returning(value)
        writer.known = ()
        if number < len(cases):
            condition = " && ".join(writer.test(kind, x) for kind, x, _ in tests)
            block = [f"if ({condition}) {{", *(f"    {line}" for line in block), "}"]
        lines += block
    return writer.limbs, lines


def _with_runtime(function: str) -> list[str]:
    """Put before a function the definitions that it needs."""
    parts = [function]
    for name, definition in reversed(_runtime().items()):
        use = r"\bwide\b" if name == "wide" else rf"\b{name}\("
        if any(re.search(use, part) for part in parts):
            parts.insert(0, definition)
    return parts
