"""Tell what a word is: a function, a keyword, a name such as `price`, or a product such as `ak`."""

import re
import unicodedata
from collections.abc import Iterator
from typing import TYPE_CHECKING

from faulhaber.core.errors import FaulhaberError, UnsupportedError
from faulhaber.syntax import vocabulary as words
from faulhaber.syntax.cursor import Token, pointing

if TYPE_CHECKING:
    from faulhaber.syntax.tokens import Scanner

_CALLED = r"\s*(?:\\left\s*|\\[Bb]igg?l?\s*)?[({\[]"
_SEVERAL_ARGUMENTS = r"[(\[](?:[^][(),]|[(\[](?:[^][()]|[(\[][^][()]*[])])*[])])*,"
_CAPITALS = {"Γ": "Gamma", "Φ": "Phi", "Ψ": "Psi", "Δ": "Delta", "Ω": "Omega", "Λ": "Lambda"}
_CAPITALS |= {"Θ": "Theta"}
_MODULES = ("sympy", "sp", "sym", "math", "np", "numpy", "mp", "mpmath")
_SUBSCRIPT = (
    r"_\s*\{\s*(?:\\(?:mathrm|mathit|rm)\s*)?\{?\s*\\?(?P<braced>[A-Za-z0-9]+)\s*\}?\s*\}"
    r"|_\s*\\?(?P<bare>[0-9]+(?:_[A-Za-z0-9]+)*|[A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+)*)"
    r"|(?P<lowered>[₀-₉]+)(?![₊₋₌ₙₖᵢ])"
)
_MOST_CHECKED = 200  # Names that are held against the known words, which is slow.
_OPERATORS = {"+", "-", "*", "/", "^", "//", "%", "_", "(", "[", "{", "frac"}


def is_product(word: str) -> bool:
    """Tell a run of letters that is their product: any two, or more in alphabetical order."""
    return len(word) <= 2 or (not word.istitle() and list(word) == sorted(word))


def tokens(scanner: "Scanner", spelling: str, place: int) -> Iterator[Token]:
    """Yield the tokens of a word, a Greek letter or a LaTeX command, with its subscript."""
    word = _CAPITALS.get(spelling) or spelling.lstrip("\\")
    is_latin = word == spelling and word.isascii()
    is_greek = word in words.NAMES or (word in _CAPITALS.values() and not is_latin)
    if is_latin and word in _MODULES and scanner.ahead(r"\.[A-Za-z]"):
        scanner.place += 1
    elif spelling[0] == "\\" and word in words.LAYOUT:
        yield from _in_a_font(scanner, word, place)
    elif is_latin and word in scanner.names and is_product(word) and not _is_known(scanner, word):
        yield Token("letter", word, place)
    elif (is_latin or is_greek) and (subscript := _subscript(scanner, word)):
        yield from _subscripted(scanner, word, subscript, place, is_latin)
    elif function := _function(scanner, word, spelling, place):
        yield Token("function", function, place)
    elif is_greek:
        if words.NAMES.get(word) == "gamma" and spelling != "gamma" and not scanner.ahead(r"\^"):
            scanner.notes.append(
                "γ is read as a letter; for Euler's constant, let it be -digamma(1)."
            )
        yield Token("letter", words.NAMES.get(word, word), place)
    elif not is_latin:
        raise _unknown(scanner, f"unknown LaTeX command \\{word[:30]}.", word, place)
    elif kind := _keyword(scanner, word):
        yield Token(kind, word.lower(), place)
    else:
        yield from _letters(scanner, word, place)


def _is_known(scanner: "Scanner", word: str) -> bool:
    return word in words.NAMES or word in words.FUNCTIONS or bool(scanner.ahead("[_.₀-₉]"))


def _in_a_font(scanner: "Scanner", font: str, place: int) -> Iterator[Token]:
    found = scanner.ahead(r"\s*\{\s*([A-Za-z](?:[A-Za-z0-9]|\\_)*)\s*\}|\s+(i)\b")
    if not found:
        return
    name = (found[1] or found[2]).replace("\\", "")
    if font in ("mathrm", "rm") and name == "i":
        if "i" not in scanner.names and not re.search(r"rm\s*\{?\s*i\s*\}?\s*=", scanner.plain):
            scanner.notes.append(r"\mathrm{i} is read as I, the imaginary unit.")
            scanner.place = found.end()
            yield Token("letter", "I", place)
    elif (font == "mathit" and len(name) > 1) or (font == "mathrm" and not is_product(name)):
        scanner.place = found.end()
        yield Token("letter", words.NAMES.get(name, name), place)


def _subscript(scanner: "Scanner", word: str) -> str:
    """Return the subscript that makes a name of the word, and move past it."""
    found = scanner.ahead(_SUBSCRIPT)
    if not found or (word.lower() in ("sum", "log", "lim", "li", "sigma") and word != "sigma"):
        return ""
    end, subscript = found.end(), found["braced"] or found["bare"] or found["lowered"]
    if found["braced"] and found[0].count("{") < found[0].count("}"):  # The end of a wider group.
        end = found.start() + found[0].index("}") + 1
    if word[-1] in "HF" and is_product(word) and (is_product(subscript) or subscript.isdigit()):
        return ""
    if word[-1] == "B" and re.compile(r"(?:\\left)?\(").match(scanner.plain, end):
        return ""
    scanner.place = end
    return unicodedata.normalize("NFKC", subscript)


def _subscripted(
    scanner: "Scanner", word: str, subscript: str, place: int, is_latin: bool
) -> Iterator[Token]:
    if word == "C" and len(subscript) == 1 and subscript.isalpha() and scanner.ahead(r"\^"):
        raise pointing(scanner.text, place, "write a binomial coefficient as C(n, k).")
    is_short = len(subscript) == 1 or subscript.isdigit() or scanner.plain[scanner.place - 1] == "}"
    if is_latin and len(word) == 2 and word not in words.NAMES and is_short:
        name = f"{word[1]}_{subscript}"
        scanner.notes.append(f"{word}_{subscript} is read as {word[0]}*{name}.")
        yield from (Token("letter", word[0], place), Token("letter", name, place + 1))
    else:
        stem = word if word.isascii() else words.NAMES.get(word, word)
        yield Token("letter", f"{stem}_{subscript}", place)


def _function(scanner: "Scanner", word: str, spelling: str, place: int) -> str:
    """Return the name of the function that the word is here, if it is one."""
    called, is_command = scanner.ahead(_CALLED), spelling[0] == "\\"
    if word in ("psi", "Psi", "Phi") and scanner.ahead(r"(?:\\left)?\("):
        name = "lerchphi" if word == "Phi" else "digamma"
        scanner.notes.append(f"{spelling}(...) is read as {name}(...).")
        return name
    if word in ("ζ", "zeta", "Zeta"):
        return "zeta" if called or scanner.ahead(r"\^\{\([^{}]*\)\}(?:\\left)?\(") else ""
    if word in words.NAMES and (spelling != word or not word.isascii() or word in ("psi", "sigma")):
        return ""
    if word == "Li":
        return word if scanner.ahead(r"\s*[_₀-₉]") else ""
    key = word.lower() if len(word) > 2 else word
    name = words.ALIASES.get(key, key)
    if (name in words.UNSUPPORTED and called) or (name in words.UNSUPPORTED and is_command):
        raise _unsupported(scanner, word, place)
    if name not in words.FUNCTIONS or (key == "add" and ".." not in scanner.plain):
        return ""
    if key in ("If", "if", "div", "choose") and not scanner.ahead(_SEVERAL_ARGUMENTS):
        return ""
    digits = scanner.ahead(r"[0-9]\w*(?=\s*(?:\\left)?[(\[]| +[A-Za-z])")
    if digits and name + digits[0] in words.FUNCTIONS:
        scanner.place = digits.end()
        return name + digits[0]
    if digits and scanner.ahead(r"\w+\(") and not is_command:  # exp2(n) is not n times exp 2.
        raise _unsupported(scanner, name + digits[0], place)
    if name in ("re", "im"):
        is_bracketed = called and (word != name or called[0].endswith("("))
        if not is_bracketed or scanner.text[scanner.place].isspace():
            return ""
        part = "real" if name == "re" else "imaginary"
        scanner.notes.append(f"{word}(...) is read as the {part} part.")
    may_be_a_name = key in words.NAMES or key in words.ALIASES
    is_sure = (is_command and word != "Gamma") or name == "log" or key == "summation"
    is_sentence = name in ("sum", "lim") and key != "add" and scanner.ahead(r"\s+\w|[_^]")
    return name if called or is_sure or is_sentence or not may_be_a_name else ""


def _keyword(scanner: "Scanner", word: str) -> str:
    lower = word.lower() if len(word) > 2 or scanner.plain.startswith("SUM") else word
    kind = words.KEYWORDS.get(lower, "word" if lower in words.PROSE else "")
    if not scanner.keywords or not kind:
        return kind if kind == "where" else ""
    follows_operator = scanner.tokens and scanner.tokens[-1].kind in _OPERATORS
    if follows_operator and kind not in ("not", "integer", "mod"):
        return ""
    may_end = lower in words.LAST_WORDS or lower in ("squared", "cubed")
    return "" if scanner.ahead(r"\s*[*/^]" if may_end else r"\s*(?:[*/^)},]|\+ |$)") else kind


def _letters(scanner: "Scanner", word: str, place: int) -> Iterator[Token]:
    """Read a word as a product such as `ak`, `ijk` or `ksqrt`, or else as one name."""
    tail = next((name for name in ("sqrt", "cbrt", "binomial", "pi") if word.endswith(name)), "")
    single = word.removesuffix(tail)
    if not is_product(single):
        yield _name(scanner, word, place)
        return
    alone = (re.search(rf"(?<![A-Za-z]){c}(?![A-Za-z])", scanner.plain[:1000]) for c in single)
    if len(single) > 3 or (len(single) > 1 and "k" not in single and not any(alone)):
        scanner.notes.append(f"{single[:30]} is read as {'*'.join(single[:30])}.")
    yield from (Token("letter", letter, place + i) for i, letter in enumerate(single))
    if tail:
        yield Token("letter" if tail == "pi" else "function", tail, place + len(single))


def _name(scanner: "Scanner", word: str, place: int) -> Token:
    if digits := scanner.ahead("[0-9][A-Za-z0-9_]*"):
        word, scanner.place = word + digits[0], digits.end()
    if glued := re.fullmatch(r"([a-z]?)(sin|cos|tan|log|ln|exp|sqrt|abs)([ijkmnx]{1,2})", word):
        meant = f"{glued[1] and glued[1] + '*'}{glued[2]}({'*'.join(glued[3])})"
        raise pointing(scanner.text, place, f"unknown word {word!r}. Did you mean {meant}?")
    if glued := re.fullmatch("([a-z])C([a-z])", word):
        message = f"unknown word {word!r}. Did you mean C({glued[1]}, {glued[2]})?"
        raise pointing(scanner.text, place, message)
    if scanner.ahead(_CALLED):
        if (glued := re.fullmatch("([a-z])(.+)", word)) and glued[2] in words.FUNCTIONS:
            message = f"unknown word {word!r}. Did you mean {glued[1]}*{glued[2]}?"
            raise pointing(scanner.text, place, message)
        raise _unsupported(scanner, word, place)
    before = scanner.tokens[-1].kind if scanner.tokens else ""
    follows, precedes = before in ("letter", *words.CLOSING), scanner.ahead(r"\s+[\w\\]")
    is_prose = word.lower() in words.PROSE or word.lower() in words.KEYWORDS
    if (
        (follows and precedes and not _keyword_follows(scanner))
        or (scanner.ahead(r"\s+[A-Za-z]{2}") and not _keyword_follows(scanner))
        or (is_prose and (follows or precedes))
        or word.lower() in ("nan", "none", "null", "undefined", "true", "false")
        or (len(scanner.notes) < _MOST_CHECKED and _is_mistyped(word, bool(precedes)))
    ):
        message = f"unknown word {word[:30]!r}."
        raise _unknown(scanner, message, word, place, " Write a product of names with *.")
    if word not in scanner.names:
        scanner.notes.append(f"{word[:30]} is read as one name.")
    return Token("letter", word, place)


def _keyword_follows(scanner: "Scanner") -> bool:
    found = scanner.ahead(r"\s+([A-Za-z]+)")
    return bool(scanner.keywords and found and (found[1] in words.KEYWORDS or found[1] == "mod"))


def _nearest(word: str, closeness: float) -> str:
    from difflib import get_close_matches

    commands = (s[1:] for spellings in words.SIGNS.values() for s in spellings if s[0] == "\\")
    known = sorted(name for name in {*words.FUNCTIONS, *words.NAMES, *commands} if len(name) > 2)
    return "".join(get_close_matches(word[:30].lower(), known, 1, closeness))


def _is_mistyped(word: str, has_operand: bool) -> bool:
    near = _nearest(word, 0.75 if has_operand else 0.85)
    if near.lower().startswith("inf") or has_operand:
        return near in words.FUNCTIONS or near.lower().startswith("inf")
    shuffled = any(sorted(word) == sorted(name) for name in words.FUNCTIONS if len(name) > 3)
    return shuffled or (near in words.FUNCTIONS and word != near + "s" and len(near) > 3)


def _unknown(
    scanner: "Scanner", message: str, word: str, place: int, advice: str = ""
) -> FaulhaberError:
    near = _nearest(word, 0.7)
    return pointing(scanner.text, place, message + (f" Did you mean {near}?" if near else advice))


def _unsupported(scanner: "Scanner", name: str, place: int) -> FaulhaberError:
    near = _nearest(name, 0.75)
    advice = f"Did you mean {near}?" if near in words.FUNCTIONS else "For a product, write *."
    if name.lower() in ("prod", "product", "int", "integrate", "integral"):
        advice = "Only sums are taken."
    message = f"the function {name[:30]} is not supported. {advice}"
    return pointing(scanner.text, place, message, UnsupportedError)
