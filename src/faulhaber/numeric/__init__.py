"""Certified digits, asymptotic series and binary64."""
