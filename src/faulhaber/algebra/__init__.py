"""Exact arithmetic on letters and constants, and the normal form of a summand."""
