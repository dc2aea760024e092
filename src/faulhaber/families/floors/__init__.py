"""Floors that are too coarse to split into residue classes: one family for each kind."""
