r"""Calls of functions: `log(k, 2)`, `Log[2, k]`, `\sin^2 kx`, `H_k`, and the like."""

import re

from faulhaber import functions
from faulhaber.core import build
from faulhaber.core.errors import UnsupportedError
from faulhaber.core.tree import Expr, Num, Op, Sym
from faulhaber.render.printer import excerpt
from faulhaber.syntax import ambiguities
from faulhaber.syntax.cursor import Giving, Rule, Token
from faulhaber.syntax.grammar import Grammar, as_number, joined, truth
from faulhaber.syntax.vocabulary import OPERATIONS, STARTS_A_FACTOR

_CIRCULAR = {"sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "arctan"}
_NEED_NO_BRACKET = {*_CIRCULAR, "atan", "log", "lg", "log2", "log10", "exp", "sqrt"}
_SEQUENCES = {"H": "harmonic", "F": "fibonacci", "B": "bernoulli"}


def call(g: Grammar, token: Token) -> Rule:
    """Read what follows the name of a function, or a letter with a bracket or subscript."""
    name = token.text
    if token.kind == "letter":
        return (yield _sequence(g, token) if g.next.kind == "_" else _letter(g, token))
    if name in ("sum", "suminf", "lim"):
        from faulhaber.syntax import sum_signs

        return (yield (sum_signs.limit if name == "lim" else sum_signs.sigma)(g, token))
    if token.kind == "cases" or name == "cases":
        from faulhaber.syntax import clauses

        return (yield clauses.cases(g, token))
    below = (yield g.script()) if name in ("log", "Li") and g.take("_") else None
    above = (yield g.argument()) if name in _NEED_NO_BRACKET | {"zeta"} and g.take("^") else None
    if above == Num(-1) and name in ("tan", "tanh"):
        g.note(f"{name}^-1 is read as a{name}.")
        name, above = f"a{name}", None
        token = token._replace(text="arctan")
    if above and isinstance(above, Num) and above.value < 0:
        raise g.error(f"write 1/{name}(...) for the reciprocal, or name the inverse.", token)
    if g.text.startswith("log[", token.place) and g.sees("[", "number", "]", "(") and g.has_dots:
        below = yield g.primary()  # Maple's log[2](k).
    opening = g.next.kind
    args = yield from (arguments(g) if opening in "({[" else _unbracketed(g, token))
    if name == "log" and len(args) == 2 and (opening == "[" or g.is_julia):
        args.reverse()
        g.is_translated = True
    if below:
        name, args = ("log", [*args, below]) if name == "log" else ("polylog", [below, *args])
    if name == "zeta" and above:
        args, above = [*args, *[Num(1)] * (len(args) == 1), above], None
    expr = _applied(g, token, name, args)
    if name in _CIRCULAR and opening == "(" and _is_textbook_multiple(g, args[0]):
        g.note(f"{g.since(token)} is read as a factor by itself, with no more in its argument.")
    return Op("^", [expr, above]) if above else expr


def arguments(g: Grammar) -> Giving[list[Expr]]:
    """Read a bracket of arguments, which may be conditions."""
    opening = g.take("(", "{", "[")
    if not opening:
        raise g.error(f"expected ( after {g.last.text}.")
    bars, g.bars, g.brackets = g.bars, 0, g.brackets + 1
    args = [(yield g.clause())]
    while g.take(","):
        args.append((yield g.clause()))
    g.close(opening)
    g.bars, g.brackets = bars, g.brackets - 1
    return args


def _applied(g: Grammar, token: Token, name: str, args: list[Expr]) -> Expr:
    arities = OPERATIONS.get(name) or functions.ARITIES.get(name, ())
    if len(args) not in arities:
        counts = " or ".join(map(str, arities)) if len(arities) < 4 else "2 or more"
        raise g.error(
            f"{name} takes {counts or 'a subscript and 1'} argument(s), not {len(args)}.", token
        )
    values = [as_number(arg) for arg in args]
    match name:
        case "boole":
            return as_number(truth(args[0]))
        case "iseven" | "isodd":
            return as_number(build.call("=", build.call("mod", *values, 2), int(name == "isodd")))
        case "ifelse":
            return Op("cases", [truth(args[0]), *values[1:]])
        case "pow":
            return Op("^", values)
        case "rational":
            return g.quotient(*values)
        case "quotient":
            return build.call("floor", g.quotient(*values))
    return functions.call(name, values)


def _unbracketed(g: Grammar, token: Token) -> Giving[list[Expr]]:
    r"""Read the argument of `\log k` or `\sin 2kx`."""
    name, start = token.text, g.position
    if name not in _NEED_NO_BRACKET or g.next.kind not in {*STARTS_A_FACTOR, "|"}:
        raise g.error(f"expected ( after {name}.")
    factors = [(yield g.factor())]
    while name in _CIRCULAR and g.next.kind in ("letter", "frac") and not g.sees("letter", "^"):
        factors.append((yield g.factor()))
    is_followed = g.next.kind in STARTS_A_FACTOR and g.next.kind != "function"
    if is_followed or (name in ("exp", "sqrt") and g.next.kind == "function"):
        raise g.error(f"cannot tell where {name} ends: put its argument in brackets.")
    argument = joined("*", factors)
    if (len(factors) > 1 or g.next.kind in ("/", "*")) and g.position - start < 30:
        g.note(f"{g.since(token)} is read as {name}({excerpt(argument)}).")
    return [argument]


def _is_textbook_multiple(g: Grammar, argument: Expr) -> bool:
    """Tell sin(2k - 1)x, which a textbook writes for sin((2k - 1)x)."""
    is_sum = isinstance(argument, Op) and argument.name == "+"
    return is_sum and g.next.kind in ("letter", "frac") and not g.sees("letter", "^")


def _letter(g: Grammar, token: Token) -> Rule:
    """Read a letter before a bracket: mostly a factor, but C(n, 2) is a binomial coefficient."""
    if g.next.kind == "[":
        if g.sees("[", "letter", "]") and g.touches():
            if re.search(r"\.\.|,\s*\{", g.text[token.place : token.place + 1000]):
                raise g.error("this is a term of a sequence: write its formula.", token)
            inside = g.tokens[g.position + 1].text
            g.note(f"{token.text}[{inside}] is read as the product {token.text}*{inside}.")
        return Sym(token.text)
    if token.text == "C" and g.has_comma():
        return _applied(g, token, "binomial", (yield from arguments(g)))
    if token.text == "S" and g.sees("(", "number", ")") and g.has_sum and g.brackets:
        g.note("S(...) is read as SymPy's exact number.")
        return (yield g.primary())
    is_call = g.sees("(", "letter", ")") and g.tokens[g.position + 1].text != token.text
    if is_call or (g.has_comma() and not g.has_dots):  # Nobody writes f(k) for f times k.
        known = _SEQUENCES.get(token.text)
        advice = f"write {known}, or * for a product" if known else "for a product, write *"
        message = f"the function {token.text} is not supported; {advice}."
        raise g.error(message, token, UnsupportedError)
    for note in ambiguities.about_call(g, token):
        g.note(note)
    return Sym(token.text)


def _sequence(g: Grammar, token: Token) -> Rule:
    """Read `H_n`, `H_n^{(s)}`, `F_n` or `B_m(x)`."""
    if token.text not in _SEQUENCES:
        raise g.stray()
    g.position += 1
    args = [(yield g.script())]
    if token.text == "B":
        if g.next.kind != "(":
            raise g.error("write the Bernoulli number as bernoulli(m, 0).", token)
        args += yield from arguments(g)
    elif token.text == "H" and g.sees("^", "{", "(") and _is_one_bracket(g):
        g.position += 1
        args.append((yield g.primary()))
    expr = _applied(g, token, _SEQUENCES[token.text], args)
    if g.next.place - token.place < 60:
        g.note(f"{g.since(token)} is read as {excerpt(expr)}.")
    return expr


def _is_one_bracket(g: Grammar) -> bool:
    return [token.kind for token in g.level(2)] == ["(", ")"]
