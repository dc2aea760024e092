"""Sums in closed form: letters, weights, powers and nesting."""
