"""Derivations and proofs by induction."""
