"""Random loop nests, each as text and as plain loops in Python, and a reader of printed cases."""

import json
import math
import random
import re
from fractions import Fraction
from typing import NamedTuple

LETTERS = "n", "m"
FUNCTIONS = {
    "F": Fraction,
    "floor": lambda x: Fraction(math.floor(x)),
    "ceil": lambda x: Fraction(math.ceil(x)),
    "mod": lambda x, d: x % d,
    "harmonic": lambda x: sum(Fraction(1, k) for k in range(1, int(x) + 1)) if x >= 0 else None,
}


class Loop(NamedTuple):
    index: str
    start: str
    stop: str
    step: int


class Nest(NamedTuple):
    """Its parts are written in a syntax that Python and the package read alike."""

    loops: tuple[Loop, ...]
    summand: str
    condition: str

    @property
    def text(self) -> str:
        text = f"({self.summand})*[{self.condition}]" if self.condition else self.summand
        for index, start, stop, step in reversed(self.loops):
            text = f"sum({text}, {index}, {start}, {stop}, {step})"
        return text.replace("==", "=").replace("**", "^").replace("F(", "(")

    def counter(self, backwards: str = "empty"):
        """Return a function of n and m that runs the loops."""
        code = f"({self.summand}) * ({self.condition or 1})"
        for index, start, stop, step in reversed(self.loops):
            code = f"add(lambda {index}: {code}, {start}, {stop}, {step})"

        def add(term, start, stop, step):
            length = (stop - start) // step + 1
            if length < 0 and backwards == "signed":
                return -sum(term(start + step * j) for j in range(length, 0))
            return sum(term(start + step * j) for j in range(length))

        return eval(f"lambda n, m: {code}", {"add": add, "F": Fraction})


def random_nest(rng: random.Random, depth: int, letters: int = 2, largest: int = 3) -> Nest:
    """Return a nest with coefficients and steps up to `largest`."""
    names = list(LETTERS[:letters])

    def form() -> str:
        chosen = rng.sample(names, min(len(names), rng.choice([1, 2, 2])))
        sizes = [1, 1, 1, 1, -1, *range(2, largest + 1), rng.choice([1, 1, -largest])]
        terms = [f"({rng.choice(sizes)})*{name}" for name in chosen]
        return " + ".join([*terms, f"({rng.randint(-2, 2)})"])

    def bound(extreme: str) -> str:
        kind = rng.random()
        if kind < 0.15:
            return f"{rng.choice([extreme, extreme, 'min', 'max'])}({form()}, {form()})"
        return f"({form()})//{rng.randint(2, 3)}" if kind < 0.3 else form()

    loops = []
    for index in "ijkl"[:depth]:
        start = str(rng.randint(0, 1)) if rng.random() < (0.6 if loops else 0.9) else bound("max")
        stop = bound("min") if loops or rng.random() < 0.3 else "n"
        step = rng.choice([1, 1, *range(1, largest + 1)])
        loops.append(
            Loop(index, stop, start, -step)
            if rng.random() < 0.1
            else Loop(index, start, stop, step)
        )
        names.append(index)
    product = "*".join(rng.choices(names, k=rng.randint(1, 2)))
    remainder = f"({form()}) % {rng.randint(2, 3)}"
    summand = rng.choice(
        ["1", "1", product, f"abs({form()})", remainder, f"max({form()}, {form()})"]
    )
    conditions = [f"{form()} {rng.choice(['<', '>=', '==', '!='])} {form()}", f"{remainder} == 1"]
    conditions.append(f" {rng.choice(['and', 'or'])} ".join(conditions))
    return Nest(tuple(loops), summand, rng.choice(conditions) if rng.random() < 0.3 else "")


def of_cases(formula):
    """Return the printed cases of a formula as a function of n and m; None where none applies."""

    def compiled(text):
        text = re.sub(r"\d+", r"F(\g<0>)", text).replace("^", "**").replace(" = ", " == ")
        return compile(text, "formula", "eval")

    answer = json.loads(formula.render("json"))
    cases = [([*map(compiled, c["when"])], compiled(c["expression"])) for c in answer["cases"]]
    where = {name: compiled(text) for name, text in answer["where"].items()}

    def value(n, m, **others):
        names = FUNCTIONS | {"n": Fraction(n), "m": Fraction(m)} | others
        names |= {name: eval(code, names) for name, code in where.items()}
        applying = (code for tests, code in cases if all(eval(test, names) for test in tests))
        return next((eval(code, names) for code in applying), None)

    return value
