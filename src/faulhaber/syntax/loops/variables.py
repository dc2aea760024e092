"""The values of a program's variables, in letters and indices."""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from typing import NamedTuple

from flint import fmpq

from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError, LimitError, UnsupportedError
from faulhaber.core.tree import (
    CONSTANTS,
    ZERO,
    Expr,
    Op,
    Sym,
    fold,
    rebuilt,
    size,
    walk,
)
from faulhaber.syntax import bounds
from faulhaber.syntax.cursor import pointing
from faulhaber.syntax.loops import signs
from faulhaber.syntax.loops.program import (
    Block,
    Comprehension,
    Unknown,
)


class Frame(NamedTuple):
    """What is known at a place in the program. A variable without a value is a letter."""

    values: dict[str, Expr]
    floors: dict[str, fmpq]
    target: str | None  # The variable that is added to. None counts passes.
    depth: int = 0  # Of loops and branches.

    def inner(self) -> "Frame":
        return Frame(dict(self.values), dict(self.floors), self.target, self.depth + 1)


class Resolver(ABC):
    def __init__(self, text: str) -> None:
        self.text = text
        self.reals: Collection[str] = ()  # The variables of a floating type.
        self.used: set[str] = set()  # Those that have been taken as letters.

    @abstractmethod
    def comprehension(self, body: Block, scope: Frame) -> Expr:
        """Return the sum of a generator."""

    def error(self, message: str, place: int) -> FaulhaberError:
        return pointing(self.text, place, message, UnsupportedError)

    def resolved(self, expr: Expr, scope: Frame) -> Expr:
        """Return a value of the program in letters and indices."""

        def visit(node: Expr, args: Sequence[Expr]) -> Expr:
            match node:
                case Sym(name):
                    return self.variable(name, scope)
                case Comprehension():
                    return self.comprehension(node.body, scope)
                case Op("div"):
                    return signs.truncated(Op("/", args), scope.floors)
                case Op("trunc"):
                    whole = self.is_whole(args[0], scope)
                    return args[0] if whole else signs.truncated(args[0], scope.floors)
                case Op("rem"):
                    return signs.remainder(args[0], args[1], scope.floors)
            return rebuilt(node, args)

        found = fold(fold(expr, _divisibility), visit)
        if size(found) > limits.MAX_TOKENS // 10:
            raise LimitError("the code's variables expand past the limit on length.")
        return found

    def variable(self, name: str, scope: Frame) -> Expr:
        if name.startswith("."):  # A constant of the library.
            return Sym(name[1:])
        found = re.search(rf"\b{re.escape(name)}\b", self.text)
        place = found.start() if found else 0
        if name == scope.target:
            return Unknown(f"{name} is changed by the loop that uses it.", place)
        if name in scope.values:
            return scope.values[name]
        if "." in name or name in CONSTANTS - {"pi"}:
            return Unknown(
                f"{name} cannot be a letter of a formula; write a plain name for it.", place
            )
        self.used.add(name)
        return Sym(name)

    def is_whole(self, expr: Expr, scope: Frame) -> bool:
        return bounds.is_whole(expr, self.reals, lambda x: signs.at_least(x, 0, scope.floors))

    def known(self, expr: Expr) -> Expr:
        if unknown := unknown_in(expr):
            raise self.error(unknown.reason, unknown.place)
        return expr


def unknown_in(expr: Expr) -> Unknown | None:
    return next((node for node in walk(expr) if isinstance(node, Unknown)), None)


def _divisibility(node: Expr, args: Sequence[Expr]) -> Expr:
    """Take a % b == 0 as divisibility, on which all kinds of remainder agree."""
    if node.label in (("=",), ("!=",)) and args[0].label == ("rem",) and args[1] == ZERO:
        return rebuilt(node, [Op("mod", args[0].args), ZERO])
    return rebuilt(node, args)
