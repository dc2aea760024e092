"""Residues on NumPy lanes. Importing any module here loads NumPy."""
