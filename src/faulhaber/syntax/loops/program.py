"""Code in any language, cut down to what matters for a count.

Its expressions are trees in the code's own variables. Beside the usual operations they may hold
`div`, `rem` and `trunc`, which round towards zero, and the two leaves below.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from faulhaber import functions
from faulhaber.core import build
from faulhaber.core.tree import ZERO, Expr, Num, Op, Sym
from faulhaber.syntax.grammar import as_number, truth
from faulhaber.syntax.vocabulary import ALIASES

LEAVES_EARLY = {"exit", "quit", "abort", "_exit"}


class Unknown(Expr):
    """A value that a count cannot know, such as `a[i]`. It is refused only where it matters."""

    def __init__(self, reason: str, place: int) -> None:
        self.reason, self.place = reason, place

    @property
    def label(self) -> tuple[Hashable, ...]:
        return self.reason, self.place


class Comprehension(Expr):
    """What the statements add to the variable without a name."""

    def __init__(self, body: "Block") -> None:
        self.body = body

    @property
    def label(self) -> tuple[Hashable, ...]:
        return (id(self),)


class Work(NamedTuple):
    """A statement that changes no variable, with the values that it shows or returns."""

    values: Sequence[Expr] = ()


class Assignment(NamedTuple):
    name: str
    value: Expr
    place: int
    truncates: bool = False  # The value may have a fraction, and the variable cannot.


class Branch(NamedTuple):
    test: Expr
    then: "Block"
    otherwise: "Block"


class Loop(NamedTuple):
    """Python's `range(start, end, change)`, or C's `for (name = start; end; name = change)`."""

    name: str
    start: Expr
    end: Expr
    change: Expr
    body: "Block"
    place: int
    is_range: bool = False


Statement = Work | Assignment | Branch | Loop
Block = Sequence[Statement]


def within(block: Block) -> Iterator[Statement]:
    """Yield the statements at every depth."""
    for statement in block:
        yield statement
        if isinstance(statement, Branch):
            yield from within([*statement.then, *statement.otherwise])
        elif isinstance(statement, Loop):
            yield from within(statement.body)


def loops_in(block: Block) -> list[Loop]:
    return [statement for statement in within(block) if isinstance(statement, Loop)]


def changes_in(block: Block) -> dict[str, int]:
    """Return each variable that the statements change, with a place where they do."""
    return {s.name: s.place for s in within(block) if isinstance(s, Assignment | Loop)}


def without(name: str, operation: str, value: Expr) -> Expr | None:
    """Return x if the value is name + x, or name * x for the operation `*`."""
    if not (isinstance(value, Op) and value.name == operation and Sym(name) in value.args):
        return None
    others = list(value.args)
    others.remove(Sym(name))
    return build.add(*others) if operation == "+" else build.multiply(*others)


def data(spelling: str, place: int) -> Unknown:
    spelling = " ".join(spelling.split())[:40]
    return Unknown(f"{spelling} is data, which a count cannot know; write a letter for it.", place)


def refusal(word: str) -> str:
    return f"{word} cannot be counted: only for loops that run to their end can."


def equal(a: Expr, b: Expr) -> Expr:
    return Op("=", [as_number(a), as_number(b)])


def either(test: Expr, yes: Expr, no: Expr) -> Expr:
    """Return `test ? yes : no`."""
    test = truth(test)
    sides = ((test, yes), (Op("not", [test]), no))
    return build.add(*(build.multiply(as_number(c), as_number(x)) for c, x in sides if x != ZERO))


def operation(sign: str, a: Expr, b: Expr, place: int) -> Expr:
    """Return the tree of a binary operation that Python and C share, or that one lacks."""
    a, b = as_number(a), as_number(b)
    match sign:
        case "+" | "-":
            return build.add(a, b if sign == "+" else build.negate(b))
        case "*":
            return build.multiply(a, b)
        case "/" | "**" | "%" | "div" | "rem":
            return Op({"**": "^", "%": "mod"}.get(sign, sign), [a, b])
        case "//":
            return Op("floor", [Op("/", [a, b])])
        case "<<" | ">>":
            is_small = isinstance(b, Num) and b.value.q == 1 and 0 <= b.value < 64
            scale = Num(2 ** int(b.value)) if is_small and isinstance(b, Num) else build.power(2, b)
            return operation("*" if sign == "<<" else "//", a, scale, place)
        case "&" if (
            isinstance(b, Num)
            and b.value.q == 1
            and b.value > 0
            and not (b.value.p + 1) & b.value.p
        ):
            return build.call("mod", a, b.value + 1)
    advice = "; for a power, write ** or pow" if sign == "^" else ""
    return Unknown(f"{sign} works on bits, which cannot be summed{advice}.", place)


def called(name: str, args: Sequence[Expr]) -> Expr | None:
    """Return the tree of a call of a mathematical function, if that is what it is."""
    args = [as_number(arg) for arg in args]
    match name.lower(), args:
        case "int" | "trunc", [x]:
            return Op("trunc", [x])
        case "float" | "fraction" | "decimal" | "mpf" | "bigint" | "number", [x]:
            return x
        case "fraction" | "rational", [a, b]:
            return Op("/", [a, b])
        case "pow", [a, b]:
            return Op("^", [a, b])
        case "pow", [a, b, modulus]:
            return Op("mod", [Op("^", [a, b]), modulus])
        case "floordiv" | "floormod", [a, b]:
            return operation("//" if name.lower() == "floordiv" else "%", a, b, 0)
    word = ALIASES.get(name.lower(), name.lower())
    return functions.call(word, args) if len(args) in functions.ARITIES.get(word, ()) else None
