"""The immutable objects that answers come in."""
