"""From what people type, or build in SymPy, to the expression tree."""
