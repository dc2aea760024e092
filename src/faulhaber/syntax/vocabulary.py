"""Every word and sign that the reader knows, in plain text, Unicode and LaTeX."""

from faulhaber.core.greek import GREEK
from faulhaber.functions import ARITIES

# The spellings of each sign.
SIGNS = {
    "+": ["+"],
    "-": ["-", "−", "–", "—", "‐"],
    "±": ["±", "∓", r"\pm", r"\mp"],
    "*": ["*", "×", "·", "⋅", "∙", "•", "∗", ".*", r"\cdot", r"\times", r"\ast"],
    "/": ["/", "÷", "∕", "⁄", "./", r"\div"],
    "//": ["//"],
    "%": ["%", r"\%"],
    "mod": [r"\mod", r"\bmod"],
    "pmod": [r"\pmod", r"\pod"],
    "^": ["^", "**", "ˆ", ".^"],
    "(": ["(", r"\lparen"],
    ")": [")", r"\rparen"],
    "[": ["[", "⟦", r"\lbrack", r"\llbracket"],
    "]": ["]", "⟧", r"\rbrack", r"\rrbracket"],
    "{": ["{", "〖", r"\{", r"\lbrace"],
    "}": ["}", "〗", r"\}", r"\rbrace"],
    "⌊": ["⌊", r"\lfloor"],
    "⌋": ["⌋", r"\rfloor"],
    "⌈": ["⌈", r"\lceil"],
    "⌉": ["⌉", r"\rceil"],
    "|": ["|", "∣", r"\vert", r"\mid"],
    "|(": ["⎢", r"\lvert"],
    ")|": ["⎥", r"\rvert"],
    "∤": ["∤", r"\nmid"],
    "=": ["=", "==", ":="],
    "!=": ["!=", "≠", "<>", r"\ne", r"\neq"],
    "<": ["<", r"\lt"],
    ">": [">", r"\gt"],
    "<=": ["<=", "≤", "⩽", "≦", r"\le", r"\leq", r"\leqslant", r"\leqq"],
    ">=": [">=", "≥", "⩾", "≧", r"\ge", r"\geq", r"\geqslant", r"\geqq"],
    "≡": ["≡", r"\equiv"],
    "≈": ["≈", "∼", r"\approx", r"\sim", r"\simeq"],
    "and": ["∧", r"\land", r"\wedge"],
    "or": ["∨", r"\lor", r"\vee"],
    "not": ["¬", r"\lnot", r"\neg", r"\not"],
    "in": ["∈", r"\in"],
    "→": ["→", "->", "⟶", r"\to", r"\rightarrow", r"\longrightarrow"],
    "...": ["…", "⋯", r"\dots", r"\cdots", r"\ldots", r"\dotsb", r"\dotsc", r"\dotso", r"\hdots"],
    "√": ["√"],
    "∛": ["∛"],
    "∑": ["∑", "Σ", r"\sum", r"\Sigma"],
    "frac": [r"\frac", r"\dfrac", r"\tfrac", r"\cfrac", r"\nicefrac", r"\sfrac"],
    "binom": [r"\binom", r"\dbinom", r"\tbinom"],
    "choose": [r"\choose"],
    "over": [r"\over"],
    "sqrt": [r"\sqrt"],
    ";": [";", r"\atop"],
    "substack": [r"\substack"],
    "cases": [r"\cases"],
    "ℤ": ["ℤ"],
    "with": ["/."],
} | {sign: [sign] for sign in ",_!:.?"}
BRACKETS = {"(": ")", "[": "]", "{": "}", "⌊": "⌋", "⌈": "⌉", "|(": ")|"}
CLOSING = frozenset(BRACKETS.values())
COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
STARTS_A_FACTOR = {"number", "letter", "function", "√", "∛", "∑", "frac", "binom", "sqrt", "cases"}
STARTS_A_FACTOR |= set(BRACKETS)

# LaTeX that changes only the look.
LAYOUT = {
    *("left", "right", "middle", "quad", "qquad", "enspace", "thinspace", "space", "nonumber"),
    *(size + side for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")),
    *("displaystyle", "textstyle", "scriptstyle", "limits", "nolimits", "notag", "boxed"),
    *("mathrm", "mathit", "mathbf", "operatorname", "mathop", "rm", "large", "Large", "small"),
}

# Calls that have a grammar of their own or stand for an operation, beside those of the table.
OPERATIONS = {"pow": (2,), "rational": (2,), "quotient": (2,), "boole": (1,), "ifelse": (3,)}
OPERATIONS |= {"iseven": (1,), "isodd": (1,)}
FUNCTIONS = {*ARITIES, *OPERATIONS, "sum", "suminf", "lim", "cases", "Li"} - {"isqrt"}

# What other systems call them. Case does not matter, except in words of two letters.
ALIASES = {
    spelling: name
    for name, spellings in {
        "sum": "summation symsum nsum add sigma nusum",
        "suminf": "sumpos sumalt sumnum",
        "lim": "limit",
        "log": "ln Ln",
        "re": "Re real",
        "im": "Im imag",
        "abs": "fabs",
        "pow": "power",
        "quotient": "iquo fld div",
        "boole": "iverson",
        "ifelse": "If if",
        "iseven": "evenq",
        "isodd": "oddq",
        "binomial": "nchoosek ncr choose binomialcoefficient",
        "harmonic": "harmonicnumber",
        "bernoulli": "bernoullib",
        "digamma": "psi polygamma",
        "zeta": "hurwitzzeta",
        "loggamma": "gammaln",
        "cbrt": "cuberoot",
        "root": "surd nthroot",
    }.items()
    for spelling in spellings.split()
}

UNSUPPORTED = {
    *("arcsin", "arccos", "asin", "acos", "sech", "csch", "gcd", "lcm", "prod", "product", "int"),
    *("erf", "sign", "sgn", "beta", "phi", "varphi"),
}

# Names of more than one character for a letter or a constant.
NAMES = {name: name for name in GREEK} | {letter: name for name, letter in GREEK.items()}
NAMES |= dict.fromkeys(("inf", "Inf", "infty", "infinity", "Infinity", "oo", "∞", "INF"), "inf")
NAMES |= {"Pi": "pi", "ⅈ": "I", "ⅇ": "e"}
NAMES |= {f"var{name}": name for name in ("epsilon", "theta", "phi", "rho")}

# Words of a sentence, each with its kind of token. Next to an operator they are letters or names.
_LINKS = "where with for from to of in if else otherwise it is and or not integer step by over"
KEYWORDS = {word: word for word in (*_LINKS.split(), "between", "as", "at")}
KEYWORDS |= {"when": "if", "through": "to", "until": "to", "till": "to", "upto": "to"}
KEYWORDS |= {"modulo": "mod", "steps": "step", "given": "with", "choose": "choose"}
LAST_WORDS = {
    *("odd", "even", "prime", "primes", "inclusive", "otherwise", "integer", "integers"),
    *(
        "numbers",
        "squares",
        "cubes",
        "powers",
        "reciprocals",
        "multiples",
        "terms",
        "times",
        "simpsum",
    ),
    *("empty", "signed"),
}
PROSE = LAST_WORDS | {
    *("the", "an", "what", "find", "compute", "calculate", "evaluate", "simplify", "value"),
    *("first", "all", "natural", "positive", "whole", "goes", "going", "runs", "running"),
    *("ranges", "ranging", "equals", "equal", "up", "down", "approaches", "tends", "such", "that"),
    *("squared", "cubed", "plus", "minus", "below", "less", "than", "divisible", "divides"),
    *("repeat", "backwards", "prove", "show"),
}
