"""What every floor shares: the expression tree, errors, limits and FLINT's global state."""
