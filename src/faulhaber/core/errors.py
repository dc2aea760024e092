"""The errors that users see."""


class FaulhaberError(ValueError):
    """A sum that has no answer of the kind asked for, or an argument with a wrong value."""

    # For an error that points at a place: the text as it was typed, and the offset in it.
    text: str | None = None
    place: int | None = None


class ParseError(FaulhaberError):
    """Text that cannot be read. The message points at the place."""


class UnsupportedError(FaulhaberError):
    """Sound mathematics that lies outside what this package does."""


class DivergenceError(FaulhaberError):
    """An infinite sum or a limit that has no value."""


class LimitError(FaulhaberError):
    """Work that would take too much memory or time, refused before it starts."""
