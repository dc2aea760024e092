"""Every word and sign that the reader knows, in plain text, Unicode and LaTeX."""

from faulhaber.core.greek import GREEK

# The spellings of each sign.
SIGNS = {
    "+": ["+"],
    "-": ["-", "−", "–", "—", "‐"],
    "*": ["*", "×", "·", "⋅", "∙", "•", "∗", r"\cdot", r"\times", r"\ast"],
    "/": ["/", "÷", "∕", "⁄", r"\div"],
    "^": ["^", "**", "ˆ"],
    "(": ["("],
    ")": [")"],
    "[": ["["],
    "]": ["]"],
    "{": ["{", r"\{"],
    "}": ["}", r"\}"],
    "⌊": ["⌊", r"\lfloor"],
    "⌋": ["⌋", r"\rfloor"],
    ",": [","],
    "=": ["="],
    "_": ["_"],
    "!": ["!"],
    "√": ["√"],
    "∛": ["∛"],
    "∑": ["∑", "Σ", r"\sum"],
    "frac": [r"\frac", r"\dfrac", r"\tfrac"],
    "binom": [r"\binom", r"\dbinom", r"\tbinom"],
    "choose": [r"\choose"],
    "over": [r"\over"],
    "sqrt": [r"\sqrt"],
}
BRACKETS = {"(": ")", "[": "]", "{": "}", "⌊": "⌋"}

# LaTeX that changes only the look.
LAYOUT = {
    *("left", "right", "big", "Big", "bigg", "Bigg", "bigl", "bigr", "Bigl", "Bigr", "biggl"),
    *("biggr", "quad", "qquad", "displaystyle", "textstyle", "limits", "nolimits"),
    *("mathrm", "mathit", "operatorname"),
}

# Each function, with the numbers of arguments that it takes.
FUNCTIONS = {
    "sqrt": (1,),
    "cbrt": (1,),
    "root": (2,),
    "exp": (1,),
    "log": (1,),
    "floor": (1,),
    "binomial": (2,),
    "harmonic": (1, 2),
    "zeta": (1, 2),
    "digamma": (1,),
    "bernoulli": (2,),
    "sum": (4,),
}
ALIASES = {"ln": "log", "binom": "binomial", "Ln": "log", "summation": "sum"}

UNSUPPORTED = {
    *("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "arcsin", "arccos"),
    *("arctan", "abs", "ceil", "lceil", "min", "max", "gcd", "lcm", "mod", "bmod", "pmod", "lg"),
    *("prod", "int", "lim", "erf", "sign", "factorial"),
}
CALLED = {"beta", "gamma", "phi", "psi"}  # Letters, but functions when a bracket follows.

# Names of more than one character for a letter or a constant.
NAMES = {name: name for name in GREEK} | {letter: name for name, letter in GREEK.items()}
NAMES |= dict.fromkeys(("inf", "Inf", "infty", "infinity", "Infinity", "oo", "∞"), "inf")
NAMES |= {"Pi": "pi"}
