"""From the expression tree to text, LaTeX, SymPy and code."""
