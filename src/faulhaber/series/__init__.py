"""Asymptotic series for sums of powers: their exact terms, their values and their errors."""
