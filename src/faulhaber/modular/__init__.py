"""Residues of sums, for any modulus."""
