"""Sums of powers."""

__version__ = "1.0.0"
