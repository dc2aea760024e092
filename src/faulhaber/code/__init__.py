"""Formulas as self-contained programs."""
