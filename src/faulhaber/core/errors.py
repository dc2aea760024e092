"""The errors that users see."""


class FaulhaberError(ValueError):
    """A sum that has no answer of the kind asked for, or an argument with a wrong value."""


class ParseError(FaulhaberError):
    """Text that cannot be read. The message points at the place."""


class UnsupportedError(FaulhaberError):
    """Sound mathematics that lies outside what this package does."""


class LimitError(FaulhaberError):
    """Work that would take too much memory or time, refused before it starts."""
