"""Take the wrappings off copied LaTeX. Every character that stays keeps its place."""

import re

from faulhaber.syntax.vocabulary import ALIASES, FUNCTIONS, KEYWORDS, UNSUPPORTED

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_SIZE = r"\\[Bb]igg?[lrm]?(?![A-Za-z])\s*"
_TEXT = r"\\(?:text(?:rm|it|bf|normal)?|mbox|hbox)\s*"
_DISPLAYS = "align|aligned|equation|gather|gathered|multline|split|displaymath|math|eqnarray"

# What each pattern matches is blanked, but for its groups.
_WRAPPINGS = (
    rf"\\(?:begin|end)\s*\{{(?:{_DISPLAYS})\*?\}}",
    r"\\(?:tag|label|hspace|phantom|color)\*?\s*\{[^{}]*\}|\\(?:left|right)\s*\.",
    rf"\{{\s*{_SIZE}(\\[A-Za-z]+|\\?[^\s\\])\s*\}}",  # Wikipedia's {\bigl (}.
    r"\\math(?:op|rel|bin)\s*\{\s*(=|\\sum)\s*\}",
    r"(?<![_^}])\{\s*" + _TEXT + r"\{([^{}]*)\}\s*\}",
    _TEXT + r"\{([^{}]*)\}",
    rf"\{{\s*(?:\\(?:display|text)style\s*)?(\\sum(?:\s|\\limits|[_^]\s*(?:{_GROUP}|\w))*)\}}",
    rf"\{{\s*(\\[pb]?mod\s*{_GROUP})\s*\}}",
)
_UPRIGHT = r"\\(?:operatorname\*?|mathrm)\s*\{\s*([A-Za-z][A-Za-z0-9]+)\s*\}"
_RESPELLINGS = {
    r"\\left\s*(?:\||\\vert\b)": "⎢",
    r"\\right\s*(?:\||\\vert\b)": "⎥",
    r"\\not\s*=": "≠",
    r"\\not\s*(?:\||\\mid\b)": "∤",
    r"\\cdot\s*\\cdot\s*\\cdot\b": "…",
    r"\\mathbb\s*(?:\{\s*Z\s*\}|Z)": "ℤ",
    r"\\\[Infinity\]": "∞",
    r"\\\[Pi\]": "π",
    r"\\ell(?![A-Za-z])": " l",
    r"\\Re\b": "Re",
    r"\\Im\b": "Im",
}
_CASES = r"\\begin\s*\{d?cases\}((?:(?!\\begin).)*?)\\end\s*\{d?cases\}"


def unwrapped(text: str) -> str:
    r"""Return the text with its layout blanked out.

    >>> unwrapped(r"{\bigl (}k\text{ for }")
    '       ( k       for  '
    """
    for pattern in _WRAPPINGS:
        text = re.sub(pattern, _groups_only, text)
    text = re.sub(_UPRIGHT, _upright, text)
    for pattern, spelling in _RESPELLINGS.items():
        text = re.sub(pattern, lambda found, new=spelling: new.ljust(len(found[0])), text)  # type: ignore[misc]
    text = re.sub(rf"(?<=\\substack)\s*{_GROUP}", lambda found: _rows(found[0]), text)
    return re.sub(_CASES, _cases, text, flags=re.DOTALL)


def _groups_only(found: re.Match[str]) -> str:
    if not found.lastindex:
        return " " * len(found[0])
    return (" " * (found.start(1) - found.start()) + found[1]).ljust(len(found[0]))


def _upright(found: re.Match[str]) -> str:
    word = found[1]
    known = any({word, word.lower()} & {*names} for names in (FUNCTIONS, ALIASES, UNSUPPORTED))
    return _groups_only(found) if known or word in KEYWORDS else found[0]


def _rows(text: str) -> str:
    return re.sub(r"\\\\(?:\[[^\]]*\])?", lambda found: ";".ljust(len(found[0])), text)


def _cases(found: re.Match[str]) -> str:
    r"""Return \cases{value, condition; ...}."""
    body = _rows(found[1]).replace("&", ",")
    return (r"\cases{".ljust(found.start(1) - found.start()) + body + "}").ljust(len(found[0]))
