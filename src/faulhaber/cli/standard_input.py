"""Read a sum from standard input, as editors and shells save it."""

import codecs
import sys

from faulhaber.cli.terminal import say
from faulhaber.core import limits
from faulhaber.core.errors import FaulhaberError, LimitError

# UTF-32 comes first, since one of its marks begins like one of UTF-16.
_MARKS = {
    "UTF-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "UTF-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_WAY_OUT = "Save it as UTF-8, or as UTF-16 with a byte-order mark."


def read() -> str:
    """Return all of standard input as text."""
    if sys.stdin is None:
        raise FaulhaberError("cannot read the sum: standard input is closed.")
    if sys.stdin.isatty():
        end = "Ctrl-Z and Enter" if sys.platform == "win32" else "Ctrl-D"
        say("note", f"type or paste the sum, and then press {end} on a line of its own.")
    try:
        data = sys.stdin.buffer.read(limits.MAX_LENGTH + 1)
    except OSError as error:
        raise FaulhaberError(f"cannot read standard input: {error.strerror}.") from None
    if len(data := data or b"") > limits.MAX_LENGTH:
        raise LimitError(f"standard input is past the limit of {limits.MAX_LENGTH:,} bytes.")
    return decoded(data)


def decoded(data: bytes) -> str:
    r"""Return the text without its mark, and with plain line ends. No encoding is guessed.

    >>> decoded("k²\r\n+ k\r\n".encode("utf-16"))
    'k²\n+ k'
    """
    encoding = next((name for name, marks in _MARKS.items() if data.startswith(marks)), "UTF-8")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "ignore").count("\n") + 1
        raise FaulhaberError(
            f"standard input is not {encoding}: line {line} has the byte "
            f"0x{error.object[error.start]:02X}. {_WAY_OUT}"
        ) from None
    if "\0" in text:
        raise FaulhaberError(
            f"standard input holds zero bytes, as unmarked UTF-16 does. {_WAY_OUT}"
        )
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")
    if text := text.rstrip().removesuffix("\x1a").rstrip():  # Some programs end a file in Ctrl-Z.
        return text
    raise FaulhaberError("standard input is empty; give it a sum, as in: echo k^2 | faulhaber -")
