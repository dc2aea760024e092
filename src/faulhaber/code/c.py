"""A formula as a C11 file whose `power_sum` is exact modulo 2^64 for every argument.

No quotient is taken of a number that may have overflowed. A polynomial becomes an integer
combination of binomial coefficients; anything else is worked out in wider integers.
"""

import re
from collections.abc import Mapping
from importlib.resources import files

from faulhaber.algebra import polynomials
from faulhaber.algebra.scalar import Scalar
from faulhaber.code import integrality, wide
from faulhaber.code.names import identifiers, title
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import Expr, Op
from faulhaber.solve.solution import Solution, solve

_KEYWORDS = (
    "auto break case char const continue default do double else enum extern float for goto if "
    "inline int long register restrict return short signed sizeof static struct switch typedef "
    "union unsigned void volatile while asm typeof bool true false linux unix main"
)
_TESTED = ("range", "exception")
_OURS = "power_sum sum inverse binomials wide widen add negate times divide sign power quotient"
_TAKEN = {*_KEYWORDS.split(), *_OURS.split(), "LIMBS"}


def _is_reserved(name: str) -> bool:
    return name in _TAKEN or bool(re.fullmatch(r"\w+_(t|MAX|MIN|WIDTH|C)|row\d+", name))


def source(solution: Solution) -> str:
    """Return the file. The arguments of `power_sum` are the letters, in alphabetical order."""
    if solution.count and solution.sigma:
        solution = solve(solution.sigma, name_count=False)
    value = solution.scalar()
    _require_integer(solution, value)
    names = identifiers(solution.letters, _is_reserved)
    empty = not all(integrality.is_natural(g.value) for g in solution.guards if g.role == "range")
    if value.is_polynomial and all(atom.is_letter for atom in value.atoms) and not empty:
        head, lines = [], _by_binomials(value, names)
    else:
        limbs, lines = _by_wide_integers(solution, value, names)
        head = [f"enum {{ LIMBS = {limbs} }};"]
    unused = [name for name in names.values() if not re.search(rf"\({name}[,)]", "".join(lines))]
    body = "".join(f"    {line}\n" for line in [*(f"(void){name};" for name in unused), *lines])
    arguments = ", ".join(f"uint64_t {names[letter]}" for letter in solution.letters)
    signature = f"uint64_t power_sum({arguments or 'void'})"
    opening = f"/* {title(solution)}, exact modulo 2^64. */\n#include <stdint.h>"
    return "\n\n".join(
        [opening, f"{signature};", *head, *_with_runtime(f"{signature}\n{{\n{body}}}")]
    )


def _require_integer(solution: Solution, value: Scalar) -> None:
    if not all(map(integrality.is_computable, (value, *(case.value for case in solution.cases)))):
        reason = "its formula needs more than integers, floors and their natural powers"
    elif not all(
        kind == ">=" and integrality.is_natural(x)
        for kind, x, role in solution.guards
        if role == "domain"
    ):
        reason = "its formula does not hold for every argument"
    elif not _divides_safely(solution, value) or not integrality.is_integer_valued(value):
        reason = "it takes other values"
    else:
        return
    raise UnsupportedError(
        f"C needs a sum that is integer-valued at all natural numbers, but {reason}. "
        "Use --format python."
    )


def _divides_safely(solution: Solution, value: Scalar) -> bool:
    """Tell whether a case covers each zero of the denominator."""
    zeros = ([g.value for g in case.guards if g.kind == "="] for case in solution.others)
    covered = {each[0] for each in zeros if len(each) == 1}
    return all(factor in covered for factor, _ in polynomials.factors(value.denominator)[1])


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


def _by_wide_integers(
    solution: Solution, value: Scalar, names: Mapping[str, str]
) -> tuple[int, list[str]]:
    # Each branch is a list of (polynomial, comparison with 0), and a value.
    branches = [
        ([(x, "==" if kind == "=" else kind) for kind, x, role in guards if role in _TESTED], there)
        for guards, there in solution.cases
    ]
    branches[-1] = [], branches[-1][1]
    if not all(
        integrality.is_variable(a) for test, _ in branches for x, _ in test for a in x.atoms
    ):
        raise UnsupportedError("C cannot test the conditions of this formula. Use --format python.")
    tests = [[(wide.whole_parts(x)[0], how) for x, how in test] for test, _ in branches]
    fractions = [wide.whole_parts(there) for _, there in branches]
    exact = [x for test in tests for x, _ in test] + [bottom for _, bottom in fractions]
    limbs = wide.limbs_for(exact, exact + [top for top, _ in fractions])

    def show(expr: Expr) -> str:
        return wide.expression(expr, names, limbs)

    lines = ["wide sum = widen(0);"]
    for test, (top, bottom) in zip(tests, fractions, strict=True):
        terms = top.args if isinstance(top, Op) and top.name == "+" else [top]
        block = [
            *(f"sum = add(sum, {show(term)});" for term in terms),
            f"return quotient(sum, {show(bottom)});",
        ]
        condition = " && ".join(f"sign({show(x)}) {how} 0" for x, how in test)
        lines += (
            [f"if ({condition}) {{", *(f"    {line}" for line in block), "}"] if test else block
        )
    return limbs, lines


def _with_runtime(function: str) -> list[str]:
    """Put before a function the definitions that it needs. Each uses only those above it."""
    parts = [function]
    for definition in reversed(files(__package__).joinpath("runtime.h").read_text().split("\n\n")):
        name = re.findall(r"^static \w+ (\w+\()|^} (\w+);", definition, re.MULTILINE)[0]
        if any(re.search(rf"\b{re.escape(''.join(name))}", part) for part in parts):
            parts.insert(0, definition.strip())
    return parts
