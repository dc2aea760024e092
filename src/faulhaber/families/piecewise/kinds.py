"""The functions that regions and residue classes take apart."""

SELECTING = frozenset({"iverson", "cases"})
BRANCHING = SELECTING | {"abs", "min", "max"}
ROUNDING = frozenset({"floor", "ceil", "mod"})
PIECEWISE = BRANCHING | ROUNDING
