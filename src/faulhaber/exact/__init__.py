"""Bernoulli numbers, Faulhaber's coefficients, closed forms and exact values."""
