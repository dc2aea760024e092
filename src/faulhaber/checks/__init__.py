"""Confirm an answer by methods that share no engine with the one that gave it."""
