"""Safe names for letters in a program, and its opening comment."""

import re
from collections.abc import Callable, Iterable

from faulhaber.render.printer import excerpt
from faulhaber.solve.solution import Solution


def identifiers(letters: Iterable[str], is_reserved: Callable[[str], bool]) -> dict[str, str]:
    """Return a distinct ASCII identifier for each letter: its own name wherever that is free.

    >>> identifiers(["if", "if_", "x'"], lambda name: name == "if")
    {'if_': 'if_', 'if': 'if__', "x'": 'x_'}
    """

    def usable(name: str) -> bool:
        return bool(re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII)) and not is_reserved(name)

    wanted = list(letters)
    names = {letter: letter for letter in wanted if usable(letter)}
    for letter in wanted:
        name = re.sub(r"^(?![A-Za-z])", "v", re.sub(r"\W", "_", letter, flags=re.ASCII))
        while letter not in names:
            if usable(name) and name not in names.values():
                names[letter] = name
            name += "_"
    return names


def title(solution: Solution) -> str:
    """Return what the program computes, in characters that are safe in a comment or a string."""
    text = excerpt(solution.sigma) if solution.sigma else f"a polynomial in {solution.letter}"
    return re.sub(r"[^\w ()\[\]<>!+*/^,.=-]|\*/|/\*", "?", text, flags=re.ASCII)
