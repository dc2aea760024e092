"""Generalised harmonic numbers in binary64, for single numbers and for arrays."""
