"""The functions that regions and residue classes take apart."""

BRANCHING = frozenset({"abs", "min", "max", "iverson", "cases"})
ROUNDING = frozenset({"floor", "ceil", "mod"})
PIECEWISE = BRANCHING | ROUNDING
