"""Read pasted loops as the sums that they work out. The code is parsed and never run."""

from faulhaber.core.errors import LimitError
from faulhaber.core.tree import Expr
from faulhaber.syntax.cursor import too_deep
from faulhaber.syntax.loops.counting import Counter

_LONGEST = 20_000  # Characters.


def read(text: str, is_c: bool) -> tuple[Expr, list[str]]:
    """Return the sum that Python or C-like code stands for, and notes on what it counts."""
    if len(text) > _LONGEST:
        raise LimitError(f"the code is too long (the limit is {_LONGEST:,} characters).")
    counter = Counter(text)
    try:
        if is_c:
            from faulhaber.syntax.loops.c_statements import CStatements

            parser = CStatements(text)
            program, counter.reals = parser.program(), parser.reals
            counter.notes += parser.notes
        else:
            from faulhaber.syntax.loops.python_statements import PythonStatements

            program = PythonStatements(text).program()
        return counter.total(program), list(dict.fromkeys(counter.notes))
    except (RecursionError, MemoryError):  # The second is how Python's parser says the same.
        raise too_deep() from None
