"""Certified decimal digits of a sum, from ball arithmetic."""
